"""One seed's run, from the choice of venue to the last check."""

import traceback
from collections import Counter
from dataclasses import dataclass, field
from random import Random
from typing import Final

from kaisho_domain import times
from kaisho_rulebook.loading import load, presets
from kaisho_sim.assembly import all_services
from kaisho_sim.faults.invariants import Invariants
from kaisho_sim.faults.traders import Traders
from kaisho_sim.faults.venue import FaultyVenue, Violation

STEPS: Final = 150
# Shortly before a quarter's last Friday, so that dated contracts expire in some runs.
_START_NS: Final = times.parse_instant("2026-03-25T00:30:00Z")


@dataclass
class Run:
    seed: int
    venue: str
    # Empty if everything held.
    failure: str = ""
    counts: Counter[str] = field(default_factory=Counter)


def run_seed(seed: int, venue: str | None = None, steps: int = STEPS) -> Run:
    """Without a venue, seeds take the presets in turn."""
    names = presets()
    run, random = Run(seed, venue or names[seed % len(names)]), Random(seed)
    rulebook = load(run.venue)
    try:
        faulty = FaultyVenue(
            all_services(), rulebook, _START_NS + random.randrange(50) * times.HOUR, random.choice((1, 2)), random
        )
        invariants = Invariants(faulty)
        traders = Traders(faulty, random)
        for _ in range(steps):
            traders.act()
            faulty.stir(random.choice((0, 0, 3, 12)))
            if random.random() < 0.12:
                faulty.settle()
                invariants.check_idle()
        traders.wind_down()
        invariants.check_idle()
        invariants.check_empty()
        faulty.check_recovery()
        run.counts = invariants.seen + faulty.faults
    except Violation as violation:
        run.failure = str(violation)
    except Exception:  # A core that stops on a broken invariant is a finding too.
        run.failure = traceback.format_exc(limit=-4).strip()
    return run
