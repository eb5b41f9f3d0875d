from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class MeasureAuthority(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    MEASURE_AUTHORITY_UNSPECIFIED: _ClassVar[MeasureAuthority]
    MEASURE_AUTHORITY_VENUE: _ClassVar[MeasureAuthority]
    MEASURE_AUTHORITY_PRIMARY_MARKET: _ClassVar[MeasureAuthority]
    MEASURE_AUTHORITY_FINANCE_COMPANY: _ClassVar[MeasureAuthority]

class MeasureKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    MEASURE_KIND_UNSPECIFIED: _ClassVar[MeasureKind]
    MEASURE_KIND_DAILY_PUBLICATION: _ClassVar[MeasureKind]
    MEASURE_KIND_RAISED_MARGIN: _ClassVar[MeasureKind]
    MEASURE_KIND_MARGIN_BAN: _ClassVar[MeasureKind]
    MEASURE_KIND_STANDARDIZED_SALE_BAN: _ClassVar[MeasureKind]
MEASURE_AUTHORITY_UNSPECIFIED: MeasureAuthority
MEASURE_AUTHORITY_VENUE: MeasureAuthority
MEASURE_AUTHORITY_PRIMARY_MARKET: MeasureAuthority
MEASURE_AUTHORITY_FINANCE_COMPANY: MeasureAuthority
MEASURE_KIND_UNSPECIFIED: MeasureKind
MEASURE_KIND_DAILY_PUBLICATION: MeasureKind
MEASURE_KIND_RAISED_MARGIN: MeasureKind
MEASURE_KIND_MARGIN_BAN: MeasureKind
MEASURE_KIND_STANDARDIZED_SALE_BAN: MeasureKind

class Issue(_message.Message):
    __slots__ = ("symbol", "base_price", "unit", "listed_shares", "tick_group", "standardized", "loanable", "short_restricted", "name", "delisting", "designated_unit")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    BASE_PRICE_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    LISTED_SHARES_FIELD_NUMBER: _ClassVar[int]
    TICK_GROUP_FIELD_NUMBER: _ClassVar[int]
    STANDARDIZED_FIELD_NUMBER: _ClassVar[int]
    LOANABLE_FIELD_NUMBER: _ClassVar[int]
    SHORT_RESTRICTED_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    DELISTING_FIELD_NUMBER: _ClassVar[int]
    DESIGNATED_UNIT_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    base_price: str
    unit: str
    listed_shares: str
    tick_group: str
    standardized: bool
    loanable: bool
    short_restricted: bool
    name: str
    delisting: bool
    designated_unit: str
    def __init__(self, symbol: _Optional[str] = ..., base_price: _Optional[str] = ..., unit: _Optional[str] = ..., listed_shares: _Optional[str] = ..., tick_group: _Optional[str] = ..., standardized: _Optional[bool] = ..., loanable: _Optional[bool] = ..., short_restricted: _Optional[bool] = ..., name: _Optional[str] = ..., delisting: _Optional[bool] = ..., designated_unit: _Optional[str] = ...) -> None: ...

class LoadIssuesRequest(_message.Message):
    __slots__ = ("issues", "default_base_price", "default_unit", "default_listed_shares")
    ISSUES_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_BASE_PRICE_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_UNIT_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_LISTED_SHARES_FIELD_NUMBER: _ClassVar[int]
    issues: _containers.RepeatedCompositeFieldContainer[Issue]
    default_base_price: str
    default_unit: str
    default_listed_shares: str
    def __init__(self, issues: _Optional[_Iterable[_Union[Issue, _Mapping]]] = ..., default_base_price: _Optional[str] = ..., default_unit: _Optional[str] = ..., default_listed_shares: _Optional[str] = ...) -> None: ...

class LoadIssuesResponse(_message.Message):
    __slots__ = ("refusal", "refused_item", "added", "changed", "without_base_price", "without_listed_shares")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    REFUSED_ITEM_FIELD_NUMBER: _ClassVar[int]
    ADDED_FIELD_NUMBER: _ClassVar[int]
    CHANGED_FIELD_NUMBER: _ClassVar[int]
    WITHOUT_BASE_PRICE_FIELD_NUMBER: _ClassVar[int]
    WITHOUT_LISTED_SHARES_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    refused_item: int
    added: int
    changed: int
    without_base_price: int
    without_listed_shares: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., refused_item: _Optional[int] = ..., added: _Optional[int] = ..., changed: _Optional[int] = ..., without_base_price: _Optional[int] = ..., without_listed_shares: _Optional[int] = ...) -> None: ...

