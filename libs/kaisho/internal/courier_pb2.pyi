from kaisho.custodian.v1 import custodian_pb2 as _custodian_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GetErrandsRequest(_message.Message):
    __slots__ = ("after_number",)
    AFTER_NUMBER_FIELD_NUMBER: _ClassVar[int]
    after_number: int
    def __init__(self, after_number: _Optional[int] = ...) -> None: ...

class GetErrandsResponse(_message.Message):
    __slots__ = ("venue", "instructions", "to_acknowledge", "to_reconcile", "reconciled_reference")
    VENUE_FIELD_NUMBER: _ClassVar[int]
    INSTRUCTIONS_FIELD_NUMBER: _ClassVar[int]
    TO_ACKNOWLEDGE_FIELD_NUMBER: _ClassVar[int]
    TO_RECONCILE_FIELD_NUMBER: _ClassVar[int]
    RECONCILED_REFERENCE_FIELD_NUMBER: _ClassVar[int]
    venue: str
    instructions: _containers.RepeatedCompositeFieldContainer[_custodian_pb2.Instruction]
    to_acknowledge: _containers.RepeatedScalarFieldContainer[int]
    to_reconcile: _containers.RepeatedScalarFieldContainer[int]
    reconciled_reference: int
    def __init__(self, venue: _Optional[str] = ..., instructions: _Optional[_Iterable[_Union[_custodian_pb2.Instruction, _Mapping]]] = ..., to_acknowledge: _Optional[_Iterable[int]] = ..., to_reconcile: _Optional[_Iterable[int]] = ..., reconciled_reference: _Optional[int] = ...) -> None: ...

class RecordAnswersRequest(_message.Message):
    __slots__ = ("outcomes", "acknowledged", "statement", "expected")
    OUTCOMES_FIELD_NUMBER: _ClassVar[int]
    ACKNOWLEDGED_FIELD_NUMBER: _ClassVar[int]
    STATEMENT_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_FIELD_NUMBER: _ClassVar[int]
    outcomes: _custodian_pb2.InstructResponse
    acknowledged: _containers.RepeatedScalarFieldContainer[int]
    statement: _custodian_pb2.ListTransfersResponse
    expected: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, outcomes: _Optional[_Union[_custodian_pb2.InstructResponse, _Mapping]] = ..., acknowledged: _Optional[_Iterable[int]] = ..., statement: _Optional[_Union[_custodian_pb2.ListTransfersResponse, _Mapping]] = ..., expected: _Optional[_Iterable[int]] = ...) -> None: ...
