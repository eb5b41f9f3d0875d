"""What a key that is bound to a member may name. It works from the descriptors, so a new call is covered unasked."""

from functools import cache
from typing import Any, Final

from google.protobuf.descriptor_pb2 import FieldDescriptorProto, FileDescriptorProto
from google.protobuf.descriptor_pool import DescriptorPool
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass
from grpc import StatusCode

from kaisho_domain.refusals import shown
from kaisho_gateway.directory import Directory
from kaisho_gateway.errors import CallError

_OWNED: Final = ("account", "member")


async def check(directory: Directory, member: str, kind: type[Message], payload: bytes) -> None:
    accounts, members = named_in(kind, payload)
    if others := members - {member}:
        reason = f"This key belongs to {shown(member)}, not {shown(min(others))}."
        raise CallError(StatusCode.PERMISSION_DENIED, reason)
    await directory.check_owns(member, accounts)


def named_in(kind: type[Message], payload: bytes) -> tuple[set[str], set[str]]:
    """The accounts and the members in a well-formed request's fields of those names, at any depth."""
    named: dict[str, set[str]] = {name: set() for name in _OWNED}
    messages = [_sieve(kind.DESCRIPTOR).FromString(payload)]
    for message in messages:
        for field, value in message.ListFields():
            if field.message_type is None:
                named[field.name].update(value[:])
            else:
                messages.append(value)
    return named["account"] - {""}, named["member"] - {""}


@cache
def _sieve(request: Any) -> type[Message]:
    """The request's shape with only the names left in it, each repeated, and with no message repeated.

    Protobuf merges the occurrences of a message that is not repeated. So parsing a batch as this gathers the accounts
    of all its instructions into a few lists, and no loop over them runs in Python.
    """
    file = FileDescriptorProto(name="sieve.proto", syntax="proto3")
    reached = [request]
    for number, descriptor in enumerate(reached):
        shape = file.message_type.add(name=f"Shape{number}")
        for field in descriptor.fields:
            if field.message_type is not None:
                if field.message_type not in reached:
                    reached.append(field.message_type)
                shape.field.add(
                    name=field.name,
                    number=field.number,
                    type=FieldDescriptorProto.TYPE_MESSAGE,
                    type_name=f".Shape{reached.index(field.message_type)}",
                )
            elif field.name in _OWNED and field.type == field.TYPE_STRING:
                shape.field.add(
                    name=field.name,
                    number=field.number,
                    type=FieldDescriptorProto.TYPE_STRING,
                    label=FieldDescriptorProto.LABEL_REPEATED,
                )
    pool = DescriptorPool()
    pool.Add(file)
    return GetMessageClass(pool.FindMessageTypeByName("Shape0"))
