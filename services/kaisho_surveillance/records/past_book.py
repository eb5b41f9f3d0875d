"""A book as it stood at a past instant: its orders from matching's log, and their accounts from risk's."""

from contextlib import aclosing
from dataclasses import dataclass
from typing import Final

from kaisho.v1.records_pb2 import ListPastBookRequest, PastOrder
from kaisho_domain import money, times, wire
from kaisho_domain.events.matching import Reduced, Removed, Rested, StateChanged, Traded
from kaisho_domain.events.risk import Configured, OrderReceived
from kaisho_domain.instruments import shard_of
from kaisho_domain.refusals import Malformed, Unknown, shown
from kaisho_surveillance.records.paging import Logs, Reading, from_start

_CHANGES: Final = (Rested, Reduced, Removed, Traded, StateChanged)
_CHUNK: Final = 1000


@dataclass(slots=True)
class _Resting:
    order_id: int
    side: int
    price: int
    quantity: int
    since_ns: int
    account: str = ""


async def read(logs: Logs, request: ListPastBookRequest) -> Reading:
    if not 0 < request.time_ns < times.LAST_INSTANT:
        raise Malformed("Give the instant at which the book is wanted, between 1970 and 2200.")
    book: dict[int, _Resting] = {}
    listed = False
    async with aclosing(from_start(logs, f"matching-{shard_of(request.symbol, await _shards(logs))}")) as records:
        async for logged in records:
            if logged.time_ns > request.time_ns:
                break
            for event in logged.events(_CHANGES):
                if event.symbol == request.symbol:
                    listed = True
                    _apply(book, event, logged.time_ns)
            yield ()
    if not listed:
        raise Unknown(
            f"No instrument {shown(request.symbol)} had been listed by {times.instant_text(request.time_ns)}."
        )
    unnamed = len(book)
    async with aclosing(from_start(logs, "risk")) as records:
        async for logged in records:
            if not unnamed:
                break
            for received in logged.events((OrderReceived,)):
                if received.order_id in book:
                    book[received.order_id].account = received.account
                    unnamed -= 1
            yield ()
    # The sort is stable, and the dictionary is in the order of arrival in the queues.
    orders = sorted(book.values(), key=lambda order: (-order.side, order.price > 0, -order.side * order.price))
    for start in range(0, len(orders), _CHUNK):
        yield [_message(order) for order in orders[start : start + _CHUNK]]


async def _shards(logs: Logs) -> int:
    async with aclosing(from_start(logs, "risk")) as records:
        async for logged in records:
            for configured in logged.events((Configured,)):
                return int(configured.shards)
    raise Unknown("The venue has no rulebook yet.")


def _apply(book: dict[int, _Resting], event: object, time_ns: int) -> None:
    if isinstance(event, Rested):
        book.pop(event.order_id, None)
        book[event.order_id] = _Resting(event.order_id, event.side, event.price, event.quantity, time_ns)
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


def _message(order: _Resting) -> PastOrder:
    return PastOrder(
        side=wire.SIDE[order.side],
        price=money.optional_text(order.price),
        quantity=money.text(order.quantity),
        order_id=order.order_id,
        account=order.account,
        priority_time_ns=order.since_ns,
    )
