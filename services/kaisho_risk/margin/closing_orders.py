"""When a position changes, its account's orders are classed again as closing or not (C-10, C-12)."""

from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.events.faults import ACCOUNT
from kaisho_domain.events.instructions import Amend, Done
from kaisho_domain.events.matching import Traded
from kaisho_domain.instruments import Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.margin.close_only import CloseOnlyOrders
from kaisho_risk.margin.equity import Valuer
from kaisho_risk.margin.order_losses import OrderLosses
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.holds import Holds
from kaisho_risk.orders.registry import Orders
from kaisho_runtime.core import Core


@stored("risk.Repositioned")
@dataclass(slots=True)
class ChangedPositions(Stored):
    # (account, symbol), until the instruction that did it has finished.
    pairs: dict[tuple[str, str], bool] = field(default_factory=dict)


class ClosingOrders:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        orders: Orders,
        holds: Holds,
        dispatcher: Dispatcher,
        canceller: Canceller,
        notices: Notices,
        valuer: Valuer,
        losses: OrderLosses | None,
        close_only: CloseOnlyOrders | None,
    ) -> None:
        self._core, self._accounts, self._listings, self._orders = core, accounts, listings, orders
        self._holds, self._canceller, self._notices, self._valuer = holds, canceller, notices, valuer
        self._losses, self._close_only = losses, close_only
        self._pairs = core.keep(ChangedPositions).pairs
        dispatcher.when_done("reclass", self._amended)

    def position_changed(self, account: Account, instrument: Instrument, _: int, __: Traded) -> None:
        if account.orders:
            self._pairs[account.id, instrument.symbol] = True

    def _amended(self, sent: SentInstruction, _: Done) -> None:
        assert isinstance(sent.subject, Amend)
        self._pairs[sent.account, sent.subject.symbol] = True

    def reclassify_all(self, account: Account) -> None:
        self._pairs.update(((account.id, symbol), True) for symbol in account.exposures)

    def run(self) -> None:
        if self._pairs:
            faults = self._core.faults
            for account_id, symbol in self._pairs:
                if not faults.holds(ACCOUNT, account_id):
                    with faults.about(ACCOUNT, account_id):
                        self._reclassify(self._accounts.by_id[account_id], symbol)
            self._pairs.clear()

    def _reclassify(self, account: Account, symbol: str) -> None:
        position = account.position(symbol)
        exposure, left = account.exposures.get(symbol), abs(position)
        # What is classed as closing and has yet to be looked at.
        unseen = exposure.closing if exposure is not None else 0
        exposed: list[Order] = []
        for order in account.orders.values():
            if not (left or unseen or account.waiting_orders):
                break
            if order.symbol != symbol:
                continue
            if order.working and order.closing:
                unseen -= order.top_quantity - order.filled
            if order.cancelling:
                continue
            against, reduce_only = order.side * position < 0, order.options.reduce_only
            if not order.working:
                if reduce_only and not against and order.parent_id not in self._orders.by_id:
                    reason = "The order is reduce-only, and the position is gone."
                    self._canceller.cancel(account, order, self._core.rulebook.common.reduce_only, reason)
                continue
            size = order.top_quantity - order.filled
            closing = reduce_only or (against and size <= left)
            if closing and against:
                left = max(0, left - size)
            if closing != order.closing:
                self._holds.release(account, order)
                order.closing = closing
                if closing:
                    self._holds.hold(account, order)
                else:
                    exposed.append(order)
        for order in exposed:
            self._margin_or_cancel(account, order)

    def _margin_or_cancel(self, account: Account, order: Order) -> None:
        self._holds.hold(account, order)
        summary = self._valuer.summary(account)
        if summary.equity < summary.initial:
            self._holds.release(account, order)
            reason = (
                f"The order would no longer close the position; with it, equity of {money.text(summary.equity)} "
                f"would be under the {money.text(summary.initial)} required."
            )
            size, instrument = order.top_quantity - order.filled, self._listings.all[order.symbol]
            price = order.worst_price or order.top_price
            reserve = self._losses.of_order(instrument, order.side, price, size) if self._losses is not None else 0
            self._canceller.cancel(account, order, self._core.rulebook.common.positions, reason, reserve)
            self._notices.notify(
                account, "orders_cancelled", self._core.rulebook.common.positions, reason, order.symbol,
                equity=summary.equity, required=summary.initial, orders="1",
            )  # fmt: skip
        elif self._close_only is not None:
            self._close_only.mark(order, False)
