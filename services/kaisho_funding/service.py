"""The funding service."""

from kaisho_runtime.service import Service

SERVICE = Service("funding", follows=("risk", "matching"), install=lambda core: None)
