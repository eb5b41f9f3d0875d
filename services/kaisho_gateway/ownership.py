"""What a key that is bound to a member may name. It works from the descriptors, so a new call is covered unasked."""

from functools import cache
from typing import Any, Final

from google.protobuf.descriptor import Descriptor
from google.protobuf.message import Message
from grpc import StatusCode

from kaisho_domain.refusals import shown
from kaisho_gateway.directory import Directory
from kaisho_gateway.errors import CallError

_OWNED: Final = ("account", "member")


async def check(directory: Directory, member: str, request: Message) -> None:
    accounts, members = named_in(request)
    if others := members - {member}:
        reason = f"This key belongs to {shown(member)}, not {shown(min(others))}."
        raise CallError(StatusCode.PERMISSION_DENIED, reason)
    await directory.check_owns(member, accounts)


def named_in(request: Message) -> tuple[set[str], set[str]]:
    """The accounts and the members in fields of those names, at any depth."""
    named: dict[str, set[str]] = {name: set() for name in _OWNED}
    # A level at a time, each a list of messages of one type: a batch's thousand instructions cost one pass.
    levels: list[list[Any]] = [[request]]
    for messages in levels:
        below: dict[str, list[Any]] = {}
        descriptor = messages[0].DESCRIPTOR
        for name in _OWNED:
            field = descriptor.fields_by_name.get(name)
            if field is not None and field.type == field.TYPE_STRING:
                values = [getattr(message, name) for message in messages]
                named[name].update(*(values if field.is_repeated else [values]))
        if leads := _leads(descriptor):
            for message in messages:
                for field, value in message.ListFields():
                    if field in leads:
                        below.setdefault(field.name, []).extend(leads[field](value))
        levels.extend(below.values())
    return named["account"] - {""}, named["member"] - {""}


@cache
def _leads(descriptor: Descriptor) -> dict[Any, Any]:
    """The fields under which such a name can be, each with the way to list the messages in it."""
    leads: dict[Any, Any] = {}
    for field in descriptor.fields:
        if field.message_type is not None and _can_name(field.message_type):
            if field.message_type.GetOptions().map_entry:
                leads[field] = lambda value: value.values()
            else:
                leads[field] = iter if field.is_repeated else lambda value: (value,)
    return leads


def _can_name(descriptor: Any) -> bool:
    reached = [descriptor]
    for each in reached:
        for field in each.fields:
            if field.message_type is None:
                if field.name in _OWNED:
                    return True
            elif field.message_type not in reached:
                reached.append(field.message_type)
    return False
