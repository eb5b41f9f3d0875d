"""A request, from the text that a scenario gives for its fields."""

from collections.abc import Mapping
from functools import cache
from typing import Any, Final

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from kaisho.routes import Route, routes
from kaisho_domain import times
from kaisho_domain.refusals import Malformed, shown
from kaisho_sim.scenario.document import Node, nearest

_TRUTHS: Final = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@cache
def calls() -> dict[str, Route]:
    """The calls that a scenario can make, by their lower-case names."""
    return {
        route.method.name.lower(): route
        for route in routes().values()
        if not route.method.client_streaming and not route.method.server_streaming
    }


def request(method: str, fields: Mapping[str, Node | None], **texts: str) -> Message:
    """A call's request, from those of these fields that were given, and from texts that are known to be sound."""
    message = calls()[method.lower()].request()
    for name, text in texts.items():
        setattr(message, name, text)
    fill(message, fields)
    return message


def fill(message: Message, fields: Mapping[str, Node | None]) -> None:
    for name, node in fields.items():
        if node is None:
            continue
        field, target = message.DESCRIPTOR.fields_by_name[name], getattr(message, name)
        nested = field.message_type
        if nested is not None and nested.GetOptions().map_entry:
            target.update(
                {key: _scalar(nested.fields_by_name["value"], each) for key, each in node.entries(name).items()}
            )
        elif nested is not None:
            for each in node.items(name) if field.is_repeated else [node]:
                fill(target.add() if field.is_repeated else target, each.fields(name, nested.fields_by_name))
        elif field.is_repeated:
            target.extend(_scalar(field, each) for each in node.items(name))
        else:
            try:
                setattr(message, name, _scalar(field, node))
            except (ValueError, OverflowError) as error:
                raise error if isinstance(error, Malformed) else node.error(f"The {name} is out of range.") from None


def _scalar(field: Any, node: Node) -> Any:
    text = node.text(f"The {field.name}")
    if field.type == FieldDescriptor.TYPE_STRING:
        return text
    if field.type == FieldDescriptor.TYPE_BOOL:
        return _chosen(node, _TRUTHS, field.name)
    if field.enum_type is not None:
        prefix = field.enum_type.values[0].name.removesuffix("UNSPECIFIED")
        return _chosen(
            node,
            {each.name.removeprefix(prefix).lower(): each.number for each in field.enum_type.values[1:]},
            field.name,
        )
    try:
        if field.name.endswith("_ns"):
            return times.parse_instant(text) if field.name.endswith("time_ns") else times.parse_duration(text)
        return int(text)
    except Malformed as error:
        raise node.error(str(error)) from None
    except ValueError:
        raise node.error(f"The {field.name} must be a whole number, not {shown(text)}.") from None


def _chosen(node: Node, choices: Mapping[str, Any], what: str) -> Any:
    text = node.text(what).lower()
    if text not in choices:
        raise node.error(f"{shown(text)} is not a valid {what.replace('_', ' ')}{nearest(text, choices)}.")
    return choices[text]


def as_result(message: Message) -> dict[str, Any]:
    """A response in the spelling that requests are written in."""
    result: dict[str, Any] = {}
    for field in message.DESCRIPTOR.fields:
        value, nested = getattr(message, field.name), field.message_type
        if nested is not None and nested.GetOptions().map_entry:
            result[field.name] = {key: _spelled(nested.fields_by_name["value"], value[key]) for key in sorted(value)}
        elif field.is_repeated:
            result[field.name] = [_spelled(field, each) for each in value]
        elif nested is None or message.HasField(field.name):
            result[field.name] = _spelled(field, value)
    return result


def _spelled(field: Any, value: Any) -> Any:
    if field.message_type is not None:
        return as_result(value)
    if field.enum_type is not None:
        prefix = field.enum_type.values[0].name.removesuffix("UNSPECIFIED")
        return field.enum_type.values_by_number[value].name.removeprefix(prefix).lower() if value else ""
    if field.name.endswith("time_ns"):
        return times.instant_text(value) if value else ""
    return value if isinstance(value, bool | str) else value.hex() if isinstance(value, bytes) else str(value)
