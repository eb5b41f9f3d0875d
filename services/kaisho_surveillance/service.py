"""The surveillance service."""

from kaisho_runtime.service import Service

SERVICE = Service("surveillance", follows=("risk", "matching", "funding"), install=lambda core: None)
