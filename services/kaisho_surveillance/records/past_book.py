"""A book as it stood at a past instant: its orders from matching's log, and their accounts from risk's."""

from collections.abc import Iterable
from contextlib import aclosing
from dataclasses import dataclass, field
from typing import Final

from kaisho.v1.records_pb2 import ListPastBookRequest, PastOrder
from kaisho_domain import money, times, wire
from kaisho_domain.events.matching import Reduced, Removed, Rested, StateChanged, Traded
from kaisho_domain.events.risk import Configured, OrderReceived
from kaisho_domain.instruments import shard_of
from kaisho_domain.refusals import Malformed, Unknown, shown
from kaisho_domain.stored import Stored, stored
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView
from kaisho_runtime.logged import Logged
from kaisho_runtime.recording import Recorded
from kaisho_runtime.service import Past
from kaisho_surveillance.records.audit_trail import AuditTrail
from kaisho_surveillance.records.paging import Reading, records_after

_CHANGES: Final = (Rested, Reduced, Removed, Traded, StateChanged)
_CHUNK: Final = 1000


@stored("surveillance.RestingOrder")
@dataclass(slots=True)
class RestingOrder(Stored):
    order_id: int
    side: int
    price: int
    quantity: int
    since_ns: int


@stored("surveillance.PastBooks")
@dataclass(slots=True)
class PastBooks(Stored):
    # By symbol, each in the order of arrival in its queues.
    books: dict[str, dict[int, RestingOrder]] = field(default_factory=dict)
    # If the log's start was trimmed away, the books are known only from this record and this time on.
    known_position: int = 0
    known_ns: int = 0


class BookRecorder:
    """Follows one matching log."""

    def __init__(self, checkpoint: bytes) -> None:
        self.past: PastBooks = columns.decode_mixed(ColumnView(checkpoint))[0] if checkpoint else PastBooks()

    def record(self, logged: Logged) -> Recorded:
        if logged.position > self.past.known_position:
            for event in logged.events(_CHANGES):
                self._apply(event, logged.time_ns)
        return Recorded([], set())

    def state(self) -> bytes:
        return columns.encode_mixed([self.past])

    def seed(self, position: int, time_ns: int, events: Iterable[tuple[int, Stored]]) -> None:
        self.past.known_position, self.past.known_ns = position, time_ns
        for happened_ns, event in events:
            if isinstance(event, Rested | StateChanged):
                self._apply(event, happened_ns)

    def _apply(self, event: Rested | Reduced | Removed | Traded | StateChanged, time_ns: int) -> None:
        book = self.past.books.setdefault(event.symbol, {})
        if isinstance(event, Rested):
            book.pop(event.order_id, None)
            book[event.order_id] = RestingOrder(event.order_id, event.side, event.price, event.quantity, time_ns)
        elif isinstance(event, Reduced):
            book[event.order_id].quantity = event.quantity
        elif isinstance(event, Removed):
            del book[event.order_id]
        elif isinstance(event, Traded):
            for order_id in (event.buy_order_id, event.sell_order_id):
                if order := book.get(order_id):
                    order.quantity -= event.quantity
                    if order.quantity <= 0:
                        del book[order_id]


async def read(past: Past, request: ListPastBookRequest) -> Reading:
    if not 0 < request.time_ns < times.LAST_INSTANT:
        raise Malformed("Give the instant at which the book is wanted, between 1970 and 2200.")
    end_ns = request.time_ns + 1
    # An order in the book is either open at risk's checkpoint, or received after it.
    checkpoint = await past.checkpoint("risk", end_ns)
    state = AuditTrail(checkpoint.state).state
    accounts = {order_id: order.received.account for order_id, order in state.open_orders.items()}
    shards = state.configured.shards if state.configured else 1
    async with aclosing(records_after(past, "risk", checkpoint, end_ns)) as records:
        async for logged in records:
            for event in logged.events((Configured, OrderReceived)):
                if isinstance(event, Configured):
                    shards = event.shards
                elif event.terms.symbol == request.symbol:
                    accounts[event.order_id] = event.account
            yield ()
    log = f"matching-{shard_of(request.symbol, shards)}"
    checkpoint = await past.checkpoint(log, end_ns)
    recorder = BookRecorder(checkpoint.state)
    async with aclosing(records_after(past, log, checkpoint, end_ns)) as records:
        async for logged in records:
            recorder.record(logged)
            yield ()
    # The sort is stable, so each price's orders stay in their order of arrival.
    orders = sorted(
        _book(recorder.past, request), key=lambda each: (-each.side, each.price > 0, -each.side * each.price)
    )
    for start in range(0, len(orders), _CHUNK):
        yield [_message(order, accounts.get(order.order_id, "")) for order in orders[start : start + _CHUNK]]


def _book(past: PastBooks, request: ListPastBookRequest) -> Iterable[RestingOrder]:
    if request.time_ns < past.known_ns:
        raise Unknown(f"The logs were trimmed, so books are known only from {times.instant_text(past.known_ns)} on.")
    if request.symbol not in past.books:
        instant = times.instant_text(request.time_ns)
        raise Unknown(f"No instrument {shown(request.symbol)} had been listed by {instant}.")
    return past.books[request.symbol].values()


def _message(order: RestingOrder, account: str) -> PastOrder:
    return PastOrder(
        side=wire.SIDE[order.side],
        price=money.optional_text(order.price),
        quantity=money.text(order.quantity),
        order_id=order.order_id,
        account=account,
        priority_time_ns=order.since_ns,
    )
