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
from kaisho_settlement.reference_data import ReferenceData
from kaisho_settlement.trades import Trades

_REALISING: Final = ("close", "daily_settlement", "reversal")


@stored("settlement.Holding")
@dataclass(slots=True)
class Position(Stored):
    """One account's trades in one instrument since it was last flat."""

    since_ns: int
    quantity: int = 0
    # Purchases less sales, in fine parts.
    cost: int = 0
    realised: int = 0
    # How many times an amount may have been rounded, by less than a unit each.
    roundings: int = 0


@stored("settlement.Holdings")
@dataclass(slots=True)
class PositionsState(Stored):
    by_symbol: dict[str, dict[str, Position]] = field(default_factory=dict)


class Positions:
    def __init__(self, core: Core, reference_data: ReferenceData, trades: Trades, breaks: Breaks) -> None:
        self._core = core
        self._instruments = reference_data.instruments
        self._breaks = breaks
        self.by_symbol = core.keep(PositionsState).by_symbol
        core.on(Entry, self._entered)
        trades.listeners.append(self._traded)

    def _position(self, symbol: str, account: str) -> Position:
        positions = self.by_symbol.setdefault(symbol, {})
        if account not in positions:
            positions[account] = Position(self._core.event_ns)
        return positions[account]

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
                position = self._position(entry.symbol, account)
                position.realised += amount
                position.roundings += 1

    def _traded(self, trade: Traded, instrument: Instrument, time_ns: int, sign: int) -> None:
        if instrument.kind == "spot":
            return
        for account, quantity in ((trade.buyer, sign * trade.quantity), (trade.seller, -sign * trade.quantity)):
            position = self._position(trade.symbol, account)
            position.quantity += quantity
            position.roundings += 1
            # An option's money is its premium, which is checked trade by trade.
            if instrument.kind != "option":
                position.cost += instrument.value(quantity, trade.price)
        positions = self.by_symbol[trade.symbol]
        for account in (trade.buyer, trade.seller):
            if account in positions and not positions[account].quantity:
                self._check_flat(account, instrument, positions.pop(account))
        if not positions:
            del self.by_symbol[trade.symbol]

    def _check_flat(self, account: str, instrument: Instrument, position: Position) -> None:
        # A daily settlement that rounds to nothing makes no entry.
        roundings = position.roundings + (self._core.event_ns - position.since_ns) // DAY + 1
        if abs(position.realised * FINE + position.cost) > roundings * FINE:
            reason = (
                f"{account} is flat in {instrument.symbol} and has realised {money.text(position.realised)} "
                f"{instrument.settlement_asset}, but its trades come to {money.text(-position.cost // FINE)}."
            )
            self._breaks.report("gain", self._core.rulebook.common.positions, reason)
