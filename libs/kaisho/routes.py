"""Every public call, as the protos declare it. The gateway, the simulator, the client and the commands read this."""

import pkgutil
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from google.protobuf.descriptor import MethodDescriptor
from google.protobuf.descriptor_pb2 import MethodOptions
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

import kaisho.v1
from kaisho.v1 import options_pb2


@dataclass(frozen=True)
class Route:
    method: MethodDescriptor
    call: options_pb2.Call
    request: type[Message]
    response: type[Message]
    read_only: bool

    @property
    def path(self) -> str:
        return f"/{self.method.containing_service.full_name}/{self.method.name}"


@cache
def routes() -> dict[str, Route]:
    """By the full name of the request, which is each call's own."""
    found = {}
    for module in sorted(each.name for each in pkgutil.iter_modules(kaisho.v1.__path__) if each.name.endswith("_pb2")):
        for service in import_module(f"kaisho.v1.{module}").DESCRIPTOR.services_by_name.values():
            for method in service.methods:
                options = method.GetOptions()
                found[method.input_type.full_name] = Route(
                    method=method,
                    call=options.Extensions[options_pb2.call],
                    request=GetMessageClass(method.input_type),
                    response=GetMessageClass(method.output_type),
                    read_only=options.idempotency_level == MethodOptions.NO_SIDE_EFFECTS,
                )
    return found


def route_of(request: Message) -> Route:
    return routes()[request.DESCRIPTOR.full_name]
