"""What traders and invariants look up in risk without asking, since a question would make the venue settle first."""

from kaisho_domain.instruments import Instrument
from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.assembly.risk import Risk
from kaisho_sim.faults.venue import FaultyVenue


class RiskView:
    def __init__(self, venue: FaultyVenue) -> None:
        self._venue = venue
        self.rulebook = self._common.rulebook

    @property
    def _common(self) -> CommonParts:
        """It is another object after each crash."""
        risk: Risk = self._venue.parts["risk"]
        return risk.common

    def listed(self) -> dict[str, Instrument]:
        return self._common.listings.live

    def accounts(self) -> list[str]:
        return list(self._common.accounts.by_id)

    def member(self, account: str) -> str:
        return self._common.accounts.by_id[account].member

    def state(self, symbol: str) -> str:
        return self._common.prices.state(symbol)

    def state_ends_ns(self, symbol: str) -> int:
        return self._common.prices.states[symbol].until_ns

    def indices(self) -> dict[str, int]:
        return dict(self._common.prices.indices)

    def has_mark(self, symbol: str) -> bool:
        return symbol in self._common.prices.marks

    def valuation(self, instrument: Instrument) -> int:
        return self._common.prices.valuation(instrument)
