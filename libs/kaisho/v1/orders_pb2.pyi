from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class TimeInForce(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    TIME_IN_FORCE_UNSPECIFIED: _ClassVar[TimeInForce]
    TIME_IN_FORCE_GTC: _ClassVar[TimeInForce]
    TIME_IN_FORCE_IOC: _ClassVar[TimeInForce]
    TIME_IN_FORCE_FOK: _ClassVar[TimeInForce]

class SelfTradePrevention(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SELF_TRADE_PREVENTION_UNSPECIFIED: _ClassVar[SelfTradePrevention]
    SELF_TRADE_PREVENTION_NONE: _ClassVar[SelfTradePrevention]
    SELF_TRADE_PREVENTION_CANCEL_TAKER: _ClassVar[SelfTradePrevention]
    SELF_TRADE_PREVENTION_CANCEL_MAKER: _ClassVar[SelfTradePrevention]

class TriggerReference(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    TRIGGER_REFERENCE_UNSPECIFIED: _ClassVar[TriggerReference]
    TRIGGER_REFERENCE_LAST: _ClassVar[TriggerReference]
    TRIGGER_REFERENCE_MARK: _ClassVar[TriggerReference]
    TRIGGER_REFERENCE_INDEX: _ClassVar[TriggerReference]

class Capacity(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CAPACITY_UNSPECIFIED: _ClassVar[Capacity]
    CAPACITY_PRINCIPAL: _ClassVar[Capacity]
    CAPACITY_AGENCY: _ClassVar[Capacity]

class MarginKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    MARGIN_KIND_UNSPECIFIED: _ClassVar[MarginKind]
    MARGIN_KIND_STANDARDIZED: _ClassVar[MarginKind]
    MARGIN_KIND_NEGOTIABLE: _ClassVar[MarginKind]

class Link(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    LINK_UNSPECIFIED: _ClassVar[Link]
    LINK_OCO: _ClassVar[Link]
    LINK_IFD: _ClassVar[Link]
    LINK_IFDOCO: _ClassVar[Link]

class OrderStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ORDER_STATUS_UNSPECIFIED: _ClassVar[OrderStatus]
    ORDER_STATUS_OPEN: _ClassVar[OrderStatus]
    ORDER_STATUS_WAITING: _ClassVar[OrderStatus]
    ORDER_STATUS_FILLED: _ClassVar[OrderStatus]
    ORDER_STATUS_CANCELLED: _ClassVar[OrderStatus]
    ORDER_STATUS_EXPIRED: _ClassVar[OrderStatus]
    ORDER_STATUS_REJECTED: _ClassVar[OrderStatus]

class ReportKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    REPORT_KIND_UNSPECIFIED: _ClassVar[ReportKind]
    REPORT_KIND_ACCEPTED: _ClassVar[ReportKind]
    REPORT_KIND_TRIGGERED: _ClassVar[ReportKind]
    REPORT_KIND_AMENDED: _ClassVar[ReportKind]
    REPORT_KIND_FILL: _ClassVar[ReportKind]
    REPORT_KIND_ENDED: _ClassVar[ReportKind]
    REPORT_KIND_TRADE_CANCELLED: _ClassVar[ReportKind]
TIME_IN_FORCE_UNSPECIFIED: TimeInForce
TIME_IN_FORCE_GTC: TimeInForce
TIME_IN_FORCE_IOC: TimeInForce
TIME_IN_FORCE_FOK: TimeInForce
SELF_TRADE_PREVENTION_UNSPECIFIED: SelfTradePrevention
SELF_TRADE_PREVENTION_NONE: SelfTradePrevention
SELF_TRADE_PREVENTION_CANCEL_TAKER: SelfTradePrevention
SELF_TRADE_PREVENTION_CANCEL_MAKER: SelfTradePrevention
TRIGGER_REFERENCE_UNSPECIFIED: TriggerReference
TRIGGER_REFERENCE_LAST: TriggerReference
TRIGGER_REFERENCE_MARK: TriggerReference
TRIGGER_REFERENCE_INDEX: TriggerReference
CAPACITY_UNSPECIFIED: Capacity
CAPACITY_PRINCIPAL: Capacity
CAPACITY_AGENCY: Capacity
MARGIN_KIND_UNSPECIFIED: MarginKind
MARGIN_KIND_STANDARDIZED: MarginKind
MARGIN_KIND_NEGOTIABLE: MarginKind
LINK_UNSPECIFIED: Link
LINK_OCO: Link
LINK_IFD: Link
LINK_IFDOCO: Link
ORDER_STATUS_UNSPECIFIED: OrderStatus
ORDER_STATUS_OPEN: OrderStatus
ORDER_STATUS_WAITING: OrderStatus
ORDER_STATUS_FILLED: OrderStatus
ORDER_STATUS_CANCELLED: OrderStatus
ORDER_STATUS_EXPIRED: OrderStatus
ORDER_STATUS_REJECTED: OrderStatus
REPORT_KIND_UNSPECIFIED: ReportKind
REPORT_KIND_ACCEPTED: ReportKind
REPORT_KIND_TRIGGERED: ReportKind
REPORT_KIND_AMENDED: ReportKind
REPORT_KIND_FILL: ReportKind
REPORT_KIND_ENDED: ReportKind
REPORT_KIND_TRADE_CANCELLED: ReportKind

class NewOrder(_message.Message):
    __slots__ = ("client_order_id", "symbol", "side", "quantity", "price", "time_in_force", "post_only", "reduce_only", "self_trade_prevention", "expiry_time_ns", "stop", "take_profit", "trail", "trail_percent", "twap_ns", "trigger_reference", "retry", "twap_random", "twap_amount", "take_profit_percent", "stop_loss_percent", "capacity", "client", "algorithmic", "algorithm_id", "short_sale", "short_exempt", "margin", "repay", "institution", "large")
    CLIENT_ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    TIME_IN_FORCE_FIELD_NUMBER: _ClassVar[int]
    POST_ONLY_FIELD_NUMBER: _ClassVar[int]
    REDUCE_ONLY_FIELD_NUMBER: _ClassVar[int]
    SELF_TRADE_PREVENTION_FIELD_NUMBER: _ClassVar[int]
    EXPIRY_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    STOP_FIELD_NUMBER: _ClassVar[int]
    TAKE_PROFIT_FIELD_NUMBER: _ClassVar[int]
    TRAIL_FIELD_NUMBER: _ClassVar[int]
    TRAIL_PERCENT_FIELD_NUMBER: _ClassVar[int]
    TWAP_NS_FIELD_NUMBER: _ClassVar[int]
    TRIGGER_REFERENCE_FIELD_NUMBER: _ClassVar[int]
    RETRY_FIELD_NUMBER: _ClassVar[int]
    TWAP_RANDOM_FIELD_NUMBER: _ClassVar[int]
    TWAP_AMOUNT_FIELD_NUMBER: _ClassVar[int]
    TAKE_PROFIT_PERCENT_FIELD_NUMBER: _ClassVar[int]
    STOP_LOSS_PERCENT_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    CLIENT_FIELD_NUMBER: _ClassVar[int]
    ALGORITHMIC_FIELD_NUMBER: _ClassVar[int]
    ALGORITHM_ID_FIELD_NUMBER: _ClassVar[int]
    SHORT_SALE_FIELD_NUMBER: _ClassVar[int]
    SHORT_EXEMPT_FIELD_NUMBER: _ClassVar[int]
    MARGIN_FIELD_NUMBER: _ClassVar[int]
    REPAY_FIELD_NUMBER: _ClassVar[int]
    INSTITUTION_FIELD_NUMBER: _ClassVar[int]
    LARGE_FIELD_NUMBER: _ClassVar[int]
    client_order_id: str
    symbol: str
    side: _types_pb2.Side
    quantity: str
    price: str
    time_in_force: TimeInForce
    post_only: bool
    reduce_only: bool
    self_trade_prevention: SelfTradePrevention
    expiry_time_ns: int
    stop: str
    take_profit: str
    trail: str
    trail_percent: str
    twap_ns: int
    trigger_reference: TriggerReference
    retry: bool
    twap_random: bool
    twap_amount: str
    take_profit_percent: str
    stop_loss_percent: str
    capacity: Capacity
    client: str
    algorithmic: bool
    algorithm_id: str
    short_sale: bool
    short_exempt: bool
    margin: MarginKind
    repay: bool
    institution: bool
    large: bool
    def __init__(self, client_order_id: _Optional[str] = ..., symbol: _Optional[str] = ..., side: _Optional[_Union[_types_pb2.Side, str]] = ..., quantity: _Optional[str] = ..., price: _Optional[str] = ..., time_in_force: _Optional[_Union[TimeInForce, str]] = ..., post_only: _Optional[bool] = ..., reduce_only: _Optional[bool] = ..., self_trade_prevention: _Optional[_Union[SelfTradePrevention, str]] = ..., expiry_time_ns: _Optional[int] = ..., stop: _Optional[str] = ..., take_profit: _Optional[str] = ..., trail: _Optional[str] = ..., trail_percent: _Optional[str] = ..., twap_ns: _Optional[int] = ..., trigger_reference: _Optional[_Union[TriggerReference, str]] = ..., retry: _Optional[bool] = ..., twap_random: _Optional[bool] = ..., twap_amount: _Optional[str] = ..., take_profit_percent: _Optional[str] = ..., stop_loss_percent: _Optional[str] = ..., capacity: _Optional[_Union[Capacity, str]] = ..., client: _Optional[str] = ..., algorithmic: _Optional[bool] = ..., algorithm_id: _Optional[str] = ..., short_sale: _Optional[bool] = ..., short_exempt: _Optional[bool] = ..., margin: _Optional[_Union[MarginKind, str]] = ..., repay: _Optional[bool] = ..., institution: _Optional[bool] = ..., large: _Optional[bool] = ...) -> None: ...

class Fill(_message.Message):
    __slots__ = ("trade_id", "price", "quantity", "fee", "fee_asset", "maker", "kind", "time_ns", "cancelled")
    TRADE_ID_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    FEE_FIELD_NUMBER: _ClassVar[int]
    FEE_ASSET_FIELD_NUMBER: _ClassVar[int]
    MAKER_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    CANCELLED_FIELD_NUMBER: _ClassVar[int]
    trade_id: int
    price: str
    quantity: str
    fee: str
    fee_asset: str
    maker: bool
    kind: _types_pb2.TradeKind
    time_ns: int
    cancelled: bool
    def __init__(self, trade_id: _Optional[int] = ..., price: _Optional[str] = ..., quantity: _Optional[str] = ..., fee: _Optional[str] = ..., fee_asset: _Optional[str] = ..., maker: _Optional[bool] = ..., kind: _Optional[_Union[_types_pb2.TradeKind, str]] = ..., time_ns: _Optional[int] = ..., cancelled: _Optional[bool] = ...) -> None: ...

class Order(_message.Message):
    __slots__ = ("order_id", "account", "client_order_id", "symbol", "side", "status", "price", "quantity", "filled", "fills", "rule", "reason", "terms", "time_ns", "forced", "trigger", "amended_trail", "amended_trail_percent")
    ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    FILLED_FIELD_NUMBER: _ClassVar[int]
    FILLS_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    TERMS_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    FORCED_FIELD_NUMBER: _ClassVar[int]
    TRIGGER_FIELD_NUMBER: _ClassVar[int]
    AMENDED_TRAIL_FIELD_NUMBER: _ClassVar[int]
    AMENDED_TRAIL_PERCENT_FIELD_NUMBER: _ClassVar[int]
    order_id: int
    account: str
    client_order_id: str
    symbol: str
    side: _types_pb2.Side
    status: OrderStatus
    price: str
    quantity: str
    filled: str
    fills: _containers.RepeatedCompositeFieldContainer[Fill]
    rule: str
    reason: str
    terms: NewOrder
    time_ns: int
    forced: bool
    trigger: str
    amended_trail: str
    amended_trail_percent: str
    def __init__(self, order_id: _Optional[int] = ..., account: _Optional[str] = ..., client_order_id: _Optional[str] = ..., symbol: _Optional[str] = ..., side: _Optional[_Union[_types_pb2.Side, str]] = ..., status: _Optional[_Union[OrderStatus, str]] = ..., price: _Optional[str] = ..., quantity: _Optional[str] = ..., filled: _Optional[str] = ..., fills: _Optional[_Iterable[_Union[Fill, _Mapping]]] = ..., rule: _Optional[str] = ..., reason: _Optional[str] = ..., terms: _Optional[_Union[NewOrder, _Mapping]] = ..., time_ns: _Optional[int] = ..., forced: _Optional[bool] = ..., trigger: _Optional[str] = ..., amended_trail: _Optional[str] = ..., amended_trail_percent: _Optional[str] = ...) -> None: ...

class ExecutionReport(_message.Message):
    __slots__ = ("sequence", "time_ns", "kind", "account", "order_id", "client_order_id", "symbol", "side", "status", "price", "quantity", "filled", "fill", "rule", "reason")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    FILLED_FIELD_NUMBER: _ClassVar[int]
    FILL_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    time_ns: int
    kind: ReportKind
    account: str
    order_id: int
    client_order_id: str
    symbol: str
    side: _types_pb2.Side
    status: OrderStatus
    price: str
    quantity: str
    filled: str
    fill: Fill
    rule: str
    reason: str
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., kind: _Optional[_Union[ReportKind, str]] = ..., account: _Optional[str] = ..., order_id: _Optional[int] = ..., client_order_id: _Optional[str] = ..., symbol: _Optional[str] = ..., side: _Optional[_Union[_types_pb2.Side, str]] = ..., status: _Optional[_Union[OrderStatus, str]] = ..., price: _Optional[str] = ..., quantity: _Optional[str] = ..., filled: _Optional[str] = ..., fill: _Optional[_Union[Fill, _Mapping]] = ..., rule: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...
