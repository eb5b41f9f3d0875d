"""The marketdata service."""

from kaisho_runtime.service import Service

SERVICE = Service("marketdata", follows=("risk", "matching", "funding"), install=lambda core: None)
