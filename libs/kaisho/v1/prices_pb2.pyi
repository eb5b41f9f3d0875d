from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class PriceSourceState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PRICE_SOURCE_STATE_UNSPECIFIED: _ClassVar[PriceSourceState]
    PRICE_SOURCE_STATE_USED: _ClassVar[PriceSourceState]
    PRICE_SOURCE_STATE_CLAMPED: _ClassVar[PriceSourceState]
    PRICE_SOURCE_STATE_SILENT: _ClassVar[PriceSourceState]
    PRICE_SOURCE_STATE_SUPERSEDED: _ClassVar[PriceSourceState]
    PRICE_SOURCE_STATE_APART: _ClassVar[PriceSourceState]
PRICE_SOURCE_STATE_UNSPECIFIED: PriceSourceState
PRICE_SOURCE_STATE_USED: PriceSourceState
PRICE_SOURCE_STATE_CLAMPED: PriceSourceState
PRICE_SOURCE_STATE_SILENT: PriceSourceState
PRICE_SOURCE_STATE_SUPERSEDED: PriceSourceState
PRICE_SOURCE_STATE_APART: PriceSourceState

class OutsidePrice(_message.Message):
    __slots__ = ("asset", "value", "source")
    ASSET_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    asset: str
    value: str
    source: str
    def __init__(self, asset: _Optional[str] = ..., value: _Optional[str] = ..., source: _Optional[str] = ...) -> None: ...

class SubmitPricesRequest(_message.Message):
    __slots__ = ("prices",)
    PRICES_FIELD_NUMBER: _ClassVar[int]
    prices: _containers.RepeatedCompositeFieldContainer[OutsidePrice]
    def __init__(self, prices: _Optional[_Iterable[_Union[OutsidePrice, _Mapping]]] = ...) -> None: ...

class SubmitPricesResponse(_message.Message):
    __slots__ = ("refusal", "accepted")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    ACCEPTED_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    accepted: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., accepted: _Optional[int] = ...) -> None: ...

class GetPricesRequest(_message.Message):
    __slots__ = ("symbol",)
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    def __init__(self, symbol: _Optional[str] = ...) -> None: ...

class GetPricesResponse(_message.Message):
    __slots__ = ("index", "mark", "funding_rate", "next_funding_rate", "next_fixing_time_ns", "impact_bid", "impact_ask", "volatility", "reference_rate", "final_price")
    INDEX_FIELD_NUMBER: _ClassVar[int]
    MARK_FIELD_NUMBER: _ClassVar[int]
    FUNDING_RATE_FIELD_NUMBER: _ClassVar[int]
    NEXT_FUNDING_RATE_FIELD_NUMBER: _ClassVar[int]
    NEXT_FIXING_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    IMPACT_BID_FIELD_NUMBER: _ClassVar[int]
    IMPACT_ASK_FIELD_NUMBER: _ClassVar[int]
    VOLATILITY_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_RATE_FIELD_NUMBER: _ClassVar[int]
    FINAL_PRICE_FIELD_NUMBER: _ClassVar[int]
    index: str
    mark: str
    funding_rate: str
    next_funding_rate: str
    next_fixing_time_ns: int
    impact_bid: str
    impact_ask: str
    volatility: str
    reference_rate: str
    final_price: str
    def __init__(self, index: _Optional[str] = ..., mark: _Optional[str] = ..., funding_rate: _Optional[str] = ..., next_funding_rate: _Optional[str] = ..., next_fixing_time_ns: _Optional[int] = ..., impact_bid: _Optional[str] = ..., impact_ask: _Optional[str] = ..., volatility: _Optional[str] = ..., reference_rate: _Optional[str] = ..., final_price: _Optional[str] = ...) -> None: ...

class FundingRate(_message.Message):
    __slots__ = ("symbol", "time_ns", "rate", "price", "due_time_ns", "rule")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    DUE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    time_ns: int
    rate: str
    price: str
    due_time_ns: int
    rule: str
    def __init__(self, symbol: _Optional[str] = ..., time_ns: _Optional[int] = ..., rate: _Optional[str] = ..., price: _Optional[str] = ..., due_time_ns: _Optional[int] = ..., rule: _Optional[str] = ...) -> None: ...

class ListFundingRatesRequest(_message.Message):
    __slots__ = ("symbol", "page_size", "page_token", "since_time_ns", "until_time_ns")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SINCE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    page_size: int
    page_token: str
    since_time_ns: int
    until_time_ns: int
    def __init__(self, symbol: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., since_time_ns: _Optional[int] = ..., until_time_ns: _Optional[int] = ...) -> None: ...

class ListFundingRatesResponse(_message.Message):
    __slots__ = ("rates", "next_page_token")
    RATES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    rates: _containers.RepeatedCompositeFieldContainer[FundingRate]
    next_page_token: str
    def __init__(self, rates: _Optional[_Iterable[_Union[FundingRate, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class PriceSource(_message.Message):
    __slots__ = ("asset", "source", "state", "price", "time_ns", "counts_as", "refused", "refusal_reason")
    ASSET_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    COUNTS_AS_FIELD_NUMBER: _ClassVar[int]
    REFUSED_FIELD_NUMBER: _ClassVar[int]
    REFUSAL_REASON_FIELD_NUMBER: _ClassVar[int]
    asset: str
    source: str
    state: PriceSourceState
    price: str
    time_ns: int
    counts_as: str
    refused: int
    refusal_reason: str
    def __init__(self, asset: _Optional[str] = ..., source: _Optional[str] = ..., state: _Optional[_Union[PriceSourceState, str]] = ..., price: _Optional[str] = ..., time_ns: _Optional[int] = ..., counts_as: _Optional[str] = ..., refused: _Optional[int] = ..., refusal_reason: _Optional[str] = ...) -> None: ...

class ListPriceSourcesRequest(_message.Message):
    __slots__ = ("asset", "page_size", "page_token")
    ASSET_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    asset: str
    page_size: int
    page_token: str
    def __init__(self, asset: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListPriceSourcesResponse(_message.Message):
    __slots__ = ("sources", "next_page_token")
    SOURCES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    sources: _containers.RepeatedCompositeFieldContainer[PriceSource]
    next_page_token: str
    def __init__(self, sources: _Optional[_Iterable[_Union[PriceSource, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class SubmitVolatilityRequest(_message.Message):
    __slots__ = ("name", "value")
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    name: str
    value: str
    def __init__(self, name: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...

class SubmitVolatilityResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SetReferenceRateRequest(_message.Message):
    __slots__ = ("symbol", "value")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    value: str
    def __init__(self, symbol: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...

class SetReferenceRateResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...
