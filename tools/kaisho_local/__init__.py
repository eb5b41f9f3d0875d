"""A whole venue of real processes on one machine, with its own NATS and Redis."""

from kaisho_local.errors import LocalError
from kaisho_local.venue import LocalVenue

__all__ = ["LocalError", "LocalVenue"]
