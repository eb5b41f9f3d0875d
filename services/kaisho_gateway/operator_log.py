"""Entries for the operators' log that risk would not otherwise see."""

from kaisho.internal.access_pb2 import NoteActionRequest, NoteActionResponse
from kaisho.internal.log_pb2 import Request
from kaisho.v1.types_pb2 import Refusal
from kaisho_gateway.router import Router


async def record(router: Router, call: Request, target_ns: int = 0) -> int:
    """Log a call before it is made. A retry is logged once, and is given the first try's `target_ns`."""
    message = NoteActionRequest(id=call.id, type=call.type, payload=call.payload, target_time_ns=target_ns)
    answer = await router.command("risk", router.envelope(message, call.actor, f"note/{call.id}"))
    return NoteActionResponse.FromString(answer).target_time_ns


async def record_refusal(router: Router, call: Request, refusal: Refusal) -> None:
    message = NoteActionRequest(id=call.id, type=call.type, payload=call.payload, refusal=refusal)
    await router.command("risk", router.envelope(message, call.actor, f"refused/{call.id}"))
