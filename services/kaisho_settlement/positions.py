"""Positions, kept from the trades alone, and a check on the gains that risk realises.

However a position is averaged, settled daily or reversed on the way, by the time it is flat it must have realised what
its sales brought less what its purchases cost. That needs none of risk's arithmetic.
"""

from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.matching import Traded
from kaisho_domain.events.risk import FEES, Entry, funding_account
from kaisho_domain.instruments import FINE, Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_domain.times import DAY
from kaisho_runtime.core import Core
from kaisho_settlement.breaks import Breaks
from kaisho_settlement.directory import Directory
from kaisho_settlement.trades import Trades

_REALISING: Final = ("close", "daily_settlement", "reversal")


@stored("settlement.Holding")
@dataclass(slots=True)
class Holding(Stored):
    """One account's dealings in one instrument since it was last flat."""

    since_ns: int
    quantity: int = 0
    # Purchases less sales, in fine parts.
    cost: int = 0
    realised: int = 0
    # How many times an amount may have been rounded, by less than a unit each.
    roundings: int = 0


@stored("settlement.Holdings")
@dataclass(slots=True)
class Holdings(Stored):
    by_symbol: dict[str, dict[str, Holding]] = field(default_factory=dict)


class Positions:
    def __init__(self, core: Core, directory: Directory, trades: Trades, breaks: Breaks) -> None:
        self._core = core
        self._instruments = directory.instruments
        self._breaks = breaks
        self.by_symbol = core.keep(Holdings).by_symbol
        core.on(Entry, self._entered)
        trades.listeners.append(self._traded)

    def _holding(self, symbol: str, account: str) -> Holding:
        holdings = self.by_symbol.setdefault(symbol, {})
        if account not in holdings:
            holdings[account] = Holding(self._core.event_ns)
        return holdings[account]

    def _entered(self, entry: Entry) -> None:
        if entry.kind not in _REALISING:
            return
        instrument = self._instruments.get(entry.symbol)
        if instrument is None or instrument.kind not in ("linear", "inverse"):
            return
        if entry.kind == "reversal" and any(leg[0] in (FEES, funding_account(entry.symbol)) for leg in entry.legs):
            return
        for account, asset, amount in entry.legs:
            if account[0] != "@" and asset == instrument.settlement_asset:
                holding = self._holding(entry.symbol, account)
                holding.realised += amount
                holding.roundings += 1

    def _traded(self, trade: Traded, instrument: Instrument, time_ns: int, sign: int) -> None:
        if instrument.kind == "spot":
            return
        for account, quantity in ((trade.buyer, sign * trade.quantity), (trade.seller, -sign * trade.quantity)):
            holding = self._holding(trade.symbol, account)
            holding.quantity += quantity
            holding.roundings += 1
            # An option's money is its premium, which is checked trade by trade.
            if instrument.kind != "option":
                holding.cost += instrument.value(quantity, trade.price)
        holdings = self.by_symbol[trade.symbol]
        for account in (trade.buyer, trade.seller):
            if account in holdings and not holdings[account].quantity:
                self._check_flat(account, instrument, holdings.pop(account))
        if not holdings:
            del self.by_symbol[trade.symbol]

    def _check_flat(self, account: str, instrument: Instrument, holding: Holding) -> None:
        # A daily settlement that rounds to nothing makes no entry.
        roundings = holding.roundings + (self._core.event_ns - holding.since_ns) // DAY + 1
        if abs(holding.realised * FINE + holding.cost) > roundings * FINE:
            reason = (
                f"{account} is flat in {instrument.symbol} and has realised {money.text(holding.realised)} "
                f"{instrument.settlement_asset}, but its trades come to {money.text(-holding.cost // FINE)}."
            )
            self._breaks.report("gain", self._core.rulebook.common.positions, reason)
