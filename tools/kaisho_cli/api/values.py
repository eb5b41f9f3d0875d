"""A field's value, as it is typed and as it is shown."""

import shlex
from collections.abc import Mapping, Sequence
from datetime import UTC, tzinfo
from typing import Any

from google.protobuf.descriptor import FieldDescriptor

from kaisho.spelling import enum_word, enum_words
from kaisho_domain import times
from kaisho_domain.fields import is_map, value_of
from kaisho_domain.refusals import Malformed, shown


def label(name: str) -> str:
    """A field's name without the unit, which people neither type nor read."""
    return name.removesuffix("_ns").removesuffix("_time")


def placeholder(field: Any) -> str:
    if field.enum_type is not None:
        return "{" + ",".join(enum_words(field.enum_type)) + "}"
    if field.name.endswith("_ns"):
        return "TIME" if field.name.endswith("time_ns") else "DURATION"
    if field.message_type is not None:
        return "NAME=VALUE" if is_map(field) else "'NAME=VALUE ...'"
    return str(field.name.rpartition("_")[2].upper())


def assign(message: Any, field: Any, text: str, bare_fields: Mapping[str, Sequence[str]]) -> None:
    """Set a field, or add to a repeated one. `bare_fields` says, by message, which fields need no `name=`."""
    if is_map(field):
        name, equals, value = text.partition("=")
        if not equals:
            raise Malformed(f"{shown(text)} is not NAME=VALUE.")
        entry = field.message_type.fields_by_name
        getattr(message, field.name)[value_of(entry["key"], name)] = value_of(entry["value"], value)
    elif field.message_type is not None:
        inner = getattr(message, field.name)
        _fill(inner.add() if field.is_repeated else inner, text, bare_fields)
    elif field.is_repeated:
        parts = text.split(",") if field.type != FieldDescriptor.TYPE_STRING else [text]
        getattr(message, field.name).extend(value_of(field, part) for part in parts)
    else:
        setattr(message, field.name, value_of(field, text))


def _fill(message: Any, text: str, bare_fields: Mapping[str, Sequence[str]]) -> None:
    """From words such as `buy 10 ABC/USD price=100 post_only`."""
    try:
        words = shlex.split(text)
    except ValueError as error:
        raise Malformed(f"{shown(text)} cannot be split into words: {error}.") from None
    fields = message.DESCRIPTOR.fields_by_name
    named = {spelling: field for field in fields.values() for spelling in (label(field.name), field.name)}
    bare = list(bare_fields.get(message.DESCRIPTOR.name, fields))
    message.SetInParent()
    for word in words:
        name, equals, value = word.partition("=")
        field = named.get(name.replace("-", "_"))
        if field is not None and (equals or field.type == FieldDescriptor.TYPE_BOOL):
            assign(message, field, value if equals else "true", bare_fields)
            bare = [each for each in bare if each != field.name]
        elif bare and not equals:
            assign(message, fields[bare.pop(0)], word, bare_fields)
        else:
            raise Malformed(f"{shown(word)} is not NAME=VALUE with one of {', '.join(map(label, fields))}.")


def text_of(message: Any, field: Any, zone: tzinfo = UTC) -> str:
    """A field on one line; empty if it holds "none"."""
    value = getattr(message, field.name)
    if is_map(field):
        return " ".join(f"{name}={value[name]}" for name in sorted(value))
    if field.is_repeated:
        return ("; " if field.message_type else ", ").join(_one(field, each, zone) for each in value)
    return "" if field.has_presence and not message.HasField(field.name) else _one(field, value, zone)


def line_of(message: Any, zone: tzinfo = UTC) -> str:
    """Whatever is set, as `name=value`."""
    pairs = ((label(field.name), text_of(message, field, zone)) for field, _ in message.ListFields())
    return " ".join(f"{name}=({text})" if " " in text else f"{name}={text}" for name, text in pairs)


def _one(field: Any, value: Any, zone: tzinfo) -> str:
    if field.message_type is not None:
        return line_of(value, zone)
    if field.enum_type is not None:
        return enum_word(field.enum_type, value)
    if field.name.endswith("time_ns"):
        return times.instant_text(value, zone) if value else ""
    if field.name.endswith("_ns"):
        return times.duration_text(value)
    return str(value).lower() if isinstance(value, bool) else str(value)
