from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Instruction(_message.Message):
    __slots__ = ("number", "attempt", "payer", "payee", "asset", "amount", "top_up")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    ATTEMPT_FIELD_NUMBER: _ClassVar[int]
    PAYER_FIELD_NUMBER: _ClassVar[int]
    PAYEE_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    TOP_UP_FIELD_NUMBER: _ClassVar[int]
    number: int
    attempt: int
    payer: str
    payee: str
    asset: str
    amount: str
    top_up: str
    def __init__(self, number: _Optional[int] = ..., attempt: _Optional[int] = ..., payer: _Optional[str] = ..., payee: _Optional[str] = ..., asset: _Optional[str] = ..., amount: _Optional[str] = ..., top_up: _Optional[str] = ...) -> None: ...

class Transfer(_message.Message):
    __slots__ = ("reference", "instruction", "acknowledged")
    REFERENCE_FIELD_NUMBER: _ClassVar[int]
    INSTRUCTION_FIELD_NUMBER: _ClassVar[int]
    ACKNOWLEDGED_FIELD_NUMBER: _ClassVar[int]
    reference: int
    instruction: Instruction
    acknowledged: bool
    def __init__(self, reference: _Optional[int] = ..., instruction: _Optional[_Union[Instruction, _Mapping]] = ..., acknowledged: _Optional[bool] = ...) -> None: ...

class Rejection(_message.Message):
    __slots__ = ("number", "attempt", "reason", "payer_short")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    ATTEMPT_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    PAYER_SHORT_FIELD_NUMBER: _ClassVar[int]
    number: int
    attempt: int
    reason: str
    payer_short: bool
    def __init__(self, number: _Optional[int] = ..., attempt: _Optional[int] = ..., reason: _Optional[str] = ..., payer_short: _Optional[bool] = ...) -> None: ...

class InstructRequest(_message.Message):
    __slots__ = ("venue", "instructions")
    VENUE_FIELD_NUMBER: _ClassVar[int]
    INSTRUCTIONS_FIELD_NUMBER: _ClassVar[int]
    venue: str
    instructions: _containers.RepeatedCompositeFieldContainer[Instruction]
    def __init__(self, venue: _Optional[str] = ..., instructions: _Optional[_Iterable[_Union[Instruction, _Mapping]]] = ...) -> None: ...

class InstructResponse(_message.Message):
    __slots__ = ("confirmations", "rejections")
    CONFIRMATIONS_FIELD_NUMBER: _ClassVar[int]
    REJECTIONS_FIELD_NUMBER: _ClassVar[int]
    confirmations: _containers.RepeatedCompositeFieldContainer[Transfer]
    rejections: _containers.RepeatedCompositeFieldContainer[Rejection]
    def __init__(self, confirmations: _Optional[_Iterable[_Union[Transfer, _Mapping]]] = ..., rejections: _Optional[_Iterable[_Union[Rejection, _Mapping]]] = ...) -> None: ...

class AcknowledgeRequest(_message.Message):
    __slots__ = ("venue", "numbers")
    VENUE_FIELD_NUMBER: _ClassVar[int]
    NUMBERS_FIELD_NUMBER: _ClassVar[int]
    venue: str
    numbers: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, venue: _Optional[str] = ..., numbers: _Optional[_Iterable[int]] = ...) -> None: ...

class AcknowledgeResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListTransfersRequest(_message.Message):
    __slots__ = ("venue", "after_reference")
    VENUE_FIELD_NUMBER: _ClassVar[int]
    AFTER_REFERENCE_FIELD_NUMBER: _ClassVar[int]
    venue: str
    after_reference: int
    def __init__(self, venue: _Optional[str] = ..., after_reference: _Optional[int] = ...) -> None: ...

class ListTransfersResponse(_message.Message):
    __slots__ = ("transfers", "more")
    TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    MORE_FIELD_NUMBER: _ClassVar[int]
    transfers: _containers.RepeatedCompositeFieldContainer[Transfer]
    more: bool
    def __init__(self, transfers: _Optional[_Iterable[_Union[Transfer, _Mapping]]] = ..., more: _Optional[bool] = ...) -> None: ...
