"""The cap on a position that follows its instrument's volume, with a floor so that a new market can open."""

from dataclasses import dataclass, field
from fractions import Fraction

from kaisho.v1 import margin_pb2
from kaisho_domain import money
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.pretrade.turnover import Turnover
from kaisho_runtime.core import Core


@stored("risk.VolumeShares")
@dataclass(slots=True)
class VolumeShares(Stored):
    """The operator's shares of daily volume, each with its floor or 0 for the rulebook's. "" is every symbol."""

    by_symbol: dict[str, tuple[Fraction, int]] = field(default_factory=dict)


class VolumeCaps:
    def __init__(self, core: Core, listings: Listings, prices: Prices, notices: Notices, turnover: Turnover) -> None:
        self._listings, self._prices, self._notices, self._turnover = listings, prices, notices, turnover
        self._rules, self._rulebook = core.rulebook.position_limit, core.rulebook
        self._shares = core.keep(VolumeShares).by_symbol
        core.command(margin_pb2.SetPositionVolumeShareRequest, self._set)

    def cap(self, instrument: Instrument) -> int | None:
        rules = self._rules
        if rules is None or not (rules.volume_share or self._shares) or not rules.covers(instrument.product):
            return None
        share, floor = rules.volume_share, rules.volume_floor
        if floor and (chosen := self._shares.get(instrument.symbol) or self._shares.get("")):
            share, floor = chosen[0], chosen[1] or floor
        if not share:
            return None
        by_volume = money.times_down(self._turnover.daily(instrument.symbol, rules.days)[0], share)
        if not floor:
            return by_volume
        least = self._quantity_worth(instrument, floor)
        return max(by_volume, least) if least else None

    def _quantity_worth(self, instrument: Instrument, amount: int) -> int:
        """At least one order's worth; 0 with no price. The index comes first, since traders can move the others."""
        worth = self._prices.worth(instrument.quote)
        price = self._prices.index(instrument) or self._prices.valuation(instrument)
        if not worth or not price:
            return 0
        quantity = money.times_down(amount, 1 / worth)
        if instrument.kind != "inverse":
            quantity = quantity * money.ONE // price
        smallest = money.step_up(max(instrument.lot, instrument.min_quantity), instrument.lot)
        return max(smallest, money.step_down(quantity, instrument.lot))

    def _set(self, request: margin_pb2.SetPositionVolumeShareRequest) -> Refusal | None:
        rules, instrument = self._rules, self._listings.named(request.symbol) if request.symbol else None
        if rules is None or not rules.volume_floor:
            reason = "The rulebook has no position_limit.volume_floor, without which a new market could never open."
            return Refusal(rules.rule if rules else self._rulebook.common.form, reason)
        if instrument is not None and (instrument.kind == "spot" or not rules.covers(instrument.product)):
            return Refusal(rules.rule, f"The rule does not limit positions in {instrument.symbol}.")
        symbol = instrument.symbol if instrument is not None else ""
        if not request.share:
            self._shares.pop(symbol, None)
            return None
        share, floor = money.parse_rate(request.share, "share"), money.parse_optional(request.floor, "floor")
        if share <= 0:
            raise Malformed(f"A share of volume is a fraction above 0, not {request.share}.")
        self._shares[symbol] = (share, floor)
        floor = floor or rules.volume_floor
        reason = (
            f"The operator has limited positions in {symbol or 'each instrument'} to {money.percent_text(share)} of "
            f"average daily volume, or to {money.text(floor)} {self._rulebook.currency} if that is more."
        )
        self._notices.notify(
            None, "position_limit", rules.rule, reason, symbol, share=money.rate_text(share), floor=floor
        )
        return None

    def delisted(self, instrument: Instrument) -> None:
        self._shares.pop(instrument.symbol, None)
