from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class RowRange(_message.Message):
    __slots__ = ("owner", "start", "count", "first_key", "last_key", "first_time_ns", "last_time_ns")
    OWNER_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    FIRST_KEY_FIELD_NUMBER: _ClassVar[int]
    LAST_KEY_FIELD_NUMBER: _ClassVar[int]
    FIRST_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    LAST_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    owner: _containers.RepeatedScalarFieldContainer[str]
    start: int
    count: int
    first_key: int
    last_key: int
    first_time_ns: int
    last_time_ns: int
    def __init__(self, owner: _Optional[_Iterable[str]] = ..., start: _Optional[int] = ..., count: _Optional[int] = ..., first_key: _Optional[int] = ..., last_key: _Optional[int] = ..., first_time_ns: _Optional[int] = ..., last_time_ns: _Optional[int] = ...) -> None: ...

class ArchivedFile(_message.Message):
    __slots__ = ("path", "sha256", "table", "ranges")
    PATH_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    TABLE_FIELD_NUMBER: _ClassVar[int]
    RANGES_FIELD_NUMBER: _ClassVar[int]
    path: str
    sha256: bytes
    table: str
    ranges: _containers.RepeatedCompositeFieldContainer[RowRange]
    def __init__(self, path: _Optional[str] = ..., sha256: _Optional[bytes] = ..., table: _Optional[str] = ..., ranges: _Optional[_Iterable[_Union[RowRange, _Mapping]]] = ...) -> None: ...

class Segment(_message.Message):
    __slots__ = ("format", "log", "number", "after", "position", "hash", "time_ns", "start", "records", "tables", "checkpoint", "checkpoint_segment", "checkpoint_bytes", "bytes_since_checkpoint", "salvaged", "salvaging", "tags")
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    LOG_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    HASH_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    RECORDS_FIELD_NUMBER: _ClassVar[int]
    TABLES_FIELD_NUMBER: _ClassVar[int]
    CHECKPOINT_FIELD_NUMBER: _ClassVar[int]
    CHECKPOINT_SEGMENT_FIELD_NUMBER: _ClassVar[int]
    CHECKPOINT_BYTES_FIELD_NUMBER: _ClassVar[int]
    BYTES_SINCE_CHECKPOINT_FIELD_NUMBER: _ClassVar[int]
    SALVAGED_FIELD_NUMBER: _ClassVar[int]
    SALVAGING_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    format: int
    log: str
    number: int
    after: int
    position: int
    hash: bytes
    time_ns: int
    start: int
    records: ArchivedFile
    tables: _containers.RepeatedCompositeFieldContainer[ArchivedFile]
    checkpoint: ArchivedFile
    checkpoint_segment: int
    checkpoint_bytes: int
    bytes_since_checkpoint: int
    salvaged: int
    salvaging: bool
    tags: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, format: _Optional[int] = ..., log: _Optional[str] = ..., number: _Optional[int] = ..., after: _Optional[int] = ..., position: _Optional[int] = ..., hash: _Optional[bytes] = ..., time_ns: _Optional[int] = ..., start: _Optional[int] = ..., records: _Optional[_Union[ArchivedFile, _Mapping]] = ..., tables: _Optional[_Iterable[_Union[ArchivedFile, _Mapping]]] = ..., checkpoint: _Optional[_Union[ArchivedFile, _Mapping]] = ..., checkpoint_segment: _Optional[int] = ..., checkpoint_bytes: _Optional[int] = ..., bytes_since_checkpoint: _Optional[int] = ..., salvaged: _Optional[int] = ..., salvaging: _Optional[bool] = ..., tags: _Optional[_Iterable[int]] = ...) -> None: ...

class ArchiveProgress(_message.Message):
    __slots__ = ("segments", "start", "position", "cut", "salvaging")
    SEGMENTS_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    CUT_FIELD_NUMBER: _ClassVar[int]
    SALVAGING_FIELD_NUMBER: _ClassVar[int]
    segments: int
    start: int
    position: int
    cut: int
    salvaging: bool
    def __init__(self, segments: _Optional[int] = ..., start: _Optional[int] = ..., position: _Optional[int] = ..., cut: _Optional[int] = ..., salvaging: _Optional[bool] = ...) -> None: ...

