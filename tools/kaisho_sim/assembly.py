"""The services that make a venue."""

from importlib import import_module
from typing import Final

from kaisho_runtime.service import Service

SERVICE_NAMES: Final = ("risk", "matching", "funding", "settlement", "marketdata", "surveillance")


def service_named(name: str) -> Service:
    """Imported on demand, so that a process that runs one service loads no other."""
    service: Service = import_module(f"kaisho_{name}.service").SERVICE
    return service


def all_services() -> list[Service]:
    return [service_named(name) for name in SERVICE_NAMES]
