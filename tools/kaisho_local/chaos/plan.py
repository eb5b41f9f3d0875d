"""Which faults a chaos run injects, and in what order."""

import random
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Final

from kaisho_local.venue import LocalVenue

KINDS: Final = ("kill", "wipe", "pause", "cut", "fill", "step")
SANDBOXED: Final = ("cut", "fill")
_STEPS_S: Final = (-3600, -5, 5, 3600)
_DIRECTIONS: Final = ("out", "in", "both")


@dataclass
class Fault:
    """Its fields are keys of `kaisho chaos --json`."""

    # "pause" is SIGSTOP, "wipe" empties Redis, "fill" leaves a disk with no room, and "step" sets a wall clock.
    kind: str
    # A process, or a log for whichever process leads it.
    target: str
    # For a cut: what the target is cut from, and whether it loses what goes "out", what comes "in", or "both".
    peer: str = ""
    direction: str = ""
    step_s: int = 0
    # The longest that the chaos client waited for a round of answers.
    wait_s: float = 0
    # From the fault until a standby was leading.
    takeover_s: float | None = None

    def __str__(self) -> str:
        if self.kind == "cut":
            return f"cut {self.target} from {self.peer} ({self.direction})"
        return f"{self.kind} {self.target}" + (f" by {self.step_s:+} s" if self.step_s else "")


def kills(venue: LocalVenue, count: int, has_standbys: bool, rng: random.Random) -> Iterator[Fault]:
    """Every process has its turn before any has a second. Each round also wipes Redis, and pauses a leader."""
    targets = _processes(venue)
    while count > 0:
        faults = [Fault("kill", target) for target in islice(rng.sample(targets, len(targets)), count)]
        count -= len(faults)
        faults.append(Fault("wipe", "redis"))
        if has_standbys:
            faults.append(Fault("pause", rng.choice(("risk", "matching-0"))))
        yield from rng.sample(faults, len(faults))


def mixture(venue: LocalVenue, kinds: Collection[str], rng: random.Random) -> Iterator[Fault]:
    """Without end. Every fault has its turn before any has a second, and each round begins with one of every kind."""
    while True:
        faults = [fault for fault in _repertoire(venue, rng) if fault.kind in kinds]
        rng.shuffle(faults)
        firsts = list({fault.kind: fault for fault in faults}.values())
        yield from firsts + [fault for fault in faults if fault not in firsts]


def _processes(venue: LocalVenue) -> list[str]:
    return [*venue.logs, *venue.nats.addresses, "redis", "archive", *venue.gateways]


def _repertoire(venue: LocalVenue, rng: random.Random) -> Iterator[Fault]:
    yield from (Fault(kind, target) for kind in ("kill", "pause") for target in _processes(venue))
    yield Fault("wipe", "redis")
    yield from (Fault("fill", target) for target in ("nats", "archive"))
    for step_s in _STEPS_S:
        yield Fault("step", rng.choice(("all", "all", *venue.logs[:1], *venue.logs[-1:], "gateway")), step_s=step_s)
    for direction in _DIRECTIONS:
        for log in ("risk", "matching-0", rng.choice(venue.logs[1:])):
            yield Fault("cut", log, "nats", direction)
        for gateway in venue.gateways:
            yield Fault("cut", gateway, "risk", direction)
        if len(venue.nats.addresses) > 1:
            yield Fault("cut", rng.choice(list(venue.nats.addresses)), "nats", direction)
