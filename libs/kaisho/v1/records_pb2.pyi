from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import orders_pb2 as _orders_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class OrderEvent(_message.Message):
    __slots__ = ("time_ns", "event", "order_id", "account", "symbol", "side", "status", "price", "quantity", "filled", "fill", "rule", "reason", "key_id")
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    EVENT_FIELD_NUMBER: _ClassVar[int]
    ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    FILLED_FIELD_NUMBER: _ClassVar[int]
    FILL_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    KEY_ID_FIELD_NUMBER: _ClassVar[int]
    time_ns: int
    event: str
    order_id: int
    account: str
    symbol: str
    side: _types_pb2.Side
    status: _orders_pb2.OrderStatus
    price: str
    quantity: str
    filled: str
    fill: _orders_pb2.Fill
    rule: str
    reason: str
    key_id: str
    def __init__(self, time_ns: _Optional[int] = ..., event: _Optional[str] = ..., order_id: _Optional[int] = ..., account: _Optional[str] = ..., symbol: _Optional[str] = ..., side: _Optional[_Union[_types_pb2.Side, str]] = ..., status: _Optional[_Union[_orders_pb2.OrderStatus, str]] = ..., price: _Optional[str] = ..., quantity: _Optional[str] = ..., filled: _Optional[str] = ..., fill: _Optional[_Union[_orders_pb2.Fill, _Mapping]] = ..., rule: _Optional[str] = ..., reason: _Optional[str] = ..., key_id: _Optional[str] = ...) -> None: ...

