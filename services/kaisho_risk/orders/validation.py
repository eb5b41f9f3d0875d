"""Validating an order (C-3): whether the venue takes its kind, and whether it is on the instrument's steps."""

from kaisho_domain import money, times
from kaisho_domain.instruments import Instrument
from kaisho_domain.orders import Terms
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import product_rule
from kaisho_rulebook.rulebook import Rulebook


class OrderValidator:
    def __init__(self, rulebook: Rulebook) -> None:
        self._rulebook = rulebook
        self._orders = rulebook.orders
        self._limits = rulebook.limits
        self._common = rulebook.common

    def check_new(self, account: Account, instrument: Instrument, order: Order, now_ns: int) -> Refusal | None:
        """Whether the account has room for another order, and the venue takes this kind."""
        limits, special = self._limits, order.special
        if len(account.orders) >= limits.open_orders:
            return Refusal(limits.rule, f"An account has at most {limits.open_orders} open and waiting orders.")
        if (order.status == "waiting" or order.sliced) and account.waiting_orders >= limits.waiting_orders:
            return Refusal(limits.rule, f"An account has at most {limits.waiting_orders} waiting orders.")
        if not order.price and (refusal := self.not_allowed("market")):
            return refusal
        return self._wrong_options(instrument, special, now_ns) if special is not None else None

    def off_step(self, instrument: Instrument, price: int, quantity: int) -> Refusal | None:
        if quantity <= 0:
            rule = product_rule(self._rulebook, instrument) if instrument.min_quantity else self._common.form
            return Refusal(rule, f"The quantity must be more than 0, not {money.text(quantity)}.")
        if quantity < instrument.min_quantity:
            fault = f"is under the minimum of {money.text(instrument.min_quantity)}"
        elif 0 < instrument.max_quantity < quantity:
            fault = f"is over the maximum of {money.text(instrument.max_quantity)}"
        elif quantity % instrument.lot:
            fault = f"is not a multiple of {money.text(instrument.lot)}"
        else:
            return self.off_tick(instrument, price, "price") if price % instrument.tick else None
        return Refusal(product_rule(self._rulebook, instrument), f"The quantity {money.text(quantity)} {fault}.")

    def off_tick(self, instrument: Instrument, price: int, what: str) -> Refusal | None:
        if price % instrument.tick == 0:
            return None
        reason = f"The {what} {money.text(price)} is not a multiple of {money.text(instrument.tick)}."
        return Refusal(product_rule(self._rulebook, instrument), reason)

    def not_allowed(self, feature: str) -> Refusal | None:
        allowed = self._orders.allowed
        if feature in allowed:
            return None
        return Refusal(
            self._orders.rule, f"This venue does not take {feature} orders; it allows {', '.join(('limit', *allowed))}."
        )

    def _wrong_options(self, instrument: Instrument, terms: Terms, now_ns: int) -> Refusal | None:
        trailing = terms.trail or terms.trail_percent
        bracket = terms.take_profit_percent or terms.stop_loss_percent
        features = {
            terms.time_in_force: terms.time_in_force,
            "post_only": terms.post_only,
            "reduce_only": terms.reduce_only,
            "stop": terms.stop,
            "take_profit": terms.take_profit,
            "trailing": trailing,
            "twap": terms.twap_ns,
            "retry": terms.retry,
            "bracket": bracket,
            "short_sale": terms.short_sale or terms.short_exempt,
            "margin": terms.margin or terms.repay,
        }
        for feature, used in features.items():
            if used and (refusal := self.not_allowed(feature)):
                return refusal
        malformed, orders = self._common.form, self._orders
        if sum(map(bool, (terms.stop, terms.take_profit, terms.trail, terms.trail_percent, terms.twap_ns))) > 1:
            return Refusal(malformed, "An order has at most one of stop, take-profit, trail, trail percent and TWAP.")
        if terms.post_only and (terms.time_in_force or terms.twap_ns or not terms.price):
            return Refusal(
                self._common.time_in_force, "A post-only order needs a limit, and cannot be IOC, FOK or a TWAP."
            )
        if terms.reduce_only and instrument.kind == "spot":
            rule = self._common.reduce_only if orders.rule == malformed else orders.rule
            return Refusal(rule, f"{instrument.symbol} is spot, so there is no position to reduce.")
        if max(terms.trail_percent, terms.take_profit_percent, terms.stop_loss_percent) >= 100 * money.ONE:
            return Refusal(malformed, "A percentage must be under 100.")
        if terms.retry and (terms.price or terms.time_in_force == "fok" or not terms.has_trigger):
            return Refusal(orders.rule, "Only a market order with a trigger, and not FOK, can be retried.")
        if terms.trigger_reference and terms.trigger_reference not in orders.trigger_references:
            return Refusal(orders.rule, f"A trigger here watches the {' or '.join(orders.trigger_references)} price.")
        if (terms.twap_random or terms.twap_amount) and not terms.twap_ns:
            return Refusal(orders.twap_rule, "A TWAP needs a duration.")
        if terms.twap_ns and (terms.time_in_force or (terms.twap_amount and (terms.quantity or bracket))):
            return Refusal(orders.twap_rule, "A TWAP has a quantity or an amount, not both, and no time in force.")
        if 0 < terms.expiry_ns <= now_ns:
            return Refusal(self._common.time, f"The expiry, {times.instant_text(terms.expiry_ns)}, has passed.")
        return self.off_tick(instrument, terms.stop or terms.take_profit or terms.trail, "trigger")
