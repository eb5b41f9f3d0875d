from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SettlementStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SETTLEMENT_STATUS_UNSPECIFIED: _ClassVar[SettlementStatus]
    SETTLEMENT_STATUS_WAITING: _ClassVar[SettlementStatus]
    SETTLEMENT_STATUS_QUEUED: _ClassVar[SettlementStatus]
    SETTLEMENT_STATUS_LATE: _ClassVar[SettlementStatus]
    SETTLEMENT_STATUS_FAILED: _ClassVar[SettlementStatus]
    SETTLEMENT_STATUS_CONFIRMED: _ClassVar[SettlementStatus]
    SETTLEMENT_STATUS_FINAL: _ClassVar[SettlementStatus]
    SETTLEMENT_STATUS_RESOLVED: _ClassVar[SettlementStatus]
SETTLEMENT_STATUS_UNSPECIFIED: SettlementStatus
SETTLEMENT_STATUS_WAITING: SettlementStatus
SETTLEMENT_STATUS_QUEUED: SettlementStatus
SETTLEMENT_STATUS_LATE: SettlementStatus
SETTLEMENT_STATUS_FAILED: SettlementStatus
SETTLEMENT_STATUS_CONFIRMED: SettlementStatus
SETTLEMENT_STATUS_FINAL: SettlementStatus
SETTLEMENT_STATUS_RESOLVED: SettlementStatus

class SetCustodyRequest(_message.Message):
    __slots__ = ("member", "custodian_account")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    CUSTODIAN_ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    member: str
    custodian_account: str
    def __init__(self, member: _Optional[str] = ..., custodian_account: _Optional[str] = ...) -> None: ...

class SetCustodyResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SettlementAmount(_message.Message):
    __slots__ = ("number", "time_ns", "account", "symbol", "kind", "entry", "asset", "amount", "form_a", "form_b", "form_c", "status", "instructions", "rule")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    ENTRY_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    FORM_A_FIELD_NUMBER: _ClassVar[int]
    FORM_B_FIELD_NUMBER: _ClassVar[int]
    FORM_C_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    INSTRUCTIONS_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    number: int
    time_ns: int
    account: str
    symbol: str
    kind: str
    entry: int
    asset: str
    amount: str
    form_a: str
    form_b: str
    form_c: str
    status: SettlementStatus
    instructions: _containers.RepeatedScalarFieldContainer[int]
    rule: str
    def __init__(self, number: _Optional[int] = ..., time_ns: _Optional[int] = ..., account: _Optional[str] = ..., symbol: _Optional[str] = ..., kind: _Optional[str] = ..., entry: _Optional[int] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ..., form_a: _Optional[str] = ..., form_b: _Optional[str] = ..., form_c: _Optional[str] = ..., status: _Optional[_Union[SettlementStatus, str]] = ..., instructions: _Optional[_Iterable[int]] = ..., rule: _Optional[str] = ...) -> None: ...

class ListSettlementAmountsRequest(_message.Message):
    __slots__ = ("account", "newest_first", "page_size", "page_token", "symbol", "since_time_ns", "until_time_ns")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    NEWEST_FIRST_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SINCE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    account: str
    newest_first: bool
    page_size: int
    page_token: str
    symbol: str
    since_time_ns: int
    until_time_ns: int
    def __init__(self, account: _Optional[str] = ..., newest_first: _Optional[bool] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., symbol: _Optional[str] = ..., since_time_ns: _Optional[int] = ..., until_time_ns: _Optional[int] = ...) -> None: ...

