"""How long a finished order is remembered, and in what form (C-11).

An account's latest `limits.finished_orders` are remembered. Only the venue's very latest are kept as objects, and the
rest are packed. An order that matching has yet to answer for may still change, so it is neither packed nor forgotten.
"""

from collections import deque
from dataclasses import dataclass, field
from typing import Final

from kaisho_domain.events.risk import Configured
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.accounts.packed_orders import PackedOrders
from kaisho_runtime.core import Core

MAX_UNPACKED: Final = 1000


@stored("risk.UnpackedOrders")
@dataclass(slots=True)
class UnpackedOrders(Stored):
    # The account of each finished order that is kept as an object, oldest first. Some may since have been forgotten.
    accounts: deque[str] = field(default_factory=deque)


class FinishedOrders:
    def __init__(self, core: Core, accounts: Accounts) -> None:
        self._accounts = accounts.by_id
        self._remembered = core.rulebook.limits.finished_orders
        self._packs = core.has(Mend.FINISHED_ORDERS_PACKED)
        self._most_unpacked = min(MAX_UNPACKED, self._remembered // 2)
        self._unpacked = core.keep(UnpackedOrders).accounts

    def configured(self, _: Configured) -> None:
        """Pack all that can be, which includes whatever an earlier revision kept."""
        if not self._packs:
            return
        self._unpacked.clear()
        for account in self._accounts.values():
            while self._pack_one(account):
                pass
            # A dict never gives back the room of what was taken out of it.
            account.finished = dict(account.finished)
            self._unpacked.extend([account.id] * len(account.finished))

    def add(self, account: Account, order: Order) -> None:
        if self._packs:
            self._make_room_for(account)
        account.finished[order.client_order_id] = order
        oldest, packed = account.finishing_order, account.packed
        oldest.append(order.client_order_id)
        while packed is not None and packed.count and packed.count + len(oldest) > self._remembered:
            packed.forget_oldest()
        while len(oldest) > self._remembered and not account.finished[oldest[0]].pending:
            del account.finished[oldest.popleft()]

    def corrected(self, account: Account, order: Order) -> None:
        """Keep a change to an order that `Account.order` gave, which is a copy if it was packed."""
        packed, client_order_id = account.packed, order.client_order_id
        if packed is not None and account.order(client_order_id, False) is not order:
            self._make_room_for(account)
            packed.corrected[client_order_id] = order

    def _make_room_for(self, account: Account) -> None:
        """Packing two for one works off a backlog."""
        unpacked = self._unpacked
        for _ in range(2):
            if len(unpacked) > self._most_unpacked:
                oldest = self._accounts[unpacked.popleft()]
                if not self._pack_one(oldest) and oldest.finished:
                    unpacked.append(oldest.id)
        unpacked.append(account.id)

    def _pack_one(self, account: Account) -> bool:
        packed, oldest = account.packed, account.finishing_order
        if packed is not None and packed.corrected:
            packed.pack_a_correction()
            return True
        if not oldest or account.finished[oldest[0]].pending:
            return False
        if packed is None:
            packed = account.packed = PackedOrders()
        packed.append(account.finished.pop(oldest.popleft()))
        return True
