from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CaseStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CASE_STATUS_UNSPECIFIED: _ClassVar[CaseStatus]
    CASE_STATUS_OPEN: _ClassVar[CaseStatus]
    CASE_STATUS_ESCALATED: _ClassVar[CaseStatus]
    CASE_STATUS_SANCTIONED: _ClassVar[CaseStatus]
    CASE_STATUS_CLOSED: _ClassVar[CaseStatus]
CASE_STATUS_UNSPECIFIED: CaseStatus
CASE_STATUS_OPEN: CaseStatus
CASE_STATUS_ESCALATED: CaseStatus
CASE_STATUS_SANCTIONED: CaseStatus
CASE_STATUS_CLOSED: CaseStatus

class Evidence(_message.Message):
    __slots__ = ("time_ns", "action", "account", "order_id", "trade_id", "side", "price", "quantity")
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    ACTION_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    TRADE_ID_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    time_ns: int
    action: str
    account: str
    order_id: int
    trade_id: int
    side: _types_pb2.Side
    price: str
    quantity: str
    def __init__(self, time_ns: _Optional[int] = ..., action: _Optional[str] = ..., account: _Optional[str] = ..., order_id: _Optional[int] = ..., trade_id: _Optional[int] = ..., side: _Optional[_Union[_types_pb2.Side, str]] = ..., price: _Optional[str] = ..., quantity: _Optional[str] = ...) -> None: ...

class Alert(_message.Message):
    __slots__ = ("alert_id", "kind", "time_ns", "symbol", "summary", "rule", "parties", "members", "case_id", "evidence", "score", "occurrences")
    ALERT_ID_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    PARTIES_FIELD_NUMBER: _ClassVar[int]
    MEMBERS_FIELD_NUMBER: _ClassVar[int]
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    EVIDENCE_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    OCCURRENCES_FIELD_NUMBER: _ClassVar[int]
    alert_id: int
    kind: str
    time_ns: int
    symbol: str
    summary: str
    rule: str
    parties: _containers.RepeatedScalarFieldContainer[str]
    members: _containers.RepeatedScalarFieldContainer[str]
    case_id: int
    evidence: _containers.RepeatedCompositeFieldContainer[Evidence]
    score: int
    occurrences: int
    def __init__(self, alert_id: _Optional[int] = ..., kind: _Optional[str] = ..., time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., summary: _Optional[str] = ..., rule: _Optional[str] = ..., parties: _Optional[_Iterable[str]] = ..., members: _Optional[_Iterable[str]] = ..., case_id: _Optional[int] = ..., evidence: _Optional[_Iterable[_Union[Evidence, _Mapping]]] = ..., score: _Optional[int] = ..., occurrences: _Optional[int] = ...) -> None: ...

class ListAlertsRequest(_message.Message):
    __slots__ = ("page_size", "page_token", "kind", "party", "symbol", "case_id", "after_alert_id", "newest_first", "min_score")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    PARTY_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    AFTER_ALERT_ID_FIELD_NUMBER: _ClassVar[int]
    NEWEST_FIRST_FIELD_NUMBER: _ClassVar[int]
    MIN_SCORE_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    kind: str
    party: str
    symbol: str
    case_id: int
    after_alert_id: int
    newest_first: bool
    min_score: int
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., kind: _Optional[str] = ..., party: _Optional[str] = ..., symbol: _Optional[str] = ..., case_id: _Optional[int] = ..., after_alert_id: _Optional[int] = ..., newest_first: _Optional[bool] = ..., min_score: _Optional[int] = ...) -> None: ...

