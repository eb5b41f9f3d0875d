"""Positional arguments and special layouts for the most common calls. Other calls use the generated ones."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Final

from kaisho.spelling import enum_word
from kaisho.terms import new_order_id
from kaisho_cli.terminal import table

# The fields that need no `name=` when a message is typed as words; by default, all of them in order.
BARE_FIELDS: Final = {"NewOrder": ("side", "quantity", "symbol")}


@dataclass(frozen=True)
class Shortcut:
    positions: tuple[str, ...] = ()
    example: str = ""
    complete: Callable[[Any], None] | None = None
    show: Callable[[Any], str] | None = None


def ladder(book: Any) -> str:
    rows = [["", level.price, level.quantity] for level in reversed(book.asks)]
    rows += [[level.quantity, level.price, ""] for level in book.bids]
    return table(rows, ["BID", "PRICE", "ASK"]) if rows else "The book is empty."


def _book(book: Any) -> str:
    state = enum_word(book.DESCRIPTOR.fields_by_name["state"].enum_type, book.state)
    notes = [state, f"last {book.last}" if book.last else "no trade yet"] + ["more levels not shown"] * book.truncated
    return f"{ladder(book)}\n\n{', '.join(notes)}"


def _name_orders(request: Any) -> None:
    for order in request.orders if hasattr(request, "orders") else [request.order]:
        order.client_order_id = order.client_order_id or new_order_id()


SHORTCUTS: Final = {
    "order place": Shortcut(
        ("account", "order.side", "order.quantity", "order.symbol"),
        "kaisho order place alice buy 10 ABC/USD --price 100",
        _name_orders,
    ),
    "order link": Shortcut(
        ("account", "link", "orders"),
        "kaisho order link alice oco 'sell 10 ABC/USD price=110' 'sell 10 ABC/USD stop=90'",
        _name_orders,
    ),
    "price submit": Shortcut(("prices.asset", "prices.value"), "kaisho price submit BTC 50000 --prices 'ETH 3000'"),
    "advance": Shortcut(("by_ns?",), "kaisho advance 8h\n  kaisho advance --to 2030-01-01T09:00+09:00"),
    "book": Shortcut(show=_book),
}