class ListSettlementAmountsResponse(_message.Message):
    __slots__ = ("amounts", "next_page_token")
    AMOUNTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    amounts: _containers.RepeatedCompositeFieldContainer[SettlementAmount]
    next_page_token: str
    def __init__(self, amounts: _Optional[_Iterable[_Union[SettlementAmount, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class CustodyInstruction(_message.Message):
    __slots__ = ("number", "time_ns", "form", "payer", "payee", "asset", "amount", "symbol", "status", "attempt", "reference", "reconciled", "reason", "deadline_time_ns", "payer_amount_number", "payee_amount_number", "top_up")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    FORM_FIELD_NUMBER: _ClassVar[int]
    PAYER_FIELD_NUMBER: _ClassVar[int]
    PAYEE_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ATTEMPT_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_FIELD_NUMBER: _ClassVar[int]
    RECONCILED_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    DEADLINE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    PAYER_AMOUNT_NUMBER_FIELD_NUMBER: _ClassVar[int]
    PAYEE_AMOUNT_NUMBER_FIELD_NUMBER: _ClassVar[int]
    TOP_UP_FIELD_NUMBER: _ClassVar[int]
    number: int
    time_ns: int
    form: str
    payer: str
    payee: str
    asset: str
    amount: str
    symbol: str
    status: SettlementStatus
    attempt: int
    reference: int
    reconciled: bool
    reason: str
    deadline_time_ns: int
    payer_amount_number: int
    payee_amount_number: int
    top_up: str
    def __init__(self, number: _Optional[int] = ..., time_ns: _Optional[int] = ..., form: _Optional[str] = ..., payer: _Optional[str] = ..., payee: _Optional[str] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ..., symbol: _Optional[str] = ..., status: _Optional[_Union[SettlementStatus, str]] = ..., attempt: _Optional[int] = ..., reference: _Optional[int] = ..., reconciled: _Optional[bool] = ..., reason: _Optional[str] = ..., deadline_time_ns: _Optional[int] = ..., payer_amount_number: _Optional[int] = ..., payee_amount_number: _Optional[int] = ..., top_up: _Optional[str] = ...) -> None: ...

class ListCustodyInstructionsRequest(_message.Message):
    __slots__ = ("newest_first", "page_size", "page_token", "symbol", "since_time_ns", "until_time_ns")
    NEWEST_FIRST_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SINCE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    newest_first: bool
    page_size: int
    page_token: str
    symbol: str
    since_time_ns: int
    until_time_ns: int
    def __init__(self, newest_first: _Optional[bool] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., symbol: _Optional[str] = ..., since_time_ns: _Optional[int] = ..., until_time_ns: _Optional[int] = ...) -> None: ...

class ListCustodyInstructionsResponse(_message.Message):
    __slots__ = ("instructions", "next_page_token")
    INSTRUCTIONS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    instructions: _containers.RepeatedCompositeFieldContainer[CustodyInstruction]
    next_page_token: str
    def __init__(self, instructions: _Optional[_Iterable[_Union[CustodyInstruction, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class GetCustodyStatusRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetCustodyStatusResponse(_message.Message):
    __slots__ = ("waiting", "queued", "late", "failed", "confirmed", "oldest_queued_time_ns", "overdue", "custodian_accounts")
    class CustodianAccountsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    WAITING_FIELD_NUMBER: _ClassVar[int]
    QUEUED_FIELD_NUMBER: _ClassVar[int]
    LATE_FIELD_NUMBER: _ClassVar[int]
    FAILED_FIELD_NUMBER: _ClassVar[int]
    CONFIRMED_FIELD_NUMBER: _ClassVar[int]
    OLDEST_QUEUED_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    OVERDUE_FIELD_NUMBER: _ClassVar[int]
    CUSTODIAN_ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    waiting: int
    queued: int
    late: int
    failed: int
    confirmed: int
    oldest_queued_time_ns: int
    overdue: _containers.RepeatedCompositeFieldContainer[CustodyInstruction]
    custodian_accounts: _containers.ScalarMap[str, str]
    def __init__(self, waiting: _Optional[int] = ..., queued: _Optional[int] = ..., late: _Optional[int] = ..., failed: _Optional[int] = ..., confirmed: _Optional[int] = ..., oldest_queued_time_ns: _Optional[int] = ..., overdue: _Optional[_Iterable[_Union[CustodyInstruction, _Mapping]]] = ..., custodian_accounts: _Optional[_Mapping[str, str]] = ...) -> None: ...

class RetryCustodyInstructionRequest(_message.Message):
    __slots__ = ("number",)
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    number: int
    def __init__(self, number: _Optional[int] = ...) -> None: ...

class RetryCustodyInstructionResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ResolveCustodyInstructionRequest(_message.Message):
    __slots__ = ("number", "reason")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    number: int
    reason: str
    def __init__(self, number: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class ResolveCustodyInstructionResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...
