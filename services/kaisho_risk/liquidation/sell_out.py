"""Closing an account's positions by market order: for want of margin, for an unmet call, or on the venue's order."""

from fractions import Fraction

from kaisho_domain import money
from kaisho_domain.events.instructions import BookChanged
from kaisho_domain.instruments import Instrument, money_up
from kaisho_domain.refusals import Refusal
from kaisho_domain.times import SECOND
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.assembly.risk import Risk
from kaisho_risk.liquidation.liquidator import Liquidator, Process, SellOuts
from kaisho_risk.margin.equity import Standing, Valuer
from kaisho_risk.margin.margin_calls import MarginCalls


class SellingOut(Liquidator):
    """It is there on every venue with margin, for `close`; it watches equity only if the rulebook has a sell-out."""

    def __init__(self, risk: Risk, valuer: Valuer, calls: MarginCalls | None) -> None:
        super().__init__(risk, valuer, "sell_out", SellOuts)
        self._rules, self._calls = risk.rulebook.sell_out, calls
        self._everything = self._rules is None or self._rules.close == "everything"
        risk.core.on(BookChanged, self._book_changed)
        risk.hooks.form_checks.append(self._may_wait)
        if calls is not None:
            calls.on_overdue.append(
                lambda account, reason: self._start(account, Process(calls.rules.rule, reason, cause="call"))
            )

    def _may_wait(self, account: Account, _: Instrument, order: Order, price: int, quantity: int) -> Refusal | None:
        """A new stop needs no margin yet, so nothing else would refuse it."""
        return self.refusal(account) if order.status == "waiting" and not order.order_id else None

    def floor(self, account: Account, standing: Standing) -> int:
        rules = self._rules
        assert rules is not None
        level = (
            money.times_down(standing.maintenance, rules.below) + 1
            if rules.inclusive
            else money.times_up(standing.maintenance, rules.below)
        )
        if account.terms.corporate and rules.corporate_floor:
            executed = sum(abs(held.entry) for held in account.positions().values())
            level = max(level, money_up(money.times_up(executed, rules.corporate_floor)))
        return level

    def assess(self, account: Account, standing: Standing) -> list[int]:
        self.wake(account)
        if self._rules is None or not standing.maintenance:
            return []
        floor, process = self.floor(account, standing), self.active.get(account.id)
        if standing.equity < floor and (process is None or process.cause == "order"):
            ratio = money.percent_text(Fraction(standing.equity, standing.maintenance))
            reason = (
                f"Equity of {money.text(standing.equity)} is {ratio} of the {money.text(standing.maintenance)} "
                "required."
            )
            self._start(account, Process(self._rules.rule, reason))
        return [floor, standing.maintenance] if account.id in self.active else [floor]

    def close(self, account: Account, rule: str, reason: str, keep: dict[str, int] | None = None) -> None:
        """Bring positions down by force: those named, to these sizes; or with no `keep`, all of them to nothing."""
        process = self.active.get(account.id)
        sizes = keep if keep is not None else dict.fromkeys(account.positions(), 0)
        if process is None:
            self._start(account, Process(rule, reason, cause="order", sizes=dict(sizes)))
        else:
            process.sizes.update(sizes)

    def _start(self, account: Account, process: Process) -> None:
        earlier = self.active.get(account.id)
        if earlier is not None:
            process.sizes = earlier.sizes
        process.held = self.valuer.holds(account)
        self.begin(account, process)
        if process.cause == "order":
            self.risk.cancel_orders(account, lambda order: order.symbol in process.sizes, process.rule, process.reason)
        else:
            self.risk.cancel_orders(
                account, lambda order: self._everything or order.working, process.rule, process.reason
            )

    def step(self, account: Account, process: Process) -> None:
        if process.stage == "start":
            process.stage = "close"
            standing = self.valuer.standing(account)
            if process.cause == "call" and self._calls is not None and not self._everything:
                self._calls.credit(account, process.held - self.valuer.holds(account))
            elif (
                process.cause == "margin" and not self._everything and standing.equity >= self.floor(account, standing)
            ):
                process.cause = "order"
        # A position is closed whole once any of it has been; until then, cover that arrives still saves it.
        spared = process.stage == "close" and self._may_stop(account, process)
        if spared or not self._excess(account, process, process.symbol):
            process.stage = "close"
            process.symbol, process.awaits_book, process.next_ns = self._next_position(account, process), False, 0
        if not process.symbol:
            self._end(account, process)
        elif self.risk.core.now_ns < process.next_ns:
            self.timer.set(process.next_ns, account.id)
        elif (
            not process.awaits_book
            and self.risk.prices.state(process.symbol) not in ("halted", "closed")
            and process.symbol in self.risk.listings.live
        ):
            size = self._excess(account, process, process.symbol)
            self.risk.desk.force(account, process.symbol, size, process.rule, process.reason)

    def _excess(self, account: Account, process: Process, symbol: str) -> int:
        keep = process.sizes.get(symbol, 0) if process.cause == "order" else 0
        return max(0, abs(account.position(symbol)) - keep)

    def _next_position(self, account: Account, process: Process) -> str:
        """The one with the largest loss against its execution price, while there is cause to close any."""
        if self._may_stop(account, process):
            process.cause = "order"
        losses: list[tuple[int, str]] = []
        for symbol, held in account.positions().items():
            if self._excess(account, process, symbol) and (process.cause != "order" or symbol in process.sizes):
                instrument = self.risk.listings.all[symbol]
                price = self.risk.prices.valuation(instrument)
                losses.append((instrument.value(held.quantity, price) - held.entry if price else 0, symbol))
        return min(losses, default=(0, ""))[1]

    def _may_stop(self, account: Account, process: Process) -> bool:
        if process.cause == "order" or self._everything:
            return False
        if process.cause == "call":
            return self._calls is None or account.id not in self._calls.standing
        standing = self.valuer.standing(account)
        # Stopping under the floor would only start it again.
        enough = max(standing.maintenance, self.floor(account, standing) if standing.maintenance else 0)
        return standing.equity >= enough and not self._call_is_overdue(account)

    def _call_is_overdue(self, account: Account) -> bool:
        demand = self._calls.standing.get(account.id) if self._calls is not None else None
        return demand is not None and demand.due_ns <= self.risk.core.now_ns

    def forced_order_finished(self, account: Account, process: Process, order: Order) -> None:
        fills = order.fills or []
        instrument = self.risk.listings.all[order.symbol]
        self.tell_step(
            account, "sell_out", process.rule, instrument, order.side, fills, sum(fill.fee for fill in fills)
        )
        if order.filled:
            process.stage = "part_closed"
        process.awaits_book = not order.filled
        process.next_ns = self.risk.core.now_ns + (self._rules.retry_after if self._rules else SECOND)

    def _book_changed(self, changed: BookChanged) -> None:
        for account_id, process in self.active.items():
            if process.awaits_book and process.symbol == changed.symbol:
                process.awaits_book = False
                self.ready[account_id] = True

    def _end(self, account: Account, process: Process) -> None:
        self.finish(account)
        if account.positions():
            return
        if self._calls is not None:
            self._calls.drop(account)
        deficit = -self.valuer.standing(account).equity
        if deficit > 0:
            reason = (
                f"With every position closed, the account owes {money.text(deficit)} {account.terms.margin_currency}."
            )
            self.risk.notify(
                account, "deficit", process.rule, reason, amount=deficit, asset=account.terms.margin_currency
            )
