"""Winding a manual clock across services. The gateway and the simulator both take their steps from here."""

from collections.abc import Sequence
from typing import Final

from kaisho.internal.link_pb2 import Progress
from kaisho.v1.venue_pb2 import AdvanceClockRequest
from kaisho_domain import times
from kaisho_domain.refusals import Refusal

# At one instant, prices are made first, then markets open and close, then accounts are assessed.
_TURNS: Final = ("funding", "matching", "risk")
_RULE: Final = "C-16"


def target_of(request: AdvanceClockRequest, services: Sequence[Progress]) -> int | Refusal:
    """The instant to wind to. On the wall's clock it is 0, which only waits."""
    now_ns = max(each.time_ns for each in services)
    if not any(each.manual_clock for each in services):
        asked = request.by_ns or request.to_time_ns
        return Refusal(_RULE, "This venue runs on the wall's clock; start it with --clock manual.") if asked else 0
    if request.by_ns and request.to_time_ns:
        return Refusal(_RULE, "Give a duration or a time, not both.")
    target_ns = request.to_time_ns or now_ns + request.by_ns
    if not now_ns <= target_ns < times.LAST_INSTANT:
        return Refusal(
            _RULE, f"The clock is at {times.instant_text(now_ns)}, and only goes forward, up to the year 2200."
        )
    return target_ns


def settled(services: Sequence[Progress]) -> bool:
    """Whether every service has read all that the others have written, so that nothing more will happen by itself."""
    heads = {each.log: each.positions[each.log] for each in services}
    return all(each.follows and all(each.positions[log] == heads[log] for log in each.follows) for each in services)


def next_wind(services: Sequence[Progress], target_ns: int) -> tuple[list[str], int] | None:
    """Once they have settled: which logs' services to wind next, and to when. None when all are at the target."""
    due = [each for each in services if 0 < each.next_due_time_ns <= target_ns]
    if due:
        first = min(due, key=lambda each: (each.next_due_time_ns, _turn(each.log), each.log))
        return [first.log], first.next_due_time_ns
    behind = [each.log for each in services if each.time_ns < target_ns]
    return (behind, target_ns) if behind else None


def _turn(log: str) -> int:
    service = log.partition("-")[0]
    return _TURNS.index(service) if service in _TURNS else len(_TURNS)
