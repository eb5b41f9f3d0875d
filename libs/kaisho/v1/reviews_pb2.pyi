from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ReviewStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    REVIEW_STATUS_UNSPECIFIED: _ClassVar[ReviewStatus]
    REVIEW_STATUS_OPEN: _ClassVar[ReviewStatus]
    REVIEW_STATUS_WITHDRAWN: _ClassVar[ReviewStatus]
    REVIEW_STATUS_UPHELD: _ClassVar[ReviewStatus]
    REVIEW_STATUS_CANCELLED: _ClassVar[ReviewStatus]
    REVIEW_STATUS_REPRICED: _ClassVar[ReviewStatus]

class ReviewDecision(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    REVIEW_DECISION_UNSPECIFIED: _ClassVar[ReviewDecision]
    REVIEW_DECISION_UPHOLD: _ClassVar[ReviewDecision]
    REVIEW_DECISION_CANCEL: _ClassVar[ReviewDecision]
    REVIEW_DECISION_REPRICE: _ClassVar[ReviewDecision]

class DisclosurePurpose(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DISCLOSURE_PURPOSE_UNSPECIFIED: _ClassVar[DisclosurePurpose]
    DISCLOSURE_PURPOSE_RISK_MANAGEMENT: _ClassVar[DisclosurePurpose]
    DISCLOSURE_PURPOSE_SETTLEMENT: _ClassVar[DisclosurePurpose]
    DISCLOSURE_PURPOSE_COMPLIANCE: _ClassVar[DisclosurePurpose]
REVIEW_STATUS_UNSPECIFIED: ReviewStatus
REVIEW_STATUS_OPEN: ReviewStatus
REVIEW_STATUS_WITHDRAWN: ReviewStatus
REVIEW_STATUS_UPHELD: ReviewStatus
REVIEW_STATUS_CANCELLED: ReviewStatus
REVIEW_STATUS_REPRICED: ReviewStatus
REVIEW_DECISION_UNSPECIFIED: ReviewDecision
REVIEW_DECISION_UPHOLD: ReviewDecision
REVIEW_DECISION_CANCEL: ReviewDecision
REVIEW_DECISION_REPRICE: ReviewDecision
DISCLOSURE_PURPOSE_UNSPECIFIED: DisclosurePurpose
DISCLOSURE_PURPOSE_RISK_MANAGEMENT: DisclosurePurpose
DISCLOSURE_PURPOSE_SETTLEMENT: DisclosurePurpose
DISCLOSURE_PURPOSE_COMPLIANCE: DisclosurePurpose

class Review(_message.Message):
    __slots__ = ("review_id", "status", "symbol", "trade_id", "price", "quantity", "trade_time_ns", "buyer", "seller", "requested_by", "grounds", "opened_time_ns", "late", "proposal", "proposed_price", "buyer_consents", "seller_consents", "reason", "closed_time_ns")
    REVIEW_ID_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    TRADE_ID_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    TRADE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    BUYER_FIELD_NUMBER: _ClassVar[int]
    SELLER_FIELD_NUMBER: _ClassVar[int]
    REQUESTED_BY_FIELD_NUMBER: _ClassVar[int]
    GROUNDS_FIELD_NUMBER: _ClassVar[int]
    OPENED_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    LATE_FIELD_NUMBER: _ClassVar[int]
    PROPOSAL_FIELD_NUMBER: _ClassVar[int]
    PROPOSED_PRICE_FIELD_NUMBER: _ClassVar[int]
    BUYER_CONSENTS_FIELD_NUMBER: _ClassVar[int]
    SELLER_CONSENTS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    CLOSED_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    review_id: int
    status: ReviewStatus
    symbol: str
    trade_id: int
    price: str
    quantity: str
    trade_time_ns: int
    buyer: str
    seller: str
    requested_by: _types_pb2.Side
    grounds: str
    opened_time_ns: int
    late: bool
    proposal: ReviewDecision
    proposed_price: str
    buyer_consents: bool
    seller_consents: bool
    reason: str
    closed_time_ns: int
    def __init__(self, review_id: _Optional[int] = ..., status: _Optional[_Union[ReviewStatus, str]] = ..., symbol: _Optional[str] = ..., trade_id: _Optional[int] = ..., price: _Optional[str] = ..., quantity: _Optional[str] = ..., trade_time_ns: _Optional[int] = ..., buyer: _Optional[str] = ..., seller: _Optional[str] = ..., requested_by: _Optional[_Union[_types_pb2.Side, str]] = ..., grounds: _Optional[str] = ..., opened_time_ns: _Optional[int] = ..., late: _Optional[bool] = ..., proposal: _Optional[_Union[ReviewDecision, str]] = ..., proposed_price: _Optional[str] = ..., buyer_consents: _Optional[bool] = ..., seller_consents: _Optional[bool] = ..., reason: _Optional[str] = ..., closed_time_ns: _Optional[int] = ...) -> None: ...

class RequestReviewRequest(_message.Message):
    __slots__ = ("account", "symbol", "trade_id", "grounds")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    TRADE_ID_FIELD_NUMBER: _ClassVar[int]
    GROUNDS_FIELD_NUMBER: _ClassVar[int]
    account: str
    symbol: str
    trade_id: int
    grounds: str
    def __init__(self, account: _Optional[str] = ..., symbol: _Optional[str] = ..., trade_id: _Optional[int] = ..., grounds: _Optional[str] = ...) -> None: ...

class RequestReviewResponse(_message.Message):
    __slots__ = ("refusal", "review")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    REVIEW_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    review: Review
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., review: _Optional[_Union[Review, _Mapping]] = ...) -> None: ...

class WithdrawReviewRequest(_message.Message):
    __slots__ = ("account", "review_id")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    REVIEW_ID_FIELD_NUMBER: _ClassVar[int]
    account: str
    review_id: int
    def __init__(self, account: _Optional[str] = ..., review_id: _Optional[int] = ...) -> None: ...

class WithdrawReviewResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class OpenReviewRequest(_message.Message):
    __slots__ = ("symbol", "trade_id", "grounds")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    TRADE_ID_FIELD_NUMBER: _ClassVar[int]
    GROUNDS_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    trade_id: int
    grounds: str
    def __init__(self, symbol: _Optional[str] = ..., trade_id: _Optional[int] = ..., grounds: _Optional[str] = ...) -> None: ...

class OpenReviewResponse(_message.Message):
    __slots__ = ("refusal", "review")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    REVIEW_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    review: Review
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., review: _Optional[_Union[Review, _Mapping]] = ...) -> None: ...

