"""The log of who asked for what, read from the requests that risk's own log already holds."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, Final

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message

from kaisho.internal.access_pb2 import NoteActionRequest, RegisterKeyRequest
from kaisho.internal.log_pb2 import ConfigureRequest, Request
from kaisho.routes import routes
from kaisho.v1.keys_pb2 import ListOperatorActionsRequest, OperatorAction
from kaisho.v1.options_pb2 import SCOPE_COMPLIANCE, SCOPE_OPERATOR
from kaisho_runtime.history import Row, Span, Table, span_of
from kaisho_runtime.logged import SEQUENCE_BITS, Logged
from kaisho_runtime.stored_types import message_type

MAX_REQUEST_CHARACTERS: Final = 4000

OPERATOR_ACTIONS: Final = Table(
    "operator_actions", OperatorAction, time="time_ns", filters=("key_id",), former_name="operator_actions:"
)
HISTORIES: Final[Mapping[type[Message], Callable[[Any], Span]]] = {
    ListOperatorActionsRequest: lambda request: span_of(OPERATOR_ACTIONS, request)._replace(newest_first=True)
}


def rows(logged: Logged) -> Iterator[Row]:
    watched = _watched_types()
    requests = [request for step in logged.steps for request in step.requests if request.type in watched]
    # A member's own request is no operator's action, though the same call may be open to both.
    for index, request in enumerate(request for request in requests if not request.member):
        action = _action(request)
        action.sequence, action.time_ns = (logged.position << SEQUENCE_BITS) + index, logged.time_ns
        yield Row(OPERATOR_ACTIONS, (), action.sequence, action)


@cache
def _watched_types() -> frozenset[str]:
    public = [name for name, route in routes().items() if {SCOPE_OPERATOR, SCOPE_COMPLIANCE} & set(route.call.scopes)]
    internal = [kind.DESCRIPTOR.full_name for kind in (ConfigureRequest, NoteActionRequest, RegisterKeyRequest)]
    return frozenset(public + internal)


def _action(request: Request) -> OperatorAction:
    action = OperatorAction(key_id=request.actor or "@deployment", request_id=request.id)
    message = message_type(request.type).FromString(request.payload)
    if isinstance(message, NoteActionRequest):
        action.request_id = message.id
        if message.HasField("refusal"):
            action.refusal.CopyFrom(message.refusal)
        message = message_type(message.type).FromString(message.payload)
    if isinstance(message, RegisterKeyRequest):
        message = message.key
    fields = MessageToDict(message, preserving_proto_field_name=True)
    if isinstance(message, ConfigureRequest):
        fields["rulebook"] = "sha256:" + hashlib.sha256(message.rulebook.encode()).hexdigest()
    action.call = message.DESCRIPTOR.name.removesuffix("Request")
    route = routes().get(message.DESCRIPTOR.full_name)
    if route is not None and SCOPE_OPERATOR not in route.call.scopes:
        # Operators read this log too, and must not learn from it who is under investigation.
        if action.HasField("refusal"):
            action.refusal.reason = ""
        return action
    action.request = json.dumps(fields, ensure_ascii=False, sort_keys=True)[:MAX_REQUEST_CHARACTERS]
    return action
