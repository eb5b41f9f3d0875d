"""Changing a position (C-12), and changing it back (C-15)."""

from collections.abc import Callable
from typing import Final

from kaisho_domain.events.matching import Traded
from kaisho_domain.events.risk import FEES, Entry, clearing_account, funding_account
from kaisho_domain.instruments import Instrument, money_down
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.exposure import Holding, opened
from kaisho_risk.accounts.ledger import Ledger
from kaisho_rulebook.rulebook import Rulebook


class Positions:
    def __init__(self, rulebook: Rulebook, accounts: Accounts, ledger: Ledger) -> None:
        self._accounts, self._ledger = accounts, ledger
        self._rule = rulebook.common.positions
        self._reversal_rule = rulebook.common.cancelled_trades
        self._rollover_rule = rulebook.rollover.rule if rulebook.rollover else ""
        self._funding_rule = rulebook.funding.rule if rulebook.funding else ""
        # A position is about to change; and has changed from this quantity, by this trade or its cancellation.
        self.on_changing: Final[list[Callable[[Account, Instrument], None]]] = []
        self.on_changed: Final[list[Callable[[Account, Instrument, int, Traded], None]]] = []

    def trade(self, account: Account, instrument: Instrument, traded: Traded, side: int) -> tuple[Holding, list[Entry]]:
        """Apply one side of a trade. Returns the change to the position, and the entries for what it realised."""
        held = self._before(account, instrument)
        closed = min(traded.quantity, max(0, -side * held.quantity))
        change = opened(instrument, side * (traded.quantity - closed), traded.price)
        entries: list[Entry] = []
        if closed:
            part = held.part(closed)
            change.add(part.undoing())
            gain = 0 if instrument.kind == "option" else instrument.value(part.quantity, traded.price) - part.cost
            entries = self._realise(account, instrument, gain, part, "close", traded.trade_id)
        held.add(change)
        self._after(account, instrument, held.quantity - change.quantity, traded)
        return change, entries

    def reverse(self, account: Account, instrument: Instrument, traded: Traded, change: Holding) -> None:
        """Take a trade's change back out. A cost that later trades leave with no position to carry it is realised."""
        held = self._before(account, instrument)
        held.add(change.undoing())
        size, price = abs(held.quantity), traded.price
        afresh = opened(instrument, held.quantity, price) if size else Holding()
        if not size or held.entry * afresh.entry <= 0 or held.cost * afresh.cost < 0:
            self._realise(account, instrument, afresh.cost - held.cost, held, "reversal", traded.trade_id)
            held.cost, held.entry, held.charges, held.funding = afresh.cost, afresh.entry, 0, 0
        held.aged = min(size, max(0, held.aged))
        if held.aged in (0, size) or held.fresh <= 0:
            held.fresh = abs(held.entry) * (size - held.aged) // (size or 1)
        self._after(account, instrument, held.quantity + change.quantity, traded)

    def _realise(
        self, account: Account, instrument: Instrument, gain: int, part: Holding, kind: str, trade_id: int
    ) -> list[Entry]:
        ledger, symbol, asset = self._ledger, instrument.symbol, instrument.settlement_asset
        payer, rule = clearing_account(symbol), self._rule if kind == "close" else self._reversal_rule
        entries = ledger.move(kind, payer, account.id, asset, money_down(gain), rule, symbol, trade_id)
        entries += ledger.move("rollover", account.id, FEES, asset, part.charges, self._rollover_rule, symbol, trade_id)
        payer, rule = funding_account(symbol), self._funding_rule
        return entries + ledger.move("funding", payer, account.id, asset, part.funding, rule, symbol, trade_id)

    def _before(self, account: Account, instrument: Instrument) -> Holding:
        exposure = account.exposure(instrument.symbol)
        for listener in self.on_changing:
            listener(account, instrument)
        return exposure.held

    def _after(self, account: Account, instrument: Instrument, before: int, traded: Traded) -> None:
        self._accounts.position_changed(account, instrument.symbol)
        account.drop_if_empty(instrument.symbol)
        for listener in self.on_changed:
            listener(account, instrument, before, traded)
        self._accounts.changed(account)

    def sweep_if_flat(self, instrument: Instrument) -> None:
        symbol = instrument.symbol
        if not self._accounts.has_holders(symbol):
            self._ledger.sweep(clearing_account(symbol), instrument.settlement_asset, symbol)
            self._ledger.sweep(funding_account(symbol), instrument.settlement_asset, symbol)