class ProposeRemedyRequest(_message.Message):
    __slots__ = ("review_id", "price")
    REVIEW_ID_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    review_id: int
    price: str
    def __init__(self, review_id: _Optional[int] = ..., price: _Optional[str] = ...) -> None: ...

class ProposeRemedyResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ConsentToRemedyRequest(_message.Message):
    __slots__ = ("account", "review_id", "price", "decline")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    REVIEW_ID_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    DECLINE_FIELD_NUMBER: _ClassVar[int]
    account: str
    review_id: int
    price: str
    decline: bool
    def __init__(self, account: _Optional[str] = ..., review_id: _Optional[int] = ..., price: _Optional[str] = ..., decline: _Optional[bool] = ...) -> None: ...

class ConsentToRemedyResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class DecideReviewRequest(_message.Message):
    __slots__ = ("review_id", "decision", "reason", "ground")
    REVIEW_ID_FIELD_NUMBER: _ClassVar[int]
    DECISION_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    GROUND_FIELD_NUMBER: _ClassVar[int]
    review_id: int
    decision: ReviewDecision
    reason: str
    ground: str
    def __init__(self, review_id: _Optional[int] = ..., decision: _Optional[_Union[ReviewDecision, str]] = ..., reason: _Optional[str] = ..., ground: _Optional[str] = ...) -> None: ...

class DecideReviewResponse(_message.Message):
    __slots__ = ("refusal", "review")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    REVIEW_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    review: Review
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., review: _Optional[_Union[Review, _Mapping]] = ...) -> None: ...

class ListReviewsRequest(_message.Message):
    __slots__ = ("account", "status", "page_size", "page_token")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    account: str
    status: ReviewStatus
    page_size: int
    page_token: str
    def __init__(self, account: _Optional[str] = ..., status: _Optional[_Union[ReviewStatus, str]] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListReviewsResponse(_message.Message):
    __slots__ = ("reviews", "next_page_token")
    REVIEWS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    reviews: _containers.RepeatedCompositeFieldContainer[Review]
    next_page_token: str
    def __init__(self, reviews: _Optional[_Iterable[_Union[Review, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class DiscloseCounterpartyRequest(_message.Message):
    __slots__ = ("account", "symbol", "trade_id", "purpose")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    TRADE_ID_FIELD_NUMBER: _ClassVar[int]
    PURPOSE_FIELD_NUMBER: _ClassVar[int]
    account: str
    symbol: str
    trade_id: int
    purpose: DisclosurePurpose
    def __init__(self, account: _Optional[str] = ..., symbol: _Optional[str] = ..., trade_id: _Optional[int] = ..., purpose: _Optional[_Union[DisclosurePurpose, str]] = ...) -> None: ...

class DiscloseCounterpartyResponse(_message.Message):
    __slots__ = ("refusal", "counterparty", "legal_name", "lei")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    COUNTERPARTY_FIELD_NUMBER: _ClassVar[int]
    LEGAL_NAME_FIELD_NUMBER: _ClassVar[int]
    LEI_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    counterparty: str
    legal_name: str
    lei: str
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., counterparty: _Optional[str] = ..., legal_name: _Optional[str] = ..., lei: _Optional[str] = ...) -> None: ...
