"""A request, from the text that a scenario gives for its fields."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from google.protobuf.message import Message

from kaisho.routes import Route, routes
from kaisho.spelling import enum_word
from kaisho_domain import times
from kaisho_domain.fields import is_map, value_of
from kaisho_domain.refusals import Malformed
from kaisho_sim.scenario.document import Node


@cache
def calls() -> dict[str, Route]:
    """The calls that a scenario can make, by their lower-case names."""
    return {
        route.method.name.lower(): route
        for route in routes().values()
        if not route.method.client_streaming and not route.method.server_streaming
    }


def request(method: str, fields: Mapping[str, Node | None], **texts: str) -> Message:
    """A call's request, from those of these fields that were given, and from texts that are known to be valid."""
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
        nested: Any = field.message_type
        if is_map(field):
            target.update(
                {key: _scalar(nested.fields_by_name["value"], each) for key, each in node.entries(name).items()}
            )
        elif nested is not None:
            for each in node.items(name) if field.is_repeated else [node]:
                fill(target.add() if field.is_repeated else target, each.fields(name, nested.fields_by_name))
        elif field.is_repeated:
            target.extend(_scalar(field, each) for each in node.items(name))
        else:
            setattr(message, name, _scalar(field, node))


def _scalar(field: Any, node: Node) -> Any:
    text = node.text(f"The {field.name}")
    try:
        return value_of(field, text)
    except Malformed as error:
        raise node.error(f"{field.name}: {error}") from None


def as_result(message: Message) -> dict[str, Any]:
    """A response in the spelling that requests are written in."""
    result: dict[str, Any] = {}
    for field in message.DESCRIPTOR.fields:
        value = getattr(message, field.name)
        nested: Any = field.message_type
        if is_map(field):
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
        return enum_word(field.enum_type, value)
    if field.name.endswith("time_ns"):
        return times.instant_text(value) if value else ""
    return value if isinstance(value, bool | str) else value.hex() if isinstance(value, bytes) else str(value)
