"""One flow through each bare book, called from Python. Each returns the volume it traded."""

from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Final

from kaisho_bench.bare_book import BareBook
from kaisho_bench.flows import ADD, CANCEL, MOVE, REDUCE, TAKE, Command

Plain = tuple[int, int, int, int, int]
# Runs the flow, and returns what will say the volume, so that working it out is not timed.
Runner = Callable[[Sequence[Plain]], Callable[[], int]]


def plain(commands: Sequence[Command]) -> list[Plain]:
    """A plain tuple unpacks quicker than a named one, which leaves less of the loop in each book's time."""
    return [(action, order_id, side, price, quantity) for action, order_id, side, price, quantity in commands]


def ours(commands: Sequence[Plain]) -> Callable[[], int]:
    book = BareBook()
    add, take, cancel, reduce = book.add, book.take, book.cancel, book.reduce
    for action, order_id, side, price, quantity in commands:
        if action == ADD:
            add(order_id, side, price, quantity)
        elif action == CANCEL:
            cancel(order_id)
        elif action == TAKE:
            take(order_id, side, price, quantity)
        else:
            reduce(order_id, quantity)
    return lambda: sum(trade[3] for trade in book.trades)


def liquibook(commands: Sequence[Plain]) -> Callable[[], int]:
    """It tells of trades only through a listener in Python, which would slow it. So it is timed without one."""
    library = import_module("liquibook")
    _through_liquibook(library, library.liquibook_book_OrderBook(), commands)

    def volume() -> int:
        filled: list[int] = []

        def on_fill(_listener: Any, _order: Any, _other: Any, quantity: int, _price: int) -> None:
            filled.append(quantity)

        deaf = {name: lambda *_: None for name in dir(library.OrderListener) if name.startswith("on_")}
        listener = type("Listener", (library.OrderListener,), {**deaf, "on_fill": on_fill})()
        book = library.liquibook_book_OrderBook()
        book.set_order_listener(listener)
        _through_liquibook(library, book, commands)
        return sum(filled)

    return volume


def _through_liquibook(library: Any, book: Any, commands: Sequence[Plain]) -> None:
    new, add, cancel, replace = library.SimpleOrder, book.add, book.cancel, book.replace
    orders: dict[int, Any] = {}
    for action, order_id, side, price, quantity in commands:
        if action == ADD:
            order = orders[order_id] = new(side > 0, price, quantity)
            add(order)
        elif action == CANCEL:
            cancel(orders[order_id])
        elif action == TAKE:
            order = orders[order_id] = new(side > 0, price, quantity)
            add(order, library.oc_immediate_or_cancel)
        else:
            replace(orders[order_id], -quantity)


def limit_order_book(commands: Sequence[Plain]) -> Callable[[], int]:
    """It reports no trades, and has no IOC (so an add and a cancel) and no reduction (so those are skipped)."""
    book = import_module("limit_order_book").LimitOrderBook()
    limit, cancel, has = book.limit, book.cancel, book.has
    for action, order_id, side, price, quantity in commands:
        if action == ADD:
            limit(side > 0, order_id, quantity, price)
        elif action == TAKE:
            limit(side > 0, order_id, quantity, price)
            if has(order_id):
                cancel(order_id)
        elif action == CANCEL and has(order_id):
            cancel(order_id)
    return lambda: -1


def lightmatchingengine(commands: Sequence[Plain]) -> Callable[[], int]:
    engine = import_module("lightmatchingengine.lightmatchingengine").LightMatchingEngine()
    add, cancel = engine.add_order, engine.cancel_order
    orders: dict[int, Any] = {}
    trades: list[Any] = []
    for action, order_id, side, price, quantity in commands:
        if action in (CANCEL, MOVE):
            cancel(orders[order_id].order_id, "X")
        if action == REDUCE:
            orders[order_id].leaves_qty -= quantity
        elif action != CANCEL:
            order, made = add("X", price, quantity, 1 if side > 0 else 2)
            orders[order_id] = order
            trades += made
            if action == TAKE and order.leaves_qty:
                cancel(order.order_id, "X")
    # It reports each trade once for each side.
    return lambda: sum(trade.trade_qty for trade in trades) // 2


_PEERS: Final[dict[str, Runner]] = {
    "liquibook": liquibook,
    "limit_order_book": limit_order_book,
    "lightmatchingengine": lightmatchingengine,
}


def installed() -> dict[str, Runner]:
    return {name: runner for name, runner in _PEERS.items() if find_spec(name)}
