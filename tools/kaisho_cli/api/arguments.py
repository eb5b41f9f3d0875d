"""A request's fields as a command's arguments and flags."""

import argparse
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Final

from google.protobuf.descriptor import FieldDescriptor

from kaisho.routes import Route
from kaisho.spelling import enum_words
from kaisho_cli.api import values
from kaisho_cli.api.comments import comment_on
from kaisho_cli.api.shortcuts import BARE_FIELDS
from kaisho_domain.fields import is_map
from kaisho_domain.refusals import Malformed

_PAGING: Final = ("page_size", "page_token")
# How the protos say that a field can be left out.
_OPTIONAL: Final = re.compile(r"\b(empty for|empty to|by default|may be left out)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Argument:
    """A field of the request, or of a message inside it."""

    fields: tuple[Any, ...]
    spelling: str

    @property
    def destination(self) -> str:
        return "request." + ".".join(field.name for field in self.fields)


def add_arguments(parser: argparse.ArgumentParser, route: Route, positions: Sequence[str]) -> list[Argument]:
    """`positions` are dotted paths; one that ends in "?" may be left out."""
    leaves = _leaves(route.method.input_type, positions)
    placed = [leaves.pop(path.rstrip("?")) for path in positions]
    added = []
    required = max(
        (index + 1 for index, path in enumerate(positions) if not _is_optional(path, placed[index][-1])), default=0
    )
    for index, fields in enumerate(placed):
        field = fields[-1]
        name, optional = values.label(field.name).upper(), index >= required
        argument = Argument(fields, f"[{name}]" if optional else name)
        count = ("*" if optional else "+") if field.is_repeated else ("?" if optional else None)
        choices = f" One of {', '.join(enum_words(field.enum_type))}." if field.enum_type else ""
        options: dict[str, Any] = {"nargs": count, "metavar": name, "help": _help(field) + choices}
        parser.add_argument(argument.destination, **options)
        added.append(argument)
    for fields in leaves.values():
        added.append(_add_flag(parser, route, fields))
    return added


def request_of(route: Route, added: Sequence[Argument], parsed: argparse.Namespace) -> Any:
    request = route.request()
    for argument in added:
        given = getattr(parsed, argument.destination)
        for text in [] if given is None else given if isinstance(given, list) else [str(given)]:
            message: Any = request
            for field in argument.fields[:-1]:
                message = getattr(message, field.name)
                if field.is_repeated:
                    message = message[0] if message else message.add()
            try:
                values.assign(message, argument.fields[-1], text, BARE_FIELDS)
            except Malformed as error:
                raise Malformed(f"{argument.spelling.strip('[]')}: {error}") from None
    return request


def _leaves(request: Any, positions: Sequence[str]) -> dict[str, tuple[Any, ...]]:
    """A single message inside the request is opened up, and so is a repeated one that a position reaches into."""
    leaves: dict[str, tuple[Any, ...]] = {}
    for field in request.fields:
        opened = field.message_type is not None and (
            not field.is_repeated or any(path.startswith(f"{field.name}.") for path in positions)
        )
        if opened:
            leaves |= {f"{field.name}.{inner.name}": (field, inner) for inner in field.message_type.fields}
        if (not opened or field.is_repeated) and field.name not in _PAGING:
            leaves[field.name] = (field,)
    return leaves


def _add_flag(parser: argparse.ArgumentParser, route: Route, fields: tuple[Any, ...]) -> Argument:
    field = fields[-1]
    name = values.label(field.name)
    # A name that is taken, say by the connection's --address, gives way to one with its owner's in front.
    owner = fields[0].name if len(fields) > 1 else route.call.command.split()[0]
    flags = ("--" + each.replace("_", "-") for each in (name, f"{owner}_{name}"))
    argument = Argument(fields, next(flag for flag in flags if flag not in parser._option_string_actions))
    options: dict[str, Any] = {"dest": argument.destination, "default": None, "help": _help(field)}
    if field.type == FieldDescriptor.TYPE_BOOL and not field.is_repeated:
        options["action"] = argparse.BooleanOptionalAction if field.has_presence else "store_true"
    else:
        options |= {"action": "append" if field.is_repeated else "store", "metavar": values.placeholder(field)}
    parser.add_argument(argument.spelling, **options)
    return argument


def _is_optional(path: str, field: Any) -> bool:
    if re.match(rf"With (neither|no) [^:]*\b{field.name}\b", comment_on(field.containing_type)):
        return True
    return path.endswith("?") or _OPTIONAL.search(comment_on(field)) is not None


def _help(field: Any) -> str:
    parts = [comment_on(field)]
    if field.message_type is not None and not is_map(field):
        parts.append(f"Names: {', '.join(values.label(each.name) for each in field.message_type.fields)}.")
    if field.is_repeated:
        parts.append("May be repeated.")
    return " ".join(filter(None, parts)).replace("%", "%%")
