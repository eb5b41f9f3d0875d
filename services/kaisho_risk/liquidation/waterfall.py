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
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.liquidation import zero_equity
from kaisho_risk.liquidation.assignment_and_adl import AssignmentAndAdl
from kaisho_risk.liquidation.insurance_fund import InsuranceFund
from kaisho_risk.liquidation.liquidator import Liquidation, Liquidations, Liquidator, ZeroEquityPrice
from kaisho_risk.margin.equity import MarginSummary, Valuer
from kaisho_risk.margin.funding import Funding
from kaisho_risk.margin.models import Model
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.sender import OrderSender
from kaisho_rulebook.margin import Waterfall
from kaisho_runtime.core import Core

# A forced order stops at its member's own resting order, which belongs to an account that must stay untouched.
_SELF_TRADE: Final = "cancel_taker"
_MAX_STAGES: Final = 20


@stored("risk.Waterfalls")
@dataclass(slots=True)
class Waterfalls(Liquidations):
    pass


class WaterfallLiquidator(Liquidator):
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        prices: Prices,
        notices: Notices,
        sender: OrderSender,
        canceller: Canceller,
        rules: Waterfall,
        model: Model,
        valuer: Valuer,
        funding: Funding,
        fund: InsuranceFund,
        assignment_and_adl: AssignmentAndAdl,
    ) -> None:
        super().__init__(core, accounts, notices, valuer, "waterfall", core.keep(Waterfalls))
        self._listings, self._prices, self._sender, self._canceller = listings, prices, sender, canceller
        self._rules, self._model, self._funding, self._fund = rules, model, funding, fund
        self._assignment_and_adl = assignment_and_adl
        self._instruments = listings.all
        self._round_is_open = False
        self._caps_fees = core.has(Mend.FEES_CAPPED)

    def liquidation_level(self, account: Account, summary: MarginSummary) -> int:
        return summary.maintenance

    def assess(self, account: Account, summary: MarginSummary) -> list[int]:
        self.wake(account)
        self_inflicted = self._fund.review(account, summary)
        if account.id == self._rules.pool:
            return []
        if self._fund.own_debt(account) and account.id in self.active:
            self.active[account.id].self_inflicted = True
        if summary.equity < summary.maintenance and self._awaits_final_settlement(account):
            return []
        if not summary.maintenance:
            if account.id not in self.active:
                self._fund.cover_deficit(account, summary)
            # A long option that found no buyer may be all that stands behind a debt.
            return [0] if account.exposures and account.balances.get(account.terms.margin_currency, 0) < 0 else []
        if summary.equity < summary.maintenance and account.id not in self.active:
            reason = (
                f"Equity of {money.text(summary.equity)} is below maintenance margin of "
                f"{money.text(summary.maintenance)}."
            )
            self.begin(account, Liquidation(self._rules.rule, reason, self_inflicted=self_inflicted))
            self._canceller.cancel_and_notify(account, lambda _: True, self._rules.rule, reason)
        return [summary.maintenance, self._threshold(summary)]

    def _awaits_final_settlement(self, account: Account) -> bool:
        """A future and its options settle one after another, and equity means little until all of them have."""
        return any(0 < self._instruments[symbol].expiry_ns <= self._core.now_ns for symbol in account.positions())

    def _threshold(self, summary: MarginSummary) -> int:
        partial = self._rules.partial
        return money.times_up(summary.maintenance, partial.threshold) if partial else summary.maintenance

    def run(self) -> None:
        self._round_is_open = not self._assignment_and_adl.state.in_flight
        if self._round_is_open and self.ready:
            self._assignment_and_adl.new_round()
            self.ready.update(
                (each, True)
                for each, liquidation in self.active.items()
                if liquidation.stage in ("assignment", "unwind")
            )
        super().run()

    def step(self, account: Account, liquidation: Liquidation) -> None:
        """Go through the stages until one has sent something, or must wait."""
        if liquidation.repeat:
            self._fund.release(account, liquidation)
            liquidation.stage, liquidation.repeat, liquidation.next_ns = liquidation.repeat, "", 0
        for _ in rounds(_MAX_STAGES, "The waterfall"):
            if account.id not in self.active or account.in_flight:
                return
            summary = self._valuer.summary(account)
            open_prices = {
                symbol: zero_price for symbol, zero_price in liquidation.zero_prices.items() if account.position(symbol)
            }
            if summary.equity >= summary.maintenance if liquidation.stage in ("start", "partial") else not open_prices:
                self._fund.release(account, liquidation)
                self.finish(account)
            elif not self._instruments_trading(account, liquidation) or not self._take(
                account, liquidation, summary, open_prices
            ):
                return

    def _instruments_trading(self, account: Account, liquidation: Liquidation) -> bool:
        return all(
            symbol in self._listings.live and self._prices.state(symbol) in ("continuous", "post_only")
            for symbol, held in account.positions().items()
            if held.quantity < 0 or self._instruments[symbol].kind != "option"
        )

    def _take(
        self,
        account: Account,
        liquidation: Liquidation,
        summary: MarginSummary,
        open_prices: dict[str, ZeroEquityPrice],
    ) -> bool:
        """Take the current stage. False if it must wait."""
        rules, stage = self._rules, liquidation.stage
        if stage == "start":
            liquidation.stage, liquidation.sizes = (
                "partial",
                {symbol: abs(held.quantity) for symbol, held in account.positions().items()},
            )
            self._sell_long_options(account, liquidation)
        elif stage == "partial":
            return self._partial(account, liquidation, summary)
        elif stage == "full":
            liquidation.stage = "assignment"
            for symbol, zero_price in open_prices.items():
                self._force(
                    account, symbol, abs(account.position(symbol)), zero_price.price, rules.full.rule, liquidation
                )
        elif stage == "covered":
            liquidation.stage = "unwind"
            for symbol, zero_price in open_prices.items() if rules.covered else ():
                if limit := self._fund.cover(account, liquidation, self._instruments[symbol], zero_price):
                    assert rules.covered is not None
                    self._force(account, symbol, abs(account.position(symbol)), limit, rules.covered.rule, liquidation)
        elif not self._round_is_open:
            return False
        elif stage == "assignment":
            liquidation.stage = "covered"
            for symbol, zero_price in open_prices.items() if rules.assignment else ():
                self._assignment_and_adl.assign(account, self._instruments[symbol], zero_price.price)
        else:
            for symbol, zero_price in open_prices.items():
                self._assignment_and_adl.unwind(account, self._instruments[symbol], zero_price.price)
            return False
        return True

    def _sell_long_options(self, account: Account, liquidation: Liquidation) -> None:
        rules = self._core.rulebook.option_margin
        for symbol, held in account.positions().items():
            if (
                rules
                and held.quantity > 0
                and self._instruments[symbol].kind == "option"
                and self._prices.state(symbol) != "auction"
                and symbol in self._listings.live
            ):
                limit = self._option_limit(account, symbol) if self._core.has(Mend.OPTION_SALE_LIMITED) else 0
                self._sender.force(account, symbol, held.quantity, rules.rule, liquidation.reason, limit, _SELF_TRADE)

    def _option_limit(self, account: Account, symbol: str) -> int:
        """Long options need no margin, so they share equity by their value."""
        prices, instrument = self._prices, self._instruments[symbol]
        values = {
            each: held.quantity * prices.valuation(self._instruments[each])
            for each, held in account.positions().items()
            if held.quantity > 0 and self._instruments[each].kind == "option"
        }
        equity = max(0, self._valuer.summary(account).equity)
        spare = equity * FINE * values[symbol] // (sum(values.values()) or 1)
        price = zero_equity.price_of(instrument, account.position(symbol), prices.valuation(instrument), spare)
        return zero_equity.limit_of(instrument, account.position(symbol), price)

    def _partial(self, account: Account, liquidation: Liquidation, summary: MarginSummary) -> bool:
        partial, now_ns = self._rules.partial, self._core.now_ns
        inverse = any(self._instruments[symbol].kind == "inverse" for symbol in account.positions())
        stepwise = partial is not None and not inverse and summary.equity >= self._threshold(summary)
        if stepwise and now_ns < liquidation.next_ns:
            self._timer.set(liquidation.next_ns, account.id)
            return False
        # The account's own debt is not passed on to those who take its positions (C-15).
        equity = max(summary.equity, min(0, summary.equity + self._fund.own_debt(account)))
        liquidation.zero_prices = zero_equity.zero_prices(
            account, equity, self._model, self._funding, self._instruments, self._prices
        )
        if partial is None or not stepwise:
            liquidation.stage = "full"
            return True
        if liquidation.next_ns:
            self._sell_long_options(account, liquidation)
        liquidation.next_ns = now_ns + partial.every
        for symbol, zero_price in liquidation.zero_prices.items():
            held = abs(account.position(symbol))
            size = money.step_up(
                money.times_up(liquidation.sizes.get(symbol, held), partial.step), self._instruments[symbol].lot
            )
            self._force(account, symbol, min(size, held), zero_price.price, partial.rule, liquidation)
        return True

    def _force(self, account: Account, symbol: str, size: int, price: int, rule: str, liquidation: Liquidation) -> None:
        limit = zero_equity.limit_of(self._instruments[symbol], account.position(symbol), price)
        self._sender.force(account, symbol, size, rule, liquidation.reason, limit, _SELF_TRADE)

    def forced_order_finished(self, account: Account, liquidation: Liquidation, order: Order) -> None:
        instrument, fills = self._instruments[order.symbol], [each for each in order.fills or () if not each.cancelled]
        stage = (
            "option"
            if instrument.kind == "option" and order.side != BUY
            else {"partial": "partial", "unwind": "covered"}.get(liquidation.stage, "full")
        )
        if order.status == "rejected" and account.position(order.symbol) and stage != "option":
            # A halt came first. The stage is taken again when the market reopens.
            liquidation.repeat = stage
            return
        fee = 0
        if stage == "partial":
            fee = self._partial_fee(account, instrument, order.side, fills, liquidation.zero_prices[order.symbol])
        elif stage == "full":
            fee = self._full_fee(account, instrument, order.side, fills, liquidation.zero_prices[order.symbol])
        if self._caps_fees and fee:
            fee = min(
                fee, self._left_for_fee(account, instrument, order.side, fills, liquidation.zero_prices[order.symbol])
            )
            # Each fill was rounded against the account, so it can have a little less than that.
            fee = min(fee, max(0, self._valuer.summary(account).equity))
        self._fund.charge(account, instrument, fills, fee, order.rule)
        self.notify_step(account, stage, order.rule, instrument, order.side, fills, fee)

    def fee_limit(self, account: Account, instrument: Instrument, traded: Traded, side: int) -> int:
        """A trading fee comes out of the fill's gain over the zero-equity price, or it would make a debt (C-19)."""
        liquidation = self.active.get(account.id)
        zero_price = liquidation.zero_prices.get(instrument.symbol) if liquidation is not None else None
        if zero_price is None:
            return max(0, self._valuer.summary(account).equity)
        return max(0, money_down(_gain(instrument, side, traded.quantity, traded.price, zero_price.price)))

    def _left_for_fee(
        self, account: Account, instrument: Instrument, side: int, fills: list[Fill], zero_price: ZeroEquityPrice
    ) -> int:
        """What the trading fees have left of that gain. An account that is in debt has nothing to pay a fee from."""
        gain = sum(_gain(instrument, side, fill.quantity, fill.price, zero_price.price) for fill in fills)
        paid = sum(max(0, fill.fee) for fill in fills)
        return 0 if self._fund.own_debt(account) else max(0, (money_down(gain) if paid else money_up(gain)) - paid)

    def _partial_fee(
        self, account: Account, instrument: Instrument, side: int, fills: list[Fill], zero_price: ZeroEquityPrice
    ) -> int:
        assert self._rules.partial is not None
        capped = max if side == BUY else min
        gain = sum(
            _gain(instrument, side, fill.quantity, capped(fill.price, zero_price.mark), zero_price.price)
            for fill in fills
        )
        left = money.times_down(self._valuer.summary(account).equity, zero_price.share)
        return max(0, min(money_up(money.times_up(gain, self._rules.partial.fee_factor)), left))

    def _full_fee(
        self, account: Account, instrument: Instrument, side: int, fills: list[Fill], zero_price: ZeroEquityPrice
    ) -> int:
        rate = self._rules.full.fee * self._model.lowest_maintenance_rate(account, instrument)
        notional = sum(instrument.notional(fill.quantity, fill.price) for fill in fills)
        gain = sum(_gain(instrument, side, fill.quantity, fill.price, zero_price.price) for fill in fills)
        return max(0, min(money_up(money.times_up(notional, rate)), money_down(gain)))

    def filled(self, account: Account, instrument: Instrument, order: Order | None, side: int, fill: Fill) -> None:
        """Tell each party to an assignment or an unwind. The failing one is told as a step of its liquidation."""
        failing = (
            "" if order is not None or fill.cancelled else self._assignment_and_adl.failing_party(instrument.symbol)
        )
        if not failing:
            return
        assigned, assignment = fill.kind == "assignment", self._rules.assignment
        rule = assignment.rule if assigned and assignment else self._rules.unwind.rule
        if account.id == failing:
            self.notify_step(account, "assignment" if assigned else "unwind", rule, instrument, side, [fill], 0)
        else:
            did = f"{'Bought' if side == BUY else 'Sold'} {money.text(fill.quantity)} {instrument.symbol}"
            how = "taking over" if assigned else "unwound against"
            reason = f"{did} at {money.text(fill.price)}, {how} a failing position."
            self._notices.notify(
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
