"""The record of withdrawals, and a check that no money leaves the venue except as one of them says."""

from collections.abc import Iterator
from typing import Final

from kaisho.v1 import transfers_pb2
from kaisho_domain import money
from kaisho_domain.events.risk import OUTSIDE, Entry
from kaisho_domain.events.transfers import Withdrawal
from kaisho_runtime.core import Core
from kaisho_runtime.history import Row, Table
from kaisho_runtime.logged import Logged
from kaisho_settlement.breaks import Breaks


class Withdrawals:
    def __init__(self, core: Core, breaks: Breaks) -> None:
        self._core = core
        self._breaks = breaks
        # What has left, by asset, less what paid withdrawals say has. Both are in one record of risk's.
        self._unexplained: dict[str, int] = {}
        core.on(Entry, self._entered)
        core.on(Withdrawal, self._changed)
        core.at_step_end("check_withdrawals", self._check)

    def _entered(self, entry: Entry) -> None:
        if entry.kind == "withdrawal":
            for account, asset, amount in entry.legs:
                if account == OUTSIDE:
                    self._add(asset, amount)

    def _changed(self, withdrawal: Withdrawal) -> None:
        """Emits it again, since history is made from a service's own log."""
        self._core.emit(withdrawal)
        if withdrawal.status == "paid":
            self._add(withdrawal.paid_asset, -withdrawal.paid_amount)

    def _add(self, asset: str, amount: int) -> None:
        self._unexplained[asset] = self._unexplained.get(asset, 0) + amount

    def _check(self) -> None:
        for asset, amount in self._unexplained.items():
            if amount:
                how = f"{money.text(abs(amount))} {asset} {'more' if amount > 0 else 'less'}"
                reason = f"The ledger paid out {how} than the withdrawals that were paid."
                self._breaks.report("withdrawal", self._core.rulebook.common.rounding, reason)
        self._unexplained.clear()


WITHDRAWALS: Final = Table(
    "withdrawals",
    transfers_pb2.Withdrawal,
    by=("account",),
    time="requested_time_ns",
    decimals="amount fee charge paid_amount",
    rates="rate",
    rewritten=True,
)


def withdrawal_rows(logged: Logged) -> Iterator[Row]:
    for withdrawal in logged.events((Withdrawal,)):
        yield Row(WITHDRAWALS, (withdrawal.account,), withdrawal.withdrawal_id, withdrawal.message())
