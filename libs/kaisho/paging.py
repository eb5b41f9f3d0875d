"""Following a paged call to its end, by whatever means the call is made."""

from collections.abc import Callable, Iterator
from typing import Any, Final

from google.protobuf.message import Message

MAX_PAGE_SIZE: Final = 1000


def pages(call: Callable[[Message], Any], request: Message) -> Iterator[Any]:
    """Each page's list in turn. Pages are the largest there are, unless the request gives a size."""
    asked: Any = type(request)()
    asked.CopyFrom(request)
    asked.page_size = asked.page_size or MAX_PAGE_SIZE
    while True:
        response = call(asked)
        yield getattr(response, response.DESCRIPTOR.fields[0].name)
        asked.page_token = response.next_page_token
        if not asked.page_token:
            return


def items(call: Callable[[Message], Any], request: Message) -> Iterator[Any]:
    for page in pages(call, request):
        yield from page
