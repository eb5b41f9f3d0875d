"""A field scan: collecting a few text fields from a whole batch, with no loop over its items in Python."""

from functools import cache
from typing import Any

from google.protobuf.descriptor_pb2 import FieldDescriptorProto, FileDescriptorProto
from google.protobuf.descriptor_pool import DescriptorPool
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass


def scan_fields(kind: type[Message], payload: bytes, *names: str) -> list[list[str]]:
    """For each name, every value of a text field so named, at any depth of a well-formed message."""
    found: dict[str, list[str]] = {name: [] for name in names}
    messages = [_scan_type(kind.DESCRIPTOR, names).FromString(payload)]
    for message in messages:
        for field, value in message.ListFields():
            if field.message_type is None:
                found[field.name] += value[:]
            else:
                messages.append(value)
    return list(found.values())


@cache
def _scan_type(root: Any, names: tuple[str, ...]) -> type[Message]:
    """The message's shape with only those fields left in it, each repeated, and with no message repeated.

    Protobuf merges the occurrences of a message that is not repeated. So parsing a batch as this gathers the values of
    all its items into a few lists.
    """
    file = FileDescriptorProto(name="field_scan.proto", syntax="proto3")
    reached = [root]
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
            elif field.name in names and field.type == field.TYPE_STRING:
                shape.field.add(
                    name=field.name,
                    number=field.number,
                    type=FieldDescriptorProto.TYPE_STRING,
                    label=FieldDescriptorProto.LABEL_REPEATED,
                )
    pool = DescriptorPool()
    pool.Add(file)
    return GetMessageClass(pool.FindMessageTypeByName("Shape0"))