class ListAlertsResponse(_message.Message):
    __slots__ = ("alerts", "next_page_token")
    ALERTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    alerts: _containers.RepeatedCompositeFieldContainer[Alert]
    next_page_token: str
    def __init__(self, alerts: _Optional[_Iterable[_Union[Alert, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class Case(_message.Message):
    __slots__ = ("case_id", "status", "assignee", "parties", "members", "symbols", "kinds", "alert_count", "opened_time_ns", "last_alert_time_ns", "score")
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ASSIGNEE_FIELD_NUMBER: _ClassVar[int]
    PARTIES_FIELD_NUMBER: _ClassVar[int]
    MEMBERS_FIELD_NUMBER: _ClassVar[int]
    SYMBOLS_FIELD_NUMBER: _ClassVar[int]
    KINDS_FIELD_NUMBER: _ClassVar[int]
    ALERT_COUNT_FIELD_NUMBER: _ClassVar[int]
    OPENED_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    LAST_ALERT_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    case_id: int
    status: CaseStatus
    assignee: str
    parties: _containers.RepeatedScalarFieldContainer[str]
    members: _containers.RepeatedScalarFieldContainer[str]
    symbols: _containers.RepeatedScalarFieldContainer[str]
    kinds: _containers.RepeatedScalarFieldContainer[str]
    alert_count: int
    opened_time_ns: int
    last_alert_time_ns: int
    score: int
    def __init__(self, case_id: _Optional[int] = ..., status: _Optional[_Union[CaseStatus, str]] = ..., assignee: _Optional[str] = ..., parties: _Optional[_Iterable[str]] = ..., members: _Optional[_Iterable[str]] = ..., symbols: _Optional[_Iterable[str]] = ..., kinds: _Optional[_Iterable[str]] = ..., alert_count: _Optional[int] = ..., opened_time_ns: _Optional[int] = ..., last_alert_time_ns: _Optional[int] = ..., score: _Optional[int] = ...) -> None: ...

class ListCasesRequest(_message.Message):
    __slots__ = ("page_size", "page_token", "status", "assignee", "party", "highest_score_first")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ASSIGNEE_FIELD_NUMBER: _ClassVar[int]
    PARTY_FIELD_NUMBER: _ClassVar[int]
    HIGHEST_SCORE_FIRST_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    status: CaseStatus
    assignee: str
    party: str
    highest_score_first: bool
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., status: _Optional[_Union[CaseStatus, str]] = ..., assignee: _Optional[str] = ..., party: _Optional[str] = ..., highest_score_first: _Optional[bool] = ...) -> None: ...

class ListCasesResponse(_message.Message):
    __slots__ = ("cases", "next_page_token")
    CASES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    cases: _containers.RepeatedCompositeFieldContainer[Case]
    next_page_token: str
    def __init__(self, cases: _Optional[_Iterable[_Union[Case, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class GetCaseRequest(_message.Message):
    __slots__ = ("case_id",)
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    case_id: int
    def __init__(self, case_id: _Optional[int] = ...) -> None: ...

class GetCaseResponse(_message.Message):
    __slots__ = ("case",)
    CASE_FIELD_NUMBER: _ClassVar[int]
    case: Case
    def __init__(self, case: _Optional[_Union[Case, _Mapping]] = ...) -> None: ...

class CaseEntry(_message.Message):
    __slots__ = ("time_ns", "action", "key_id", "text")
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    ACTION_FIELD_NUMBER: _ClassVar[int]
    KEY_ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    time_ns: int
    action: str
    key_id: str
    text: str
    def __init__(self, time_ns: _Optional[int] = ..., action: _Optional[str] = ..., key_id: _Optional[str] = ..., text: _Optional[str] = ...) -> None: ...

class ListCaseHistoryRequest(_message.Message):
    __slots__ = ("case_id", "page_size", "page_token")
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    case_id: int
    page_size: int
    page_token: str
    def __init__(self, case_id: _Optional[int] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListCaseHistoryResponse(_message.Message):
    __slots__ = ("entries", "next_page_token")
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[CaseEntry]
    next_page_token: str
    def __init__(self, entries: _Optional[_Iterable[_Union[CaseEntry, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class AssignCaseRequest(_message.Message):
    __slots__ = ("case_id", "assignee")
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    ASSIGNEE_FIELD_NUMBER: _ClassVar[int]
    case_id: int
    assignee: str
    def __init__(self, case_id: _Optional[int] = ..., assignee: _Optional[str] = ...) -> None: ...

class AssignCaseResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class AnnotateCaseRequest(_message.Message):
    __slots__ = ("case_id", "note")
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    case_id: int
    note: str
    def __init__(self, case_id: _Optional[int] = ..., note: _Optional[str] = ...) -> None: ...

class AnnotateCaseResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class CloseCaseRequest(_message.Message):
    __slots__ = ("case_id", "reason")
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    case_id: int
    reason: str
    def __init__(self, case_id: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class CloseCaseResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ReopenCaseRequest(_message.Message):
    __slots__ = ("case_id", "reason")
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    case_id: int
    reason: str
    def __init__(self, case_id: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class ReopenCaseResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class EscalateCaseRequest(_message.Message):
    __slots__ = ("case_id", "reason")
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    case_id: int
    reason: str
    def __init__(self, case_id: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class EscalateCaseResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class RecordAnnouncementRequest(_message.Message):
    __slots__ = ("symbol", "headline", "published_time_ns", "gaining_side", "lookback_ns")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    HEADLINE_FIELD_NUMBER: _ClassVar[int]
    PUBLISHED_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    GAINING_SIDE_FIELD_NUMBER: _ClassVar[int]
    LOOKBACK_NS_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    headline: str
    published_time_ns: int
    gaining_side: _types_pb2.Side
    lookback_ns: int
    def __init__(self, symbol: _Optional[str] = ..., headline: _Optional[str] = ..., published_time_ns: _Optional[int] = ..., gaining_side: _Optional[_Union[_types_pb2.Side, str]] = ..., lookback_ns: _Optional[int] = ...) -> None: ...

class RecordAnnouncementResponse(_message.Message):
    __slots__ = ("refusal", "gaining_side", "alert_ids")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    GAINING_SIDE_FIELD_NUMBER: _ClassVar[int]
    ALERT_IDS_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    gaining_side: _types_pb2.Side
    alert_ids: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., gaining_side: _Optional[_Union[_types_pb2.Side, str]] = ..., alert_ids: _Optional[_Iterable[int]] = ...) -> None: ...

class OrderRatio(_message.Message):
    __slots__ = ("member", "symbol", "orders", "trades", "order_volume", "trade_volume", "by_count", "by_volume", "exceeded")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    ORDERS_FIELD_NUMBER: _ClassVar[int]
    TRADES_FIELD_NUMBER: _ClassVar[int]
    ORDER_VOLUME_FIELD_NUMBER: _ClassVar[int]
    TRADE_VOLUME_FIELD_NUMBER: _ClassVar[int]
    BY_COUNT_FIELD_NUMBER: _ClassVar[int]
    BY_VOLUME_FIELD_NUMBER: _ClassVar[int]
    EXCEEDED_FIELD_NUMBER: _ClassVar[int]
    member: str
    symbol: str
    orders: int
    trades: int
    order_volume: str
    trade_volume: str
    by_count: str
    by_volume: str
    exceeded: bool
    def __init__(self, member: _Optional[str] = ..., symbol: _Optional[str] = ..., orders: _Optional[int] = ..., trades: _Optional[int] = ..., order_volume: _Optional[str] = ..., trade_volume: _Optional[str] = ..., by_count: _Optional[str] = ..., by_volume: _Optional[str] = ..., exceeded: _Optional[bool] = ...) -> None: ...

class ListOrderRatiosRequest(_message.Message):
    __slots__ = ("member", "symbol", "page_size", "page_token")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    member: str
    symbol: str
    page_size: int
    page_token: str
    def __init__(self, member: _Optional[str] = ..., symbol: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListOrderRatiosResponse(_message.Message):
    __slots__ = ("ratios", "next_page_token")
    RATIOS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    ratios: _containers.RepeatedCompositeFieldContainer[OrderRatio]
    next_page_token: str
    def __init__(self, ratios: _Optional[_Iterable[_Union[OrderRatio, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class MarketMakerScore(_message.Message):
    __slots__ = ("member", "symbol", "qualifies", "presence", "quoted_ns", "trading_ns", "shortfall", "declared_until_time_ns", "rule")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    QUALIFIES_FIELD_NUMBER: _ClassVar[int]
    PRESENCE_FIELD_NUMBER: _ClassVar[int]
    QUOTED_NS_FIELD_NUMBER: _ClassVar[int]
    TRADING_NS_FIELD_NUMBER: _ClassVar[int]
    SHORTFALL_FIELD_NUMBER: _ClassVar[int]
    DECLARED_UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    member: str
    symbol: str
    qualifies: bool
    presence: str
    quoted_ns: int
    trading_ns: int
    shortfall: str
    declared_until_time_ns: int
    rule: str
    def __init__(self, member: _Optional[str] = ..., symbol: _Optional[str] = ..., qualifies: _Optional[bool] = ..., presence: _Optional[str] = ..., quoted_ns: _Optional[int] = ..., trading_ns: _Optional[int] = ..., shortfall: _Optional[str] = ..., declared_until_time_ns: _Optional[int] = ..., rule: _Optional[str] = ...) -> None: ...

class ListMarketMakerScoresRequest(_message.Message):
    __slots__ = ("member", "symbol", "page_size", "page_token")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    member: str
    symbol: str
    page_size: int
    page_token: str
    def __init__(self, member: _Optional[str] = ..., symbol: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListMarketMakerScoresResponse(_message.Message):
    __slots__ = ("scores", "next_page_token")
    SCORES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    scores: _containers.RepeatedCompositeFieldContainer[MarketMakerScore]
    next_page_token: str
    def __init__(self, scores: _Optional[_Iterable[_Union[MarketMakerScore, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class DeclareMarketMakingRequest(_message.Message):
    __slots__ = ("member", "symbol")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    member: str
    symbol: str
    def __init__(self, member: _Optional[str] = ..., symbol: _Optional[str] = ...) -> None: ...

class DeclareMarketMakingResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...
