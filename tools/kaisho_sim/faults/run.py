"""One seed's run, from the choice of venue to the last check."""

import traceback
from collections import Counter
from dataclasses import dataclass, field
from random import Random
from typing import Final

from kaisho_domain import times
from kaisho_rulebook.loading import load, presets
from kaisho_sim.assembly import all_services
from kaisho_sim.faults.clock import advance
from kaisho_sim.faults.colluders import Colluders
from kaisho_sim.faults.cpu_limit import Hang, cpu_limit
from kaisho_sim.faults.fees import FeeDebts
from kaisho_sim.faults.gamblers import gamble
from kaisho_sim.faults.log_invariants import LogInvariants
from kaisho_sim.faults.market_setup import MarketSetup
from kaisho_sim.faults.requests import Requests
from kaisho_sim.faults.risk_view import RiskView
from kaisho_sim.faults.rulebooks import DRAWN, draw_rulebook
from kaisho_sim.faults.state_invariants import StateInvariants
from kaisho_sim.faults.traders import Traders
from kaisho_sim.faults.venue import FaultyVenue, Violation

STEPS: Final = 70
CPU_LIMIT_SECONDS: Final = 20.0
_EARLY_ATTEMPTS: Final = 6
_EARLY_GAMBLES: Final = 3
# Shortly before a quarter's last Friday, so that dated contracts expire in some runs.
_START_NS: Final = times.parse_instant("2026-03-25T00:30:00Z")


@dataclass
class Run:
    seed: int
    venue: str
    # Empty if everything held.
    failure: str = ""
    counts: Counter[str] = field(default_factory=Counter)


def venue_of(seed: int) -> str:
    """Even seeds take the presets in turn, and odd ones draw a rulebook."""
    names = presets()
    return DRAWN if seed % 2 else names[seed // 2 % len(names)]


def rulebook_of(seed: int, venue: str) -> str:
    return draw_rulebook(seed) if venue == DRAWN else load(venue)


def run_seed(seed: int, venue: str | None = None, steps: int = STEPS, cpu_seconds: float = CPU_LIMIT_SECONDS) -> Run:
    run = Run(seed, venue or venue_of(seed))
    try:
        with cpu_limit(cpu_seconds):
            run.counts = _play(rulebook_of(seed, run.venue), Random(seed), steps)
    except Violation as violation:
        run.failure = str(violation)
    except Hang:
        run.failure = f"It hangs: {cpu_seconds:g} s of processor time were not enough.\n{_where(-10)}"
    except Exception:  # A core that stops on a broken invariant is a finding too.
        run.failure = _where(-4)
    if run.venue == DRAWN:
        run.counts["drawn rulebooks"] = 1
        run.counts["drawn rulebooks that traded"] = min(1, run.counts["trades"])
        run.counts["drawn rulebooks that liquidated"] = min(1, run.counts["liquidation_started"])
    return run


def _where(frames: int) -> str:
    return traceback.format_exc(limit=frames).strip()


def _collude(setup: MarketSetup, seen: Counter[str]) -> None:
    seen["collusions with still prices" if Colluders(setup).attempt() else "collusions that moved a price"] += 1


def _play(rulebook: str, random: Random, steps: int) -> Counter[str]:
    start_ns = _START_NS + random.randrange(50) * times.HOUR
    venue = FaultyVenue(all_services(), rulebook, start_ns, random.choice((1, 2)), random)
    invariants = LogInvariants(venue)
    internals = StateInvariants(venue, invariants)
    if RiskView(venue).rulebook.check_funds:
        venue.observers.append(FeeDebts().read)
    traders = Traders(venue, random)
    setup = traders.setup
    if not setup.instruments:
        # A rulebook may have options alone, with no future to list them on.
        return invariants.seen
    has_derivatives = any(each.kind != "spot" for each in setup.instruments)
    # Most of these come first, before the traders have had a chance to part the mark from the index.
    for _ in range(_EARLY_ATTEMPTS if has_derivatives else 1):
        _collude(setup, invariants.seen)
    for _ in range(_EARLY_GAMBLES):
        gamble(setup)
    for _ in range(steps):
        if has_derivatives and random.random() < 0.03:
            _collude(setup, invariants.seen)
        traders.act()
        venue.stir(random.choice((0, 0, 3, 12)))
        if random.random() < 0.12:
            venue.settle()
            internals.check_idle()
    traders.wind_down()
    internals.check_idle()
    internals.check_empty()
    # These calls move positions and money in ways that the other invariants do not allow for.
    venue.observers.clear()
    venue.after_work.clear()
    requests = Requests(setup)
    for _ in range(steps // 2):
        invariants.seen["other calls done" if requests.call() else "other calls refused"] += 1
    advance(venue, 3 * times.HOUR)
    internals.check_audit()
    venue.check_recovery()
    return invariants.seen + venue.faults
