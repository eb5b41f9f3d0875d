from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class OrderChange(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ORDER_CHANGE_UNSPECIFIED: _ClassVar[OrderChange]
    ORDER_CHANGE_RESTED: _ClassVar[OrderChange]
    ORDER_CHANGE_REDUCED: _ClassVar[OrderChange]
    ORDER_CHANGE_TRADED: _ClassVar[OrderChange]
    ORDER_CHANGE_REMOVED: _ClassVar[OrderChange]
ORDER_CHANGE_UNSPECIFIED: OrderChange
ORDER_CHANGE_RESTED: OrderChange
ORDER_CHANGE_REDUCED: OrderChange
ORDER_CHANGE_TRADED: OrderChange
ORDER_CHANGE_REMOVED: OrderChange

class LevelChanges(_message.Message):
    __slots__ = ("sequence", "time_ns", "symbol", "bid_prices", "bid_quantities", "ask_prices", "ask_quantities", "more")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    BID_PRICES_FIELD_NUMBER: _ClassVar[int]
    BID_QUANTITIES_FIELD_NUMBER: _ClassVar[int]
    ASK_PRICES_FIELD_NUMBER: _ClassVar[int]
    ASK_QUANTITIES_FIELD_NUMBER: _ClassVar[int]
    MORE_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    symbol: str
    bid_prices: _containers.RepeatedScalarFieldContainer[str]
    bid_quantities: _containers.RepeatedScalarFieldContainer[str]
    ask_prices: _containers.RepeatedScalarFieldContainer[str]
    ask_quantities: _containers.RepeatedScalarFieldContainer[str]
    more: bool
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., bid_prices: _Optional[_Iterable[str]] = ..., bid_quantities: _Optional[_Iterable[str]] = ..., ask_prices: _Optional[_Iterable[str]] = ..., ask_quantities: _Optional[_Iterable[str]] = ..., more: _Optional[bool] = ...) -> None: ...

class OrderChanges(_message.Message):
    __slots__ = ("sequence", "time_ns", "symbol", "changes", "order_ids", "sides", "prices", "quantities", "more")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    ORDER_IDS_FIELD_NUMBER: _ClassVar[int]
    SIDES_FIELD_NUMBER: _ClassVar[int]
    PRICES_FIELD_NUMBER: _ClassVar[int]
    QUANTITIES_FIELD_NUMBER: _ClassVar[int]
    MORE_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    symbol: str
    changes: _containers.RepeatedScalarFieldContainer[OrderChange]
    order_ids: _containers.RepeatedScalarFieldContainer[int]
    sides: _containers.RepeatedScalarFieldContainer[_types_pb2.Side]
    prices: _containers.RepeatedScalarFieldContainer[str]
    quantities: _containers.RepeatedScalarFieldContainer[str]
    more: bool
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., changes: _Optional[_Iterable[_Union[OrderChange, str]]] = ..., order_ids: _Optional[_Iterable[int]] = ..., sides: _Optional[_Iterable[_Union[_types_pb2.Side, str]]] = ..., prices: _Optional[_Iterable[str]] = ..., quantities: _Optional[_Iterable[str]] = ..., more: _Optional[bool] = ...) -> None: ...

class BestQuotes(_message.Message):
    __slots__ = ("sequence", "time_ns", "symbol", "bid", "bid_quantity", "ask", "ask_quantity")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    BID_FIELD_NUMBER: _ClassVar[int]
    BID_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    ASK_FIELD_NUMBER: _ClassVar[int]
    ASK_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    symbol: str
    bid: str
    bid_quantity: str
    ask: str
    ask_quantity: str
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., bid: _Optional[str] = ..., bid_quantity: _Optional[str] = ..., ask: _Optional[str] = ..., ask_quantity: _Optional[str] = ...) -> None: ...

class PublicTrade(_message.Message):
    __slots__ = ("trade_id", "time_ns", "price", "quantity", "aggressor", "kind", "cancel_time_ns", "cancel_rule")
    TRADE_ID_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    AGGRESSOR_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    CANCEL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    CANCEL_RULE_FIELD_NUMBER: _ClassVar[int]
    trade_id: int
    time_ns: int
    price: str
    quantity: str
    aggressor: _types_pb2.Side
    kind: _types_pb2.TradeKind
    cancel_time_ns: int
    cancel_rule: str
    def __init__(self, trade_id: _Optional[int] = ..., time_ns: _Optional[int] = ..., price: _Optional[str] = ..., quantity: _Optional[str] = ..., aggressor: _Optional[_Union[_types_pb2.Side, str]] = ..., kind: _Optional[_Union[_types_pb2.TradeKind, str]] = ..., cancel_time_ns: _Optional[int] = ..., cancel_rule: _Optional[str] = ...) -> None: ...

class PublicTrades(_message.Message):
    __slots__ = ("sequence", "time_ns", "symbol", "trades")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    TRADES_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    symbol: str
    trades: _containers.RepeatedCompositeFieldContainer[PublicTrade]
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., trades: _Optional[_Iterable[_Union[PublicTrade, _Mapping]]] = ...) -> None: ...

class Candle(_message.Message):
    __slots__ = ("interval", "start_time_ns", "open", "high", "low", "close", "volume", "value", "trades")
    INTERVAL_FIELD_NUMBER: _ClassVar[int]
    START_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    OPEN_FIELD_NUMBER: _ClassVar[int]
    HIGH_FIELD_NUMBER: _ClassVar[int]
    LOW_FIELD_NUMBER: _ClassVar[int]
    CLOSE_FIELD_NUMBER: _ClassVar[int]
    VOLUME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    TRADES_FIELD_NUMBER: _ClassVar[int]
    interval: str
    start_time_ns: int
    open: str
    high: str
    low: str
    close: str
    volume: str
    value: str
    trades: int
    def __init__(self, interval: _Optional[str] = ..., start_time_ns: _Optional[int] = ..., open: _Optional[str] = ..., high: _Optional[str] = ..., low: _Optional[str] = ..., close: _Optional[str] = ..., volume: _Optional[str] = ..., value: _Optional[str] = ..., trades: _Optional[int] = ...) -> None: ...

