"""What the custodian client has to send, and reconciling the custodian's answers with the venue's instructions."""

from dataclasses import dataclass
from itertools import islice
from typing import Final

from kaisho.custodian.v1 import custodian_pb2
from kaisho.internal.courier_pb2 import GetErrandsRequest, GetErrandsResponse, RecordAnswersRequest
from kaisho_domain import money
from kaisho_domain.refusals import Malformed, shown
from kaisho_domain.stored import Stored, stored
from kaisho_rulebook.clearing import Custody
from kaisho_runtime.core import Core
from kaisho_settlement.breaks import Breaks
from kaisho_settlement.custody.instructions import Instructions, is_offered
from kaisho_settlement.custody.records import Instruction

MAX_BATCH: Final = 500


@stored("settlement.StatementPlace")
@dataclass(slots=True)
class StatementCursor(Stored):
    """The last of the custodian's transfers that has been compared."""

    reference: int = 0


class CustodyReconciliation:
    def __init__(self, core: Core, rules: Custody, instructions: Instructions, breaks: Breaks) -> None:
        self._rule = rules.rule
        self._instructions = instructions
        self._unfinished = instructions.unfinished
        self._breaks = breaks
        self._cursor = core.keep(StatementCursor)
        core.query(GetErrandsRequest, self._pending_work)
        core.command(RecordAnswersRequest, self._record)

    def _pending_work(self, request: GetErrandsRequest) -> GetErrandsResponse:
        unfinished = self._unfinished.values()
        offered = (each for each in unfinished if each.number > request.after_number and is_offered(each))
        most = 0 if self._instructions.paused_until() else MAX_BATCH
        return GetErrandsResponse(
            venue=self._instructions.state.venue,
            instructions=map(_message, islice(offered, most)),
            to_acknowledge=islice((each.number for each in unfinished if each.status == "confirmed"), MAX_BATCH),
            to_reconcile=islice((each.number for each in unfinished if each.reference and not each.checked), MAX_BATCH),
            reconciled_reference=self._cursor.reference,
        )

    def _record(self, request: RecordAnswersRequest) -> None:
        for transfer in request.outcomes.confirmations:
            instruction = self._unfinished.get(transfer.instruction.number)
            if instruction is not None and not instruction.reference and transfer.reference:
                self._instructions.confirm(instruction, transfer.reference)
        for rejection in request.outcomes.rejections:
            self._instructions.reject(rejection)
        for number in request.acknowledged:
            self._instructions.acknowledged(number)
        for transfer in request.statement.transfers:
            if transfer.reference > self._cursor.reference:
                self._cursor.reference = transfer.reference
                self._reconcile(transfer)
        if request.HasField("statement") and not request.statement.more:
            for number in request.expected:
                instruction = self._unfinished.get(number)
                if instruction is not None and not instruction.checked:
                    self._report(f"The custodian confirmed instruction {number}, but does not list its transfer.")
                    self._checked(instruction, agrees=False)

    def _reconcile(self, transfer: custodian_pb2.Transfer) -> None:
        theirs = transfer.instruction
        ours = self._unfinished.get(theirs.number)
        listed = (
            f"The custodian's transfer {transfer.reference}, of {shown(theirs.amount)} {shown(theirs.asset)} from "
            f"{shown(theirs.payer)} to {shown(theirs.payee)},"
        )
        if ours is None or ours.checked:
            why = "was already finished" if 0 < theirs.number <= self._instructions.state.count else "was never given"
            self._report(f"{listed} is for instruction {theirs.number}, which {why}.")
            return
        if not ours.reference:
            # The confirmation itself was lost.
            self._instructions.confirm(ours, transfer.reference)
        agrees = transfer.reference == ours.reference and _same(ours, theirs)
        if not agrees:
            self._report(
                f"{listed} is not instruction {ours.number}: {money.text(ours.amount)} {ours.asset} from {ours.payer} "
                f"to {ours.payee}, confirmed as transfer {ours.reference}."
            )
        self._checked(ours, agrees)

    def _checked(self, instruction: Instruction, agrees: bool) -> None:
        instruction.checked, instruction.reconciled = True, agrees
        self._instructions.update(instruction, instruction.status)

    def _report(self, reason: str) -> None:
        self._breaks.report("custodian", self._rule, reason)


def _message(instruction: Instruction) -> custodian_pb2.Instruction:
    return custodian_pb2.Instruction(
        number=instruction.number,
        attempt=instruction.attempt,
        payer=instruction.payer,
        payee=instruction.payee,
        asset=instruction.asset,
        amount=money.text(instruction.amount),
        top_up=money.optional_text(instruction.top_up),
    )


def _same(ours: Instruction, theirs: custodian_pb2.Instruction) -> bool:
    try:
        amounts = money.parse(theirs.amount), money.parse_optional(theirs.top_up, "top-up")
    except Malformed:
        return False
    return (ours.payer, ours.payee, ours.asset, ours.amount, ours.top_up) == (
        theirs.payer,
        theirs.payee,
        theirs.asset,
        *amounts,
    )
