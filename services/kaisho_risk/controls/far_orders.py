"""Removing resting orders that are far from the market."""

from kaisho.v1 import controls_pb2
from kaisho_domain import money
from kaisho_domain.refusals import Refusal, checked_text
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.orders.canceller import Canceller
from kaisho_rulebook.controls import FarOrders


class FarOrderRemoval:
    def __init__(
        self,
        accounts: Accounts,
        listings: Listings,
        prices: Prices,
        requests: PendingRequests,
        canceller: Canceller,
        rules: FarOrders,
    ) -> None:
        self._accounts, self._listings, self._prices, self._canceller = accounts, listings, prices, canceller
        self._rules = rules
        requests.command(controls_pb2.RemoveFarOrdersRequest, self._remove)

    def _remove(self, request: controls_pb2.RemoveFarOrdersRequest) -> controls_pb2.RemoveFarOrdersResponse | Refusal:
        rules, instrument = self._rules, self._listings.named(request.symbol)
        distance = money.parse_rate(request.percent.removesuffix("%"), "percentage") / 100
        given = checked_text(request.reason, "reason")
        if distance <= 0 or distance < rules.min_distance:
            least = f"at least {money.percent_text(rules.min_distance)}" if rules.min_distance else "more than 0"
            return Refusal(rules.rule, f"The distance must be {least}, not {money.percent_text(distance)}.")
        index = self._prices.index(instrument) if instrument.kind != "option" else 0
        price = index or self._prices.valuation(instrument)
        if not price:
            return Refusal(rules.rule, f"{instrument.symbol} has no price to measure from.")
        reach = money.times_down(price, distance)

        def is_far(order: Order) -> bool:
            resting = order.symbol == instrument.symbol and order.working and not order.sliced
            return resting and order.price > 0 and abs(order.price - price) > reach

        reason = f"The order was more than {money.percent_text(distance)} from {money.text(price)}. {given}".strip()
        count = sum(
            self._canceller.cancel_and_notify(account, is_far, rules.rule, reason)
            for account in self._accounts.by_id.values()
        )
        return controls_pb2.RemoveFarOrdersResponse(cancelled=count, price=money.text(price))
