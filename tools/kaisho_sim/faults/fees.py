"""Liquidation and trading fees never take an account below zero (C-19), whatever prices do."""

from collections import Counter, defaultdict

from kaisho_domain.events.risk import Booked, Entry, Report
from kaisho_runtime.logged import Logged
from kaisho_sim.faults.log_invariants import require


class FeeDebts:
    """It judges an account that holds no position and one asset, since its balance is then beyond doubt its equity."""

    def __init__(self) -> None:
        self._balances: dict[str, Counter[str]] = defaultdict(Counter)
        self._positions: dict[str, Counter[str]] = defaultdict(Counter)
        # The fees of the trade that is being booked. Its fills are reported after them.
        self._fees: list[Entry] = []
        self._reversed: set[str] = set()

    def read(self, logged: Logged) -> None:
        for event in logged.events((Entry, Report, Booked)):
            if isinstance(event, Entry):
                self._entry(event)
            elif isinstance(event, Booked):
                self._check()
            elif event.fill is not None:
                self._positions[event.account][event.symbol] += event.side * event.fill.quantity
                if event.fill.cancelled:
                    self._reversed.add(event.account)

    def _entry(self, entry: Entry) -> None:
        for account, asset, amount in entry.legs:
            self._balances[account][asset] += amount
        if entry.kind == "fee":
            self._fees.append(entry)
        elif entry.kind == "liquidation_fee" and not entry.trade_id:  # With one, it is a refund.
            self._fees.append(entry)
            self._check()

    def _check(self) -> None:
        fees, self._fees = self._fees, []
        for entry in fees:
            account, asset, amount = entry.legs[0]
            balances = self._balances[account]
            beyond_doubt = not (
                account in self._reversed
                or any(self._positions[account].values())
                or any(each for name, each in balances.items() if name != asset)
            )
            require(
                not (beyond_doubt and amount <= balances[asset] < 0),
                f"C-19: a fee took {account} below zero: {entry}",
            )
