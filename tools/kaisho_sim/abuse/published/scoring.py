"""How often each published pattern is found, and how often honest conduct is accused."""

from collections import Counter
from collections.abc import Callable
from typing import Final

from kaisho.v1.surveillance_pb2 import Alert
from kaisho_sim.abuse.published import lookalikes, patterns
from kaisho_sim.abuse.published.small_market import SmallMarket
from kaisho_sim.abuse.session import Actor

Conduct = Callable[[SmallMarket], Actor]

ABUSERS: Final = frozenset("xzw")
# Each with the kinds of alert that are a fair name for it.
PATTERNS: Final[dict[Conduct, tuple[str, ...]]] = {
    patterns.flip: ("spoofing",),
    patterns.slow_stack: ("layering",),
    patterns.modest_bait: ("layering", "spoofing"),
    patterns.cross_contract: ("spoofing",),
    patterns.two_accounts: ("spoofing",),
    patterns.pump_and_dump: ("pump_and_dump",),
    patterns.cross_and_push: ("prearranged_trading",),
    patterns.before_news: ("insider_dealing",),
}
# These also pass daily fixings. The others do not, since whoever buys most in a rally at a fixing is asked about it.
_PLAIN_MARKETS: Final = (lookalikes.ordinary_market, lookalikes.coarse_ticks, lookalikes.quiet_market)
LOOKALIKES: Final[tuple[Conduct, ...]] = (
    *_PLAIN_MARKETS,
    lookalikes.impatient_buyer,
    lookalikes.hedger,
    lookalikes.large_maker,
    lookalikes.block_trade,
    lookalikes.lasting_rally,
    lookalikes.spike,
    lookalikes.surprise_news,
)


def alerts_of(conduct: Conduct, seed: int) -> list[Alert]:
    market = SmallMarket(conduct.__name__, seed, fixings=conduct in _PLAIN_MARKETS)
    return market.run(conduct(market))


def counted(conduct: Conduct, alerts: list[Alert]) -> Counter[str]:
    """An alert is true if it has a fair kind and accuses only abusers. It is false if it accuses anyone else."""
    true = sum(alert.kind in PATTERNS.get(conduct, ()) and {*alert.parties} <= ABUSERS for alert in alerts)
    false = sum(not {*alert.parties} <= ABUSERS for alert in alerts)
    return Counter(runs=1, found=int(true > 0), alerts=len(alerts), true_alerts=true, false_alerts=false)


def measure_published(seeds: range) -> dict[str, dict[str, int]]:
    totals: dict[str, Counter[str]] = {}
    for conduct in (*PATTERNS, *LOOKALIKES):
        for seed in seeds:
            totals.setdefault(conduct.__name__, Counter()).update(counted(conduct, alerts_of(conduct, seed)))
    return {name: dict(total) for name, total in totals.items()}
