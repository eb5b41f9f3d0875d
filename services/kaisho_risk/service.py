"""The risk service."""

from kaisho_runtime.service import Service

SERVICE = Service("risk", follows=("matching", "funding", "settlement"), install=lambda core: None)
