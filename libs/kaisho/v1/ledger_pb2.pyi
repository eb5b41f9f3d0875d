from kaisho.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class AuditRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class AuditResponse(_message.Message):
    __slots__ = ("balanced", "breaks")
    BALANCED_FIELD_NUMBER: _ClassVar[int]
    BREAKS_FIELD_NUMBER: _ClassVar[int]
    balanced: bool
    breaks: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, balanced: _Optional[bool] = ..., breaks: _Optional[_Iterable[str]] = ...) -> None: ...

class LedgerLine(_message.Message):
    __slots__ = ("line", "entry", "time_ns", "account", "kind", "asset", "amount", "balance", "rule", "symbol", "trade_id")
    LINE_FIELD_NUMBER: _ClassVar[int]
    ENTRY_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    BALANCE_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    TRADE_ID_FIELD_NUMBER: _ClassVar[int]
    line: int
    entry: int
    time_ns: int
    account: str
    kind: str
    asset: str
    amount: str
    balance: str
    rule: str
    symbol: str
    trade_id: int
    def __init__(self, line: _Optional[int] = ..., entry: _Optional[int] = ..., time_ns: _Optional[int] = ..., account: _Optional[str] = ..., kind: _Optional[str] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ..., balance: _Optional[str] = ..., rule: _Optional[str] = ..., symbol: _Optional[str] = ..., trade_id: _Optional[int] = ...) -> None: ...

class ListLedgerLinesRequest(_message.Message):
    __slots__ = ("account", "newest_first", "spot", "page_size", "page_token", "symbol", "since_time_ns", "until_time_ns")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    NEWEST_FIRST_FIELD_NUMBER: _ClassVar[int]
    SPOT_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SINCE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    account: str
    newest_first: bool
    spot: bool
    page_size: int
    page_token: str
    symbol: str
    since_time_ns: int
    until_time_ns: int
    def __init__(self, account: _Optional[str] = ..., newest_first: _Optional[bool] = ..., spot: _Optional[bool] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., symbol: _Optional[str] = ..., since_time_ns: _Optional[int] = ..., until_time_ns: _Optional[int] = ...) -> None: ...

class ListLedgerLinesResponse(_message.Message):
    __slots__ = ("lines", "next_page_token")
    LINES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    lines: _containers.RepeatedCompositeFieldContainer[LedgerLine]
    next_page_token: str
    def __init__(self, lines: _Optional[_Iterable[_Union[LedgerLine, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class LedgerBalance(_message.Message):
    __slots__ = ("account", "asset", "balance")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    BALANCE_FIELD_NUMBER: _ClassVar[int]
    account: str
    asset: str
    balance: str
    def __init__(self, account: _Optional[str] = ..., asset: _Optional[str] = ..., balance: _Optional[str] = ...) -> None: ...

class ListLedgerBalancesRequest(_message.Message):
    __slots__ = ("prefix", "asset", "page_size", "page_token")
    PREFIX_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    prefix: str
    asset: str
    page_size: int
    page_token: str
    def __init__(self, prefix: _Optional[str] = ..., asset: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListLedgerBalancesResponse(_message.Message):
    __slots__ = ("balances", "next_page_token")
    BALANCES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    balances: _containers.RepeatedCompositeFieldContainer[LedgerBalance]
    next_page_token: str
    def __init__(self, balances: _Optional[_Iterable[_Union[LedgerBalance, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class Break(_message.Message):
    __slots__ = ("time_ns", "check", "rule", "reason")
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    CHECK_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    time_ns: int
    check: str
    rule: str
    reason: str
    def __init__(self, time_ns: _Optional[int] = ..., check: _Optional[str] = ..., rule: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class ListBreaksRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListBreaksResponse(_message.Message):
    __slots__ = ("breaks", "next_page_token")
    BREAKS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    breaks: _containers.RepeatedCompositeFieldContainer[Break]
    next_page_token: str
    def __init__(self, breaks: _Optional[_Iterable[_Union[Break, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...
