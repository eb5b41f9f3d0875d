"""What settlement writes for every service to read."""

from dataclasses import dataclass

from kaisho_domain.stored import Stored, stored


@stored("domain.ReconciliationBreak", wording="reason")
@dataclass(slots=True)
class ReconciliationBreak(Stored):
    """Two records that should agree do not. `check` names the comparison, and `reason` gives the figures."""

    check: str
    rule: str
    reason: str


@stored("domain.InvoiceIssued")
@dataclass(slots=True)
class InvoiceIssued(Stored):
    """A month has ended. Amounts are for the member to pay."""

    member: str
    month: str
    rule: str
    fees: int
    expenses: int
    corrections: int


@stored("domain.PaymentOverdue", wording="reason")
@dataclass(slots=True)
class PaymentOverdue(Stored):
    """The custodian has refused an instruction that this account was to pay: it is late, or else has `failed`."""

    instruction: int
    account: str
    asset: str
    amount: int
    failed: bool
    reason: str


@stored("domain.PaymentCleared")
@dataclass(slots=True)
class PaymentCleared(Stored):
    """An instruction that was overdue has been paid."""

    instruction: int
    account: str
