"""A check that funding sums to zero.

When the last position in an instrument closes, risk sweeps what is left of its funding account into the rounding
account. That would hide a real difference between what was paid and received, so the sweep must be small.
"""

from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.events.matching import Traded
from kaisho_domain.events.risk import Entry, funding_account
from kaisho_domain.instruments import Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core
from kaisho_settlement.breaks import Breaks
from kaisho_settlement.positions import Positions
from kaisho_settlement.trades import Trades


@stored("settlement.Stretch")
@dataclass(slots=True)
class OpenInterestPeriod(Stored):
    """The time since an instrument's open interest was last zero."""

    since_ns: int
    trades: int = 0
    most_holders: int = 0


@stored("settlement.Stretches")
@dataclass(slots=True)
class OpenInterestPeriods(Stored):
    by_symbol: dict[str, OpenInterestPeriod] = field(default_factory=dict)


class FundingCheck:
    def __init__(
        self, core: Core, funding_period_ns: int, trades: Trades, positions: Positions, breaks: Breaks
    ) -> None:
        self._core = core
        self._funding_period_ns = funding_period_ns
        self._positions = positions.by_symbol
        self._breaks = breaks
        self._periods = core.keep(OpenInterestPeriods).by_symbol
        trades.listeners.append(self._traded)
        core.on(Entry, self._entered)

    def _traded(self, trade: Traded, instrument: Instrument, time_ns: int, sign: int) -> None:
        holders = len(self._positions.get(trade.symbol, ()))
        if not holders:
            self._periods.pop(trade.symbol, None)
            return
        period = self._periods.get(trade.symbol) or self._periods.setdefault(trade.symbol, OpenInterestPeriod(time_ns))
        period.trades += 1
        period.most_holders = max(period.most_holders, holders)

    def _entered(self, entry: Entry) -> None:
        period = self._periods.get(entry.symbol) if entry.kind == "rounding" else None
        if period is None:
            return
        # Each holder's funding is rounded at most once a funding period, and each party's twice a trade.
        funding_periods = (self._core.event_ns - period.since_ns) // self._funding_period_ns + 2
        most = period.most_holders * funding_periods + 4 * (period.trades + 1)
        for account, asset, amount in entry.legs:
            if account == funding_account(entry.symbol) and abs(amount) > most:
                reason = (
                    f"The funding paid on {entry.symbol} less that received came to {money.text(-amount)} {asset}; "
                    f"rounding explains at most {money.text(most)}."
                )
                self._breaks.report("funding", self._core.rulebook.common.rounding, reason)
