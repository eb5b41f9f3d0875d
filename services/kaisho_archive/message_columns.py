"""A table's protobuf messages as Arrow columns that need no Kaisho code to read, and back again.

Amounts become decimals, enums their names, messages structs, and repeated fields lists. Empty amounts and absent
messages become nulls.
"""

from collections.abc import Sequence
from itertools import accumulate, chain, islice
from operator import attrgetter
from typing import Any, Final

import pyarrow as pa
from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.message import Message
from pyarrow import compute

from kaisho_domain import money
from kaisho_runtime.history import Table

# The most that Parquet readers commonly take.
_PRECISION: Final = 38
_PLAIN: Final = {FieldDescriptor.TYPE_STRING: pa.string(), FieldDescriptor.TYPE_BOOL: pa.bool_()}


class MessageColumns:
    def __init__(self, table: Table) -> None:
        self._kind = table.message
        self._scales = dict.fromkeys(table.decimals.split(), money.DECIMALS)
        self._scales |= dict.fromkeys(table.rates.split(), money.RATE_DECIMALS)
        self._lossy = False

    def columns(self, messages: Sequence[Message]) -> tuple[dict[str, Any], bool]:
        """Also whether some value could not be held as it is, and so became null."""
        self._lossy = False
        return self._struct(self._kind.DESCRIPTOR, messages), self._lossy

    def messages(self, rows: pa.Table) -> list[Message]:
        names = [field.name for field in self._kind.DESCRIPTOR.fields if field.name in rows.column_names]
        columns = [rows[name].combine_chunks() for name in names]
        return [self._kind(**fields) for fields in _structs(names, columns)]

    def _struct(self, descriptor: Descriptor | Any, messages: Sequence[Any]) -> dict[str, Any]:
        return {field.name: self._column(field, messages) for field in descriptor.fields}

    def _column(self, field: FieldDescriptor, messages: Sequence[Any]) -> Any:
        values = list(map(attrgetter(field.name), messages))
        if field.message_type is not None and field.message_type.GetOptions().map_entry:
            return pa.array([sorted(each.items()) for each in values], pa.map_(pa.string(), pa.string()))
        if field.is_repeated:
            offsets = pa.array(accumulate(map(len, values), initial=0), pa.int32())
            return pa.ListArray.from_arrays(offsets, self._values(field, list(chain.from_iterable(values))))
        if field.has_presence:
            return self._values(field, values, absent=[not each.HasField(field.name) for each in messages])
        return self._values(field, values)

    def _values(self, field: FieldDescriptor, values: list[Any], absent: list[bool] | None = None) -> Any:
        mask = None if absent is None else pa.array(absent, pa.bool_())
        if field.message_type is not None:
            children = self._struct(field.message_type, values)
            return pa.StructArray.from_arrays(list(children.values()), list(children), mask=mask)
        if field.enum_type is not None:
            names = {each.number: each.name for each in field.enum_type.values}
            column: Any = pa.array(list(map(names.get, values)), pa.string())
            self._lossy |= column.null_count > 0
        elif field.name in self._scales:
            column = self._decimals(pa.array(values, pa.string()), self._scales[field.name])
        else:
            column = pa.array(values, _PLAIN.get(field.type, pa.int64()))
        return column if mask is None else compute.if_else(mask, pa.scalar(None, column.type), column)

    def _decimals(self, texts: Any, scale: int) -> Any:
        """Only a number that is spelt in its shortest way can be spelt again from its value."""
        coded = texts.dictionary_encode()
        whole, fraction = rf"[1-9]\d{{0,{_PRECISION - scale - 1}}}", rf"\.\d{{0,{scale - 1}}}[1-9]"
        fits = compute.match_substring_regex(coded.dictionary, rf"^(0|-?{whole}({fraction})?|-?0{fraction})$")
        held: Any = compute.if_else(fits, coded.dictionary, pa.scalar(None, pa.string()))
        self._lossy |= held.null_count > (coded.dictionary.index("").as_py() >= 0)
        return held.cast(pa.decimal128(_PRECISION, scale)).take(coded.indices)


def _structs(names: Sequence[str], columns: Sequence[Any]) -> list[dict[str, Any]]:
    return [dict(zip(names, row, strict=True)) for row in zip(*map(_field_values, columns), strict=True)]


def _field_values(column: Any) -> list[Any]:
    """What a message's constructor takes for each row. It passes over None."""
    if column.null_count == len(column):
        return [None] * len(column)
    if pa.types.is_decimal(column.type):
        coded = column.dictionary_encode()
        texts = [f"{each:f}".rstrip("0").rstrip(".") for each in coded.dictionary.to_pylist()]
        return [None if index is None else texts[index] for index in coded.indices.to_pylist()]
    if pa.types.is_struct(column.type):
        structs = _structs([field.name for field in column.type], column.flatten())
        return [each if valid else None for each, valid in zip(structs, column.is_valid().to_pylist(), strict=True)]
    if pa.types.is_map(column.type):
        return [dict(each or ()) for each in column.to_pylist()]
    if pa.types.is_list(column.type):
        items = iter(_field_values(column.flatten()))
        return [list(islice(items, length or 0)) for length in column.value_lengths().to_pylist()]
    values: list[Any] = column.to_pylist()
    return values
