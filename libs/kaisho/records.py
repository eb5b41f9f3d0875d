"""The venue's answers as plain Python: Decimal for numbers, None for "none", lower-case words for enums.

Each record has the fields of the message of the same name, where they are explained.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.message import Message

from kaisho.spelling import enum_word
from kaisho.v1.orders_pb2 import OrderStatus
from kaisho.v1.trading_pb2 import Result

R = TypeVar("R")
Side = Literal["buy", "sell"]


@dataclass(frozen=True, slots=True)
class Outcome:
    """An order as it stood once an instruction was done. For cancel-all, only `cancelled` is set."""

    client_order_id: str
    order_id: int
    status: str
    filled: Decimal
    cancelled: int


@dataclass(frozen=True, slots=True)
class Fill:
    trade_id: int
    price: Decimal
    quantity: Decimal
    fee: Decimal
    fee_asset: str
    maker: bool
    kind: str
    time_ns: int
    cancelled: bool


@dataclass(frozen=True, slots=True)
class Order:
    order_id: int
    account: str
    client_order_id: str
    symbol: str
    side: Side
    status: str
    price: Decimal | None
    quantity: Decimal
    filled: Decimal
    fills: tuple[Fill, ...]
    rule: str
    reason: str
    time_ns: int
    forced: bool


@dataclass(frozen=True, slots=True)
class ExecutionReport:
    sequence: int
    time_ns: int
    kind: str
    account: str
    order_id: int
    client_order_id: str
    symbol: str
    side: Side
    status: str
    price: Decimal | None
    quantity: Decimal
    filled: Decimal
    fill: Fill | None
    rule: str
    reason: str


@dataclass(frozen=True, slots=True)
class Notice:
    sequence: int
    time_ns: int
    account: str
    kind: str
    rule: str
    reason: str
    symbol: str
    figures: Mapping[str, str]


@dataclass(frozen=True, slots=True)
class Balance:
    asset: str
    total: Decimal
    held: Decimal
    withdrawable: Decimal


@dataclass(frozen=True, slots=True)
class Position:
    symbol: str
    quantity: Decimal
    entry_price: Decimal
    valuation_price: Decimal | None
    unrealised: Decimal
    accrued_funding: Decimal
    accrued_charges: Decimal
    liquidation_price: Decimal | None


@dataclass(frozen=True, slots=True)
class Portfolio:
    balances: tuple[Balance, ...]
    positions: tuple[Position, ...]
    margin_currency: str
    equity: Decimal | None
    required_margin: Decimal | None
    initial_margin: Decimal | None
    margin_ratio: Decimal | None
    margin_call: Decimal | None
    margin_call_due_time_ns: int
    liquidating: bool
    leverage: Decimal | None

    def balance(self, asset: str) -> Balance:
        """All zeros for an asset that the account does not hold."""
        nothing = Balance(asset, Decimal(0), Decimal(0), Decimal(0))
        return next((each for each in self.balances if each.asset == asset), nothing)

    def position(self, symbol: str) -> Position | None:
        return next((each for each in self.positions if each.symbol == symbol), None)


@dataclass(frozen=True, slots=True)
class Level:
    price: Decimal
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class Book:
    state: str
    bids: tuple[Level, ...]
    asks: tuple[Level, ...]
    last: Decimal | None


@dataclass(frozen=True, slots=True)
class Prices:
    index: Decimal | None
    mark: Decimal | None
    funding_rate: Decimal | None


@dataclass(frozen=True, slots=True)
class Instrument:
    symbol: str
    product: str
    kind: str
    base: str
    quote: str
    tick: Decimal
    lot: Decimal
    min_quantity: Decimal | None
    max_quantity: Decimal | None
    max_position: Decimal | None
    expiry_time_ns: int
    underlying: str
    strike: Decimal | None
    right: str
    name: str
    delisted: bool


def read(kind: type[R], message: Message) -> R:
    key: Any = (kind, message.DESCRIPTOR)
    return kind(*(reader(message) for reader in _readers(*key)))


def outcome_of(result: Result, client_order_id: str) -> Outcome:
    status = enum_word(OrderStatus.DESCRIPTOR, result.status)
    return Outcome(client_order_id, result.order_id, status, Decimal(result.filled or 0), result.cancelled)


@cache
def _readers(kind: type, message: Descriptor) -> list[Callable[[Any], object]]:
    return [_reader(hint, message.fields_by_name[name]) for name, hint in get_type_hints(kind).items()]


def _reader(hint: Any, field: FieldDescriptor) -> Callable[[Any], object]:
    name, enum = field.name, field.enum_type
    if hint is Decimal:
        return lambda message: Decimal(getattr(message, name) or 0)
    if hint == Decimal | None:
        return lambda message: Decimal(text) if (text := getattr(message, name)) else None
    if enum is not None:
        return lambda message: enum_word(enum, getattr(message, name))
    if get_origin(hint) is Mapping:
        return lambda message: dict(getattr(message, name))
    if get_origin(hint) is tuple:
        return lambda message: tuple(read(get_args(hint)[0], each) for each in getattr(message, name))
    if field.message_type is not None:
        return lambda message: read(get_args(hint)[0], getattr(message, name)) if message.HasField(name) else None
    return lambda message: getattr(message, name)
