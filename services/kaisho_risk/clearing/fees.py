"""Trading fees, by tier of volume."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho.v1.margin_pb2 import SetMarketMakerRequest
from kaisho_domain import money
from kaisho_domain.events.matching import Traded
from kaisho_domain.instruments import Instrument, money_up
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.instruments.volumes import Volume
from kaisho_rulebook.trading import FeeTier
from kaisho_runtime.core import Core

FREE: Final = Fraction(0)


@stored("risk.FeeStanding")
@dataclass(slots=True)
class FeeRecords(Stored):
    """By member."""

    volumes: dict[str, Volume] = field(default_factory=dict)
    market_makers: dict[str, bool] = field(default_factory=dict)


class Fees:
    def __init__(self, core: Core, accounts: Accounts, prices: Prices) -> None:
        self._core, self._accounts, self._prices = core, accounts, prices
        self._fees = fees = None if core.rulebook.waive_fees else core.rulebook.fees
        self._records = core.keep(FeeRecords)
        self.rule = fees.rule if fees else ""
        tiers = [*fees.tiers, *(fees.corporate_tiers or ()), *(fees.market_maker_tiers or ())] if fees else []
        # A resting order may outlast its tier, so it holds for the dearest.
        self.highest_rate = max((rate for tier in tiers for rate in (tier.maker, tier.taker)), default=FREE)
        core.command(SetMarketMakerRequest, self._set_market_maker)

    def _set_market_maker(self, request: SetMarketMakerRequest) -> None:
        self._accounts.of_member(request.member)
        self._records.market_makers[request.member] = not request.revoke

    def _tier(self, account: Account) -> FeeTier | None:
        fees = self._fees
        if fees is None:
            return None
        tiers = (
            (fees.market_maker_tiers if self._records.market_makers.get(account.member) else None)
            or (fees.corporate_tiers if account.terms.corporate else None)
            or fees.tiers
        )
        record = self._records.volumes.get(account.member)
        volume = record.within(self._core.now_ns, fees.days) if record is not None else 0
        return next(tier for tier in reversed(tiers) if tier.volume <= volume)

    def on(self, account: Account, instrument: Instrument, traded: Traded, side: int, forced: bool) -> int:
        """One side's fee, rounded against it."""
        fees, tier = self._fees, self._tier(account)
        if fees is None or tier is None or not traded.price or (forced and not fees.on_liquidation):
            return 0
        if not (traded.on_book or traded.kind == "repriced" or (traded.kind == "expiry" and fees.on_expiry)):
            return 0
        rate = tier.maker if traded.aggressor == -side else tier.taker
        return money_up(money.times_up(instrument.notional(traded.quantity, traded.price), rate))

    def volume_of(self, instrument: Instrument, traded: Traded) -> int:
        """What a trade adds to each party's volume, in the venue's currency."""
        if self._fees is None or not traded.on_book:
            return 0
        value = traded.quantity if instrument.kind == "inverse" else traded.quantity * traded.price // money.ONE
        return money.times_down(value, self._prices.worth(instrument.quote) or FREE)

    def count(self, account: Account, volume: int) -> None:
        if self._fees is not None and volume:
            self._records.volumes.setdefault(account.member, Volume()).add(self._core.now_ns, self._fees.days, volume)

    def take_back(self, account: Account, time_ns: int, volume: int) -> None:
        if volume:
            self._records.volumes[account.member].take_back(time_ns, volume)
