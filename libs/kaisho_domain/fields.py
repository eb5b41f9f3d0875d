"""A request's field, from the text that a person types for it on the command line or in a scenario."""

import re
from difflib import get_close_matches
from typing import Any, Final

from google.protobuf.descriptor import FieldDescriptor

from kaisho.spelling import enum_number, enum_words
from kaisho_domain import times
from kaisho_domain.refusals import Malformed, shown

_TRUTHS: Final = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_RANGES: Final = {
    FieldDescriptor.CPPTYPE_INT32: (-(2**31), 2**31 - 1),
    FieldDescriptor.CPPTYPE_INT64: (-(2**63), 2**63 - 1),
    FieldDescriptor.CPPTYPE_UINT32: (0, 2**32 - 1),
    FieldDescriptor.CPPTYPE_UINT64: (0, 2**64 - 1),
}


def is_map(field: Any) -> bool:
    return field.message_type is not None and field.message_type.GetOptions().map_entry


def value_of(field: Any, text: str) -> Any:
    """For any field but a message."""
    if field.enum_type is not None:
        return _enum(field.enum_type, text)
    if field.name.endswith("_ns"):
        return times.parse_instant(text) if field.name.endswith("time_ns") else times.parse_duration(text)
    if field.type == FieldDescriptor.TYPE_STRING:
        if re.search("[\ud800-\udfff]", text):
            raise Malformed(f"{shown(text)} is not valid text in this terminal's encoding.")
        return text
    if field.type == FieldDescriptor.TYPE_BOOL:
        if text.lower() not in _TRUTHS:
            raise Malformed(f"{shown(text)} is not true or false.")
        return _TRUTHS[text.lower()]
    least, most = _RANGES[field.cpp_type]
    if not re.fullmatch("-?[0-9]{1,20}", text) or not least <= int(text) <= most:
        raise Malformed(f"{shown(text)} is not a whole number from {least} to {most}.")
    return int(text)


def _enum(enum: Any, text: str) -> int:
    try:
        return enum_number(enum, text)
    except ValueError:
        near = get_close_matches(text[:100].lower(), enum_words(enum), 1)
        hint = f"; the nearest is {near[0]!r}" if near else ""
        raise Malformed(f"{shown(text)} is not one of {', '.join(enum_words(enum))}{hint}.") from None
