"""Precision and recall of each detector, against the planted episodes."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any, Final

from kaisho.v1.surveillance_pb2 import Alert
from kaisho_sim.abuse import episodes, honest
from kaisho_sim.abuse.published.scoring import measure_published
from kaisho_sim.abuse.sampler import Sampler
from kaisho_sim.abuse.session import OCCASIONS, Episode, Session
from kaisho_sim.assembly import service_named

SESSIONS: Final = 36
FIRST_SEED: Final = 7000

_SERVICES: Final = ("risk", "matching", "funding", "surveillance")


def prepared(seed: int, held_out: bool) -> Session:
    """A session with all its actors, ready to run."""
    services = [service_named(name) for name in _SERVICES]
    session = Session(services, Sampler(seed, held_out), OCCASIONS[seed % len(OCCASIONS)])
    honest.populate(session)
    episodes.populate(session)
    return session


def shows(alert: Alert, episode: Episode) -> bool:
    """It is of the episode's kind, comes after its start, and accuses nobody else."""
    return alert.kind == episode.kind and alert.time_ns >= episode.start_ns and {*alert.parties} <= {*episode.parties}


def tally(alerts: Sequence[Alert], planted: Sequence[Episode], counts: defaultdict[str, Counter[str]]) -> None:
    for episode in planted:
        counts[episode.kind].update(episodes=1, found=int(any(shows(alert, episode) for alert in alerts)))
    for alert in alerts:
        counts[alert.kind].update(alerts=1, true_alerts=int(any(shows(alert, episode) for episode in planted)))


def measure(
    sessions: int = SESSIONS,
    seed: int = FIRST_SEED,
    held_out: bool = True,
    progress: Callable[[int], object] | None = None,
) -> dict[str, Any]:
    """Run sessions from this seed on. `progress` hears how many are done. A detector with no alerts has precision 0."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    market: Counter[str] = Counter()
    for index in range(sessions):
        session = prepared(seed + index, held_out)
        session.run()
        tally(session.alerts(), session.episodes, counts)
        market.update(session.counts)
        if progress:
            progress(index + 1)
    detectors = {
        kind: {
            "precision": round(count["true_alerts"] / max(1, count["alerts"]), 4),
            "recall": round(count["found"] / max(1, count["episodes"]), 4),
            **count,
        }
        for kind, count in sorted(counts.items())
    }
    run = {"labels": "synthetic", "held_out": held_out, "seed": seed, "sessions": sessions}
    published = measure_published(range(seed, seed + sessions))
    return {"detectors": detectors, "published_patterns": published, **run, "market": dict(sorted(market.items()))}
