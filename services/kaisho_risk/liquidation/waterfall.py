"""The liquidation waterfall: partial steps, one full order, assignment, a covered order, and last the unwind."""

from dataclasses import dataclass
from typing import Final

from kaisho_domain import money
from kaisho_domain.bounds import rounds
from kaisho_domain.events.matching import Traded
from kaisho_domain.instruments import BUY, FINE, Instrument, money_down, money_up
from kaisho_domain.orders import Fill
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import stored
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.assembly.risk import Risk
from kaisho_risk.liquidation import zero_equity
from kaisho_risk.liquidation.assignment_and_adl import Takeover
from kaisho_risk.liquidation.insurance_fund import Pool
from kaisho_risk.liquidation.liquidator import Aim, Liquidator, Process, Processes
from kaisho_risk.margin.equity import Standing, Valuer
from kaisho_risk.margin.models import Model
from kaisho_rulebook.margin import Waterfall

# A forced order stops at its member's own resting order, which belongs to an account that must stay untouched.
_SELF_TRADE: Final = "cancel_taker"
_MOST_STAGES: Final = 20


@stored("risk.Waterfalls")
@dataclass(slots=True)
class Waterfalls(Processes):
    pass


class WaterfallLiquidation(Liquidator):
    def __init__(self, risk: Risk, rules: Waterfall, model: Model, valuer: Valuer) -> None:
        super().__init__(risk, valuer, "waterfall", Waterfalls)
        self._rules, self._model = rules, model
        self._instruments = risk.listings.all
        self._pool = Pool(risk, rules)
        self._takeover = Takeover(risk, model, valuer, rules.pool, lambda account: account.id in self.active)
        self._may_hand_over = False
        self._caps_fees = risk.core.has(Mend.FEES_CAPPED)
        risk.hooks.fills.append(self._filled)
        if self._caps_fees:
            risk.hooks.fee_limits.append(self._gain_over_aim)

    def floor(self, account: Account, standing: Standing) -> int:
        return standing.maintenance

    def assess(self, account: Account, standing: Standing) -> list[int]:
        self.wake(account)
        by_choice = self._pool.review(account, standing)
        if account.id == self._rules.pool:
            return []
        if self._pool.own_debt(account) and account.id in self.active:
            self.active[account.id].by_choice = True
        if standing.equity < standing.maintenance and self._awaits_final_settlement(account):
            return []
        if not standing.maintenance:
            if account.id not in self.active:
                self._pool.make_good(account, standing)
            # A long option that found no buyer may be all that stands behind a debt.
            return [0] if account.exposures and account.balances.get(account.terms.margin_currency, 0) < 0 else []
        if standing.equity < standing.maintenance and account.id not in self.active:
            reason = (
                f"Equity of {money.text(standing.equity)} is below maintenance margin of "
                f"{money.text(standing.maintenance)}."
            )
            self.begin(account, Process(self._rules.rule, reason, by_choice=by_choice))
            self.risk.cancel_orders(account, lambda _: True, self._rules.rule, reason)
        return [standing.maintenance, self._threshold(standing)]

    def _awaits_final_settlement(self, account: Account) -> bool:
        """A future and its options settle one after another, and equity means little until all of them have."""
        return any(0 < self._instruments[symbol].expiry_ns <= self.risk.core.now_ns for symbol in account.positions())

    def _threshold(self, standing: Standing) -> int:
        partial = self._rules.partial
        return money.times_up(standing.maintenance, partial.threshold) if partial else standing.maintenance

    def run(self) -> None:
        self._may_hand_over = not self._takeover.state.in_flight
        if self._may_hand_over and self.ready:
            self._takeover.new_round()
            self.ready.update(
                (each, True) for each, process in self.active.items() if process.stage in ("assignment", "unwind")
            )
        super().run()

    def step(self, account: Account, process: Process) -> None:
        """Go through the stages until one has sent something, or must wait."""
        if process.repeat:
            self._pool.release(account, process)
            process.stage, process.repeat, process.next_ns = process.repeat, "", 0
        for _ in rounds(_MOST_STAGES, "The waterfall"):
            if account.id not in self.active or account.in_flight:
                return
            standing = self.valuer.standing(account)
            open_aims = {symbol: aim for symbol, aim in process.aims.items() if account.position(symbol)}
            if standing.equity >= standing.maintenance if process.stage in ("start", "partial") else not open_aims:
                self._pool.release(account, process)
                self.finish(account)
            elif not self._markets_open(account, process) or not self._take(account, process, standing, open_aims):
                return

    def _markets_open(self, account: Account, process: Process) -> bool:
        risk = self.risk
        return all(
            symbol in risk.listings.live and risk.prices.state(symbol) in ("continuous", "post_only")
            for symbol, held in account.positions().items()
            if held.quantity < 0 or self._instruments[symbol].kind != "option"
        )

    def _take(self, account: Account, process: Process, standing: Standing, open_aims: dict[str, Aim]) -> bool:
        """Take the current stage. False if it must wait."""
        rules, stage = self._rules, process.stage
        if stage == "start":
            process.stage, process.sizes = (
                "partial",
                {symbol: abs(held.quantity) for symbol, held in account.positions().items()},
            )
            self._sell_long_options(account, process)
        elif stage == "partial":
            return self._partial(account, process, standing)
        elif stage == "full":
            process.stage = "assignment"
            for symbol, aim in open_aims.items():
                self._force(account, symbol, abs(account.position(symbol)), aim.price, rules.full.rule, process)
        elif stage == "covered":
            process.stage = "unwind"
            for symbol, aim in open_aims.items() if rules.covered else ():
                if limit := self._pool.cover(account, process, self._instruments[symbol], aim):
                    assert rules.covered is not None
                    self._force(account, symbol, abs(account.position(symbol)), limit, rules.covered.rule, process)
        elif not self._may_hand_over:
            return False
        elif stage == "assignment":
            process.stage = "covered"
            for symbol, aim in open_aims.items() if rules.assignment else ():
                self._takeover.assign(account, self._instruments[symbol], aim.price)
        else:
            for symbol, aim in open_aims.items():
                self._takeover.unwind(account, self._instruments[symbol], aim.price)
            return False
        return True

    def _sell_long_options(self, account: Account, process: Process) -> None:
        risk, rules = self.risk, self.risk.rulebook.option_margin
        for symbol, held in account.positions().items():
            if (
                rules
                and held.quantity > 0
                and self._instruments[symbol].kind == "option"
                and risk.prices.state(symbol) != "auction"
                and symbol in risk.listings.live
            ):
                limit = self._option_limit(account, symbol) if risk.core.has(Mend.OPTION_SALE_LIMITED) else 0
                risk.desk.force(account, symbol, held.quantity, rules.rule, process.reason, limit, _SELF_TRADE)

    def _option_limit(self, account: Account, symbol: str) -> int:
        """Long options need no margin, so they share equity by their value."""
        prices, instrument = self.risk.prices, self._instruments[symbol]
        values = {
            each: held.quantity * prices.valuation(self._instruments[each])
            for each, held in account.positions().items()
            if held.quantity > 0 and self._instruments[each].kind == "option"
        }
        equity = max(0, self.valuer.standing(account).equity)
        spare = equity * FINE * values[symbol] // (sum(values.values()) or 1)
        price = zero_equity.price_of(instrument, account.position(symbol), prices.valuation(instrument), spare)
        return zero_equity.limit_of(instrument, account.position(symbol), price)

    def _partial(self, account: Account, process: Process, standing: Standing) -> bool:
        partial, now_ns = self._rules.partial, self.risk.core.now_ns
        inverse = any(self._instruments[symbol].kind == "inverse" for symbol in account.positions())
        stepwise = partial is not None and not inverse and standing.equity >= self._threshold(standing)
        if stepwise and now_ns < process.next_ns:
            self.timer.set(process.next_ns, account.id)
            return False
        margin, prices = self.risk.margin, self.risk.prices
        assert margin is not None
        # The account's own debt is not passed on to those who take its positions (C-15).
        equity = max(standing.equity, min(0, standing.equity + self._pool.own_debt(account)))
        process.aims = zero_equity.aims(account, equity, self._model, margin.funding, self._instruments, prices)
        if partial is None or not stepwise:
            process.stage = "full"
            return True
        if process.next_ns:
            self._sell_long_options(account, process)
        process.next_ns = now_ns + partial.every
        for symbol, aim in process.aims.items():
            held = abs(account.position(symbol))
            size = money.step_up(
                money.times_up(process.sizes.get(symbol, held), partial.step), self._instruments[symbol].lot
            )
            self._force(account, symbol, min(size, held), aim.price, partial.rule, process)
        return True

    def _force(self, account: Account, symbol: str, size: int, price: int, rule: str, process: Process) -> None:
        limit = zero_equity.limit_of(self._instruments[symbol], account.position(symbol), price)
        self.risk.desk.force(account, symbol, size, rule, process.reason, limit, _SELF_TRADE)

    def forced_order_finished(self, account: Account, process: Process, order: Order) -> None:
        instrument, fills = self._instruments[order.symbol], [each for each in order.fills or () if not each.cancelled]
        stage = (
            "option"
            if instrument.kind == "option" and order.side != BUY
            else {"partial": "partial", "unwind": "covered"}.get(process.stage, "full")
        )
        if order.status == "rejected" and account.position(order.symbol) and stage != "option":
            # A halt came first. The stage is taken again when the market reopens.
            process.repeat = stage
            return
        fee = 0
        if stage == "partial":
            fee = self._partial_fee(account, instrument, order.side, fills, process.aims[order.symbol])
        elif stage == "full":
            fee = self._full_fee(account, instrument, order.side, fills, process.aims[order.symbol])
        if self._caps_fees and fee:
            fee = min(fee, self._left_for_fee(account, instrument, order.side, fills, process.aims[order.symbol]))
            # Each fill was rounded against the account, so it can have a little less than that.
            fee = min(fee, max(0, self.valuer.standing(account).equity))
        self._pool.charge(account, instrument, fills, fee, order.rule)
        self.tell_step(account, stage, order.rule, instrument, order.side, fills, fee)

    def _gain_over_aim(self, account: Account, instrument: Instrument, traded: Traded, side: int) -> int:
        """A trading fee comes out of the fill's gain over the zero-equity price, or it would make a debt (C-19)."""
        process = self.active.get(account.id)
        aim = process.aims.get(instrument.symbol) if process is not None else None
        if aim is None:
            return max(0, self.valuer.standing(account).equity)
        return max(0, money_down(_gain(instrument, side, traded.quantity, traded.price, aim.price)))

    def _left_for_fee(self, account: Account, instrument: Instrument, side: int, fills: list[Fill], aim: Aim) -> int:
        """What the trading fees have left of that gain. An account that is in debt has nothing to pay a fee from."""
        gain = sum(_gain(instrument, side, fill.quantity, fill.price, aim.price) for fill in fills)
        paid = sum(max(0, fill.fee) for fill in fills)
        return 0 if self._pool.own_debt(account) else max(0, (money_down(gain) if paid else money_up(gain)) - paid)

    def _partial_fee(self, account: Account, instrument: Instrument, side: int, fills: list[Fill], aim: Aim) -> int:
        assert self._rules.partial is not None
        capped = max if side == BUY else min
        gain = sum(_gain(instrument, side, fill.quantity, capped(fill.price, aim.mark), aim.price) for fill in fills)
        left = money.times_down(self.valuer.standing(account).equity, aim.share)
        return max(0, min(money_up(money.times_up(gain, self._rules.partial.fee_factor)), left))

    def _full_fee(self, account: Account, instrument: Instrument, side: int, fills: list[Fill], aim: Aim) -> int:
        rate = self._rules.full.fee * self._model.lowest_maintenance_rate(account, instrument)
        notional = sum(instrument.notional(fill.quantity, fill.price) for fill in fills)
        gain = sum(_gain(instrument, side, fill.quantity, fill.price, aim.price) for fill in fills)
        return max(0, min(money_up(money.times_up(notional, rate)), money_down(gain)))

    def _filled(self, account: Account, instrument: Instrument, order: Order | None, side: int, fill: Fill) -> None:
        """Tell each party to an assignment or an unwind. The failing one is told as a step of its process."""
        sent = self.risk.dispatch.queues[self.risk.dispatch.shard(instrument.symbol)]
        if order is not None or fill.cancelled or not sent or sent[0].purpose != "handover":
            return
        assigned, assignment = fill.kind == "assignment", self._rules.assignment
        rule = assignment.rule if assigned and assignment else self._rules.unwind.rule
        if account.id == sent[0].account:
            self.tell_step(account, "assignment" if assigned else "unwind", rule, instrument, side, [fill], 0)
        else:
            did = f"{'Bought' if side == BUY else 'Sold'} {money.text(fill.quantity)} {instrument.symbol}"
            how = "taking over" if assigned else "unwound against"
            reason = f"{did} at {money.text(fill.price)}, {how} a failing position."
            self.risk.notify(
                account,
                "assigned" if assigned else "unwound",
                rule,
                reason,
                instrument.symbol,
                quantity=fill.quantity,
                price=fill.price,
            )


def _gain(instrument: Instrument, side: int, size: int, price: int, over: int) -> int:
    """What closing at one price rather than another leaves the account, in fine parts."""
    return instrument.value(-side * size, price) - instrument.value(-side * size, over)
