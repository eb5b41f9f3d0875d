"""What every way of liquidating shares: an account's liquidation, and when it may take its next step.

A step is taken only at the end of a batch, when the quotes are current, and only when matching has answered all that
the account has sent, so that what it holds is known.
"""

from dataclasses import dataclass, field
from fractions import Fraction

from kaisho_domain import money
from kaisho_domain.events.faults import ACCOUNT
from kaisho_domain.events.matching import StateChanged
from kaisho_domain.instruments import Instrument
from kaisho_domain.orders import Fill
from kaisho_domain.refusals import Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.order import Order
from kaisho_risk.margin.equity import MarginSummary, Valuer
from kaisho_runtime.core import Core


@stored("risk.Aim")
@dataclass(slots=True)
class ZeroEquityPrice(Stored):
    """One position's zero-equity price, the mark when that was worked out, and the position's share of equity."""

    price: int
    mark: int
    share: Fraction


@stored("risk.Process", wording="reason", renamed={"zero_prices": "aims", "self_inflicted": "by_choice"})
@dataclass(slots=True)
class Liquidation(Stored):
    rule: str
    reason: str
    # What is to be done next.
    stage: str = "start"
    # Why it began, and so when it ends: "margin", "call", or "order" when the operator or a rule closes positions.
    cause: str = "margin"
    next_ns: int = 0
    # The position being sold out; whether its book must change first; what the orders held before they were cancelled.
    symbol: str = ""
    awaits_book: bool = False
    held: int = 0
    # By symbol: each position's size at the start, or for "order", the size to bring it down to.
    sizes: dict[str, int] = field(default_factory=dict)
    zero_prices: dict[str, ZeroEquityPrice] = field(default_factory=dict)
    # The stage whose order a halt refused.
    repeat: str = ""
    # What the insurance fund has set aside for it.
    covered: int = 0
    # The account's own trade or its own debt brought it on, so the insurance fund does not back it.
    self_inflicted: bool = False


@stored("risk.Processes")
@dataclass(slots=True)
class Liquidations(Stored):
    by_account: dict[str, Liquidation] = field(default_factory=dict)
    ready: dict[str, bool] = field(default_factory=dict)


@stored("risk.SellOuts")
@dataclass(slots=True)
class SellOuts(Liquidations):
    def is_for_want_of_margin(self, account: Account) -> bool:
        liquidation = self.by_account.get(account.id)
        return liquidation is not None and liquidation.cause != "order"


class Liquidator:
    def __init__(
        self, core: Core, accounts: Accounts, notices: Notices, valuer: Valuer, timer: str, liquidations: Liquidations
    ) -> None:
        self._core, self._accounts, self._notices, self._valuer = core, accounts, notices, valuer
        self.active, self.ready = liquidations.by_account, liquidations.ready
        self._timer = core.timer(timer, lambda account_id: self.wake(accounts.by_id[account_id]))

    def liquidation_level(self, account: Account, summary: MarginSummary) -> int:
        """The least equity at which the account is left alone."""
        raise NotImplementedError

    def assess(self, account: Account, summary: MarginSummary) -> list[int]:
        """Start a liquidation if that is called for. Returns the levels of equity at which to look again."""
        raise NotImplementedError

    def step(self, account: Account, liquidation: Liquidation) -> None:
        raise NotImplementedError

    def forced_order_finished(self, account: Account, liquidation: Liquidation, order: Order) -> None:
        raise NotImplementedError

    def refusal(self, account: Account) -> Refusal | None:
        liquidation = self.active.get(account.id) if self.active else None
        return (
            Refusal(liquidation.rule, f"The venue is closing the account's positions. {liquidation.reason}")
            if liquidation
            else None
        )

    def wake(self, account: Account) -> None:
        if self.active and account.id in self.active:
            self.ready[account.id] = True

    def state_changed(self, changed: StateChanged) -> None:
        for account_id in self.active:
            if self._accounts.by_id[account_id].position(changed.symbol):
                self.ready[account_id] = True

    def order_finished(self, account: Account, order: Order) -> None:
        liquidation = self.active.get(account.id) if order.forced else None
        if liquidation is not None:
            self.forced_order_finished(account, liquidation, order)
            self.wake(account)

    def run(self) -> None:
        accounts = sorted((self._accounts.by_id[account_id] for account_id in self.ready), key=lambda each: each.number)
        self.ready.clear()
        faults = self._core.faults
        for account in accounts:
            if (
                account.id in self.active
                and not faults.holds(ACCOUNT, account.id)
                and not account.in_flight
                and not any(each.forced for each in account.orders.values())
            ):
                with faults.about(ACCOUNT, account.id):
                    self.step(account, self.active[account.id])

    def begin(self, account: Account, liquidation: Liquidation) -> None:
        summary = self._valuer.summary(account)
        self.active[account.id] = liquidation
        self.wake(account)
        figures = {"equity": summary.equity, "required": summary.maintenance}
        self._notices.notify(account, "liquidation_started", liquidation.rule, liquidation.reason, "", **figures)

    def finish(self, account: Account) -> None:
        liquidation, summary = self.active.pop(account.id), self._valuer.summary(account)
        self._timer.clear(account.id)
        reason = (
            f"The process has ended, with equity of {money.text(summary.equity)} and "
            f"{money.text(summary.maintenance)} required."
        )
        self._notices.notify(
            account, "liquidation_ended", liquidation.rule, reason, equity=summary.equity, required=summary.maintenance
        )
        self._accounts.changed(account)

    def notify_step(
        self, account: Account, stage: str, rule: str, instrument: Instrument, side: int, fills: list[Fill], fee: int
    ) -> None:
        """What a step did, at what price and for what fee."""
        size = sum(fill.quantity for fill in fills)
        price = instrument.price_at(size, sum(instrument.value(fill.quantity, fill.price) for fill in fills))
        did = f"{'Bought' if side > 0 else 'Sold'} {money.text(size)} {instrument.symbol}"
        reason = (
            f"{did} at {money.text(price)}, for a fee of {money.text(fee)}."
            if size
            else f"{did}: nothing could be traded."
        )
        self._notices.notify(
            account,
            "liquidation_step",
            rule,
            reason,
            instrument.symbol,
            stage=stage,
            quantity=size,
            price=price,
            fee=fee,
        )
