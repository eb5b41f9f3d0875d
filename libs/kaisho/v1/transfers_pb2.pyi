from kaisho.v1 import accounts_pb2 as _accounts_pb2
from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class WithdrawalStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    WITHDRAWAL_STATUS_UNSPECIFIED: _ClassVar[WithdrawalStatus]
    WITHDRAWAL_STATUS_HELD: _ClassVar[WithdrawalStatus]
    WITHDRAWAL_STATUS_APPROVED: _ClassVar[WithdrawalStatus]
    WITHDRAWAL_STATUS_PAID: _ClassVar[WithdrawalStatus]
    WITHDRAWAL_STATUS_RETURNED: _ClassVar[WithdrawalStatus]
WITHDRAWAL_STATUS_UNSPECIFIED: WithdrawalStatus
WITHDRAWAL_STATUS_HELD: WithdrawalStatus
WITHDRAWAL_STATUS_APPROVED: WithdrawalStatus
WITHDRAWAL_STATUS_PAID: WithdrawalStatus
WITHDRAWAL_STATUS_RETURNED: WithdrawalStatus

class Withdrawal(_message.Message):
    __slots__ = ("withdrawal_id", "account", "status", "asset", "amount", "fee", "charge", "paid_asset", "paid_amount", "rate", "destination", "client_withdrawal_id", "requested_time_ns", "changed_time_ns", "due_date", "note", "rule")
    WITHDRAWAL_ID_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    FEE_FIELD_NUMBER: _ClassVar[int]
    CHARGE_FIELD_NUMBER: _ClassVar[int]
    PAID_ASSET_FIELD_NUMBER: _ClassVar[int]
    PAID_AMOUNT_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    DESTINATION_FIELD_NUMBER: _ClassVar[int]
    CLIENT_WITHDRAWAL_ID_FIELD_NUMBER: _ClassVar[int]
    REQUESTED_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    CHANGED_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    DUE_DATE_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    withdrawal_id: int
    account: str
    status: WithdrawalStatus
    asset: str
    amount: str
    fee: str
    charge: str
    paid_asset: str
    paid_amount: str
    rate: str
    destination: str
    client_withdrawal_id: str
    requested_time_ns: int
    changed_time_ns: int
    due_date: str
    note: str
    rule: str
    def __init__(self, withdrawal_id: _Optional[int] = ..., account: _Optional[str] = ..., status: _Optional[_Union[WithdrawalStatus, str]] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ..., fee: _Optional[str] = ..., charge: _Optional[str] = ..., paid_asset: _Optional[str] = ..., paid_amount: _Optional[str] = ..., rate: _Optional[str] = ..., destination: _Optional[str] = ..., client_withdrawal_id: _Optional[str] = ..., requested_time_ns: _Optional[int] = ..., changed_time_ns: _Optional[int] = ..., due_date: _Optional[str] = ..., note: _Optional[str] = ..., rule: _Optional[str] = ...) -> None: ...

class QuoteWithdrawalRequest(_message.Message):
    __slots__ = ("account", "asset", "amount")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    account: str
    asset: str
    amount: str
    def __init__(self, account: _Optional[str] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ...) -> None: ...

class QuoteWithdrawalResponse(_message.Message):
    __slots__ = ("refusal", "withdrawal")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    WITHDRAWAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    withdrawal: Withdrawal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., withdrawal: _Optional[_Union[Withdrawal, _Mapping]] = ...) -> None: ...

class RequestWithdrawalRequest(_message.Message):
    __slots__ = ("account", "asset", "amount", "destination", "client_withdrawal_id")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    DESTINATION_FIELD_NUMBER: _ClassVar[int]
    CLIENT_WITHDRAWAL_ID_FIELD_NUMBER: _ClassVar[int]
    account: str
    asset: str
    amount: str
    destination: str
    client_withdrawal_id: str
    def __init__(self, account: _Optional[str] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ..., destination: _Optional[str] = ..., client_withdrawal_id: _Optional[str] = ...) -> None: ...

class RequestWithdrawalResponse(_message.Message):
    __slots__ = ("refusal", "withdrawal")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    WITHDRAWAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    withdrawal: Withdrawal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., withdrawal: _Optional[_Union[Withdrawal, _Mapping]] = ...) -> None: ...

