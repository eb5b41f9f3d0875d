"""Instructions on their way to matching. Each shard answers in order, so a queue for each says what a Done is for."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from kaisho_domain.events.instructions import Done
from kaisho_domain.instruments import shard_of
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts import Account
from kaisho_risk.orders.order import Order
from kaisho_runtime.core import Core


@stored("risk.Sent")
@dataclass(slots=True)
class Sent(Stored):
    account: str
    order_id: int
    # The client's call that waits for it (0 for none), and which of that call's instructions it is for.
    call: int
    slot: int
    reserve: int = 0
    # Which handler of `Dispatch.on_done` wants to know, and what it needs to know.
    purpose: str = ""
    subject: Stored | None = None
    # What the two ids name, to save looking them up.
    holder: Account | None = field(default=None, init=False, repr=False)
    order: Order | None = field(default=None, init=False, repr=False)


@stored("risk.InFlight")
@dataclass(slots=True)
class InFlight(Stored):
    by_shard: list[deque[Sent]] = field(default_factory=list)


class Dispatch:
    def __init__(self, core: Core) -> None:
        self._emit = core.emit
        self.shards = core.configured.shards
        self.queues = core.keep(InFlight).by_shard
        self.queues.extend(deque() for _ in range(self.shards - len(self.queues)))
        self.on_done: dict[str, Callable[[Sent, Done], None]] = {}
        # The call being served, and how many instructions have been sent for it since this was last set to 0.
        self.call = 0
        self.slot = 0
        self.sent = 0

    def when_done(self, purpose: str, handler: Callable[[Sent, Done], None]) -> None:
        """The purpose's name is stored."""
        if purpose in self.on_done:
            raise ValueError(f"Two purposes are named {purpose}")
        self.on_done[purpose] = handler

    def shard(self, symbol: str) -> int:
        return shard_of(symbol, self.shards) if self.shards > 1 else 0

    def send(self, shard: int, instruction: Stored, account: Account | None = None, order: Order | None = None) -> Sent:
        sent = Sent(
            account.id if account is not None else "", order.order_id if order is not None else 0, self.call, self.slot
        )
        sent.holder, sent.order = account, order
        if account is not None:
            account.in_flight += 1
        if order is not None:
            order.pending += 1
        self.sent += 1
        self.queues[shard].append(sent)
        self._emit(instruction)
        return sent

    def send_about(self, account: Account, order: Order, instruction: Stored) -> Sent:
        return self.send(self.shard(order.symbol), instruction, account, order)

    def send_for(self, purpose: str, symbol: str, instruction: Stored, account: Account | None = None) -> Sent:
        """Send an instruction, and have `on_done[purpose]` called with it as the subject."""
        sent = self.send(self.shard(symbol), instruction, account)
        sent.purpose, sent.subject = purpose, instruction
        return sent
