"""Matching's trades, each held until risk has booked it, and then compared with the entries that risk made."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.events.risk import FEES, ROUNDING, Booked, Entry
from kaisho_domain.instruments import Instrument
from kaisho_domain.money import ONE
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core
from kaisho_settlement.breaks import Breaks
from kaisho_settlement.reference_data import ReferenceData

Leg = tuple[str, str, int]
# Hears a trade, its instrument, when it was made, and 1, or -1 for its cancellation.
TradeListener = Callable[[Traded, Instrument, int, int], None]

_TRADE_KINDS: Final = ("trade", "reversal", "fee")


@stored("settlement.Unbooked")
@dataclass(slots=True)
class Unbooked(Stored):
    # By symbol, trade id and whether it is a cancellation: the trade, and when it was made.
    trades: dict[tuple[str, int, bool], tuple[Traded, int]] = field(default_factory=dict)


def cash_of(trade: Traded) -> tuple[int, int]:
    """What the buyer pays and what the seller gets, each rounded against them."""
    received, residue = divmod(trade.quantity * trade.price, ONE)
    return received + (residue > 0), received


class Trades:
    def __init__(self, core: Core, reference_data: ReferenceData, breaks: Breaks) -> None:
        self._core = core
        self._instruments = reference_data.instruments
        self._breaks = breaks
        self._unbooked = core.keep(Unbooked).trades
        # A trade's entries and its Booked are in one record, so this is empty between steps.
        self._entries: dict[tuple[str, int], list[Entry]] = {}
        self.listeners: list[TradeListener] = []
        core.on(Traded, self._traded)
        core.on(TradeCancelled, self._cancelled)
        core.on(Entry, self._entered)
        core.on(Booked, self._booked)
        core.at_step_end("check_trades", self._report_unbooked_entries)

    def _traded(self, trade: Traded) -> None:
        self._unbooked[trade.symbol, trade.trade_id, False] = (trade, self._core.event_ns)

    def _cancelled(self, cancelled: TradeCancelled) -> None:
        self._unbooked[cancelled.trade.symbol, cancelled.trade.trade_id, True] = (cancelled.trade, cancelled.time_ns)

    def _entered(self, entry: Entry) -> None:
        if entry.kind == "trade" or (entry.trade_id and entry.kind in _TRADE_KINDS):
            self._entries.setdefault((entry.symbol, entry.trade_id), []).append(entry)

    def _booked(self, booked: Booked) -> None:
        entries = self._entries.pop((booked.symbol, booked.trade_id), [])
        found = self._unbooked.pop((booked.symbol, booked.trade_id, booked.reversal), None)
        if found is None:
            what = "the cancellation of trade" if booked.reversal else "trade"
            self._report(f"Risk booked {what} {booked.trade_id} of {booked.symbol} twice, or matching never made it.")
            return
        trade, time_ns = found
        # Risk books an instrument's trades in order, so one still waiting behind this never will be.
        before = (booked.symbol, booked.trade_id - 1, False)
        if not booked.reversal and before in self._unbooked:
            del self._unbooked[before]
            self._report(f"Risk skipped trade {booked.trade_id - 1} of {booked.symbol}.")
        instrument, sign = self._instruments[trade.symbol], -1 if booked.reversal else 1
        self._check(trade, instrument, sign, entries)
        for listener in self.listeners:
            listener(trade, instrument, time_ns, sign)

    def _check(self, trade: Traded, instrument: Instrument, sign: int, entries: list[Entry]) -> None:
        legs: list[Leg] = []
        for entry in entries:
            if entry.kind == "fee" or (sign < 0 and any(leg[0] == FEES for leg in entry.legs)):
                self._check_fee(trade, entry)
            else:
                legs += entry.legs
        if instrument.kind != "spot" and instrument.kind != "option":
            return
        due = _legs_of(trade, instrument, sign)
        if legs != due and _net(legs) != _net(due):
            self._report(
                f"Trade {trade.trade_id} of {trade.symbol}, {money.text(trade.quantity)} at {money.text(trade.price)}, "
                f"was {'booked' if sign > 0 else 'reversed'} as {_described(legs)}, not {_described(due)}."
            )

    def _check_fee(self, trade: Traded, entry: Entry) -> None:
        for account, _, _ in entry.legs:
            if account != trade.buyer and account != trade.seller and account[0] != "@":
                self._report(f"A fee on trade {trade.trade_id} of {trade.symbol} fell on {account}, not a party to it.")

    def _report_unbooked_entries(self) -> None:
        for symbol, trade_id in self._entries:
            self._report(f"Risk made entries for trade {trade_id} of {symbol} without booking it.")
        self._entries.clear()

    def _report(self, reason: str) -> None:
        self._breaks.report("trade", self._core.rulebook.common.rounding, reason)


def _legs_of(trade: Traded, instrument: Instrument, sign: int) -> list[Leg]:
    paid, received = cash_of(trade)
    legs = [(trade.buyer, instrument.quote, -sign * paid), (trade.seller, instrument.quote, sign * received)]
    if paid != received:
        legs.append((ROUNDING, instrument.quote, sign))
    if instrument.kind == "spot":
        quantity = sign * trade.quantity
        legs += (trade.seller, instrument.base, -quantity), (trade.buyer, instrument.base, quantity)
    return legs


def _net(legs: list[Leg]) -> dict[tuple[str, str], int]:
    net: dict[tuple[str, str], int] = {}
    for account, asset, amount in legs:
        net[account, asset] = net.get((account, asset), 0) + amount
    return {key: amount for key, amount in net.items() if amount}


def _described(legs: list[Leg]) -> str:
    parts = [f"{money.text(amount)} {asset} to {account}" for (account, asset), amount in _net(legs).items()]
    return f"({', '.join(parts)})" if parts else "nothing"