class CancelWithdrawalRequest(_message.Message):
    __slots__ = ("account", "withdrawal_id")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    WITHDRAWAL_ID_FIELD_NUMBER: _ClassVar[int]
    account: str
    withdrawal_id: int
    def __init__(self, account: _Optional[str] = ..., withdrawal_id: _Optional[int] = ...) -> None: ...

class CancelWithdrawalResponse(_message.Message):
    __slots__ = ("refusal", "withdrawal")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    WITHDRAWAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    withdrawal: Withdrawal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., withdrawal: _Optional[_Union[Withdrawal, _Mapping]] = ...) -> None: ...

class ListWithdrawalsRequest(_message.Message):
    __slots__ = ("account", "newest_first", "page_size", "page_token", "since_time_ns", "until_time_ns")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    NEWEST_FIRST_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SINCE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    account: str
    newest_first: bool
    page_size: int
    page_token: str
    since_time_ns: int
    until_time_ns: int
    def __init__(self, account: _Optional[str] = ..., newest_first: _Optional[bool] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., since_time_ns: _Optional[int] = ..., until_time_ns: _Optional[int] = ...) -> None: ...

class ListWithdrawalsResponse(_message.Message):
    __slots__ = ("withdrawals", "next_page_token")
    WITHDRAWALS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    withdrawals: _containers.RepeatedCompositeFieldContainer[Withdrawal]
    next_page_token: str
    def __init__(self, withdrawals: _Optional[_Iterable[_Union[Withdrawal, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ListPendingWithdrawalsRequest(_message.Message):
    __slots__ = ("account", "page_size", "page_token")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    account: str
    page_size: int
    page_token: str
    def __init__(self, account: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListPendingWithdrawalsResponse(_message.Message):
    __slots__ = ("withdrawals", "next_page_token")
    WITHDRAWALS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    withdrawals: _containers.RepeatedCompositeFieldContainer[Withdrawal]
    next_page_token: str
    def __init__(self, withdrawals: _Optional[_Iterable[_Union[Withdrawal, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ApproveWithdrawalRequest(_message.Message):
    __slots__ = ("withdrawal_id",)
    WITHDRAWAL_ID_FIELD_NUMBER: _ClassVar[int]
    withdrawal_id: int
    def __init__(self, withdrawal_id: _Optional[int] = ...) -> None: ...

class ApproveWithdrawalResponse(_message.Message):
    __slots__ = ("refusal", "withdrawal")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    WITHDRAWAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    withdrawal: Withdrawal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., withdrawal: _Optional[_Union[Withdrawal, _Mapping]] = ...) -> None: ...

class PayWithdrawalRequest(_message.Message):
    __slots__ = ("withdrawal_id", "reference")
    WITHDRAWAL_ID_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_FIELD_NUMBER: _ClassVar[int]
    withdrawal_id: int
    reference: str
    def __init__(self, withdrawal_id: _Optional[int] = ..., reference: _Optional[str] = ...) -> None: ...

class PayWithdrawalResponse(_message.Message):
    __slots__ = ("refusal", "withdrawal")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    WITHDRAWAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    withdrawal: Withdrawal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., withdrawal: _Optional[_Union[Withdrawal, _Mapping]] = ...) -> None: ...

class ReturnWithdrawalRequest(_message.Message):
    __slots__ = ("withdrawal_id", "reason")
    WITHDRAWAL_ID_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    withdrawal_id: int
    reason: str
    def __init__(self, withdrawal_id: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class ReturnWithdrawalResponse(_message.Message):
    __slots__ = ("refusal", "withdrawal")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    WITHDRAWAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    withdrawal: Withdrawal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., withdrawal: _Optional[_Union[Withdrawal, _Mapping]] = ...) -> None: ...

class SetNetworkFeeRequest(_message.Message):
    __slots__ = ("asset", "fee")
    ASSET_FIELD_NUMBER: _ClassVar[int]
    FEE_FIELD_NUMBER: _ClassVar[int]
    asset: str
    fee: str
    def __init__(self, asset: _Optional[str] = ..., fee: _Optional[str] = ...) -> None: ...

class SetNetworkFeeResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SetConversionRateRequest(_message.Message):
    __slots__ = ("asset", "rate")
    ASSET_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    asset: str
    rate: str
    def __init__(self, asset: _Optional[str] = ..., rate: _Optional[str] = ...) -> None: ...

class SetConversionRateResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SetImbalanceChargeRequest(_message.Message):
    __slots__ = ("account", "rate")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    account: str
    rate: str
    def __init__(self, account: _Optional[str] = ..., rate: _Optional[str] = ...) -> None: ...

class SetImbalanceChargeResponse(_message.Message):
    __slots__ = ("refusal", "start_time_ns")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    START_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    start_time_ns: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., start_time_ns: _Optional[int] = ...) -> None: ...

class Conversion(_message.Message):
    __slots__ = ("asset", "amount", "proceeds_asset", "proceeds")
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    PROCEEDS_ASSET_FIELD_NUMBER: _ClassVar[int]
    PROCEEDS_FIELD_NUMBER: _ClassVar[int]
    asset: str
    amount: str
    proceeds_asset: str
    proceeds: str
    def __init__(self, asset: _Optional[str] = ..., amount: _Optional[str] = ..., proceeds_asset: _Optional[str] = ..., proceeds: _Optional[str] = ...) -> None: ...

class ConvertDustRequest(_message.Message):
    __slots__ = ("account", "assets")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ASSETS_FIELD_NUMBER: _ClassVar[int]
    account: str
    assets: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, account: _Optional[str] = ..., assets: _Optional[_Iterable[str]] = ...) -> None: ...

class ConvertDustResponse(_message.Message):
    __slots__ = ("refusal", "conversions")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CONVERSIONS_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    conversions: _containers.RepeatedCompositeFieldContainer[Conversion]
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., conversions: _Optional[_Iterable[_Union[Conversion, _Mapping]]] = ...) -> None: ...

class CoverDeficitRequest(_message.Message):
    __slots__ = ("account", "assets", "return_withdrawals")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ASSETS_FIELD_NUMBER: _ClassVar[int]
    RETURN_WITHDRAWALS_FIELD_NUMBER: _ClassVar[int]
    account: str
    assets: _containers.RepeatedScalarFieldContainer[str]
    return_withdrawals: bool
    def __init__(self, account: _Optional[str] = ..., assets: _Optional[_Iterable[str]] = ..., return_withdrawals: _Optional[bool] = ...) -> None: ...

class CoverDeficitResponse(_message.Message):
    __slots__ = ("refusal", "swept", "deficit", "conversions", "returned_withdrawal_ids")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    SWEPT_FIELD_NUMBER: _ClassVar[int]
    DEFICIT_FIELD_NUMBER: _ClassVar[int]
    CONVERSIONS_FIELD_NUMBER: _ClassVar[int]
    RETURNED_WITHDRAWAL_IDS_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    swept: str
    deficit: str
    conversions: _containers.RepeatedCompositeFieldContainer[Conversion]
    returned_withdrawal_ids: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., swept: _Optional[str] = ..., deficit: _Optional[str] = ..., conversions: _Optional[_Iterable[_Union[Conversion, _Mapping]]] = ..., returned_withdrawal_ids: _Optional[_Iterable[int]] = ...) -> None: ...

class DepositToSpotRequest(_message.Message):
    __slots__ = ("account", "asset", "amount")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    account: str
    asset: str
    amount: str
    def __init__(self, account: _Optional[str] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ...) -> None: ...

class DepositToSpotResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class MoveMarginInRequest(_message.Message):
    __slots__ = ("account", "asset", "amount")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    account: str
    asset: str
    amount: str
    def __init__(self, account: _Optional[str] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ...) -> None: ...

class MoveMarginInResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class MoveMarginOutRequest(_message.Message):
    __slots__ = ("account", "asset", "amount")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    account: str
    asset: str
    amount: str
    def __init__(self, account: _Optional[str] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ...) -> None: ...

class MoveMarginOutResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ListSpotBalancesRequest(_message.Message):
    __slots__ = ("account", "page_size", "page_token")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    account: str
    page_size: int
    page_token: str
    def __init__(self, account: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListSpotBalancesResponse(_message.Message):
    __slots__ = ("balances", "next_page_token")
    BALANCES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    balances: _containers.RepeatedCompositeFieldContainer[_accounts_pb2.Balance]
    next_page_token: str
    def __init__(self, balances: _Optional[_Iterable[_Union[_accounts_pb2.Balance, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...
