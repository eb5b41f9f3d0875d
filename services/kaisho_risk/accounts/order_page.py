"""A few finished orders of one account, as bytes from which each can be had back as a client would see it.

A row is a run of numbers, seven bits to a byte, with the sign in the lowest bit. Most are differences from a number
that is already known, and so are short. Text is a length and a place in the page's `texts`, which has each only once.
Snapshots hold these rows, so their layout never changes. An option is stored by name, so `Terms` may gain more.
"""

from dataclasses import dataclass, fields
from itertools import compress
from operator import attrgetter
from typing import Any, Final, cast

from kaisho_domain.orders import Fill, Status, Terms, TradeKind
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.order import Order

_BYTE: Final = [chr(number) for number in range(256)]
# No client order id has a control character.
_SEPARATOR: Final = "\0"
_OPTION_TYPES: Final[dict[str, Any]] = {each.name: type(each.default) for each in fields(Terms)[5:]}
_OPTIONS: Final = list(_OPTION_TYPES)
_options_of: Final = attrgetter(*_OPTIONS)
# What a client sees of an order that has options, besides those. They are numbers, and are stored by name too.
_CONTINGENT: Final = ("trigger", "trail", "trail_percent")

_BUYS: Final = 1
_FORCED: Final = 2
_SPECIAL: Final = 4
_MAKER: Final = 1
_CANCELLED: Final = 2


@stored("risk.OrderPage")
@dataclass(slots=True)
class OrderPage(Stored):
    account: str
    # What its rows' order ids and times are counted from.
    order_id: int
    time_ns: int
    count: int = 0
    # Each client order id, between separators.
    ids: str = _SEPARATOR
    texts: str = ""
    # Each row, after its length.
    rows: bytes = b""

    def append(self, order: Order) -> None:
        self.rows += self._row(order)
        self.ids += order.client_order_id + _SEPARATOR
        self.count += 1

    def client_order_ids(self) -> list[str]:
        return self.ids.split(_SEPARATOR)[1:-1]

    def place_of(self, client_order_id: str) -> int:
        """That of the latest order with this id, or -1."""
        if _SEPARATOR in client_order_id:
            return -1
        found = self.ids.rfind(_SEPARATOR + client_order_id + _SEPARATOR)
        return self.ids.count(_SEPARATOR, 0, found) if found >= 0 else -1

    def order(self, place: int, client_order_id: str, with_fills: bool) -> Order:
        reader = self._reader(place)
        reader.number()
        flags, symbol, first_price, first_quantity = reader.number(), reader.text(), reader.number(), reader.number()
        order = Order(
            account=self.account,
            client_order_id=client_order_id,
            symbol=symbol,
            side=1 if flags & _BUYS else -1,
            first_price=first_price,
            first_quantity=first_quantity,
            special=None,
            time_ns=self.time_ns + reader.number(),
            price=first_price + reader.number(),
            quantity=first_quantity + reader.number(),
        )
        order.order_id, order.status = self.order_id + reader.number(), cast(Status, reader.text())
        order.filled, order.forced = reader.number(), bool(flags & _FORCED)
        order.rule, order.reason = reader.text(), reader.text()
        if flags & _SPECIAL:
            order.special = Terms(client_order_id, symbol, order.side, first_quantity, first_price, **reader.options())
            while name := reader.text():
                setattr(order, name, reader.number())
        if with_fills:
            order.fills = [reader.fill(order) for _ in range(reader.number())] or None
        return order

    def replace(self, place: int, order: Order) -> None:
        reader = self._reader(place)
        start = reader.place
        reader.skip_row()
        self.rows = self.rows[:start] + self._row(order) + self.rows[reader.place :]

    def unpacked(self) -> object:
        return [self.order(place, each, True) for place, each in enumerate(self.client_order_ids())]

    def _reader(self, place: int) -> "_RowReader":
        reader = _RowReader(self.rows, self.texts)
        for _ in range(place):
            reader.skip_row()
        return reader

    def _row(self, order: Order) -> bytes:
        row: list[str] = []
        special = order.special
        flags = (_BUYS if order.side > 0 else 0) + (_FORCED if order.forced else 0)
        _put(row, flags + (_SPECIAL if special is not None else 0))
        self._put_text(row, order.symbol)
        _put(row, order.first_price)
        _put(row, order.first_quantity)
        _put(row, order.time_ns - self.time_ns)
        _put(row, order.price - order.first_price)
        _put(row, order.quantity - order.first_quantity)
        _put(row, order.order_id - self.order_id)
        self._put_text(row, order.status)
        _put(row, order.filled)
        self._put_text(row, order.rule)
        self._put_text(row, order.reason)
        if special is not None:
            self._put_options(row, special)
            for name in _CONTINGENT:
                if value := getattr(order, name):
                    self._put_text(row, name)
                    _put(row, value)
            self._put_text(row, "")
        fills = order.fills
        _put(row, len(fills) if fills is not None else 0)
        if fills is not None:
            for fill in fills:
                self._put_fill(row, order, fill)
        length: list[str] = []
        _put(length, len(row))
        return ("".join(length) + "".join(row)).encode("latin-1")

    def _put_options(self, row: list[str], terms: Terms) -> None:
        values = _options_of(terms)
        for name, value in compress(zip(_OPTIONS, values, strict=True), values):
            self._put_text(row, name)
            if isinstance(value, str):
                self._put_text(row, value)
            else:
                _put(row, int(value))
        self._put_text(row, "")

    def _put_fill(self, row: list[str], order: Order, fill: Fill) -> None:
        _put(row, (_MAKER if fill.maker else 0) + (_CANCELLED if fill.cancelled else 0))
        _put(row, fill.trade_id)
        _put(row, fill.price - order.price)
        _put(row, fill.quantity - order.filled)
        self._put_text(row, fill.kind)
        _put(row, fill.time_ns - order.time_ns)
        _put(row, fill.fee)
        self._put_text(row, fill.fee_asset)

    def _put_text(self, row: list[str], text: str) -> None:
        _put(row, len(text))
        if text:
            start = self.texts.find(text)
            if start < 0:
                start = len(self.texts)
                self.texts += text
            _put(row, start)


