"""Paged lists, be they of live state or of rows projected from a log."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from heapq import nsmallest
from typing import Any, Final, NamedTuple, TypeVar

from google.protobuf.message import Message

from kaisho.paging import MAX_PAGE_SIZE
from kaisho_domain.refusals import Malformed, shown

DEFAULT_PAGE_SIZE: Final = 100
LAST_KEY: Final = 2**63 - 1

T = TypeVar("T")


@dataclass(slots=True)
class Row:
    """An item of a collection such as ("fills", account), which is kept in order of key. A key's later row wins."""

    collection: tuple[str, ...]
    key: int
    message: Message
    # False promises that the key is new, which halves the work of storing it.
    replaces: bool = True


class Span(NamedTuple):
    """A collection's rows from one key to another, both included."""

    collection: tuple[str, ...]
    first: int = 0
    last: int = LAST_KEY
    newest_first: bool = False


def account_span(collection: str, request: Any) -> Span:
    """All of one account's rows, in the order that the request asks for."""
    if not request.account:
        raise Malformed(f"Name the account whose {collection} to list.")
    return Span((collection, request.account), newest_first=request.newest_first)


def page_size(request: Any) -> int:
    size: int = request.page_size or DEFAULT_PAGE_SIZE
    if size > MAX_PAGE_SIZE:
        raise Malformed(f"A page holds at most {MAX_PAGE_SIZE} items, not {size}.")
    return size


def remaining(span: Span, request: Any) -> Span:
    """The part of a span that comes after the request's page token."""
    token: str = request.page_token
    if not token:
        return span
    if not (token.isascii() and token.isdecimal() and len(token) < 20 and int(token) < LAST_KEY):
        raise Malformed(f"The page token {shown(token)} is not one that this call gave.")
    if span.newest_first:
        return span._replace(last=min(span.last, int(token) - 1))
    return span._replace(first=max(span.first, int(token) + 1))


def history_page(kind: type[Message], rows: Sequence[tuple[int, bytes]], size: int) -> Message:
    """A response whose first field is the page. `rows` has one more than the page, if there are more."""
    response: Any = kind()
    items = getattr(response, response.DESCRIPTOR.fields[0].name)
    for _, encoded in rows[:size]:
        items.add().MergeFromString(encoded)
    if len(rows) > size:
        response.next_page_token = str(rows[size - 1][0])
    page: Message = response
    return page


def live_page(items: Iterable[T], key: Callable[[T], str], request: Any) -> tuple[list[T], str]:
    """A page of live state in order of key, and the next page's token."""
    size = page_size(request)
    after: str = request.page_token
    found = nsmallest(size + 1, (item for item in items if key(item) > after), key=key)
    return found[:size], key(found[size - 1]) if len(found) > size else ""


def number_key(number: int) -> str:
    """A key for `live_page` that sorts as the number does."""
    return f"{number:020d}"
