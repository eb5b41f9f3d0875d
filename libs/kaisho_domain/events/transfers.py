"""What risk writes about money in and out, and about where members keep it."""

from dataclasses import dataclass
from typing import Literal

from kaisho_domain.stored import Stored

WithdrawalStatus = Literal["held", "approved", "paid", "returned"]


def spot_account(account: str) -> str:
    """The ledger account of a customer's money that is at the venue but is not margin."""
    return "@spot/" + account


@dataclass(slots=True)
class CustodyChanged(Stored):
    """The member's account at the outside custodian; empty when it is back in the venue's custody."""

    member: str
    custodian_account: str