def _put(row: list[str], number: int) -> None:
    left = number * 2 if number >= 0 else -number * 2 - 1
    while left >= 128:
        row.append(_BYTE[128 + (left & 127)])
        left >>= 7
    row.append(_BYTE[left])


class _RowReader:
    def __init__(self, rows: bytes, texts: str) -> None:
        self._rows, self._texts = rows, texts
        self.place = 0

    def number(self) -> int:
        value = shift = 0
        while self._rows[self.place] >= 128:
            value += (self._rows[self.place] - 128) << shift
            shift += 7
            self.place += 1
        value += self._rows[self.place] << shift
        self.place += 1
        return -(value >> 1) - 1 if value & 1 else value >> 1

    def skip_row(self) -> None:
        length = self.number()
        self.place += length

    def text(self) -> str:
        length = self.number()
        start = self.number() if length else 0
        return self._texts[start : start + length]

    def options(self) -> dict[str, Any]:
        options: dict[str, Any] = {}
        while name := self.text():
            kind = _OPTION_TYPES[name]
            options[name] = self.text() if kind is str else kind(self.number())
        return options

    def fill(self, order: Order) -> Fill:
        flags, trade_id = self.number(), self.number()
        price, quantity = order.price + self.number(), order.filled + self.number()
        kind, time_ns = cast(TradeKind, self.text()), order.time_ns + self.number()
        fee, fee_asset = self.number(), self.text()
        return Fill(
            trade_id, price, quantity, kind, time_ns, bool(flags & _MAKER), fee, fee_asset, bool(flags & _CANCELLED)
        )
