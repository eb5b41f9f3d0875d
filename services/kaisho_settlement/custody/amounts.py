"""From ledger entries to settlement amounts, and from a window's amounts to instructions."""

from collections import Counter, deque
from dataclasses import dataclass, field, replace
from typing import Final

from kaisho.v1 import custody_pb2
from kaisho_domain.events.risk import Entry, clearing_account, funding_account
from kaisho_domain.events.transfers import CustodyChanged
from kaisho_domain.stored import Stored, stored
from kaisho_rulebook.clearing import Custody
from kaisho_runtime.core import Core
from kaisho_settlement.custody.instructions import Instructions
from kaisho_settlement.custody.records import LEAST_ADVANCED_FIRST, Amount, Instruction, instruction_message
from kaisho_settlement.ledger import Ledger
from kaisho_settlement.reference_data import ReferenceData

MAX_OVERDUE_SHOWN: Final = 100


@stored("settlement.AmountBook")
@dataclass(slots=True)
class AmountsState(Stored):
    # By member.
    custodian_accounts: dict[str, str] = field(default_factory=dict)
    count: int = 0
    waiting: list[Amount] = field(default_factory=list)
    # Those with an instruction unfinished, by number.
    instructed: dict[int, Amount] = field(default_factory=dict)


class Amounts:
    def __init__(
        self, core: Core, rules: Custody, reference_data: ReferenceData, ledger: Ledger, instructions: Instructions
    ) -> None:
        self._core = core
        self._rules = rules
        self._reference_data = reference_data
        self._ledger_state = ledger.state
        self._instructions = instructions
        self._state = core.keep(AmountsState)
        self._latest = {_merge_key(amount): amount for amount in self._state.waiting}
        self._window = core.timer("custody_window", self._close_window)
        instructions.listeners.append(self._progressed)
        core.on(CustodyChanged, self._moved)
        core.on(Entry, self._entered)
        core.query(custody_pb2.GetCustodyStatusRequest, self._status)

    def _moved(self, changed: CustodyChanged) -> None:
        if changed.custodian_account:
            self._state.custodian_accounts[changed.member] = changed.custodian_account
        else:
            self._state.custodian_accounts.pop(changed.member, None)

    def _entered(self, entry: Entry) -> None:
        """Emits an Amount for each account that the entry pays or charges through an instrument's accounts."""
        if not self._settles(entry):
            return
        for account, asset, units in entry.legs:
            opened = self._reference_data.accounts.get(account)
            if opened is None or not units:
                continue
            now_ns, number, rule = self._core.event_ns, self._state.count + 1, self._rules.rule
            amount = Amount(
                number, now_ns, account, entry.symbol, entry.kind, self._ledger_state.entries, asset, units, rule
            )
            amount.custodian_account = self._state.custodian_accounts.get(opened.member, "")
            if amount.custodian_account and asset not in self._rules.fiat:
                amount = self._gather(amount)
            else:
                amount.status, amount.form_a = "final", units
            self._state.count = max(self._state.count, amount.number)
            self._publish(amount)

    def _settles(self, entry: Entry) -> bool:
        instrument = self._reference_data.instruments.get(entry.symbol)
        if instrument is None or instrument.kind == "spot":
            return False
        transit_accounts = (clearing_account(entry.symbol), funding_account(entry.symbol))
        if any(leg[0] in transit_accounts for leg in entry.legs):
            return True
        # An option's premium or payout goes straight from one party to the other.
        return entry.kind in ("trade", "reversal") and sum(leg[0][0] != "@" for leg in entry.legs) == 2

    def _gather(self, amount: Amount) -> Amount:
        earlier = self._latest.get(_merge_key(amount))
        if earlier is not None and self._instructions.full():
            earlier.amount += amount.amount
            return earlier
        self._latest[_merge_key(amount)] = amount
        self._state.waiting.append(amount)
        if not self._window.due():
            self._window.set(self._instructions.next_window())
        return amount

    def _close_window(self, _: str) -> None:
        if resumes_ns := self._instructions.paused_until():
            self._window.set(resumes_ns)
            return
        if self._instructions.full():
            self._window.set(self._instructions.next_window())
            return
        waiting, self._state.waiting = self._state.waiting, []
        self._latest.clear()
        groups: dict[tuple[str, str], list[Amount]] = {}
        for amount in waiting:
            groups.setdefault((amount.symbol, amount.asset), []).append(amount)
        for group in groups.values():
            self._pair(group)
        # The venue collects before it pays, so that its sub-custody account needs as little as can be.
        for amount in sorted(waiting, key=lambda each: each.amount > 0):
            if left := _unallocated(amount):
                amount.form_b = left
                payer, payee = (None, amount) if left > 0 else (amount, None)
                self._instruct(payer, payee, abs(left))
        for amount in waiting:
            amount.status = "queued" if amount.instructions else "final"
            if amount.instructions:
                self._state.instructed[amount.number] = amount
            self._publish(amount)

    def _pair(self, group: list[Amount]) -> None:
        payers = deque(amount for amount in group if amount.amount < 0)
        payees = deque(amount for amount in group if amount.amount > 0)
        while payers and payees:
            payer, payee = payers[0], payees[0]
            units = min(-_unallocated(payer), _unallocated(payee))
            if payer.custodian_account == payee.custodian_account:
                # A member that owes itself needs nothing of the custodian.
                payer.form_a -= units
                payee.form_a += units
            else:
                payer.form_c -= units
                payee.form_c += units
                self._instruct(payer, payee, units)
            for side in (payers, payees):
                if not _unallocated(side[0]):
                    side.popleft()

    def _instruct(self, payer: Amount | None, payee: Amount | None, units: int) -> None:
        number = self._instructions.queue(payer, payee, units)
        for amount in (payer, payee):
            if amount is not None:
                amount.instructions[number] = "queued"

    def _progressed(self, instruction: Instruction) -> None:
        for number in (instruction.payer_amount, instruction.payee_amount):
            amount = self._state.instructed.get(number)
            if amount is None:
                continue
            amount.instructions[instruction.number] = instruction.status
            status = min(amount.instructions.values(), key=LEAST_ADVANCED_FIRST.index)
            if status != amount.status:
                amount.status = status
                self._publish(amount)
            if status in ("final", "resolved"):
                del self._state.instructed[number]

    def _publish(self, amount: Amount) -> None:
        self._core.emit(replace(amount, instructions=dict(amount.instructions)))

    def _status(self, request: custody_pb2.GetCustodyStatusRequest) -> custody_pb2.GetCustodyStatusResponse:
        unfinished = self._instructions.unfinished.values()
        counts = Counter(each.status for each in unfinished)
        overdue = [each for each in unfinished if each.status in ("late", "failed")]
        return custody_pb2.GetCustodyStatusResponse(
            waiting=len(self._state.waiting),
            queued=counts["queued"],
            late=counts["late"],
            failed=counts["failed"],
            confirmed=counts["confirmed"] + counts["final"],
            oldest_queued_time_ns=next((each.time_ns for each in unfinished if each.status == "queued"), 0),
            overdue=map(instruction_message, overdue[:MAX_OVERDUE_SHOWN]),
            custodian_accounts=self._state.custodian_accounts,
        )


def _unallocated(amount: Amount) -> int:
    return amount.amount - amount.form_a - amount.form_b - amount.form_c


def _merge_key(amount: Amount) -> tuple[str, str, str, str, bool]:
    return amount.account, amount.custodian_account, amount.symbol, amount.asset, amount.amount > 0
