"""Letting time pass, at a bounded cost."""

from typing import Final

from kaisho.v1 import venue_pb2
from kaisho_domain import times
from kaisho_sim.faults.venue import FaultyVenue

# A rule that acts every second for days would take all the run's time, and show nothing new.
_MOST_RECORDS: Final = 150
_STRIDE_NS: Final = 30 * times.SECOND


def advance(venue: FaultyVenue, by_ns: int) -> None:
    """Go from one scheduled event to the next, and stop short once the services have written enough."""
    venue.settle()
    target_ns, enough = min(venue.now_ns + by_ns, times.LAST_INSTANT - times.DAY), _records(venue) + _MOST_RECORDS
    while venue.now_ns < target_ns and _records(venue) < enough:
        due_ns = min(each.next_due() or target_ns for each in venue.machines.values())
        venue.call(venue_pb2.AdvanceClockRequest(to_time_ns=min(target_ns, max(due_ns, venue.now_ns) + _STRIDE_NS)))


def _records(venue: FaultyVenue) -> int:
    return sum(each.position for each in venue.machines.values())
