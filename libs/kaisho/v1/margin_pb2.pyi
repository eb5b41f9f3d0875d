from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import orders_pb2 as _orders_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SetLeverageRequest(_message.Message):
    __slots__ = ("account", "leverage")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    LEVERAGE_FIELD_NUMBER: _ClassVar[int]
    account: str
    leverage: str
    def __init__(self, account: _Optional[str] = ..., leverage: _Optional[str] = ...) -> None: ...

class SetLeverageResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SetCorporateLeverageRequest(_message.Message):
    __slots__ = ("leverage", "account")
    LEVERAGE_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    leverage: str
    account: str
    def __init__(self, leverage: _Optional[str] = ..., account: _Optional[str] = ...) -> None: ...

class SetCorporateLeverageResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SetMinimumMarginRateRequest(_message.Message):
    __slots__ = ("rate", "account")
    RATE_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    rate: str
    account: str
    def __init__(self, rate: _Optional[str] = ..., account: _Optional[str] = ...) -> None: ...

class SetMinimumMarginRateResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SetPositionLimitRequest(_message.Message):
    __slots__ = ("symbol", "limit", "account")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    limit: str
    account: str
    def __init__(self, symbol: _Optional[str] = ..., limit: _Optional[str] = ..., account: _Optional[str] = ...) -> None: ...

class SetPositionLimitResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SetPositionVolumeShareRequest(_message.Message):
    __slots__ = ("share", "symbol", "floor")
    SHARE_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    FLOOR_FIELD_NUMBER: _ClassVar[int]
    share: str
    symbol: str
    floor: str
    def __init__(self, share: _Optional[str] = ..., symbol: _Optional[str] = ..., floor: _Optional[str] = ...) -> None: ...

class SetPositionVolumeShareResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SetMarketMakerRequest(_message.Message):
    __slots__ = ("member", "revoke")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REVOKE_FIELD_NUMBER: _ClassVar[int]
    member: str
    revoke: bool
    def __init__(self, member: _Optional[str] = ..., revoke: _Optional[bool] = ...) -> None: ...

class SetMarketMakerResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SetAssignmentRequest(_message.Message):
    __slots__ = ("account", "symbol", "quantity")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    account: str
    symbol: str
    quantity: str
    def __init__(self, account: _Optional[str] = ..., symbol: _Optional[str] = ..., quantity: _Optional[str] = ...) -> None: ...

class SetAssignmentResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ClosePositionsRequest(_message.Message):
    __slots__ = ("account", "symbol", "quantity", "side")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    account: str
    symbol: str
    quantity: str
    side: _types_pb2.Side
    def __init__(self, account: _Optional[str] = ..., symbol: _Optional[str] = ..., quantity: _Optional[str] = ..., side: _Optional[_Union[_types_pb2.Side, str]] = ...) -> None: ...

class ClosePositionsResponse(_message.Message):
    __slots__ = ("refusal", "orders")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    ORDERS_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    orders: _containers.RepeatedCompositeFieldContainer[_orders_pb2.Order]
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., orders: _Optional[_Iterable[_Union[_orders_pb2.Order, _Mapping]]] = ...) -> None: ...

class ListAccountsAtRiskRequest(_message.Message):
    __slots__ = ("limit",)
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    limit: int
    def __init__(self, limit: _Optional[int] = ...) -> None: ...

class AccountAtRisk(_message.Message):
    __slots__ = ("account", "margin_currency", "equity", "required_margin", "margin_ratio", "liquidation_equity", "margin_call", "liquidating")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    MARGIN_CURRENCY_FIELD_NUMBER: _ClassVar[int]
    EQUITY_FIELD_NUMBER: _ClassVar[int]
    REQUIRED_MARGIN_FIELD_NUMBER: _ClassVar[int]
    MARGIN_RATIO_FIELD_NUMBER: _ClassVar[int]
    LIQUIDATION_EQUITY_FIELD_NUMBER: _ClassVar[int]
    MARGIN_CALL_FIELD_NUMBER: _ClassVar[int]
    LIQUIDATING_FIELD_NUMBER: _ClassVar[int]
    account: str
    margin_currency: str
    equity: str
    required_margin: str
    margin_ratio: str
    liquidation_equity: str
    margin_call: str
    liquidating: bool
    def __init__(self, account: _Optional[str] = ..., margin_currency: _Optional[str] = ..., equity: _Optional[str] = ..., required_margin: _Optional[str] = ..., margin_ratio: _Optional[str] = ..., liquidation_equity: _Optional[str] = ..., margin_call: _Optional[str] = ..., liquidating: _Optional[bool] = ...) -> None: ...

class ListAccountsAtRiskResponse(_message.Message):
    __slots__ = ("accounts",)
    ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    accounts: _containers.RepeatedCompositeFieldContainer[AccountAtRisk]
    def __init__(self, accounts: _Optional[_Iterable[_Union[AccountAtRisk, _Mapping]]] = ...) -> None: ...

class ListLargePositionsRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class LargePosition(_message.Message):
    __slots__ = ("account", "symbol", "quantity", "limit")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    account: str
    symbol: str
    quantity: str
    limit: str
    def __init__(self, account: _Optional[str] = ..., symbol: _Optional[str] = ..., quantity: _Optional[str] = ..., limit: _Optional[str] = ...) -> None: ...

class ListLargePositionsResponse(_message.Message):
    __slots__ = ("positions", "next_page_token")
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    positions: _containers.RepeatedCompositeFieldContainer[LargePosition]
    next_page_token: str
    def __init__(self, positions: _Optional[_Iterable[_Union[LargePosition, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...
