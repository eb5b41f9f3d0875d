"""Numbers the feed's messages and writes them to the service's log, from which they go out once durable."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Final, TypeVar

from kaisho import subjects
from kaisho.v1.feed_pb2 import FeedSequence
from kaisho.v1.market_data_pb2 import ListFeedSequencesRequest, ListFeedSequencesResponse
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page

# No row of any message reaches 400 bytes, so this many stay well under NATS's 1 MiB.
MAX_ROWS: Final = 2000

T = TypeVar("T")

_subject: Final = lru_cache(maxsize=1 << 16)(subjects.subject)


@stored("marketdata.Published")
@dataclass(slots=True)
class Published(Stored):
    subject: str
    sequence: int
    payload: bytes

    def unpacked(self) -> object:
        channel, _ = subjects.parts(self.subject)
        return self.subject, self.sequence, subjects.CHANNELS[channel].FromString(self.payload)


@stored("marketdata.Sequences")
@dataclass(slots=True)
class Sequences(Stored):
    latest: dict[str, int] = field(default_factory=dict)


def batches(rows: Sequence[T]) -> Iterator[tuple[Sequence[T], bool]]:
    """The rows, a message's worth at a time, and whether more follow."""
    for start in range(0, len(rows), MAX_ROWS):
        yield rows[start : start + MAX_ROWS], start + MAX_ROWS < len(rows)


class Publisher:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._latest = core.keep(Sequences).latest
        core.query(ListFeedSequencesRequest, self._list)

    def publish(self, channel: str, symbol: str, time_ns: int, message: Any) -> None:
        """Fill in the fields that every message has. Emits Published."""
        subject = _subject(channel, symbol)
        self._latest[subject] = message.sequence = sequence = self._latest.get(subject, 0) + 1
        message.time_ns = time_ns
        message.symbol = symbol
        self._core.emit(Published(subject, sequence, message.SerializeToString()))

    def sequence(self, channel: str, symbol: str) -> int:
        return self._latest.get(_subject(channel, symbol), 0)

    def current(self, channel: str, symbol: str, message: T) -> T:
        """Fill in the same fields for a snapshot."""
        fields: Any = message
        fields.sequence = self.sequence(channel, symbol)
        fields.time_ns = self._core.now_ns
        fields.symbol = symbol
        return message

    def retired(self, symbol: str) -> None:
        for channel in subjects.CHANNELS:
            if channel not in subjects.VENUE_CHANNELS:
                self._latest.pop(_subject(channel, symbol), None)

    def _list(self, request: ListFeedSequencesRequest) -> ListFeedSequencesResponse:
        prefix = request.prefix
        page, token = live_page((subject for subject in self._latest if subject.startswith(prefix)), str, request)
        return ListFeedSequencesResponse(
            sequences=[FeedSequence(subject=subject, sequence=self._latest[subject]) for subject in page],
            next_page_token=token,
        )
