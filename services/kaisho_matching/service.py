"""The matching service."""

from kaisho_runtime.service import Service

SERVICE = Service("matching", follows=("risk",), install=lambda core: None)
