"""The settlement service."""

from kaisho_runtime.service import Service

SERVICE = Service("settlement", follows=("risk", "matching"), install=lambda core: None)