class IssueDay(_message.Message):
    __slots__ = ("symbol", "base_price", "short_restricted", "lower_limit", "upper_limit", "lending_fee")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    BASE_PRICE_FIELD_NUMBER: _ClassVar[int]
    SHORT_RESTRICTED_FIELD_NUMBER: _ClassVar[int]
    LOWER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    UPPER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    LENDING_FEE_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    base_price: str
    short_restricted: bool
    lower_limit: str
    upper_limit: str
    lending_fee: str
    def __init__(self, symbol: _Optional[str] = ..., base_price: _Optional[str] = ..., short_restricted: _Optional[bool] = ..., lower_limit: _Optional[str] = ..., upper_limit: _Optional[str] = ..., lending_fee: _Optional[str] = ...) -> None: ...

class LoadDayRequest(_message.Message):
    __slots__ = ("issues", "date")
    ISSUES_FIELD_NUMBER: _ClassVar[int]
    DATE_FIELD_NUMBER: _ClassVar[int]
    issues: _containers.RepeatedCompositeFieldContainer[IssueDay]
    date: str
    def __init__(self, issues: _Optional[_Iterable[_Union[IssueDay, _Mapping]]] = ..., date: _Optional[str] = ...) -> None: ...

class LoadDayResponse(_message.Message):
    __slots__ = ("refusal", "refused_item", "date", "not_priced")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    REFUSED_ITEM_FIELD_NUMBER: _ClassVar[int]
    DATE_FIELD_NUMBER: _ClassVar[int]
    NOT_PRICED_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    refused_item: int
    date: str
    not_priced: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., refused_item: _Optional[int] = ..., date: _Optional[str] = ..., not_priced: _Optional[int] = ...) -> None: ...

class IssueStatus(_message.Message):
    __slots__ = ("symbol", "name", "tick_group", "base_price", "lower_limit", "upper_limit", "trading_unit", "listed_shares", "short_restricted", "standardized", "loanable", "delisting", "lending_fee", "margin_ratio", "measures")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TICK_GROUP_FIELD_NUMBER: _ClassVar[int]
    BASE_PRICE_FIELD_NUMBER: _ClassVar[int]
    LOWER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    UPPER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    TRADING_UNIT_FIELD_NUMBER: _ClassVar[int]
    LISTED_SHARES_FIELD_NUMBER: _ClassVar[int]
    SHORT_RESTRICTED_FIELD_NUMBER: _ClassVar[int]
    STANDARDIZED_FIELD_NUMBER: _ClassVar[int]
    LOANABLE_FIELD_NUMBER: _ClassVar[int]
    DELISTING_FIELD_NUMBER: _ClassVar[int]
    LENDING_FEE_FIELD_NUMBER: _ClassVar[int]
    MARGIN_RATIO_FIELD_NUMBER: _ClassVar[int]
    MEASURES_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    name: str
    tick_group: str
    base_price: str
    lower_limit: str
    upper_limit: str
    trading_unit: str
    listed_shares: str
    short_restricted: bool
    standardized: bool
    loanable: bool
    delisting: bool
    lending_fee: str
    margin_ratio: str
    measures: _containers.RepeatedCompositeFieldContainer[MarginMeasure]
    def __init__(self, symbol: _Optional[str] = ..., name: _Optional[str] = ..., tick_group: _Optional[str] = ..., base_price: _Optional[str] = ..., lower_limit: _Optional[str] = ..., upper_limit: _Optional[str] = ..., trading_unit: _Optional[str] = ..., listed_shares: _Optional[str] = ..., short_restricted: _Optional[bool] = ..., standardized: _Optional[bool] = ..., loanable: _Optional[bool] = ..., delisting: _Optional[bool] = ..., lending_fee: _Optional[str] = ..., margin_ratio: _Optional[str] = ..., measures: _Optional[_Iterable[_Union[MarginMeasure, _Mapping]]] = ...) -> None: ...