class ListOrderEventsRequest(_message.Message):
    __slots__ = ("order_id", "account", "client_order_id", "page_size", "page_token")
    ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    order_id: int
    account: str
    client_order_id: str
    page_size: int
    page_token: str
    def __init__(self, order_id: _Optional[int] = ..., account: _Optional[str] = ..., client_order_id: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListOrderEventsResponse(_message.Message):
    __slots__ = ("events", "next_page_token")
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    events: _containers.RepeatedCompositeFieldContainer[OrderEvent]
    next_page_token: str
    def __init__(self, events: _Optional[_Iterable[_Union[OrderEvent, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class PastOrder(_message.Message):
    __slots__ = ("side", "price", "quantity", "order_id", "account", "priority_time_ns")
    SIDE_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    side: _types_pb2.Side
    price: str
    quantity: str
    order_id: int
    account: str
    priority_time_ns: int
    def __init__(self, side: _Optional[_Union[_types_pb2.Side, str]] = ..., price: _Optional[str] = ..., quantity: _Optional[str] = ..., order_id: _Optional[int] = ..., account: _Optional[str] = ..., priority_time_ns: _Optional[int] = ...) -> None: ...

class ListPastBookRequest(_message.Message):
    __slots__ = ("symbol", "time_ns", "page_size", "page_token")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    time_ns: int
    page_size: int
    page_token: str
    def __init__(self, symbol: _Optional[str] = ..., time_ns: _Optional[int] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListPastBookResponse(_message.Message):
    __slots__ = ("orders", "next_page_token")
    ORDERS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    orders: _containers.RepeatedCompositeFieldContainer[PastOrder]
    next_page_token: str
    def __init__(self, orders: _Optional[_Iterable[_Union[PastOrder, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class RecordFilter(_message.Message):
    __slots__ = ("since_time_ns", "until_time_ns", "symbol", "member", "account")
    SINCE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    since_time_ns: int
    until_time_ns: int
    symbol: str
    member: str
    account: str
    def __init__(self, since_time_ns: _Optional[int] = ..., until_time_ns: _Optional[int] = ..., symbol: _Optional[str] = ..., member: _Optional[str] = ..., account: _Optional[str] = ...) -> None: ...

class OrderRecord(_message.Message):
    __slots__ = ("submitting_entity", "client", "execution_within_firm", "trading_capacity", "date_and_time", "validity_period", "validity_date_and_time", "priority_time_stamp", "sequence_number", "segment_mic", "order_book_code", "date_of_receipt", "order_id", "event", "order_type", "order_type_classification", "limit_price", "stop_price", "transaction_price", "price_currency", "price_notation", "buy_sell_indicator", "order_status", "quantity_notation", "initial_quantity", "remaining_quantity", "displayed_quantity", "traded_quantity", "passive_only", "passive_or_aggressive", "self_execution_prevention", "transaction_id", "member", "account", "client_order_id", "rule", "reason")
    SUBMITTING_ENTITY_FIELD_NUMBER: _ClassVar[int]
    CLIENT_FIELD_NUMBER: _ClassVar[int]
    EXECUTION_WITHIN_FIRM_FIELD_NUMBER: _ClassVar[int]
    TRADING_CAPACITY_FIELD_NUMBER: _ClassVar[int]
    DATE_AND_TIME_FIELD_NUMBER: _ClassVar[int]
    VALIDITY_PERIOD_FIELD_NUMBER: _ClassVar[int]
    VALIDITY_DATE_AND_TIME_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_TIME_STAMP_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_NUMBER_FIELD_NUMBER: _ClassVar[int]
    SEGMENT_MIC_FIELD_NUMBER: _ClassVar[int]
    ORDER_BOOK_CODE_FIELD_NUMBER: _ClassVar[int]
    DATE_OF_RECEIPT_FIELD_NUMBER: _ClassVar[int]
    ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    EVENT_FIELD_NUMBER: _ClassVar[int]
    ORDER_TYPE_FIELD_NUMBER: _ClassVar[int]
    ORDER_TYPE_CLASSIFICATION_FIELD_NUMBER: _ClassVar[int]
    LIMIT_PRICE_FIELD_NUMBER: _ClassVar[int]
    STOP_PRICE_FIELD_NUMBER: _ClassVar[int]
    TRANSACTION_PRICE_FIELD_NUMBER: _ClassVar[int]
    PRICE_CURRENCY_FIELD_NUMBER: _ClassVar[int]
    PRICE_NOTATION_FIELD_NUMBER: _ClassVar[int]
    BUY_SELL_INDICATOR_FIELD_NUMBER: _ClassVar[int]
    ORDER_STATUS_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_NOTATION_FIELD_NUMBER: _ClassVar[int]
    INITIAL_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    REMAINING_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    DISPLAYED_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    TRADED_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    PASSIVE_ONLY_FIELD_NUMBER: _ClassVar[int]
    PASSIVE_OR_AGGRESSIVE_FIELD_NUMBER: _ClassVar[int]
    SELF_EXECUTION_PREVENTION_FIELD_NUMBER: _ClassVar[int]
    TRANSACTION_ID_FIELD_NUMBER: _ClassVar[int]
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    submitting_entity: str
    client: str
    execution_within_firm: str
    trading_capacity: str
    date_and_time: str
    validity_period: str
    validity_date_and_time: str
    priority_time_stamp: str
    sequence_number: int
    segment_mic: str
    order_book_code: str
    date_of_receipt: str
    order_id: int
    event: str
    order_type: str
    order_type_classification: str
    limit_price: str
    stop_price: str
    transaction_price: str
    price_currency: str
    price_notation: str
    buy_sell_indicator: str
    order_status: str
    quantity_notation: str
    initial_quantity: str
    remaining_quantity: str
    displayed_quantity: str
    traded_quantity: str
    passive_only: bool
    passive_or_aggressive: str
    self_execution_prevention: str
    transaction_id: str
    member: str
    account: str
    client_order_id: str
    rule: str
    reason: str
    def __init__(self, submitting_entity: _Optional[str] = ..., client: _Optional[str] = ..., execution_within_firm: _Optional[str] = ..., trading_capacity: _Optional[str] = ..., date_and_time: _Optional[str] = ..., validity_period: _Optional[str] = ..., validity_date_and_time: _Optional[str] = ..., priority_time_stamp: _Optional[str] = ..., sequence_number: _Optional[int] = ..., segment_mic: _Optional[str] = ..., order_book_code: _Optional[str] = ..., date_of_receipt: _Optional[str] = ..., order_id: _Optional[int] = ..., event: _Optional[str] = ..., order_type: _Optional[str] = ..., order_type_classification: _Optional[str] = ..., limit_price: _Optional[str] = ..., stop_price: _Optional[str] = ..., transaction_price: _Optional[str] = ..., price_currency: _Optional[str] = ..., price_notation: _Optional[str] = ..., buy_sell_indicator: _Optional[str] = ..., order_status: _Optional[str] = ..., quantity_notation: _Optional[str] = ..., initial_quantity: _Optional[str] = ..., remaining_quantity: _Optional[str] = ..., displayed_quantity: _Optional[str] = ..., traded_quantity: _Optional[str] = ..., passive_only: _Optional[bool] = ..., passive_or_aggressive: _Optional[str] = ..., self_execution_prevention: _Optional[str] = ..., transaction_id: _Optional[str] = ..., member: _Optional[str] = ..., account: _Optional[str] = ..., client_order_id: _Optional[str] = ..., rule: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class ListOrderRecordsRequest(_message.Message):
    __slots__ = ("filter", "page_size", "page_token")
    FILTER_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    filter: RecordFilter
    page_size: int
    page_token: str
    def __init__(self, filter: _Optional[_Union[RecordFilter, _Mapping]] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListOrderRecordsResponse(_message.Message):
    __slots__ = ("records", "next_page_token")
    RECORDS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    records: _containers.RepeatedCompositeFieldContainer[OrderRecord]
    next_page_token: str
    def __init__(self, records: _Optional[_Iterable[_Union[OrderRecord, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class TransactionReport(_message.Message):
    __slots__ = ("report_status", "transaction_reference", "venue_transaction_id", "executing_entity", "submitting_entity", "buyer", "seller", "trading_date_time", "trading_capacity", "quantity", "price", "price_currency", "venue", "instrument_id", "instrument_name", "notional_currency", "price_multiplier", "underlying", "option_type", "strike_price", "strike_currency", "exercise_style", "expiry_date", "delivery_type", "execution_within_firm", "short_selling", "member", "account", "order_id", "trade_kind", "report_date_time", "reason")
    REPORT_STATUS_FIELD_NUMBER: _ClassVar[int]
    TRANSACTION_REFERENCE_FIELD_NUMBER: _ClassVar[int]
    VENUE_TRANSACTION_ID_FIELD_NUMBER: _ClassVar[int]
    EXECUTING_ENTITY_FIELD_NUMBER: _ClassVar[int]
    SUBMITTING_ENTITY_FIELD_NUMBER: _ClassVar[int]
    BUYER_FIELD_NUMBER: _ClassVar[int]
    SELLER_FIELD_NUMBER: _ClassVar[int]
    TRADING_DATE_TIME_FIELD_NUMBER: _ClassVar[int]
    TRADING_CAPACITY_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    PRICE_CURRENCY_FIELD_NUMBER: _ClassVar[int]
    VENUE_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_ID_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_NAME_FIELD_NUMBER: _ClassVar[int]
    NOTIONAL_CURRENCY_FIELD_NUMBER: _ClassVar[int]
    PRICE_MULTIPLIER_FIELD_NUMBER: _ClassVar[int]
    UNDERLYING_FIELD_NUMBER: _ClassVar[int]
    OPTION_TYPE_FIELD_NUMBER: _ClassVar[int]
    STRIKE_PRICE_FIELD_NUMBER: _ClassVar[int]
    STRIKE_CURRENCY_FIELD_NUMBER: _ClassVar[int]
    EXERCISE_STYLE_FIELD_NUMBER: _ClassVar[int]
    EXPIRY_DATE_FIELD_NUMBER: _ClassVar[int]
    DELIVERY_TYPE_FIELD_NUMBER: _ClassVar[int]
    EXECUTION_WITHIN_FIRM_FIELD_NUMBER: _ClassVar[int]
    SHORT_SELLING_FIELD_NUMBER: _ClassVar[int]
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ORDER_ID_FIELD_NUMBER: _ClassVar[int]
    TRADE_KIND_FIELD_NUMBER: _ClassVar[int]
    REPORT_DATE_TIME_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    report_status: str
    transaction_reference: str
    venue_transaction_id: str
    executing_entity: str
    submitting_entity: str
    buyer: str
    seller: str
    trading_date_time: str
    trading_capacity: str
    quantity: str
    price: str
    price_currency: str
    venue: str
    instrument_id: str
    instrument_name: str
    notional_currency: str
    price_multiplier: str
    underlying: str
    option_type: str
    strike_price: str
    strike_currency: str
    exercise_style: str
    expiry_date: str
    delivery_type: str
    execution_within_firm: str
    short_selling: str
    member: str
    account: str
    order_id: int
    trade_kind: str
    report_date_time: str
    reason: str
    def __init__(self, report_status: _Optional[str] = ..., transaction_reference: _Optional[str] = ..., venue_transaction_id: _Optional[str] = ..., executing_entity: _Optional[str] = ..., submitting_entity: _Optional[str] = ..., buyer: _Optional[str] = ..., seller: _Optional[str] = ..., trading_date_time: _Optional[str] = ..., trading_capacity: _Optional[str] = ..., quantity: _Optional[str] = ..., price: _Optional[str] = ..., price_currency: _Optional[str] = ..., venue: _Optional[str] = ..., instrument_id: _Optional[str] = ..., instrument_name: _Optional[str] = ..., notional_currency: _Optional[str] = ..., price_multiplier: _Optional[str] = ..., underlying: _Optional[str] = ..., option_type: _Optional[str] = ..., strike_price: _Optional[str] = ..., strike_currency: _Optional[str] = ..., exercise_style: _Optional[str] = ..., expiry_date: _Optional[str] = ..., delivery_type: _Optional[str] = ..., execution_within_firm: _Optional[str] = ..., short_selling: _Optional[str] = ..., member: _Optional[str] = ..., account: _Optional[str] = ..., order_id: _Optional[int] = ..., trade_kind: _Optional[str] = ..., report_date_time: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class ListTransactionReportsRequest(_message.Message):
    __slots__ = ("filter", "page_size", "page_token")
    FILTER_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    filter: RecordFilter
    page_size: int
    page_token: str
    def __init__(self, filter: _Optional[_Union[RecordFilter, _Mapping]] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListTransactionReportsResponse(_message.Message):
    __slots__ = ("reports", "next_page_token")
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[TransactionReport]
    next_page_token: str
    def __init__(self, reports: _Optional[_Iterable[_Union[TransactionReport, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...
