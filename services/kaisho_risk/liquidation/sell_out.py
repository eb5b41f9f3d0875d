"""Closing an account's positions by market order: for want of margin, for an unmet call, or on the venue's order."""

from fractions import Fraction

from kaisho_domain import money
from kaisho_domain.events.instructions import BookChanged
from kaisho_domain.instruments import Instrument, money_up
from kaisho_domain.refusals import Refusal
from kaisho_domain.times import SECOND
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.liquidation.liquidator import Liquidation, Liquidator, SellOuts
from kaisho_risk.margin.equity import MarginSummary, Valuer
from kaisho_risk.margin.margin_calls import MarginCalls
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.sender import OrderSender
from kaisho_runtime.core import Core


class SellOutLiquidator(Liquidator):
    """Every venue with margin has one, for `close`. It acts on low equity only if the rulebook has a sell-out."""

    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        prices: Prices,
        notices: Notices,
        sender: OrderSender,
        canceller: Canceller,
        valuer: Valuer,
        margin_calls: MarginCalls | None,
    ) -> None:
        super().__init__(core, accounts, notices, valuer, "sell_out", core.keep(SellOuts))
        self._listings, self._prices, self._sender, self._canceller = listings, prices, sender, canceller
        self._margin_calls = margin_calls
        self._rules = core.rulebook.sell_out
        self._everything = self._rules is None or self._rules.close == "everything"
        core.on(BookChanged, self._book_changed)

    def check_order(self, account: Account, _: Instrument, order: Order, price: int, quantity: int) -> Refusal | None:
        """A new stop needs no margin yet, so nothing else would refuse it."""
        return self.refusal(account) if order.status == "waiting" and not order.order_id else None

    def liquidation_level(self, account: Account, summary: MarginSummary) -> int:
        rules = self._rules
        assert rules is not None
        level = (
            money.times_down(summary.maintenance, rules.below) + 1
            if rules.inclusive
            else money.times_up(summary.maintenance, rules.below)
        )
        if account.terms.corporate and rules.corporate_floor:
            executed = sum(abs(held.entry) for held in account.positions().values())
            level = max(level, money_up(money.times_up(executed, rules.corporate_floor)))
        return level

    def assess(self, account: Account, summary: MarginSummary) -> list[int]:
        self.wake(account)
        if self._rules is None or not summary.maintenance:
            return []
        level, liquidation = self.liquidation_level(account, summary), self.active.get(account.id)
        if summary.equity < level and (liquidation is None or liquidation.cause == "order"):
            ratio = money.percent_text(Fraction(summary.equity, summary.maintenance))
            reason = (
                f"Equity of {money.text(summary.equity)} is {ratio} of the {money.text(summary.maintenance)} required."
            )
            self._start(account, Liquidation(self._rules.rule, reason))
        return [level, summary.maintenance] if account.id in self.active else [level]

    def close(self, account: Account, rule: str, reason: str, keep: dict[str, int] | None = None) -> None:
        """Bring positions down by force: those named, to these sizes; or with no `keep`, all of them to nothing."""
        liquidation = self.active.get(account.id)
        sizes = keep if keep is not None else dict.fromkeys(account.positions(), 0)
        if liquidation is None:
            self._start(account, Liquidation(rule, reason, cause="order", sizes=dict(sizes)))
        else:
            liquidation.sizes.update(sizes)

    def close_out(self, account: Account, rule: str, reason: str, symbol: str = "", keep: int = 0) -> None:
        """Bring the position in one derivative, or in each, down to `keep` by market order.

        An instrument with only orders counts too, since one of them may have traded before its cancel arrives.
        """
        instruments = self._listings.all
        sizes = {each: keep for each in account.exposures if symbol in ("", each) and instruments[each].kind != "spot"}
        if sizes:
            self.close(account, rule, reason, sizes)

    def margin_call_overdue(self, account: Account, reason: str) -> None:
        assert self._margin_calls is not None
        self._start(account, Liquidation(self._margin_calls.rules.rule, reason, cause="call"))

    def _start(self, account: Account, liquidation: Liquidation) -> None:
        earlier = self.active.get(account.id)
        if earlier is not None:
            liquidation.sizes = earlier.sizes
        liquidation.held = self._valuer.holds(account)
        self.begin(account, liquidation)
        if liquidation.cause == "order":
            self._canceller.cancel_and_notify(
                account, lambda order: order.symbol in liquidation.sizes, liquidation.rule, liquidation.reason
            )
        else:
            self._canceller.cancel_and_notify(
                account, lambda order: self._everything or order.working, liquidation.rule, liquidation.reason
            )

    def step(self, account: Account, liquidation: Liquidation) -> None:
        if liquidation.stage == "start":
            liquidation.stage = "close"
            summary = self._valuer.summary(account)
            if liquidation.cause == "call" and self._margin_calls is not None and not self._everything:
                self._margin_calls.credit(account, liquidation.held - self._valuer.holds(account))
            elif (
                liquidation.cause == "margin"
                and not self._everything
                and summary.equity >= self.liquidation_level(account, summary)
            ):
                liquidation.cause = "order"
        # A position is closed whole once any of it has been; until then, cover that arrives still saves it.
        spared = liquidation.stage == "close" and self._may_stop(account, liquidation)
        if spared or not self._excess(account, liquidation, liquidation.symbol):
            liquidation.stage = "close"
            liquidation.symbol, liquidation.awaits_book, liquidation.next_ns = (
                self._next_position(account, liquidation),
                False,
                0,
            )
        if not liquidation.symbol:
            self._end(account, liquidation)
        elif self._core.now_ns < liquidation.next_ns:
            self._timer.set(liquidation.next_ns, account.id)
        elif (
            not liquidation.awaits_book
            and self._prices.state(liquidation.symbol) not in ("halted", "closed")
            and liquidation.symbol in self._listings.live
        ):
            size = self._excess(account, liquidation, liquidation.symbol)
            self._sender.force(account, liquidation.symbol, size, liquidation.rule, liquidation.reason)

    def _excess(self, account: Account, liquidation: Liquidation, symbol: str) -> int:
        keep = liquidation.sizes.get(symbol, 0) if liquidation.cause == "order" else 0
        return max(0, abs(account.position(symbol)) - keep)

    def _next_position(self, account: Account, liquidation: Liquidation) -> str:
        """The one with the largest loss against its execution price, while there is cause to close any."""
        if self._may_stop(account, liquidation):
            liquidation.cause = "order"
        losses: list[tuple[int, str]] = []
        for symbol, held in account.positions().items():
            if self._excess(account, liquidation, symbol) and (
                liquidation.cause != "order" or symbol in liquidation.sizes
            ):
                instrument = self._listings.all[symbol]
                price = self._prices.valuation(instrument)
                losses.append((instrument.value(held.quantity, price) - held.entry if price else 0, symbol))
        return min(losses, default=(0, ""))[1]

    def _may_stop(self, account: Account, liquidation: Liquidation) -> bool:
        if liquidation.cause == "order" or self._everything:
            return False
        if liquidation.cause == "call":
            return self._margin_calls is None or account.id not in self._margin_calls.outstanding
        summary = self._valuer.summary(account)
        # Stopping under the floor would only start it again.
        enough = max(summary.maintenance, self.liquidation_level(account, summary) if summary.maintenance else 0)
        return summary.equity >= enough and not self._margin_call_is_overdue(account)

    def _margin_call_is_overdue(self, account: Account) -> bool:
        margin_call = self._margin_calls.outstanding.get(account.id) if self._margin_calls is not None else None
        return margin_call is not None and margin_call.due_ns <= self._core.now_ns

    def forced_order_finished(self, account: Account, liquidation: Liquidation, order: Order) -> None:
        fills = order.fills or []
        instrument = self._listings.all[order.symbol]
        self.notify_step(
            account, "sell_out", liquidation.rule, instrument, order.side, fills, sum(fill.fee for fill in fills)
        )
        if order.filled:
            liquidation.stage = "part_closed"
        liquidation.awaits_book = not order.filled
        liquidation.next_ns = self._core.now_ns + (self._rules.retry_after if self._rules else SECOND)

    def _book_changed(self, changed: BookChanged) -> None:
        for account_id, liquidation in self.active.items():
            if liquidation.awaits_book and liquidation.symbol == changed.symbol:
                liquidation.awaits_book = False
                self.ready[account_id] = True

    def _end(self, account: Account, liquidation: Liquidation) -> None:
        self.finish(account)
        if account.positions():
            return
        if self._margin_calls is not None:
            self._margin_calls.drop(account)
        deficit = -self._valuer.summary(account).equity
        if deficit > 0:
            reason = (
                f"With every position closed, the account owes {money.text(deficit)} {account.terms.margin_currency}."
            )
            self._notices.notify(
                account, "deficit", liquidation.rule, reason, amount=deficit, asset=account.terms.margin_currency
            )
