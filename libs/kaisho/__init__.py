"""The Python client, and the generated public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kaisho.client import AsyncClient, Client
    from kaisho.errors import CallFailed, KaishoError, Refused
    from kaisho.spelling import build
    from kaisho.terms import new_order

__all__ = ["AsyncClient", "CallFailed", "Client", "KaishoError", "Refused", "build", "new_order"]


def __getattr__(name: str) -> Any:
    # Found on first use, so that importing only the messages does not load gRPC.
    if name in __all__:
        for module in ("errors", "spelling", "terms", "client"):
            if hasattr(found := import_module(f"kaisho.{module}"), name):
                return getattr(found, name)
    raise AttributeError(f"module 'kaisho' has no attribute {name!r}")
