"""What every order in an issue must pass: its attributes, tick, unit, daily limit and size."""

from kaisho_domain.instruments import BUY
from kaisho_domain.money import ONE, percent_text, text, times_down
from kaisho_domain.orders import Terms
from kaisho_domain.refusals import Refusal
from kaisho_risk.equities.issues import Issue
from kaisho_rulebook.rulebook import Rulebook


class IssueChecks:
    def __init__(self, rulebook: Rulebook) -> None:
        assert rulebook.shares is not None
        self._rulebook = rulebook
        self._rule = rulebook.shares.rule

    def check(self, issue: Issue, terms: Terms, price: int, quantity: int, large_account: bool) -> Refusal | None:
        return (
            self._attributes(terms)
            or self._tick(issue, price)
            or self._unit(issue, quantity)
            or self._daily_limit(issue, price)
            or self._size(issue, price, quantity, large_account or terms.large)
        )

    def _attributes(self, terms: Terms) -> Refusal | None:
        if terms.side == BUY and (terms.short_sale or terms.short_exempt):
            return Refusal(self._rule, "A buy order cannot be a short sale.")
        if terms.repay and not terms.margin:
            return Refusal(self._rule, "A repayment must state its kind of margin: standardized or negotiable.")
        return None

    def _tick(self, issue: Issue, price: int) -> Refusal | None:
        table = self._rulebook.tick_table
        if table is None or price % (tick := table.tick(issue.tick_group, price)) == 0:
            return None
        return Refusal(
            table.rule,
            f"The price {text(price)} is not a multiple of {text(tick)}, the tick at that price in the group "
            f"{issue.tick_group}.",
        )

    def _unit(self, issue: Issue, quantity: int) -> Refusal | None:
        if quantity > 0 and quantity % issue.unit == 0:
            return None
        units = self._rulebook.trading_units
        return Refusal(
            units.rule if units else self._rule,
            f"The quantity {text(quantity)} is not a positive multiple of the trading unit, {text(issue.unit)}.",
        )

    def _daily_limit(self, issue: Issue, price: int) -> Refusal | None:
        limits = self._rulebook.daily_limits
        if limits is None:
            return None
        if not issue.base_price:
            return Refusal(limits.rule, f"{issue.symbol} has no base price yet, so it has no daily limits.")
        if price and not issue.lower <= price <= issue.upper:
            return Refusal(
                limits.rule,
                f"The price {text(price)} is outside today's limits of {text(issue.lower)} to {text(issue.upper)}, "
                f"around the base price of {text(issue.base_price)}.",
            )
        return None

    def _size(self, issue: Issue, price: int, quantity: int, large: bool) -> Refusal | None:
        caps = self._rulebook.order_caps
        if caps is None:
            return None
        if issue.listed_shares and quantity > times_down(issue.listed_shares, caps.listed_share):
            return Refusal(
                caps.rule,
                f"The quantity {text(quantity)} is more than {percent_text(caps.listed_share)} of the "
                f"{text(issue.listed_shares)} listed shares.",
            )
        # An order without a limit, where the rulebook allows one, could trade at the upper limit.
        value = quantity * (price or issue.upper) // ONE
        cap = caps.large_value if large else caps.value
        if value > cap:
            higher = "" if large else f"; an order marked large may be worth {text(caps.large_value)}"
            return Refusal(caps.rule, f"The order is worth {text(value)}, more than the cap of {text(cap)}{higher}.")
        return None
