"""A LOBSTER message file as the orders that replay it."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Final, Literal

from kaisho_domain import money
from kaisho_files.tables import Column, Row, read_table
from kaisho_files.text import FileError

PRICE_SCALE: Final = 10_000
# A day's turnover in any share is far inside these; beyond them, a column has slipped.
MAX_SIZE: Final = 10**9
MAX_PRICE: Final = 10**7 * PRICE_SCALE

_COLUMNS: Final = (
    Column("time", "seconds", "timestamp", "seconds after midnight"),
    Column("type", "event type", "event", "message type"),
    Column("order id", "id", "order", "order number"),
    Column("size", "quantity", "volume", "shares"),
    Column("price"),
    Column("direction", "side", "trade direction"),
)
_ADD, _REDUCE, _DELETE, _EXECUTE = 1, 2, 3, 4
_LAST_TYPE: Final = 7


@dataclass(frozen=True, slots=True)
class Step:
    action: Literal["add", "amend", "cancel", "execute"]
    line: int
    # The resting order that it concerns, by the line that added it, and that order's side.
    order: int
    buys: bool
    # For an amendment, the new total.
    quantity: int = 0
    price_units: int = 0


def read_flow(path: str | Path, **options: str | None) -> list[Step]:
    """The whole file is checked before any of it is sent."""
    steps = []
    added: dict[int, Step] = {}
    totals: dict[int, int] = {}
    latest = Decimal(0)
    for row in read_table(path, _COLUMNS, [column.name for column in _COLUMNS], **options):
        if (time := Decimal(row.number("time"))) < latest:
            raise row.error(f"Its time, {time}, is before {latest}. The events must be in the order they happened.")
        latest, kind = time, _within(row, "type", _LAST_TYPE)
        if kind > _EXECUTE:
            continue
        order_id, size = row.integer("order id"), _within(row, "size", MAX_SIZE)
        price_units, buys = _within(row, "price", MAX_PRICE) * money.ONE // PRICE_SCALE, _buys(row)
        order = added.get(order_id)
        if kind == _ADD:
            added[order_id], totals[order_id] = Step("add", row.line, row.line, buys, size, price_units), size
            steps.append(added[order_id])
        elif order is not None and kind == _EXECUTE:
            steps.append(Step("execute", row.line, order.line, buys, size, price_units))
        elif order is not None and order_id in totals:
            # The total includes what has traded, so the venue cancels the order if nothing would be left.
            if kind == _REDUCE and totals[order_id] > size:
                totals[order_id] -= size
                steps.append(Step("amend", row.line, order.line, order.buys, totals[order_id]))
            else:
                del totals[order_id]
                steps.append(Step("cancel", row.line, order.line, order.buys))
    if not steps:
        raise FileError(path, "It adds no orders, so there is nothing to replay.")
    return steps


def _within(row: Row, name: str, most: int) -> int:
    number = row.integer(name)
    if not 0 < number <= most:
        raise row.error(f"The {name} is {number}; it must be from 1 to {most:,}.")
    return number


def _buys(row: Row) -> bool:
    direction = row.integer("direction")
    if direction not in (1, -1):
        raise row.error(f"The direction is {direction}; it must be 1 for a buy or -1 for a sell.")
    return direction == 1
