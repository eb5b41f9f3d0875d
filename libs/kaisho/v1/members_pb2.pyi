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

class MemberState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    MEMBER_STATE_UNSPECIFIED: _ClassVar[MemberState]
    MEMBER_STATE_APPLIED: _ClassVar[MemberState]
    MEMBER_STATE_ADMITTED: _ClassVar[MemberState]
    MEMBER_STATE_REJECTED: _ClassVar[MemberState]
    MEMBER_STATE_SUSPENDED: _ClassVar[MemberState]
    MEMBER_STATE_RESIGNED: _ClassVar[MemberState]
    MEMBER_STATE_TERMINATED: _ClassVar[MemberState]

class ClientCategory(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CLIENT_CATEGORY_UNSPECIFIED: _ClassVar[ClientCategory]
    CLIENT_CATEGORY_PROFESSIONAL: _ClassVar[ClientCategory]
    CLIENT_CATEGORY_RETAIL: _ClassVar[ClientCategory]

class MemberRole(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    MEMBER_ROLE_UNSPECIFIED: _ClassVar[MemberRole]
    MEMBER_ROLE_PRINCIPAL: _ClassVar[MemberRole]
    MEMBER_ROLE_BROKER: _ClassVar[MemberRole]

class ScreeningKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SCREENING_KIND_UNSPECIFIED: _ClassVar[ScreeningKind]
    SCREENING_KIND_NAME: _ClassVar[ScreeningKind]
    SCREENING_KIND_JURISDICTION: _ClassVar[ScreeningKind]

class SanctionKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SANCTION_KIND_UNSPECIFIED: _ClassVar[SanctionKind]
    SANCTION_KIND_WARNING: _ClassVar[SanctionKind]
    SANCTION_KIND_CANCEL_ORDERS: _ClassVar[SanctionKind]
    SANCTION_KIND_SUSPENSION: _ClassVar[SanctionKind]
    SANCTION_KIND_TERMINATION: _ClassVar[SanctionKind]

class SanctionStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SANCTION_STATUS_UNSPECIFIED: _ClassVar[SanctionStatus]
    SANCTION_STATUS_ISSUED: _ClassVar[SanctionStatus]
    SANCTION_STATUS_APPEALED: _ClassVar[SanctionStatus]
    SANCTION_STATUS_ANSWER_OVERDUE: _ClassVar[SanctionStatus]
    SANCTION_STATUS_CONFIRMED: _ClassVar[SanctionStatus]
    SANCTION_STATUS_OVERTURNED: _ClassVar[SanctionStatus]
    SANCTION_STATUS_UNCONTESTED: _ClassVar[SanctionStatus]
MEMBER_STATE_UNSPECIFIED: MemberState
MEMBER_STATE_APPLIED: MemberState
MEMBER_STATE_ADMITTED: MemberState
MEMBER_STATE_REJECTED: MemberState
MEMBER_STATE_SUSPENDED: MemberState
MEMBER_STATE_RESIGNED: MemberState
MEMBER_STATE_TERMINATED: MemberState
CLIENT_CATEGORY_UNSPECIFIED: ClientCategory
CLIENT_CATEGORY_PROFESSIONAL: ClientCategory
CLIENT_CATEGORY_RETAIL: ClientCategory
MEMBER_ROLE_UNSPECIFIED: MemberRole
MEMBER_ROLE_PRINCIPAL: MemberRole
MEMBER_ROLE_BROKER: MemberRole
SCREENING_KIND_UNSPECIFIED: ScreeningKind
SCREENING_KIND_NAME: ScreeningKind
SCREENING_KIND_JURISDICTION: ScreeningKind
SANCTION_KIND_UNSPECIFIED: SanctionKind
SANCTION_KIND_WARNING: SanctionKind
SANCTION_KIND_CANCEL_ORDERS: SanctionKind
SANCTION_KIND_SUSPENSION: SanctionKind
SANCTION_KIND_TERMINATION: SanctionKind
SANCTION_STATUS_UNSPECIFIED: SanctionStatus
SANCTION_STATUS_ISSUED: SanctionStatus
SANCTION_STATUS_APPEALED: SanctionStatus
SANCTION_STATUS_ANSWER_OVERDUE: SanctionStatus
SANCTION_STATUS_CONFIRMED: SanctionStatus
SANCTION_STATUS_OVERTURNED: SanctionStatus
SANCTION_STATUS_UNCONTESTED: SanctionStatus

class Member(_message.Message):
    __slots__ = ("member", "state", "reason", "since_time_ns", "type", "legal_name", "jurisdiction", "lei", "regulator_id", "category", "role", "resigning", "balances_frozen", "deposits_withheld", "idle", "persons")
    class PersonsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    SINCE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    LEGAL_NAME_FIELD_NUMBER: _ClassVar[int]
    JURISDICTION_FIELD_NUMBER: _ClassVar[int]
    LEI_FIELD_NUMBER: _ClassVar[int]
    REGULATOR_ID_FIELD_NUMBER: _ClassVar[int]
    CATEGORY_FIELD_NUMBER: _ClassVar[int]
    ROLE_FIELD_NUMBER: _ClassVar[int]
    RESIGNING_FIELD_NUMBER: _ClassVar[int]
    BALANCES_FROZEN_FIELD_NUMBER: _ClassVar[int]
    DEPOSITS_WITHHELD_FIELD_NUMBER: _ClassVar[int]
    IDLE_FIELD_NUMBER: _ClassVar[int]
    PERSONS_FIELD_NUMBER: _ClassVar[int]
    member: str
    state: MemberState
    reason: str
    since_time_ns: int
    type: _accounts_pb2.AccountType
    legal_name: str
    jurisdiction: str
    lei: str
    regulator_id: str
    category: ClientCategory
    role: MemberRole
    resigning: bool
    balances_frozen: bool
    deposits_withheld: bool
    idle: bool
    persons: _containers.ScalarMap[str, str]
    def __init__(self, member: _Optional[str] = ..., state: _Optional[_Union[MemberState, str]] = ..., reason: _Optional[str] = ..., since_time_ns: _Optional[int] = ..., type: _Optional[_Union[_accounts_pb2.AccountType, str]] = ..., legal_name: _Optional[str] = ..., jurisdiction: _Optional[str] = ..., lei: _Optional[str] = ..., regulator_id: _Optional[str] = ..., category: _Optional[_Union[ClientCategory, str]] = ..., role: _Optional[_Union[MemberRole, str]] = ..., resigning: _Optional[bool] = ..., balances_frozen: _Optional[bool] = ..., deposits_withheld: _Optional[bool] = ..., idle: _Optional[bool] = ..., persons: _Optional[_Mapping[str, str]] = ...) -> None: ...

class ApplyForMembershipRequest(_message.Message):
    __slots__ = ("member", "type", "legal_name", "jurisdiction", "lei", "regulator_id", "category", "role")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    LEGAL_NAME_FIELD_NUMBER: _ClassVar[int]
    JURISDICTION_FIELD_NUMBER: _ClassVar[int]
    LEI_FIELD_NUMBER: _ClassVar[int]
    REGULATOR_ID_FIELD_NUMBER: _ClassVar[int]
    CATEGORY_FIELD_NUMBER: _ClassVar[int]
    ROLE_FIELD_NUMBER: _ClassVar[int]
    member: str
    type: _accounts_pb2.AccountType
    legal_name: str
    jurisdiction: str
    lei: str
    regulator_id: str
    category: ClientCategory
    role: MemberRole
    def __init__(self, member: _Optional[str] = ..., type: _Optional[_Union[_accounts_pb2.AccountType, str]] = ..., legal_name: _Optional[str] = ..., jurisdiction: _Optional[str] = ..., lei: _Optional[str] = ..., regulator_id: _Optional[str] = ..., category: _Optional[_Union[ClientCategory, str]] = ..., role: _Optional[_Union[MemberRole, str]] = ...) -> None: ...

class ApplyForMembershipResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class AdmitMemberRequest(_message.Message):
    __slots__ = ("member", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    reason: str
    def __init__(self, member: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class AdmitMemberResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class RejectMemberRequest(_message.Message):
    __slots__ = ("member", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    reason: str
    def __init__(self, member: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class RejectMemberResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class UpdateMemberRequest(_message.Message):
    __slots__ = ("member", "legal_name", "jurisdiction", "lei", "regulator_id", "category", "role", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    LEGAL_NAME_FIELD_NUMBER: _ClassVar[int]
    JURISDICTION_FIELD_NUMBER: _ClassVar[int]
    LEI_FIELD_NUMBER: _ClassVar[int]
    REGULATOR_ID_FIELD_NUMBER: _ClassVar[int]
    CATEGORY_FIELD_NUMBER: _ClassVar[int]
    ROLE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    legal_name: str
    jurisdiction: str
    lei: str
    regulator_id: str
    category: ClientCategory
    role: MemberRole
    reason: str
    def __init__(self, member: _Optional[str] = ..., legal_name: _Optional[str] = ..., jurisdiction: _Optional[str] = ..., lei: _Optional[str] = ..., regulator_id: _Optional[str] = ..., category: _Optional[_Union[ClientCategory, str]] = ..., role: _Optional[_Union[MemberRole, str]] = ..., reason: _Optional[str] = ...) -> None: ...

class UpdateMemberResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class SuspendMemberRequest(_message.Message):
    __slots__ = ("member", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    reason: str
    def __init__(self, member: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class SuspendMemberResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class RequestSuspensionRequest(_message.Message):
    __slots__ = ("member", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    reason: str
    def __init__(self, member: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class RequestSuspensionResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ReinstateMemberRequest(_message.Message):
    __slots__ = ("member", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    reason: str
    def __init__(self, member: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class ReinstateMemberResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class TerminateMemberRequest(_message.Message):
    __slots__ = ("member", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    reason: str
    def __init__(self, member: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class TerminateMemberResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ResignRequest(_message.Message):
    __slots__ = ("member", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    reason: str
    def __init__(self, member: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class ResignResponse(_message.Message):
    __slots__ = ("refusal", "outstanding")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    OUTSTANDING_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    outstanding: str
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., outstanding: _Optional[str] = ...) -> None: ...

class RefuseResignationRequest(_message.Message):
    __slots__ = ("member", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    reason: str
    def __init__(self, member: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class RefuseResignationResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class FreezeBalancesRequest(_message.Message):
    __slots__ = ("member", "release", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    release: bool
    reason: str
    def __init__(self, member: _Optional[str] = ..., release: _Optional[bool] = ..., reason: _Optional[str] = ...) -> None: ...

class FreezeBalancesResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class WithholdDepositsRequest(_message.Message):
    __slots__ = ("member", "release", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    release: bool
    reason: str
    def __init__(self, member: _Optional[str] = ..., release: _Optional[bool] = ..., reason: _Optional[str] = ...) -> None: ...

class WithholdDepositsResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class CloseMemberPositionsRequest(_message.Message):
    __slots__ = ("member", "reason")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    member: str
    reason: str
    def __init__(self, member: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class CloseMemberPositionsResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ListMembersRequest(_message.Message):
    __slots__ = ("member", "state", "idle", "page_size", "page_token")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    IDLE_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    member: str
    state: MemberState
    idle: bool
    page_size: int
    page_token: str
    def __init__(self, member: _Optional[str] = ..., state: _Optional[_Union[MemberState, str]] = ..., idle: _Optional[bool] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListMembersResponse(_message.Message):
    __slots__ = ("members", "next_page_token")
    MEMBERS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    members: _containers.RepeatedCompositeFieldContainer[Member]
    next_page_token: str
    def __init__(self, members: _Optional[_Iterable[_Union[Member, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class MemberChange(_message.Message):
    __slots__ = ("time_ns", "change", "state", "rule", "reason", "key_id")
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    KEY_ID_FIELD_NUMBER: _ClassVar[int]
    time_ns: int
    change: str
    state: MemberState
    rule: str
    reason: str
    key_id: str
    def __init__(self, time_ns: _Optional[int] = ..., change: _Optional[str] = ..., state: _Optional[_Union[MemberState, str]] = ..., rule: _Optional[str] = ..., reason: _Optional[str] = ..., key_id: _Optional[str] = ...) -> None: ...

class ListMemberChangesRequest(_message.Message):
    __slots__ = ("member", "page_size", "page_token")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    member: str
    page_size: int
    page_token: str
    def __init__(self, member: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListMemberChangesResponse(_message.Message):
    __slots__ = ("changes", "next_page_token")
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    changes: _containers.RepeatedCompositeFieldContainer[MemberChange]
    next_page_token: str
    def __init__(self, changes: _Optional[_Iterable[_Union[MemberChange, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class AuthorisePersonRequest(_message.Message):
    __slots__ = ("member", "person", "legal_name")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    PERSON_FIELD_NUMBER: _ClassVar[int]
    LEGAL_NAME_FIELD_NUMBER: _ClassVar[int]
    member: str
    person: str
    legal_name: str
    def __init__(self, member: _Optional[str] = ..., person: _Optional[str] = ..., legal_name: _Optional[str] = ...) -> None: ...

class AuthorisePersonResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class WithdrawPersonRequest(_message.Message):
    __slots__ = ("member", "person")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    PERSON_FIELD_NUMBER: _ClassVar[int]
    member: str
    person: str
    def __init__(self, member: _Optional[str] = ..., person: _Optional[str] = ...) -> None: ...

class WithdrawPersonResponse(_message.Message):
    __slots__ = ("refusal", "keys_revoked")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    KEYS_REVOKED_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    keys_revoked: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., keys_revoked: _Optional[int] = ...) -> None: ...

class Screening(_message.Message):
    __slots__ = ("kind", "value", "note")
    KIND_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    kind: ScreeningKind
    value: str
    note: str
    def __init__(self, kind: _Optional[_Union[ScreeningKind, str]] = ..., value: _Optional[str] = ..., note: _Optional[str] = ...) -> None: ...

class SetScreeningRequest(_message.Message):
    __slots__ = ("kind", "value", "note", "remove")
    KIND_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELD_NUMBER: _ClassVar[int]
    kind: ScreeningKind
    value: str
    note: str
    remove: bool
    def __init__(self, kind: _Optional[_Union[ScreeningKind, str]] = ..., value: _Optional[str] = ..., note: _Optional[str] = ..., remove: _Optional[bool] = ...) -> None: ...

class SetScreeningResponse(_message.Message):
    __slots__ = ("refusal", "members")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    MEMBERS_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    members: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., members: _Optional[_Iterable[str]] = ...) -> None: ...

class ListScreeningsRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListScreeningsResponse(_message.Message):
    __slots__ = ("screenings", "next_page_token")
    SCREENINGS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    screenings: _containers.RepeatedCompositeFieldContainer[Screening]
    next_page_token: str
    def __init__(self, screenings: _Optional[_Iterable[_Union[Screening, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class SetRetailAccessRequest(_message.Message):
    __slots__ = ("symbol", "closed")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    CLOSED_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    closed: bool
    def __init__(self, symbol: _Optional[str] = ..., closed: _Optional[bool] = ...) -> None: ...

class SetRetailAccessResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class AlgorithmId(_message.Message):
    __slots__ = ("algorithm_id", "member", "description", "issued_time_ns")
    ALGORITHM_ID_FIELD_NUMBER: _ClassVar[int]
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    ISSUED_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    algorithm_id: str
    member: str
    description: str
    issued_time_ns: int
    def __init__(self, algorithm_id: _Optional[str] = ..., member: _Optional[str] = ..., description: _Optional[str] = ..., issued_time_ns: _Optional[int] = ...) -> None: ...

class IssueAlgorithmIdRequest(_message.Message):
    __slots__ = ("member", "description")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    member: str
    description: str
    def __init__(self, member: _Optional[str] = ..., description: _Optional[str] = ...) -> None: ...

class IssueAlgorithmIdResponse(_message.Message):
    __slots__ = ("refusal", "algorithm_id")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    ALGORITHM_ID_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    algorithm_id: str
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., algorithm_id: _Optional[str] = ...) -> None: ...

class RevokeAlgorithmIdRequest(_message.Message):
    __slots__ = ("algorithm_id", "reason")
    ALGORITHM_ID_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    algorithm_id: str
    reason: str
    def __init__(self, algorithm_id: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class RevokeAlgorithmIdResponse(_message.Message):
    __slots__ = ("refusal",)
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ...) -> None: ...

class ListAlgorithmIdsRequest(_message.Message):
    __slots__ = ("member", "page_size", "page_token")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    member: str
    page_size: int
    page_token: str
    def __init__(self, member: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListAlgorithmIdsResponse(_message.Message):
    __slots__ = ("algorithms", "next_page_token")
    ALGORITHMS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    algorithms: _containers.RepeatedCompositeFieldContainer[AlgorithmId]
    next_page_token: str
    def __init__(self, algorithms: _Optional[_Iterable[_Union[AlgorithmId, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class SetDeadManSwitchRequest(_message.Message):
    __slots__ = ("account", "timeout_ns")
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    TIMEOUT_NS_FIELD_NUMBER: _ClassVar[int]
    account: str
    timeout_ns: int
    def __init__(self, account: _Optional[str] = ..., timeout_ns: _Optional[int] = ...) -> None: ...

class SetDeadManSwitchResponse(_message.Message):
    __slots__ = ("refusal", "due_time_ns")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    DUE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    due_time_ns: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., due_time_ns: _Optional[int] = ...) -> None: ...

class GetDeadManSwitchRequest(_message.Message):
    __slots__ = ("account",)
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    account: str
    def __init__(self, account: _Optional[str] = ...) -> None: ...

class GetDeadManSwitchResponse(_message.Message):
    __slots__ = ("due_time_ns",)
    DUE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    due_time_ns: int
    def __init__(self, due_time_ns: _Optional[int] = ...) -> None: ...

class Sanction(_message.Message):
    __slots__ = ("sanction_id", "member", "kind", "status", "rule", "reason", "case_id", "issued_time_ns", "appeal_by_time_ns", "grounds", "answer_by_time_ns", "answer")
    SANCTION_ID_FIELD_NUMBER: _ClassVar[int]
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    ISSUED_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    APPEAL_BY_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    GROUNDS_FIELD_NUMBER: _ClassVar[int]
    ANSWER_BY_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    sanction_id: int
    member: str
    kind: SanctionKind
    status: SanctionStatus
    rule: str
    reason: str
    case_id: int
    issued_time_ns: int
    appeal_by_time_ns: int
    grounds: str
    answer_by_time_ns: int
    answer: str
    def __init__(self, sanction_id: _Optional[int] = ..., member: _Optional[str] = ..., kind: _Optional[_Union[SanctionKind, str]] = ..., status: _Optional[_Union[SanctionStatus, str]] = ..., rule: _Optional[str] = ..., reason: _Optional[str] = ..., case_id: _Optional[int] = ..., issued_time_ns: _Optional[int] = ..., appeal_by_time_ns: _Optional[int] = ..., grounds: _Optional[str] = ..., answer_by_time_ns: _Optional[int] = ..., answer: _Optional[str] = ...) -> None: ...

class IssueSanctionRequest(_message.Message):
    __slots__ = ("member", "kind", "reason", "case_id")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    CASE_ID_FIELD_NUMBER: _ClassVar[int]
    member: str
    kind: SanctionKind
    reason: str
    case_id: int
    def __init__(self, member: _Optional[str] = ..., kind: _Optional[_Union[SanctionKind, str]] = ..., reason: _Optional[str] = ..., case_id: _Optional[int] = ...) -> None: ...

class IssueSanctionResponse(_message.Message):
    __slots__ = ("refusal", "sanction")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    SANCTION_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    sanction: Sanction
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., sanction: _Optional[_Union[Sanction, _Mapping]] = ...) -> None: ...

class AppealSanctionRequest(_message.Message):
    __slots__ = ("member", "sanction_id", "grounds")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    SANCTION_ID_FIELD_NUMBER: _ClassVar[int]
    GROUNDS_FIELD_NUMBER: _ClassVar[int]
    member: str
    sanction_id: int
    grounds: str
    def __init__(self, member: _Optional[str] = ..., sanction_id: _Optional[int] = ..., grounds: _Optional[str] = ...) -> None: ...

class AppealSanctionResponse(_message.Message):
    __slots__ = ("refusal", "sanction")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    SANCTION_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    sanction: Sanction
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., sanction: _Optional[_Union[Sanction, _Mapping]] = ...) -> None: ...

class DecideAppealRequest(_message.Message):
    __slots__ = ("sanction_id", "overturn", "reason")
    SANCTION_ID_FIELD_NUMBER: _ClassVar[int]
    OVERTURN_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    sanction_id: int
    overturn: bool
    reason: str
    def __init__(self, sanction_id: _Optional[int] = ..., overturn: _Optional[bool] = ..., reason: _Optional[str] = ...) -> None: ...

class DecideAppealResponse(_message.Message):
    __slots__ = ("refusal", "sanction")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    SANCTION_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    sanction: Sanction
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., sanction: _Optional[_Union[Sanction, _Mapping]] = ...) -> None: ...

class ListSanctionsRequest(_message.Message):
    __slots__ = ("member", "status", "page_size", "page_token")
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    member: str
    status: SanctionStatus
    page_size: int
    page_token: str
    def __init__(self, member: _Optional[str] = ..., status: _Optional[_Union[SanctionStatus, str]] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListSanctionsResponse(_message.Message):
    __slots__ = ("sanctions", "next_page_token")
    SANCTIONS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    sanctions: _containers.RepeatedCompositeFieldContainer[Sanction]
    next_page_token: str
    def __init__(self, sanctions: _Optional[_Iterable[_Union[Sanction, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...
