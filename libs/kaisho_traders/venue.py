"""What the traders need of a venue, be it live or simulated."""

from collections.abc import Callable, Iterator
from typing import Any

from google.protobuf.message import Message

from kaisho.errors import Refused

# Makes any unary call, or sends one TradeRequest, and returns the response.
Call = Callable[[Message], Any]


def insist(call: Call, request: Message) -> Any:
    """A command that the traders cannot do without."""
    response = call(request)
    if response.HasField("refusal"):
        raise Refused(response.refusal.rule, response.refusal.reason)
    return response


def items(call: Call, request: Any) -> Iterator[Any]:
    request.page_size = 1000
    while True:
        page = call(request)
        yield from getattr(page, page.DESCRIPTOR.fields[0].name)
        if not page.next_page_token:
            return
        request.page_token = page.next_page_token
