"""What risk writes about money in and out, and about where members keep it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Final, Literal

from kaisho.v1 import transfers_pb2
from kaisho_domain import money
from kaisho_domain.stored import Stored, stored
from kaisho_domain.wire import Names

WithdrawalStatus = Literal["", "held", "approved", "paid", "returned"]
_STATUS: Final = Names(transfers_pb2.WithdrawalStatus)


def spot_account(account: str) -> str:
    """The ledger account of a customer's money that is at the venue but is not margin."""
    return "@spot/" + account


@stored("domain.Withdrawal", wording="note")
@dataclass(slots=True)
class Withdrawal(Stored):
    """A withdrawal as it stands after a change. `amount` leaves the account, and the fee and charge come out of it."""

    account: str
    asset: str
    amount: int
    rule: str
    paid_asset: str
    paid_amount: int = 0
    fee: int = 0
    charge: int = 0
    # How much of `paid_asset` one of `asset` makes, where they differ.
    rate: Fraction | None = None
    # The end of the trading day whose free withdrawal it used, if it did.
    free_day_ns: int = 0
    from_spot: bool = False
    withdrawal_id: int = 0
    client_withdrawal_id: str = ""
    destination: str = ""
    status: WithdrawalStatus = ""
    requested_ns: int = 0
    changed_ns: int = 0
    due_date: str = ""
    note: str = ""

    def message(self) -> transfers_pb2.Withdrawal:
        return transfers_pb2.Withdrawal(
            withdrawal_id=self.withdrawal_id,
            account=self.account,
            status=_STATUS.number[self.status],
            asset=self.asset,
            amount=money.text(self.amount),
            fee=money.text(self.fee),
            charge=money.text(self.charge),
            paid_asset=self.paid_asset,
            paid_amount=money.text(self.paid_amount),
            rate=money.rate_text(self.rate) if self.rate else "",
            destination=self.destination,
            client_withdrawal_id=self.client_withdrawal_id,
            requested_time_ns=self.requested_ns,
            changed_time_ns=self.changed_ns,
            due_date=self.due_date,
            note=self.note,
            rule=self.rule,
        )


@stored("domain.CustodyChanged")
@dataclass(slots=True)
class CustodyChanged(Stored):
    """The member's account at the outside custodian; empty when it is back in the venue's custody."""

    member: str
    custodian_account: str


@stored("domain.SettlementPaused")
@dataclass(slots=True)
class SettlementPaused(Stored):
    """Nothing settles from the start of a non-trading day until trading resumes. Pauses may overlap."""

    start_ns: int
    end_ns: int
