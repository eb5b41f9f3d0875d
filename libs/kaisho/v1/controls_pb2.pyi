from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ControlKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CONTROL_KIND_UNSPECIFIED: _ClassVar[ControlKind]
    CONTROL_KIND_SIZE_LIMIT: _ClassVar[ControlKind]
    CONTROL_KIND_BAN: _ClassVar[ControlKind]
    CONTROL_KIND_SUSPENSION: _ClassVar[ControlKind]
    CONTROL_KIND_CLOSING_ONLY: _ClassVar[ControlKind]
    CONTROL_KIND_ACCOUNT_CLOSED: _ClassVar[ControlKind]
    CONTROL_KIND_CLOSING_DATE: _ClassVar[ControlKind]
    CONTROL_KIND_REDUCTION: _ClassVar[ControlKind]
    CONTROL_KIND_TRANSFER_FREEZE: _ClassVar[ControlKind]
    CONTROL_KIND_RIGHTS_ADJUSTMENT: _ClassVar[ControlKind]
    CONTROL_KIND_REPLACEMENT: _ClassVar[ControlKind]
    CONTROL_KIND_END_DATE: _ClassVar[ControlKind]

class OrderType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ORDER_TYPE_UNSPECIFIED: _ClassVar[OrderType]
    ORDER_TYPE_LIMIT: _ClassVar[OrderType]
    ORDER_TYPE_MARKET: _ClassVar[OrderType]
    ORDER_TYPE_STOP: _ClassVar[OrderType]
    ORDER_TYPE_STOP_LIMIT: _ClassVar[OrderType]
    ORDER_TYPE_TAKE_PROFIT: _ClassVar[OrderType]
    ORDER_TYPE_TRAILING: _ClassVar[OrderType]
    ORDER_TYPE_TWAP: _ClassVar[OrderType]
    ORDER_TYPE_IOC: _ClassVar[OrderType]
    ORDER_TYPE_FOK: _ClassVar[OrderType]
    ORDER_TYPE_POST_ONLY: _ClassVar[OrderType]
    ORDER_TYPE_OCO: _ClassVar[OrderType]
    ORDER_TYPE_IFD: _ClassVar[OrderType]
    ORDER_TYPE_IFDOCO: _ClassVar[OrderType]

