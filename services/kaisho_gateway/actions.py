"""Entries for the operators' log that risk would not otherwise see."""

from kaisho.internal.access_pb2 import NoteActionRequest, NoteActionResponse
from kaisho.internal.log_pb2 import Request
from kaisho.v1.types_pb2 import Refusal
from kaisho_gateway.venue import Venue


async def note(venue: Venue, call: Request, target_ns: int = 0) -> int:
    """Log a call before it is made. A retry is logged once, and is given the first try's `target_ns`."""
    message = NoteActionRequest(id=call.id, type=call.type, payload=call.payload, target_time_ns=target_ns)
    answer = await venue.command("risk", venue.envelope(message, call.actor, f"note/{call.id}"))
    return NoteActionResponse.FromString(answer).target_time_ns


async def note_refusal(venue: Venue, call: Request, refusal: Refusal) -> None:
    message = NoteActionRequest(id=call.id, type=call.type, payload=call.payload, refusal=refusal)
    await venue.command("risk", venue.envelope(message, call.actor, f"refused/{call.id}"))