class ArchivedRecord(_message.Message):
    __slots__ = ("position", "hash", "encoded")
    POSITION_FIELD_NUMBER: _ClassVar[int]
    HASH_FIELD_NUMBER: _ClassVar[int]
    ENCODED_FIELD_NUMBER: _ClassVar[int]
    position: int
    hash: bytes
    encoded: bytes
    def __init__(self, position: _Optional[int] = ..., hash: _Optional[bytes] = ..., encoded: _Optional[bytes] = ...) -> None: ...

class ReadRecordsRequest(_message.Message):
    __slots__ = ("log", "after", "tags")
    LOG_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    log: str
    after: int
    tags: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, log: _Optional[str] = ..., after: _Optional[int] = ..., tags: _Optional[_Iterable[int]] = ...) -> None: ...

class ReadRecordsResponse(_message.Message):
    __slots__ = ("records", "reached")
    RECORDS_FIELD_NUMBER: _ClassVar[int]
    REACHED_FIELD_NUMBER: _ClassVar[int]
    records: _containers.RepeatedCompositeFieldContainer[ArchivedRecord]
    reached: int
    def __init__(self, records: _Optional[_Iterable[_Union[ArchivedRecord, _Mapping]]] = ..., reached: _Optional[int] = ...) -> None: ...

class FieldFilter(_message.Message):
    __slots__ = ("field", "value")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    field: str
    value: str
    def __init__(self, field: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...

class ReadRowsRequest(_message.Message):
    __slots__ = ("log", "through", "count", "table", "owner", "first", "last", "newest_first", "where", "since_time_ns", "until_time_ns", "min_score")
    LOG_FIELD_NUMBER: _ClassVar[int]
    THROUGH_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    TABLE_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    FIRST_FIELD_NUMBER: _ClassVar[int]
    LAST_FIELD_NUMBER: _ClassVar[int]
    NEWEST_FIRST_FIELD_NUMBER: _ClassVar[int]
    WHERE_FIELD_NUMBER: _ClassVar[int]
    SINCE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    MIN_SCORE_FIELD_NUMBER: _ClassVar[int]
    log: str
    through: int
    count: int
    table: str
    owner: _containers.RepeatedScalarFieldContainer[str]
    first: int
    last: int
    newest_first: bool
    where: _containers.RepeatedCompositeFieldContainer[FieldFilter]
    since_time_ns: int
    until_time_ns: int
    min_score: int
    def __init__(self, log: _Optional[str] = ..., through: _Optional[int] = ..., count: _Optional[int] = ..., table: _Optional[str] = ..., owner: _Optional[_Iterable[str]] = ..., first: _Optional[int] = ..., last: _Optional[int] = ..., newest_first: _Optional[bool] = ..., where: _Optional[_Iterable[_Union[FieldFilter, _Mapping]]] = ..., since_time_ns: _Optional[int] = ..., until_time_ns: _Optional[int] = ..., min_score: _Optional[int] = ...) -> None: ...

class ArchivedRow(_message.Message):
    __slots__ = ("key", "message")
    KEY_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    key: int
    message: bytes
    def __init__(self, key: _Optional[int] = ..., message: _Optional[bytes] = ...) -> None: ...

class ReadRowsResponse(_message.Message):
    __slots__ = ("rows",)
    ROWS_FIELD_NUMBER: _ClassVar[int]
    rows: _containers.RepeatedCompositeFieldContainer[ArchivedRow]
    def __init__(self, rows: _Optional[_Iterable[_Union[ArchivedRow, _Mapping]]] = ...) -> None: ...

class GetCheckpointRequest(_message.Message):
    __slots__ = ("log", "before_time_ns")
    LOG_FIELD_NUMBER: _ClassVar[int]
    BEFORE_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    log: str
    before_time_ns: int
    def __init__(self, log: _Optional[str] = ..., before_time_ns: _Optional[int] = ...) -> None: ...

class GetCheckpointResponse(_message.Message):
    __slots__ = ("position", "state")
    POSITION_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    position: int
    state: bytes
    def __init__(self, position: _Optional[int] = ..., state: _Optional[bytes] = ...) -> None: ...
