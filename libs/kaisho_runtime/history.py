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


@dataclass(slots=True, eq=False)
class Table:
    """One kind of history. Its name and its columns are public, as they are those of the archive's Parquet files."""

    name: str
    message: type[Message]
    # What a list is of, such as one account. Each owner's rows are kept in order of key.
    by: tuple[str, ...] = ()
    # The field that a period applies to. Without one, it applies to the time of the log's record.
    time: str = ""
    # The fields that a list can be narrowed by.
    filters: tuple[str, ...] = ()
    # The text fields, at any depth, that hold amounts and that hold rates. Names are separated by spaces.
    decimals: str = ""
    rates: str = ""
    # Whether a row may take the place of an earlier one with its key. If not, keys rise as the log goes on.
    rewritten: bool = False
    # What the first release called it in Redis, if that differs.
    former_name: str = ""


@dataclass(slots=True)
class Row:
    table: Table
    owner: tuple[str, ...]
    key: int
    message: Message


class Span(NamedTuple):
    """One owner's rows from one key to another, both included, less any that the other fields leave out."""

    table: Table
    owner: tuple[str, ...] = ()
    first: int = 0
    last: int = LAST_KEY
    newest_first: bool = False
    # Pairs of a field and the value that it must have or, if it is a list, include.
    where: tuple[tuple[str, str], ...] = ()
    # The period includes its start and not its end, and 0 leaves either open.
    since_ns: int = 0
    until_ns: int = 0
    min_score: int = 0


def span_of(table: Table, request: Any, *owner: str) -> Span:
    """The rows that a request means, by whichever of the usual fields it has."""
    since_ns, until_ns = getattr(request, "since_time_ns", 0), getattr(request, "until_time_ns", 0)
    check_period(since_ns, until_ns)
    return Span(
        table,
        owner,
        newest_first=getattr(request, "newest_first", False),
        where=tuple((name, str(getattr(request, name))) for name in table.filters if getattr(request, name, None)),
        since_ns=since_ns,
        until_ns=until_ns,
    )


def account_span(table: Table, request: Any) -> Span:
    if not request.account:
        raise Malformed(f"Name the account whose {table.name.replace('_', ' ')} to list.")
    return span_of(table, request, request.account)


def check_period(since_ns: int, until_ns: int) -> None:
    if min(since_ns, until_ns) < 0 or 0 < until_ns <= since_ns:
        raise Malformed("The period must end after it begins, and neither can be before 1970.")


def is_narrowed(span: Span) -> bool:
    return bool(span.where or span.since_ns or span.until_ns or span.min_score)


def is_wanted(span: Span, message: Any) -> bool:
    """Whether a row within the span's keys passes its other conditions."""
    if span.table.time and not span.since_ns <= getattr(message, span.table.time) < (span.until_ns or LAST_KEY + 1):
        return False
    if span.min_score and message.score < span.min_score:
        return False
    return all(wanted in values_of(message, name) for name, wanted in span.where)


def values_of(message: Message, name: str) -> list[str]:
    value = getattr(message, name)
    return [str(value)] if isinstance(value, str | int) else list(value)


def after_key(span: Span, key: int) -> Span:
    """The part of a span that is read after a key."""
    if span.newest_first:
        return span._replace(last=min(span.last, key - 1))
    return span._replace(first=max(span.first, key + 1))


def first_rows(span: Span, rows: dict[int, bytes], count: int) -> list[tuple[int, bytes]]:
    return [(key, rows[key]) for key in sorted(rows, reverse=span.newest_first)[:count]]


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
    return after_key(span, int(token))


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