class Candles(_message.Message):
    __slots__ = ("sequence", "time_ns", "symbol", "candles")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    CANDLES_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    symbol: str
    candles: _containers.RepeatedCompositeFieldContainer[Candle]
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., candles: _Optional[_Iterable[_Union[Candle, _Mapping]]] = ...) -> None: ...

class Ticker(_message.Message):
    __slots__ = ("sequence", "time_ns", "symbol", "last", "date", "open", "high", "low", "volume", "value", "trades", "previous_close")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    LAST_FIELD_NUMBER: _ClassVar[int]
    DATE_FIELD_NUMBER: _ClassVar[int]
    OPEN_FIELD_NUMBER: _ClassVar[int]
    HIGH_FIELD_NUMBER: _ClassVar[int]
    LOW_FIELD_NUMBER: _ClassVar[int]
    VOLUME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    TRADES_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_CLOSE_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    symbol: str
    last: str
    date: str
    open: str
    high: str
    low: str
    volume: str
    value: str
    trades: int
    previous_close: str
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., last: _Optional[str] = ..., date: _Optional[str] = ..., open: _Optional[str] = ..., high: _Optional[str] = ..., low: _Optional[str] = ..., volume: _Optional[str] = ..., value: _Optional[str] = ..., trades: _Optional[int] = ..., previous_close: _Optional[str] = ...) -> None: ...

class PriceBand(_message.Message):
    __slots__ = ("rule", "low", "high")
    RULE_FIELD_NUMBER: _ClassVar[int]
    LOW_FIELD_NUMBER: _ClassVar[int]
    HIGH_FIELD_NUMBER: _ClassVar[int]
    rule: str
    low: str
    high: str
    def __init__(self, rule: _Optional[str] = ..., low: _Optional[str] = ..., high: _Optional[str] = ...) -> None: ...

class MarketStatus(_message.Message):
    __slots__ = ("sequence", "time_ns", "symbol", "state", "rule", "reason", "until_time_ns", "indicative_price", "indicative_quantity", "bands")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    INDICATIVE_PRICE_FIELD_NUMBER: _ClassVar[int]
    INDICATIVE_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    BANDS_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    symbol: str
    state: _types_pb2.MarketState
    rule: str
    reason: str
    until_time_ns: int
    indicative_price: str
    indicative_quantity: str
    bands: _containers.RepeatedCompositeFieldContainer[PriceBand]
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., state: _Optional[_Union[_types_pb2.MarketState, str]] = ..., rule: _Optional[str] = ..., reason: _Optional[str] = ..., until_time_ns: _Optional[int] = ..., indicative_price: _Optional[str] = ..., indicative_quantity: _Optional[str] = ..., bands: _Optional[_Iterable[_Union[PriceBand, _Mapping]]] = ...) -> None: ...

class MarketPrices(_message.Message):
    __slots__ = ("sequence", "time_ns", "symbol", "index", "mark", "funding_rate", "funding_time_ns", "next_funding_rate", "next_fixing_time_ns", "final_price")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    MARK_FIELD_NUMBER: _ClassVar[int]
    FUNDING_RATE_FIELD_NUMBER: _ClassVar[int]
    FUNDING_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    NEXT_FUNDING_RATE_FIELD_NUMBER: _ClassVar[int]
    NEXT_FIXING_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    FINAL_PRICE_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    symbol: str
    index: str
    mark: str
    funding_rate: str
    funding_time_ns: int
    next_funding_rate: str
    next_fixing_time_ns: int
    final_price: str
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., index: _Optional[str] = ..., mark: _Optional[str] = ..., funding_rate: _Optional[str] = ..., funding_time_ns: _Optional[int] = ..., next_funding_rate: _Optional[str] = ..., next_fixing_time_ns: _Optional[int] = ..., final_price: _Optional[str] = ...) -> None: ...

class MarketListing(_message.Message):
    __slots__ = ("sequence", "time_ns", "symbol", "instrument")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    symbol: str
    instrument: _types_pb2.Instrument
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., instrument: _Optional[_Union[_types_pb2.Instrument, _Mapping]] = ...) -> None: ...

class PublicAnnouncement(_message.Message):
    __slots__ = ("sequence", "time_ns", "symbol", "kind", "rule", "text", "start_time_ns", "end_time_ns")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    START_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    END_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    symbol: str
    kind: str
    rule: str
    text: str
    start_time_ns: int
    end_time_ns: int
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., kind: _Optional[str] = ..., rule: _Optional[str] = ..., text: _Optional[str] = ..., start_time_ns: _Optional[int] = ..., end_time_ns: _Optional[int] = ...) -> None: ...

class FeedSequence(_message.Message):
    __slots__ = ("subject", "sequence")
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    subject: str
    sequence: int
    def __init__(self, subject: _Optional[str] = ..., sequence: _Optional[int] = ...) -> None: ...

class Heartbeat(_message.Message):
    __slots__ = ("sequences",)
    SEQUENCES_FIELD_NUMBER: _ClassVar[int]
    sequences: _containers.RepeatedCompositeFieldContainer[FeedSequence]
    def __init__(self, sequences: _Optional[_Iterable[_Union[FeedSequence, _Mapping]]] = ...) -> None: ...
