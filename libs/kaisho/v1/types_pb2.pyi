from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Side(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SIDE_UNSPECIFIED: _ClassVar[Side]
    SIDE_BUY: _ClassVar[Side]
    SIDE_SELL: _ClassVar[Side]

class MarketState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    MARKET_STATE_UNSPECIFIED: _ClassVar[MarketState]
    MARKET_STATE_CONTINUOUS: _ClassVar[MarketState]
    MARKET_STATE_AUCTION: _ClassVar[MarketState]
    MARKET_STATE_HALTED: _ClassVar[MarketState]
    MARKET_STATE_CLOSED: _ClassVar[MarketState]
    MARKET_STATE_POST_ONLY: _ClassVar[MarketState]

class TradeKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    TRADE_KIND_UNSPECIFIED: _ClassVar[TradeKind]
    TRADE_KIND_CONTINUOUS: _ClassVar[TradeKind]
    TRADE_KIND_AUCTION: _ClassVar[TradeKind]
    TRADE_KIND_ASSIGNMENT: _ClassVar[TradeKind]
    TRADE_KIND_UNWIND: _ClassVar[TradeKind]
    TRADE_KIND_EXPIRY: _ClassVar[TradeKind]
    TRADE_KIND_TRANSFER: _ClassVar[TradeKind]
    TRADE_KIND_REPRICED: _ClassVar[TradeKind]
    TRADE_KIND_CORRECTION: _ClassVar[TradeKind]

class InstrumentKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    INSTRUMENT_KIND_UNSPECIFIED: _ClassVar[InstrumentKind]
    INSTRUMENT_KIND_SPOT: _ClassVar[InstrumentKind]
    INSTRUMENT_KIND_LINEAR: _ClassVar[InstrumentKind]
    INSTRUMENT_KIND_INVERSE: _ClassVar[InstrumentKind]
    INSTRUMENT_KIND_OPTION: _ClassVar[InstrumentKind]

class OptionRight(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OPTION_RIGHT_UNSPECIFIED: _ClassVar[OptionRight]
    OPTION_RIGHT_CALL: _ClassVar[OptionRight]
    OPTION_RIGHT_PUT: _ClassVar[OptionRight]
SIDE_UNSPECIFIED: Side
SIDE_BUY: Side
SIDE_SELL: Side
MARKET_STATE_UNSPECIFIED: MarketState
MARKET_STATE_CONTINUOUS: MarketState
MARKET_STATE_AUCTION: MarketState
MARKET_STATE_HALTED: MarketState
MARKET_STATE_CLOSED: MarketState
MARKET_STATE_POST_ONLY: MarketState
TRADE_KIND_UNSPECIFIED: TradeKind
TRADE_KIND_CONTINUOUS: TradeKind
TRADE_KIND_AUCTION: TradeKind
TRADE_KIND_ASSIGNMENT: TradeKind
TRADE_KIND_UNWIND: TradeKind
TRADE_KIND_EXPIRY: TradeKind
TRADE_KIND_TRANSFER: TradeKind
TRADE_KIND_REPRICED: TradeKind
TRADE_KIND_CORRECTION: TradeKind
INSTRUMENT_KIND_UNSPECIFIED: InstrumentKind
INSTRUMENT_KIND_SPOT: InstrumentKind
INSTRUMENT_KIND_LINEAR: InstrumentKind
INSTRUMENT_KIND_INVERSE: InstrumentKind
INSTRUMENT_KIND_OPTION: InstrumentKind
OPTION_RIGHT_UNSPECIFIED: OptionRight
OPTION_RIGHT_CALL: OptionRight
OPTION_RIGHT_PUT: OptionRight

class Refusal(_message.Message):
    __slots__ = ("rule", "reason")
    RULE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    rule: str
    reason: str
    def __init__(self, rule: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class Instrument(_message.Message):
    __slots__ = ("symbol", "product", "kind", "base", "quote", "tick", "lot", "min_quantity", "max_quantity", "max_position", "expiry_time_ns", "underlying", "strike", "right", "name", "delisted")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    BASE_FIELD_NUMBER: _ClassVar[int]
    QUOTE_FIELD_NUMBER: _ClassVar[int]
    TICK_FIELD_NUMBER: _ClassVar[int]
    LOT_FIELD_NUMBER: _ClassVar[int]
    MIN_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    MAX_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    MAX_POSITION_FIELD_NUMBER: _ClassVar[int]
    EXPIRY_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    UNDERLYING_FIELD_NUMBER: _ClassVar[int]
    STRIKE_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    DELISTED_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    product: str
    kind: InstrumentKind
    base: str
    quote: str
    tick: str
    lot: str
    min_quantity: str
    max_quantity: str
    max_position: str
    expiry_time_ns: int
    underlying: str
    strike: str
    right: OptionRight
    name: str
    delisted: bool
    def __init__(self, symbol: _Optional[str] = ..., product: _Optional[str] = ..., kind: _Optional[_Union[InstrumentKind, str]] = ..., base: _Optional[str] = ..., quote: _Optional[str] = ..., tick: _Optional[str] = ..., lot: _Optional[str] = ..., min_quantity: _Optional[str] = ..., max_quantity: _Optional[str] = ..., max_position: _Optional[str] = ..., expiry_time_ns: _Optional[int] = ..., underlying: _Optional[str] = ..., strike: _Optional[str] = ..., right: _Optional[_Union[OptionRight, str]] = ..., name: _Optional[str] = ..., delisted: _Optional[bool] = ...) -> None: ...
