"""Margin put together from the rulebook's tables, and what is done each time an account is assessed."""

from fractions import Fraction
from typing import Final

from kaisho_domain import money
from kaisho_domain.bounds import Unending
from kaisho_domain.events.faults import ACCOUNT
from kaisho_domain.events.risk import DESK, Configured, Entry
from kaisho_domain.revisions import Mend
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.assembly.risk import Risk
from kaisho_risk.liquidation.liquidator import Liquidator
from kaisho_risk.liquidation.sell_out import SellOutLiquidator
from kaisho_risk.liquidation.waterfall import WaterfallLiquidator
from kaisho_risk.margin import daily
from kaisho_risk.margin.auction_margin import AuctionMargin
from kaisho_risk.margin.close_only import CloseOnlyOrders
from kaisho_risk.margin.closing_orders import ClosingOrders
from kaisho_risk.margin.equity import Valuer
from kaisho_risk.margin.funding import Funding
from kaisho_risk.margin.leverage import MarginRates
from kaisho_risk.margin.margin_calls import MarginCalls
from kaisho_risk.margin.models import FlatModel, Model, TieredModel
from kaisho_risk.margin.monitor import Headroom, MarginMonitor
from kaisho_risk.margin.order_losses import OrderLosses
from kaisho_risk.pretrade.margin_check import MarginCheck, shortfall

_MAX_ROUNDS: Final = 100


def install(risk: Risk) -> None:
    rulebook = risk.rulebook
    if rulebook.flat_margin is not None:
        risk.margin = Margin(
            risk, FlatModel(rulebook.flat_margin, MarginRates(risk, rulebook.flat_margin), risk.listings.all)
        )
    elif rulebook.tiered_margin is not None:
        risk.margin = Margin(risk, TieredModel(rulebook.tiered_margin, rulebook.option_margin, risk.listings.all))


