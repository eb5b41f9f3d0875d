"""Wrapping a message as a request that the runtime itself makes of a core."""

import secrets

from google.protobuf.message import Message

from kaisho.internal.log_pb2 import Request


def envelope(message: Message, actor: str) -> Request:
    name = message.DESCRIPTOR.full_name
    return Request(id=secrets.token_hex(12), type=name, payload=message.SerializeToString(), actor=actor)
