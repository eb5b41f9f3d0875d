"""The life of an instruction: queued, perhaps late or failed, confirmed, and final.

A missing answer changes nothing. It is offered again, under the same number and attempt, until the custodian
says what became of it, so an outage can neither lose it nor count against the payer.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from kaisho.custodian.v1.custodian_pb2 import Rejection
from kaisho.v1 import custody_pb2
from kaisho_domain import spans
from kaisho_domain.events.settlement import PaymentCleared, PaymentOverdue
from kaisho_domain.events.transfers import SettlementPaused
from kaisho_domain.refusals import MAX_TEXT_LENGTH, Malformed, Refusal, checked_text
from kaisho_domain.stored import Stored, stored
from kaisho_rulebook.clearing import Custody
from kaisho_runtime.core import Core
from kaisho_settlement.custody.records import Amount, Instruction, Status


@stored("settlement.InstructionBook")
@dataclass(slots=True)
class InstructionsState(Stored):
    # What the custodian knows this venue by.
    venue: str = ""
    count: int = 0
    # Each stays until it is final and has been looked for among the custodian's transfers, or is resolved.
    unfinished: dict[int, Instruction] = field(default_factory=dict)
    # By asset: what has been collected into the sub-custody account, and is not promised to a payment.
    collected: dict[str, int] = field(default_factory=dict)
    # From the start of each non-trading day until trading resumes.
    pauses: list[tuple[int, int]] = field(default_factory=list)


class Instructions:
    def __init__(self, core: Core, rules: Custody) -> None:
        self._core = core
        self._rules = rules
        self.state = core.keep(InstructionsState)
        self.unfinished = self.state.unfinished
        self.listeners: list[Callable[[Instruction], None]] = []
        self._retrying = core.timer("custody_retry", self._retry_late)
        core.on(SettlementPaused, lambda each: self._pause(each.start_ns, each.end_ns))
        core.command(custody_pb2.RetryCustodyInstructionRequest, self._retry_failed)
        core.command(custody_pb2.ResolveCustodyInstructionRequest, self._resolve)

    def _pause(self, start_ns: int, end_ns: int) -> None:
        spans.add(self.state.pauses, start_ns, end_ns, self._core.now_ns)

    def paused_until(self) -> int:
        """When a non-trading day lets settlement go on; 0 if it may now."""
        return spans.end_of(self.state.pauses, self._core.now_ns)

    def full(self) -> bool:
        return len(self.unfinished) >= self._rules.max_queued

    def next_window(self) -> int:
        return (self._core.now_ns // self._rules.window + 1) * self._rules.window

    def queue(self, payer: Amount | None, payee: Amount | None, units: int) -> int:
        """Emits the new Instruction, and returns its number. None stands for the venue's sub-custody account."""
        state, either, venue = self.state, payer or payee, self._rules.sub_custody_account
        assert either is not None
        state.venue = state.venue or f"{self._core.rulebook.name}/{either.time_ns}"
        state.count += 1
        self.unfinished[state.count] = instruction = Instruction(
            number=state.count,
            time_ns=self._core.now_ns,
            form="C" if payer and payee else "B",
            payer=payer.custodian_account if payer else venue,
            payee=payee.custodian_account if payee else venue,
            asset=either.asset,
            amount=units,
            symbol=either.symbol,
            payer_amount=payer.number if payer else 0,
            payee_amount=payee.number if payee else 0,
            debtor=payer.account if payer else "",
        )
        if payer is None and self._rules.fund_sub_custody:
            instruction.top_up = max(0, units - state.collected.get(either.asset, 0))
            self._collect(either.asset, instruction.top_up - units)
        self._core.emit(replace(instruction))
        return state.count

    def _collect(self, asset: str, units: int) -> None:
        if self._rules.fund_sub_custody:
            self.state.collected[asset] = self.state.collected.get(asset, 0) + units

    def confirm(self, instruction: Instruction, reference: int) -> None:
        if not instruction.payee_amount:
            self._collect(instruction.asset, instruction.amount)
        instruction.reference, instruction.reason = reference, ""
        self._clear(instruction)
        self.update(instruction, "confirmed" if instruction.form == "B" else "final")

    def acknowledged(self, number: int) -> None:
        instruction = self.unfinished.get(number)
        if instruction is not None and instruction.status == "confirmed":
            self.update(instruction, "final")

    def reject(self, rejection: Rejection) -> None:
        """Emits PaymentOverdue when a member's shortage of the asset first makes it late, and when it fails."""
        instruction = self.unfinished.get(rejection.number)
        if instruction is None or not is_offered(instruction) or rejection.attempt != instruction.attempt:
            return
        now_ns = self._core.now_ns
        instruction.awaiting_retry, instruction.reason = True, rejection.reason[:MAX_TEXT_LENGTH]
        instruction.deadline_ns = instruction.deadline_ns or now_ns + self._rules.deadline
        failed = now_ns >= instruction.deadline_ns
        if rejection.payer_short and instruction.debtor and (failed or not instruction.reported):
            instruction.reported = True
            number, debtor, asset = instruction.number, instruction.debtor, instruction.asset
            self._core.emit(PaymentOverdue(number, debtor, asset, instruction.amount, failed, instruction.reason))
        if not failed:
            self._retrying.set(min(self.next_window(), instruction.deadline_ns), str(instruction.number))
        self.update(instruction, "failed" if failed else "late")

    def update(self, instruction: Instruction, status: Status) -> None:
        """Emits the Instruction as it now stands."""
        instruction.status = status
        self._core.emit(replace(instruction))
        if status == "resolved" or (status == "final" and instruction.checked):
            del self.unfinished[instruction.number]
        for listener in self.listeners:
            listener(instruction)

    def _clear(self, instruction: Instruction) -> None:
        self._retrying.clear(str(instruction.number))
        if instruction.reported:
            instruction.reported = False
            self._core.emit(PaymentCleared(instruction.number, instruction.debtor))

    def _retry_late(self, key: str) -> None:
        instruction = self.unfinished[int(key)]
        if resumes_ns := self.paused_until():
            # The wait does not count against the payer.
            instruction.deadline_ns += resumes_ns - self._core.now_ns
            self._retrying.set(resumes_ns, key)
            self._core.emit(replace(instruction))
        else:
            self._attempt(instruction)

    def _attempt(self, instruction: Instruction) -> None:
        instruction.attempt += 1
        instruction.awaiting_retry = False
        self.update(instruction, "late")

    def _failed(self, number: int) -> Instruction | Refusal:
        instruction = self.unfinished.get(number)
        if instruction is not None and instruction.status == "failed":
            return instruction
        state = instruction.status if instruction else "finished" if 0 < number <= self.state.count else "unknown"
        return Refusal(self._rules.rule, f"Instruction {number} is {state}, and only a failed one can be taken up.")

    def _retry_failed(self, request: custody_pb2.RetryCustodyInstructionRequest) -> Refusal | None:
        instruction = self._failed(request.number)
        if isinstance(instruction, Refusal):
            return instruction
        instruction.deadline_ns = 0
        self._attempt(instruction)
        return None

    def _resolve(self, request: custody_pb2.ResolveCustodyInstructionRequest) -> Refusal | None:
        reason = checked_text(request.reason.strip(), "reason")
        if not reason:
            raise Malformed("Say how the instruction was paid.")
        instruction = self._failed(request.number)
        if isinstance(instruction, Refusal):
            return instruction
        instruction.reason = reason
        if not instruction.payer_amount and instruction.top_up:
            self._collect(instruction.asset, instruction.amount - instruction.top_up)
        self._clear(instruction)
        self.update(instruction, "resolved")
        return None


def is_offered(instruction: Instruction) -> bool:
    """Whether its current attempt still wants an answer."""
    return instruction.status in ("queued", "late") and not instruction.awaiting_retry
