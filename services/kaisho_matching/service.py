"""The matching service."""

from collections.abc import Iterator

from kaisho_domain.events.matching import Rested, StateChanged
from kaisho_domain.stored import Stored
from kaisho_matching import short_sales
from kaisho_matching.engine import Engine
from kaisho_matching.order_books import BookState
from kaisho_runtime.core import Core
from kaisho_runtime.service import Service


def install(core: Core) -> Engine:
    engine = Engine(core)
    short_sales.install(engine)
    return engine


def restate(core: Core) -> Iterator[tuple[int, Stored]]:
    """The books. When an order took its place is not kept, so it has no time."""
    state = core.keep(BookState)
    for symbol, market in state.markets.items():
        yield 0, StateChanged(symbol, market.state)
    for order in sorted(state.resting.values(), key=lambda order: order.arrival):
        yield 0, Rested(order.symbol, order.order_id, order.side, order.price, order.remaining)


SERVICE = Service(
    "matching",
    follows=("risk",),
    install=install,
    tasks=("order_expiry", "band", "auction_end", "phase", "publish_quotes"),
    restate=restate,
)