class ListIssuesRequest(_message.Message):
    __slots__ = ("symbol", "page_size", "page_token")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    page_size: int
    page_token: str
    def __init__(self, symbol: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListIssuesResponse(_message.Message):
    __slots__ = ("issues", "next_page_token")
    ISSUES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    issues: _containers.RepeatedCompositeFieldContainer[IssueStatus]
    next_page_token: str
    def __init__(self, issues: _Optional[_Iterable[_Union[IssueStatus, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class SetMarginPermissionRequest(_message.Message):
    __slots__ = ("member", "revoke")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REVOKE_FIELD_NUMBER: _ClassVar[int]
    member: str
    revoke: bool
    def __init__(self, member: _Optional[str] = ..., revoke: _Optional[bool] = ...) -> None: ...

class SetMarginPermissionResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class MarginMeasure(_message.Message):
    __slots__ = ("kind", "authority", "margin_ratio", "cash_ratio", "side")
    KIND_FIELD_NUMBER: _ClassVar[int]
    AUTHORITY_FIELD_NUMBER: _ClassVar[int]
    MARGIN_RATIO_FIELD_NUMBER: _ClassVar[int]
    CASH_RATIO_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    kind: MeasureKind
    authority: MeasureAuthority
    margin_ratio: str
    cash_ratio: str
    side: _types_pb2.Side
    def __init__(self, kind: _Optional[_Union[MeasureKind, str]] = ..., authority: _Optional[_Union[MeasureAuthority, str]] = ..., margin_ratio: _Optional[str] = ..., cash_ratio: _Optional[str] = ..., side: _Optional[_Union[_types_pb2.Side, str]] = ...) -> None: ...

class ImposeMarginMeasureRequest(_message.Message):
    __slots__ = ("symbol", "kind", "authority", "margin_ratio", "cash_ratio", "side")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    AUTHORITY_FIELD_NUMBER: _ClassVar[int]
    MARGIN_RATIO_FIELD_NUMBER: _ClassVar[int]
    CASH_RATIO_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    kind: MeasureKind
    authority: MeasureAuthority
    margin_ratio: str
    cash_ratio: str
    side: _types_pb2.Side
    def __init__(self, symbol: _Optional[str] = ..., kind: _Optional[_Union[MeasureKind, str]] = ..., authority: _Optional[_Union[MeasureAuthority, str]] = ..., margin_ratio: _Optional[str] = ..., cash_ratio: _Optional[str] = ..., side: _Optional[_Union[_types_pb2.Side, str]] = ...) -> None: ...

class ImposeMarginMeasureResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class LiftMarginMeasureRequest(_message.Message):
    __slots__ = ("symbol", "kind", "authority")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    AUTHORITY_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    kind: MeasureKind
    authority: MeasureAuthority
    def __init__(self, symbol: _Optional[str] = ..., kind: _Optional[_Union[MeasureKind, str]] = ..., authority: _Optional[_Union[MeasureAuthority, str]] = ...) -> None: ...

class LiftMarginMeasureResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class StandardizedPosition(_message.Message):
    __slots__ = ("symbol", "side", "quantity", "trade_date", "last_notice_date", "last_date")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    TRADE_DATE_FIELD_NUMBER: _ClassVar[int]
    LAST_NOTICE_DATE_FIELD_NUMBER: _ClassVar[int]
    LAST_DATE_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    side: _types_pb2.Side
    quantity: str
    trade_date: str
    last_notice_date: str
    last_date: str
    def __init__(self, symbol: _Optional[str] = ..., side: _Optional[_Union[_types_pb2.Side, str]] = ..., quantity: _Optional[str] = ..., trade_date: _Optional[str] = ..., last_notice_date: _Optional[str] = ..., last_date: _Optional[str] = ...) -> None: ...

class ListStandardizedPositionsRequest(_message.Message):
    __slots__ = ("account", "page_size", "page_token")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    account: str
    page_size: int
    page_token: str
    def __init__(self, account: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListStandardizedPositionsResponse(_message.Message):
    __slots__ = ("positions", "next_page_token")
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    positions: _containers.RepeatedCompositeFieldContainer[StandardizedPosition]
    next_page_token: str
    def __init__(self, positions: _Optional[_Iterable[_Union[StandardizedPosition, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class RepayStandardizedPositionRequest(_message.Message):
    __slots__ = ("account", "symbol", "side", "quantity")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    account: str
    symbol: str
    side: _types_pb2.Side
    quantity: str
    def __init__(self, account: _Optional[str] = ..., symbol: _Optional[str] = ..., side: _Optional[_Union[_types_pb2.Side, str]] = ..., quantity: _Optional[str] = ...) -> None: ...

class RepayStandardizedPositionResponse(_message.Message):
    __slots__ = ("refusal", "repayment_date")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    REPAYMENT_DATE_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    repayment_date: str
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., repayment_date: _Optional[str] = ...) -> None: ...

class MarginOpenInterest(_message.Message):
    __slots__ = ("symbol", "standardized_long", "standardized_short", "negotiable_long", "negotiable_short")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    STANDARDIZED_LONG_FIELD_NUMBER: _ClassVar[int]
    STANDARDIZED_SHORT_FIELD_NUMBER: _ClassVar[int]
    NEGOTIABLE_LONG_FIELD_NUMBER: _ClassVar[int]
    NEGOTIABLE_SHORT_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    standardized_long: str
    standardized_short: str
    negotiable_long: str
    negotiable_short: str
    def __init__(self, symbol: _Optional[str] = ..., standardized_long: _Optional[str] = ..., standardized_short: _Optional[str] = ..., negotiable_long: _Optional[str] = ..., negotiable_short: _Optional[str] = ...) -> None: ...

class ReportOpenInterestRequest(_message.Message):
    __slots__ = ("member", "issues", "complete")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    ISSUES_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    member: str
    issues: _containers.RepeatedCompositeFieldContainer[MarginOpenInterest]
    complete: bool
    def __init__(self, member: _Optional[str] = ..., issues: _Optional[_Iterable[_Union[MarginOpenInterest, _Mapping]]] = ..., complete: _Optional[bool] = ...) -> None: ...

class ReportOpenInterestResponse(_message.Message):
    __slots__ = ("refusal", "refused_item")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    REFUSED_ITEM_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    refused_item: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., refused_item: _Optional[int] = ...) -> None: ...

class PublishedOpenInterest(_message.Message):
    __slots__ = ("date", "symbol", "weekly", "standardized_long", "standardized_short", "negotiable_long", "negotiable_short")
    DATE_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    WEEKLY_FIELD_NUMBER: _ClassVar[int]
    STANDARDIZED_LONG_FIELD_NUMBER: _ClassVar[int]
    STANDARDIZED_SHORT_FIELD_NUMBER: _ClassVar[int]
    NEGOTIABLE_LONG_FIELD_NUMBER: _ClassVar[int]
    NEGOTIABLE_SHORT_FIELD_NUMBER: _ClassVar[int]
    date: str
    symbol: str
    weekly: bool
    standardized_long: str
    standardized_short: str
    negotiable_long: str
    negotiable_short: str
    def __init__(self, date: _Optional[str] = ..., symbol: _Optional[str] = ..., weekly: _Optional[bool] = ..., standardized_long: _Optional[str] = ..., standardized_short: _Optional[str] = ..., negotiable_long: _Optional[str] = ..., negotiable_short: _Optional[str] = ...) -> None: ...

class ListOpenInterestRequest(_message.Message):
    __slots__ = ("symbol", "date", "page_size", "page_token")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    DATE_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    date: str
    page_size: int
    page_token: str
    def __init__(self, symbol: _Optional[str] = ..., date: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListOpenInterestResponse(_message.Message):
    __slots__ = ("totals", "next_page_token")
    TOTALS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    totals: _containers.RepeatedCompositeFieldContainer[PublishedOpenInterest]
    next_page_token: str
    def __init__(self, totals: _Optional[_Iterable[_Union[PublishedOpenInterest, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...
