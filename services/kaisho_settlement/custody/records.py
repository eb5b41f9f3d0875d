"""Settlement amounts and instructions, as they are kept and as they are listed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final, Literal

from kaisho.v1 import custody_pb2
from kaisho_domain import money
from kaisho_domain.stored import Stored, stored
from kaisho_domain.wire import Names
from kaisho_runtime.history import Row, Table
from kaisho_runtime.logged import Logged

Status = Literal["waiting", "failed", "late", "queued", "confirmed", "resolved", "final"]
LEAST_ADVANCED_FIRST: Final[tuple[Status, ...]] = ("failed", "late", "queued", "confirmed", "resolved", "final")
_STATUS: Final = Names(custody_pb2.SettlementStatus)


@stored("settlement.Amount")
@dataclass(slots=True)
class Amount(Stored):
    """What one account is to receive or, if negative, pay. A copy is the event for each change to it."""

    number: int
    time_ns: int
    account: str
    symbol: str
    kind: str
    entry: int
    asset: str
    amount: int
    rule: str
    custodian_account: str = ""
    status: Status = "waiting"
    form_a: int = 0
    form_b: int = 0
    form_c: int = 0
    instructions: dict[int, Status] = field(default_factory=dict)


@stored("settlement.Instruction", wording="reason", renamed={"awaiting_retry": "resting"})
@dataclass(slots=True)
class Instruction(Stored):
    """A transfer asked of the custodian. A copy is the event for each change to it."""

    number: int
    time_ns: int
    form: Literal["B", "C"]
    payer: str
    payee: str
    asset: str
    amount: int
    symbol: str
    # The numbers of the amounts on either side, and the account that owes; none for the venue's side.
    payer_amount: int
    payee_amount: int
    debtor: str
    status: Status = "queued"
    attempt: int = 1
    # The attempt has been refused, and the next is not yet due.
    awaiting_retry: bool = False
    deadline_ns: int = 0
    reason: str = ""
    # Risk has been told that the debtor is behind.
    reported: bool = False
    reference: int = 0
    # The custodian's list of transfers has been searched for it, and has been found to agree.
    checked: bool = False
    reconciled: bool = False
    # What the venue delivers to its sub-custody account first, when that is the payer.
    top_up: int = 0


def instruction_message(instruction: Instruction) -> custody_pb2.CustodyInstruction:
    return custody_pb2.CustodyInstruction(
        number=instruction.number,
        time_ns=instruction.time_ns,
        form=instruction.form,
        payer=instruction.payer,
        payee=instruction.payee,
        asset=instruction.asset,
        amount=money.text(instruction.amount),
        symbol=instruction.symbol,
        status=_STATUS.number[instruction.status],
        attempt=instruction.attempt,
        reference=instruction.reference,
        reconciled=instruction.reconciled,
        reason=instruction.reason,
        deadline_time_ns=instruction.deadline_ns,
        payer_amount_number=instruction.payer_amount,
        payee_amount_number=instruction.payee_amount,
        top_up=money.optional_text(instruction.top_up),
    )


def _amount_message(amount: Amount) -> custody_pb2.SettlementAmount:
    return custody_pb2.SettlementAmount(
        number=amount.number,
        time_ns=amount.time_ns,
        account=amount.account,
        symbol=amount.symbol,
        kind=amount.kind,
        entry=amount.entry,
        asset=amount.asset,
        amount=money.text(amount.amount),
        form_a=money.text(amount.form_a),
        form_b=money.text(amount.form_b),
        form_c=money.text(amount.form_c),
        status=_STATUS.number[amount.status],
        instructions=list(amount.instructions),
        rule=amount.rule,
    )


SETTLEMENT_AMOUNTS: Final = Table(
    "settlement_amounts",
    custody_pb2.SettlementAmount,
    by=("account",),
    time="time_ns",
    filters=("symbol",),
    decimals="amount form_a form_b form_c",
    rewritten=True,
    former_name="amounts",
)
CUSTODY_INSTRUCTIONS: Final = Table(
    "custody_instructions",
    custody_pb2.CustodyInstruction,
    time="time_ns",
    filters=("symbol",),
    decimals="amount top_up",
    rewritten=True,
    former_name="instructions",
)


def custody_rows(logged: Logged) -> Iterator[Row]:
    for changed in logged.events((Amount, Instruction)):
        if isinstance(changed, Amount):
            yield Row(SETTLEMENT_AMOUNTS, (changed.account,), changed.number, _amount_message(changed))
        else:
            yield Row(CUSTODY_INSTRUCTIONS, (), changed.number, instruction_message(changed))