class Enforcement(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ENFORCEMENT_UNSPECIFIED: _ClassVar[Enforcement]
    ENFORCEMENT_SUSPEND: _ClassVar[Enforcement]
    ENFORCEMENT_REDUCE: _ClassVar[Enforcement]
    ENFORCEMENT_CLOSE_ACCOUNT: _ClassVar[Enforcement]
CONTROL_KIND_UNSPECIFIED: ControlKind
CONTROL_KIND_SIZE_LIMIT: ControlKind
CONTROL_KIND_BAN: ControlKind
CONTROL_KIND_SUSPENSION: ControlKind
CONTROL_KIND_CLOSING_ONLY: ControlKind
CONTROL_KIND_ACCOUNT_CLOSED: ControlKind
CONTROL_KIND_CLOSING_DATE: ControlKind
CONTROL_KIND_REDUCTION: ControlKind
CONTROL_KIND_TRANSFER_FREEZE: ControlKind
CONTROL_KIND_RIGHTS_ADJUSTMENT: ControlKind
CONTROL_KIND_REPLACEMENT: ControlKind
CONTROL_KIND_END_DATE: ControlKind
ORDER_TYPE_UNSPECIFIED: OrderType
ORDER_TYPE_LIMIT: OrderType
ORDER_TYPE_MARKET: OrderType
ORDER_TYPE_STOP: OrderType
ORDER_TYPE_STOP_LIMIT: OrderType
ORDER_TYPE_TAKE_PROFIT: OrderType
ORDER_TYPE_TRAILING: OrderType
ORDER_TYPE_TWAP: OrderType
ORDER_TYPE_IOC: OrderType
ORDER_TYPE_FOK: OrderType
ORDER_TYPE_POST_ONLY: OrderType
ORDER_TYPE_OCO: OrderType
ORDER_TYPE_IFD: OrderType
ORDER_TYPE_IFDOCO: OrderType
ENFORCEMENT_UNSPECIFIED: Enforcement
ENFORCEMENT_SUSPEND: Enforcement
ENFORCEMENT_REDUCE: Enforcement
ENFORCEMENT_CLOSE_ACCOUNT: Enforcement

class OperatorControl(_message.Message):
    __slots__ = ("control_id", "kind", "rule", "description", "account", "symbol", "start_time_ns", "due_time_ns", "quantity", "order_types", "asset", "amount", "fee", "successor", "enforcement")
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    START_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    DUE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    ORDER_TYPES_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    FEE_FIELD_NUMBER: _ClassVar[int]
    SUCCESSOR_FIELD_NUMBER: _ClassVar[int]
    ENFORCEMENT_FIELD_NUMBER: _ClassVar[int]
    control_id: int
    kind: ControlKind
    rule: str
    description: str
    account: str
    symbol: str
    start_time_ns: int
    due_time_ns: int
    quantity: str
    order_types: _containers.RepeatedScalarFieldContainer[OrderType]
    asset: str
    amount: str
    fee: str
    successor: str
    enforcement: Enforcement
    def __init__(self, control_id: _Optional[int] = ..., kind: _Optional[_Union[ControlKind, str]] = ..., rule: _Optional[str] = ..., description: _Optional[str] = ..., account: _Optional[str] = ..., symbol: _Optional[str] = ..., start_time_ns: _Optional[int] = ..., due_time_ns: _Optional[int] = ..., quantity: _Optional[str] = ..., order_types: _Optional[_Iterable[_Union[OrderType, str]]] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ..., fee: _Optional[str] = ..., successor: _Optional[str] = ..., enforcement: _Optional[_Union[Enforcement, str]] = ...) -> None: ...

class LimitOrderSizeRequest(_message.Message):
    __slots__ = ("quantity", "account", "symbol", "until_time_ns", "reason")
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    quantity: str
    account: str
    symbol: str
    until_time_ns: int
    reason: str
    def __init__(self, quantity: _Optional[str] = ..., account: _Optional[str] = ..., symbol: _Optional[str] = ..., until_time_ns: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class LimitOrderSizeResponse(_message.Message):
    __slots__ = ("refusal", "control_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    control_id: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., control_id: _Optional[int] = ...) -> None: ...

class BanOrderTypesRequest(_message.Message):
    __slots__ = ("order_types", "account", "symbol", "until_time_ns", "reason")
    ORDER_TYPES_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    order_types: _containers.RepeatedScalarFieldContainer[OrderType]
    account: str
    symbol: str
    until_time_ns: int
    reason: str
    def __init__(self, order_types: _Optional[_Iterable[_Union[OrderType, str]]] = ..., account: _Optional[str] = ..., symbol: _Optional[str] = ..., until_time_ns: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class BanOrderTypesResponse(_message.Message):
    __slots__ = ("refusal", "control_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    control_id: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., control_id: _Optional[int] = ...) -> None: ...

class SuspendTradingRequest(_message.Message):
    __slots__ = ("account", "symbol", "allow_closing", "until_time_ns", "reason")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    ALLOW_CLOSING_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    account: str
    symbol: str
    allow_closing: bool
    until_time_ns: int
    reason: str
    def __init__(self, account: _Optional[str] = ..., symbol: _Optional[str] = ..., allow_closing: _Optional[bool] = ..., until_time_ns: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class SuspendTradingResponse(_message.Message):
    __slots__ = ("refusal", "control_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    control_id: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., control_id: _Optional[int] = ...) -> None: ...

class CloseAccountRequest(_message.Message):
    __slots__ = ("account", "reason")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    account: str
    reason: str
    def __init__(self, account: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class CloseAccountResponse(_message.Message):
    __slots__ = ("refusal", "control_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    control_id: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., control_id: _Optional[int] = ...) -> None: ...

class SetClosingDateRequest(_message.Message):
    __slots__ = ("due_time_ns", "account", "symbol", "reason")
    DUE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    due_time_ns: int
    account: str
    symbol: str
    reason: str
    def __init__(self, due_time_ns: _Optional[int] = ..., account: _Optional[str] = ..., symbol: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class SetClosingDateResponse(_message.Message):
    __slots__ = ("refusal", "control_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    control_id: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., control_id: _Optional[int] = ...) -> None: ...

class DemandReductionRequest(_message.Message):
    __slots__ = ("account", "symbol", "due_time_ns", "quantity", "enforcement", "reason")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    DUE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    ENFORCEMENT_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    account: str
    symbol: str
    due_time_ns: int
    quantity: str
    enforcement: Enforcement
    reason: str
    def __init__(self, account: _Optional[str] = ..., symbol: _Optional[str] = ..., due_time_ns: _Optional[int] = ..., quantity: _Optional[str] = ..., enforcement: _Optional[_Union[Enforcement, str]] = ..., reason: _Optional[str] = ...) -> None: ...

class DemandReductionResponse(_message.Message):
    __slots__ = ("refusal", "control_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    control_id: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., control_id: _Optional[int] = ...) -> None: ...

class FreezeTransfersRequest(_message.Message):
    __slots__ = ("asset", "start_time_ns", "until_time_ns", "reason")
    ASSET_FIELD_NUMBER: _ClassVar[int]
    START_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    asset: str
    start_time_ns: int
    until_time_ns: int
    reason: str
    def __init__(self, asset: _Optional[str] = ..., start_time_ns: _Optional[int] = ..., until_time_ns: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class FreezeTransfersResponse(_message.Message):
    __slots__ = ("refusal", "control_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    control_id: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., control_id: _Optional[int] = ...) -> None: ...

class AdjustRightsRequest(_message.Message):
    __slots__ = ("symbol", "amount", "fee", "due_time_ns", "reason")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    FEE_FIELD_NUMBER: _ClassVar[int]
    DUE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    amount: str
    fee: str
    due_time_ns: int
    reason: str
    def __init__(self, symbol: _Optional[str] = ..., amount: _Optional[str] = ..., fee: _Optional[str] = ..., due_time_ns: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class AdjustRightsResponse(_message.Message):
    __slots__ = ("refusal", "control_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    control_id: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., control_id: _Optional[int] = ...) -> None: ...

class ReplaceInstrumentRequest(_message.Message):
    __slots__ = ("symbol", "successor", "due_time_ns", "desk", "reason")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SUCCESSOR_FIELD_NUMBER: _ClassVar[int]
    DUE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    DESK_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    successor: str
    due_time_ns: int
    desk: str
    reason: str
    def __init__(self, symbol: _Optional[str] = ..., successor: _Optional[str] = ..., due_time_ns: _Optional[int] = ..., desk: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class ReplaceInstrumentResponse(_message.Message):
    __slots__ = ("refusal", "control_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    control_id: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., control_id: _Optional[int] = ...) -> None: ...

class ConsentToReplacementRequest(_message.Message):
    __slots__ = ("account", "symbol", "decline")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    DECLINE_FIELD_NUMBER: _ClassVar[int]
    account: str
    symbol: str
    decline: bool
    def __init__(self, account: _Optional[str] = ..., symbol: _Optional[str] = ..., decline: _Optional[bool] = ...) -> None: ...

class ConsentToReplacementResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ListReplacementConsentsRequest(_message.Message):
    __slots__ = ("symbol", "member", "page_size", "page_token")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    member: str
    page_size: int
    page_token: str
    def __init__(self, symbol: _Optional[str] = ..., member: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ReplacementConsent(_message.Message):
    __slots__ = ("account", "time_ns")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    account: str
    time_ns: int
    def __init__(self, account: _Optional[str] = ..., time_ns: _Optional[int] = ...) -> None: ...

class ListReplacementConsentsResponse(_message.Message):
    __slots__ = ("consents", "next_page_token")
    CONSENTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    consents: _containers.RepeatedCompositeFieldContainer[ReplacementConsent]
    next_page_token: str
    def __init__(self, consents: _Optional[_Iterable[_Union[ReplacementConsent, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class SetEndDateRequest(_message.Message):
    __slots__ = ("symbol", "due_time_ns", "reason")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    DUE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    due_time_ns: int
    reason: str
    def __init__(self, symbol: _Optional[str] = ..., due_time_ns: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class SetEndDateResponse(_message.Message):
    __slots__ = ("refusal", "control_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    control_id: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., control_id: _Optional[int] = ...) -> None: ...

class RemoveFarOrdersRequest(_message.Message):
    __slots__ = ("symbol", "percent", "reason")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    PERCENT_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    percent: str
    reason: str
    def __init__(self, symbol: _Optional[str] = ..., percent: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class RemoveFarOrdersResponse(_message.Message):
    __slots__ = ("refusal", "cancelled", "price")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CANCELLED_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    cancelled: int
    price: str
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., cancelled: _Optional[int] = ..., price: _Optional[str] = ...) -> None: ...

class LiftControlRequest(_message.Message):
    __slots__ = ("control_id",)
    CONTROL_ID_FIELD_NUMBER: _ClassVar[int]
    control_id: int
    def __init__(self, control_id: _Optional[int] = ...) -> None: ...

class LiftControlResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ListControlsRequest(_message.Message):
    __slots__ = ("account", "page_size", "page_token")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    account: str
    page_size: int
    page_token: str
    def __init__(self, account: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListControlsResponse(_message.Message):
    __slots__ = ("controls", "next_page_token")
    CONTROLS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    controls: _containers.RepeatedCompositeFieldContainer[OperatorControl]
    next_page_token: str
    def __init__(self, controls: _Optional[_Iterable[_Union[OperatorControl, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...
