from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class AnnouncementTopic(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ANNOUNCEMENT_TOPIC_UNSPECIFIED: _ClassVar[AnnouncementTopic]
    ANNOUNCEMENT_TOPIC_GENERAL: _ClassVar[AnnouncementTopic]
    ANNOUNCEMENT_TOPIC_FORK: _ClassVar[AnnouncementTopic]
    ANNOUNCEMENT_TOPIC_RULE_CHANGE: _ClassVar[AnnouncementTopic]
    ANNOUNCEMENT_TOPIC_CORPORATE_LEVERAGE: _ClassVar[AnnouncementTopic]

class QuarantineKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    QUARANTINE_KIND_UNSPECIFIED: _ClassVar[QuarantineKind]
    QUARANTINE_KIND_INSTRUMENT: _ClassVar[QuarantineKind]
    QUARANTINE_KIND_ACCOUNT: _ClassVar[QuarantineKind]
    QUARANTINE_KIND_TASK: _ClassVar[QuarantineKind]
ANNOUNCEMENT_TOPIC_UNSPECIFIED: AnnouncementTopic
ANNOUNCEMENT_TOPIC_GENERAL: AnnouncementTopic
ANNOUNCEMENT_TOPIC_FORK: AnnouncementTopic
ANNOUNCEMENT_TOPIC_RULE_CHANGE: AnnouncementTopic
ANNOUNCEMENT_TOPIC_CORPORATE_LEVERAGE: AnnouncementTopic
QUARANTINE_KIND_UNSPECIFIED: QuarantineKind
QUARANTINE_KIND_INSTRUMENT: QuarantineKind
QUARANTINE_KIND_ACCOUNT: QuarantineKind
QUARANTINE_KIND_TASK: QuarantineKind

class AddInstrumentRequest(_message.Message):
    __slots__ = ("symbol", "product", "base", "quote", "tick", "lot", "min_quantity", "max_quantity", "max_position", "expiry_time_ns", "underlying", "strike", "right", "name", "impact_quantity")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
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
    IMPACT_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    product: str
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
    right: _types_pb2.OptionRight
    name: str
    impact_quantity: str
    def __init__(self, symbol: _Optional[str] = ..., product: _Optional[str] = ..., base: _Optional[str] = ..., quote: _Optional[str] = ..., tick: _Optional[str] = ..., lot: _Optional[str] = ..., min_quantity: _Optional[str] = ..., max_quantity: _Optional[str] = ..., max_position: _Optional[str] = ..., expiry_time_ns: _Optional[int] = ..., underlying: _Optional[str] = ..., strike: _Optional[str] = ..., right: _Optional[_Union[_types_pb2.OptionRight, str]] = ..., name: _Optional[str] = ..., impact_quantity: _Optional[str] = ...) -> None: ...

class AddInstrumentResponse(_message.Message):
    __slots__ = ("refusal", "instrument")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    instrument: _types_pb2.Instrument
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., instrument: _Optional[_Union[_types_pb2.Instrument, _Mapping]] = ...) -> None: ...

class RemoveInstrumentRequest(_message.Message):
    __slots__ = ("symbol",)
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    def __init__(self, symbol: _Optional[str] = ...) -> None: ...

class RemoveInstrumentResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ListInstrumentsRequest(_message.Message):
    __slots__ = ("search", "include_delisted", "page_size", "page_token")
    SEARCH_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_DELISTED_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    search: str
    include_delisted: bool
    page_size: int
    page_token: str
    def __init__(self, search: _Optional[str] = ..., include_delisted: _Optional[bool] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListInstrumentsResponse(_message.Message):
    __slots__ = ("instruments", "next_page_token")
    INSTRUMENTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    instruments: _containers.RepeatedCompositeFieldContainer[_types_pb2.Instrument]
    next_page_token: str
    def __init__(self, instruments: _Optional[_Iterable[_Union[_types_pb2.Instrument, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class HaltRequest(_message.Message):
    __slots__ = ("symbol", "reason")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    reason: str
    def __init__(self, symbol: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class HaltResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class OpenAuctionRequest(_message.Message):
    __slots__ = ("symbol",)
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    def __init__(self, symbol: _Optional[str] = ...) -> None: ...

class OpenAuctionResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ResumeRequest(_message.Message):
    __slots__ = ("symbol",)
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    def __init__(self, symbol: _Optional[str] = ...) -> None: ...

class ResumeResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ScheduleClosureRequest(_message.Message):
    __slots__ = ("symbol", "start_time_ns", "end_time_ns", "reason")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    START_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    END_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    start_time_ns: int
    end_time_ns: int
    reason: str
    def __init__(self, symbol: _Optional[str] = ..., start_time_ns: _Optional[int] = ..., end_time_ns: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class ScheduleClosureResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class AnnounceRequest(_message.Message):
    __slots__ = ("text", "topic", "symbol", "rule", "start_time_ns", "end_time_ns")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    TOPIC_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    START_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    END_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    text: str
    topic: AnnouncementTopic
    symbol: str
    rule: str
    start_time_ns: int
    end_time_ns: int
    def __init__(self, text: _Optional[str] = ..., topic: _Optional[_Union[AnnouncementTopic, str]] = ..., symbol: _Optional[str] = ..., rule: _Optional[str] = ..., start_time_ns: _Optional[int] = ..., end_time_ns: _Optional[int] = ...) -> None: ...

class AnnounceResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class WaiveBreakerRequest(_message.Message):
    __slots__ = ("breaker", "symbol", "enforce")
    BREAKER_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    ENFORCE_FIELD_NUMBER: _ClassVar[int]
    breaker: str
    symbol: str
    enforce: bool
    def __init__(self, breaker: _Optional[str] = ..., symbol: _Optional[str] = ..., enforce: _Optional[bool] = ...) -> None: ...

class WaiveBreakerResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class CancelTradesRequest(_message.Message):
    __slots__ = ("symbol", "trade_id", "account", "client_order_id", "since_time_ns", "reason", "ground")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    TRADE_ID_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    SINCE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    GROUND_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    trade_id: int
    account: str
    client_order_id: str
    since_time_ns: int
    reason: str
    ground: str
    def __init__(self, symbol: _Optional[str] = ..., trade_id: _Optional[int] = ..., account: _Optional[str] = ..., client_order_id: _Optional[str] = ..., since_time_ns: _Optional[int] = ..., reason: _Optional[str] = ..., ground: _Optional[str] = ...) -> None: ...

class CancelTradesResponse(_message.Message):
    __slots__ = ("refusal", "trade_ids")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    TRADE_IDS_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    trade_ids: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., trade_ids: _Optional[_Iterable[int]] = ...) -> None: ...

class Quarantine(_message.Message):
    __slots__ = ("kind", "subject", "service", "error", "time_ns")
    KIND_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    SERVICE_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    kind: QuarantineKind
    subject: str
    service: str
    error: str
    time_ns: int
    def __init__(self, kind: _Optional[_Union[QuarantineKind, str]] = ..., subject: _Optional[str] = ..., service: _Optional[str] = ..., error: _Optional[str] = ..., time_ns: _Optional[int] = ...) -> None: ...

class ListQuarantinesRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListQuarantinesResponse(_message.Message):
    __slots__ = ("quarantines", "next_page_token")
    QUARANTINES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    quarantines: _containers.RepeatedCompositeFieldContainer[Quarantine]
    next_page_token: str
    def __init__(self, quarantines: _Optional[_Iterable[_Union[Quarantine, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class LiftQuarantineRequest(_message.Message):
    __slots__ = ("kind", "subject", "cancel_orders")
    KIND_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    CANCEL_ORDERS_FIELD_NUMBER: _ClassVar[int]
    kind: QuarantineKind
    subject: str
    cancel_orders: bool
    def __init__(self, kind: _Optional[_Union[QuarantineKind, str]] = ..., subject: _Optional[str] = ..., cancel_orders: _Optional[bool] = ...) -> None: ...

class LiftQuarantineResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...
