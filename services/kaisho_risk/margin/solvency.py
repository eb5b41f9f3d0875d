"""No order or withdrawal of its own may leave an account owing more than it has (C-19).

This is a second test beside the venue's margin rule. It asks only that equity covers all that the orders could lose.
"""

from kaisho_domain import money
from kaisho_domain.events.instructions import LossLimit
from kaisho_domain.instruments import BUY, SELL, Instrument, money_up
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.clearing.fees import FREE
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.margin.equity import MarginSummary, Valuer
from kaisho_risk.margin.order_losses import OrderLosses
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.holds import PERMITTED, Permit
from kaisho_runtime.core import Core


class Solvency:
    def __init__(
        self, core: Core, listings: Listings, prices: Prices, canceller: Canceller, valuer: Valuer, losses: OrderLosses
    ) -> None:
        self._listings, self._prices, self._canceller, self._valuer = listings, prices, canceller, valuer
        self._losses = losses
        self._rule: str = core.rulebook.common.losses

    def permit(
        self, account: Account, instrument: Instrument, side: int, price: int, size: int, summary: MarginSummary,
        permit: Permit,
    ) -> Permit | Refusal:  # fmt: skip
        """Add to the permit of a derivative order. Where its limit does not settle the matter, matching does."""
        losses = self._losses
        at_limit = losses.of_order(instrument, side, price, size)
        if price and not at_limit:
            return permit
        spare = max(0, losses.spare(account, summary))
        if price and at_limit <= spare:
            return permit
        mark, reserve = self._prices.valuation(instrument), permit.reserve
        likely = max(mark, self._prices.best(instrument.symbol, -side))
        plausible = at_limit if price else 2 * money_up(instrument.notional(size, likely)) if likely else spare
        if spare < plausible and account.reserved and account.in_flight:
            # The order then waits until matching has answered, and what is reserved is free again.
            return Refusal(self._rule, "The account's earlier orders have yet to be answered.")
        if not price:
            # Other orders cannot use what this one may lose, so it takes no more than it could plausibly need.
            spare = min(spare, plausible)
            reserve = max(reserve, spare)
        resting_price = losses.worst_price(instrument.symbol, side, price) if price else 0
        limit = LossLimit(self._rule, spare, mark, resting_price, losses.fee_rate)
        return Permit(
            budget=permit.budget,
            cover=permit.cover,
            reserve=reserve,
            closing=permit.closing,
            loss_limit=limit,
            margin_price=permit.margin_price,
        )

    def permit_sale(self, account: Account, instrument: Instrument, price: int, size: int) -> Permit | Refusal:
        """Selling collateral for less than it counts for lowers equity."""
        valuer, losses = self._valuer, self._losses
        given = money.times_up(size, valuer.weight(account, instrument.base))
        if not given or not (account.exposures or account.balances.get(account.terms.margin_currency, 0) < 0):
            return PERMITTED
        weight, spare = (
            valuer.weight(account, instrument.quote),
            max(0, losses.spare(account, valuer.summary(account))),
        )
        if weight and not price:
            most = min(spare, given)
            amount = money.times_down(most, 1 / weight)
            limit = LossLimit(self._rule, amount, losses.break_even(account, instrument), 0, FREE)
            return Permit(reserve=most, loss_limit=limit) if most < given else Permit(reserve=most)
        lost = given
        if weight:
            lost = money_up(
                money.times_up(instrument.loss(SELL * size, price, losses.break_even(account, instrument)), weight)
            )
        if lost <= spare:
            return PERMITTED if price else Permit(reserve=lost)
        reason = (
            f"The sale would lower equity by {money.text(lost)} {account.terms.margin_currency}, and the account has "
            f"{money.text(spare)} to lose."
        )
        return Refusal(self._rule, reason)

    def cancel_unaffordable(self, account: Account, summary: MarginSummary) -> int:
        """A price move can make resting orders a gift. Returns the equity under which that is so; 0 if none is."""
        losses = self._losses
        at_stake, has = losses.at_stake(account), losses.net_assets(account, summary)
        if at_stake > max(0, has):
            reason = f"The account's orders could lose {money.text(at_stake)}, and it has {money.text(has)}."
            loses_only = at_stake - losses.loss(account) <= has
            self._canceller.cancel_and_notify(
                account, lambda order: self._costs(account, order, loses_only), self._rule, reason
            )
        return at_stake + summary.equity - has

    def _costs(self, account: Account, order: Order, loses_only: bool) -> bool:
        """Matching is testing an order that it has yet to answer for."""
        instrument, price = self._listings.all[order.symbol], order.worst_price or order.top_price
        if not order.working or order.pending or not price:
            return False
        if instrument.kind == "spot":
            weight = self._valuer.weight(account, instrument.quote)
            return order.side != BUY and (not weight or price < self._losses.break_even(account, instrument))
        return not loses_only or (price - self._prices.valuation(instrument)) * order.side > 0
