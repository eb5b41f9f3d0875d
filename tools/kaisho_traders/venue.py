"""What the traders need of a venue, be it live or simulated."""

from collections.abc import Callable
from typing import Any

from google.protobuf.message import Message

from kaisho.errors import Refused

# Makes any unary call, or sends one TradeRequest, and returns the response.
Call = Callable[[Message], Any]


def require(call: Call, request: Message) -> Any:
    """A command that the traders cannot do without."""
    response = call(request)
    if response.HasField("refusal"):
        raise Refused(response.refusal.rule, response.refusal.reason)
    return response