class Margin:
    def __init__(self, risk: Risk, model: Model) -> None:
        core, rulebook = risk.core, risk.rulebook
        self._risk, self.model = risk, model
        self._shortfall_rule = model.rules.shortfall_rule
        self._jump = rulebook.flat_margin.round_up_to + 1 if rulebook.flat_margin else 2
        self.funding = Funding(risk)
        self.valuer = valuer = Valuer(rulebook, risk.listings.all, model, self.funding, risk.prices)
        risk.feed.on_index.append(valuer.indices_moved)
        self._monitor = MarginMonitor(risk, self.funding, self._assess)
        self._close_only: CloseOnlyOrders | None = None
        losses = OrderLosses(core, valuer, risk.fees.highest_rate) if core.has(Mend.ORDER_LOSSES_HELD) else None
        risk.holds.lender = self.lender = MarginCheck(risk, model, valuer, self._monitor, losses)
        if losses is not None:
            self._count_open_orders(losses)
            risk.hooks.before_orders.append(self._pause)
            if core.has(Mend.AUCTION_MARGIN):
                AuctionMargin(risk, model, valuer, losses)
            if core.has(Mend.CLOSE_ONLY_ORDERS):
                self._close_only = CloseOnlyOrders(risk, model, valuer, losses)
        self._closing_orders = ClosingOrders(risk, valuer, losses, self._close_only)
        if core.has(Mend.FEES_CAPPED):
            risk.hooks.fee_limits.append(lambda account, *_: max(0, valuer.summary(account).equity))
        if (rollover := rulebook.rollover) is not None:
            daily.every_day(core, "rollover", rollover.at, lambda: daily.roll_over(risk, rollover))
        if (settlement := rulebook.daily_settlement) is not None:
            daily.every_day(core, "daily_settlement", settlement.at, lambda: daily.settle(risk, settlement))
        self.margin_calls = MarginCalls(risk, rulebook.margin_call, model, valuer) if rulebook.margin_call else None
        # `selling_out.close` is how the operator, or another rule, closes positions by force.
        self.sell_out = SellOutLiquidator(risk, valuer, self.margin_calls)
        waterfall = WaterfallLiquidator(risk, rulebook.waterfall, model, valuer) if rulebook.waterfall else None
        self.liquidator: Liquidator | None = waterfall or (self.sell_out if rulebook.sell_out else None)
        self._liquidators: list[Liquidator] = [self.sell_out, *([waterfall] if waterfall else [])]
        self.lender.bars.extend(each.refusal for each in self._liquidators)
        if self.margin_calls is not None:
            self.lender.restrictions.append(self.margin_calls.refusal)
        if isinstance(model, FlatModel):
            model.rates.on_change.append(self._hold_again)
        risk.outcomes.on_pause.append(self._pause)
        core.on(Configured, self._rules_changed)
        core.at_step_end("liquidate", self._liquidate)

    def _count_open_orders(self, losses: OrderLosses) -> None:
        for account in self._risk.accounts.by_id.values():
            account.open_orders.clear()
            for order in account.orders.values():
                if order.working:
                    losses.count(
                        account, self._risk.listings.all[order.symbol], order, order.top_quantity - order.filled
                    )

    def readmit(self, account: Account) -> None:
        """Catch up with an account that has been in quarantine."""
        self._closing_orders.reclassify_all(account)
        self._risk.changed(account)

    def is_liquidating(self, account: Account) -> bool:
        return any(account.id in each.active for each in self._liquidators)

    def _pause(self) -> None:
        self._closing_orders.run()
        self._monitor.run()

    def _liquidate(self) -> None:
        """A round that sends nothing to matching takes each of its accounts a stage further, or leaves it waiting."""
        for left in range(_MAX_ROUNDS, -1, -1):
            ready = [account_id for each in self._liquidators for account_id in each.ready]
            if not ready:
                return
            if not left:
                unending = Unending(f"Its liquidation has not paused after {_MAX_ROUNDS} rounds.")
                raise self._risk.core.faults.blame(unending, ACCOUNT, ready[0])
            for each in self._liquidators:
                each.run()
            self._monitor.run()

    def _assess(self, account: Account) -> Headroom:
        self._convert(account)
        summary = self.valuer.summary(account)
        levels = [level for each in self._liquidators for level in each.assess(account, summary)]
        if self.margin_calls is not None and self.margin_calls.rules.alerts:
            self.margin_calls.alert(account, summary)
            levels += [summary.maintenance] if summary.maintenance else []
        if self._close_only is not None and account.open_orders:
            levels += self._close_only.review(account)
        if self.lender.solvency is not None and account.open_orders:
            levels.append(self.lender.solvency.cancel_unaffordable(account, summary))
        rounding, for_orders = self._rounding(account), 0
        if isinstance(self.model, FlatModel):
            in_initial = 0 if self.valuer.orders_reduce_equity else account.order_margin
            highest = max(summary.initial - in_initial, summary.maintenance)
            for level in levels:
                highest = max(highest, level)
            for_orders = summary.equity + account.order_margin - in_initial - highest - rounding
        rule = self._shortfall_rule
        if rule and account.orders and summary.initial:
            levels.append(summary.initial)
            if summary.equity < summary.initial:
                self._risk.cancel_orders(account, _adds, rule, shortfall(summary))
        nearest = max(0, min([abs(summary.equity - level) for level in levels]) - rounding) if levels else None
        return Headroom(nearest, for_orders)

    def _rounding(self, account: Account) -> int:
        """The most by which a requirement can jump, through being rounded up."""
        return self._jump * (len(account.exposures) + len(account.balances))

    def _convert(self, account: Account) -> None:
        """Meet a negative balance in the margin currency from other collateral, lowest haircut first."""
        risk, currency = self._risk, account.terms.margin_currency
        collateral = risk.rulebook.collateral if account.balances.get(currency, 0) < 0 else None
        if collateral is None or collateral.convert_at is None:
            return
        for asset in sorted(account.balances, key=self.valuer.haircut):
            owed, worth = -account.balances[currency], risk.prices.worth(asset)
            if owed <= 0 or not worth or account.free(asset) <= 0 or not self.valuer.weight(account, asset):
                continue
            price = worth * collateral.convert_at
            taken = min(account.free(asset), money.times_up(owed, 1 / price))
            paid = min(owed, money.times_down(taken, price))
            legs = [
                (account.id, asset, -taken),
                (DESK, asset, taken),
                (DESK, currency, -paid),
                (account.id, currency, paid),
            ]
            risk.ledger.post(Entry("conversion", legs, collateral.rule))
            at = money.times_down(money.ONE, price)
            reason = (
                f"{money.text(taken)} {asset} was converted at {money.text(at)} to meet {money.text(paid)} {currency} "
                "owed."
            )
            risk.notify(
                account,
                "collateral_converted",
                collateral.rule,
                reason,
                asset=asset,
                quantity=taken,
                price=at,
                amount=paid,
            )

    def _hold_again(self, account: Account, _: Fraction | None = None) -> None:
        for order in account.orders.values():
            if order.working:
                self._risk.holds.release(account, order)
                self._risk.holds.hold(account, order)
        self._risk.changed(account)

    def _rules_changed(self, _: Configured) -> None:
        for account in self._risk.accounts.by_id.values():
            self._hold_again(account)


def _adds(order: Order) -> bool:
    return order.working and not order.closing
