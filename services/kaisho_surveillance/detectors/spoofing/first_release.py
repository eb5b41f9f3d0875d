"""The first release's hard thresholds, which are used only to replay its records. `same_book` has the rule in force."""

from fractions import Fraction
from itertools import islice

from kaisho_domain import money
from kaisho_domain.instruments import side_name
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, Trader, WorkingOrder, at_least
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.detectors.spoofing.same_book import MAKERS_ORDERS, MAX_BAIT, SuspectedSpoof, SuspectedSpoofs
from kaisho_surveillance.order_tracker import OrderTracker


class FirstReleaseSpoofingDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._core = tracker.core
        self._alerts = alerts
        self._rules = tracker.rules.spoofing
        self._suspicions = tracker.core.keep(SuspectedSpoofs).by_trader
        self._completed_ns = tracker.core.keep(SuspectedSpoofs).completed_ns
        self._replaced_ns = tracker.core.keep(SuspectedSpoofs).replaced_ns
        tracker.executed.append(self._executed)
        tracker.amended.append(self._changed)
        tracker.cancelled.append(self._changed)
        tracker.forgotten.append(self._forget)

    def _forget(self, trader: Trader) -> None:
        self._suspicions.pop(trader.id, None)
        self._completed_ns.pop(trader.id, None)
        self._replaced_ns.pop(trader.id, None)

    def _executed(self, order: WorkingOrder, execution: Execution, ordered: int) -> None:
        """A trade that raises no suspicion of its own leaves an earlier one standing."""
        trader, rules, side = order.trader, self._rules, -execution.side
        shown = trader.resting[side]
        if shown <= trader.resting[-side] or not self._is_bait(
            trader, side, shown, execution.quantity, rules.size_multiple
        ):
            return
        earlier = self._suspicions.get(trader.id)
        if earlier and (earlier.side != side or execution.time_ns > earlier.until_ns):
            earlier = None
        if earlier and earlier.withdrawn and any(order_id in trader.orders for order_id in earlier.bait):
            return
        bait = [
            each
            for each in islice(reversed(trader.orders.values()), MAX_BAIT)
            if each.side == side
            and each.left
            and execution.time_ns - each.placed_ns <= rules.max_age
            and not self._is_far(each.price, execution.price)
        ][::-1]
        if not bait:
            return
        since = trader.executions_since(min(each.placed_ns for each in bait))
        executions = [each for each in since if each.side == execution.side]
        quantity, traded = sum(each.left for each in bait), sum(each.quantity for each in executions)
        filled = {
            each.order_id for each in trader.executions[: len(trader.executions) - len(since)] if not each.aggressive
        }
        multiple = rules.maker_size_multiple if len(filled) >= MAKERS_ORDERS else rules.size_multiple
        if not self._is_bait(trader, side, quantity, traded, multiple):
            return
        # A layer that the market has already reached was a layer all the same.
        hit = {each.price for each in since if each.side == side and not each.aggressive}
        prompt = self._is_prompt(order, max(bait, key=_left).placed_ns)
        linked = prompt and not at_least(quantity, rules.max_imbalance, max(traded, ordered))
        self._suspicions[trader.id] = SuspectedSpoof(
            side=side,
            price=execution.price,
            until_ns=execution.time_ns + rules.withdrawn_within,
            bait=dict.fromkeys(each.order_id for each in bait),
            quantity=quantity,
            layers=len(hit | {each.price for each in bait}),
            traded=traded,
            evidence=[each.evidence(each.placed_ns, "placed") for each in bait]
            + [*map(Execution.evidence, executions)],
            doubtful=not linked and (earlier is None or earlier.doubtful or bait[0].order_id not in earlier.bait),
        )

    def _is_bait(self, trader: Trader, side: int, quantity: int, traded: int, multiple: Fraction) -> bool:
        market, rules = trader.market, self._rules
        if not (
            at_least(quantity, rules.book_share, market.resting[side])
            and at_least(quantity, rules.imbalance, traded + trader.resting[-side])
        ):
            return False
        others = market.resting_orders - len(trader.orders)
        others_quantity = sum(market.resting.values()) - sum(trader.resting.values())
        return at_least(quantity, multiple, others_quantity // others if others > 0 else traded)

    def _is_prompt(self, order: WorkingOrder, shown_ns: int) -> bool:
        """This order came with the bait, or took the place of one that did."""
        prompt_ns = self._rules.prompt
        replaced_ns = self._replaced_ns.get(order.trader_id, 0)
        return order.placed_ns - shown_ns <= prompt_ns or abs(replaced_ns - shown_ns) <= prompt_ns

    def _is_two_way(self, trader: Trader, suspicion: SuspectedSpoof) -> bool:
        """The other half of a quote may have arrived just after the trade, at the same instant."""
        traded_ns = suspicion.until_ns - self._rules.withdrawn_within
        orders = islice(reversed(trader.orders.values()), MAX_BAIT)
        shown = sum(each.left for each in orders if each.side != suspicion.side and each.placed_ns <= traded_ns)
        return not at_least(suspicion.quantity, self._rules.imbalance, suspicion.traded + shown)

    def _is_far(self, price: int, traded_price: int) -> bool:
        return abs(price - traded_price) > money.times_down(traded_price, self._rules.distance)

    def _changed(self, order: WorkingOrder, price: int, left: int) -> None:
        if not left and order.trader.resting[-order.side] > 2 * order.trader.resting[order.side]:
            self._replaced_ns[order.trader_id] = order.placed_ns
        suspicion = self._suspicions.get(order.trader_id)
        if suspicion is None or order.order_id not in suspicion.bait:
            return
        now_ns = self._core.event_ns
        if now_ns > suspicion.until_ns:
            del self._suspicions[order.trader_id]
            return
        withdrawn = order.left - (0 if self._is_far(price, suspicion.price) else left)
        if withdrawn <= 0:
            return
        del suspicion.bait[order.order_id]
        suspicion.withdrawn += withdrawn
        suspicion.evidence.append(order.evidence(now_ns, "amended" if left else "cancelled"))
        if at_least(suspicion.withdrawn, self._rules.withdrawn_share, suspicion.quantity):
            del self._suspicions[order.trader_id]
            if self._is_two_way(order.trader, suspicion):
                return
            repeated = now_ns - self._completed_ns.get(order.trader_id, 0) <= self._rules.repeated_within
            self._completed_ns[order.trader_id] = now_ns
            if repeated or not suspicion.doubtful:
                self._raise(order.trader, suspicion, now_ns)

    def _raise(self, trader: Trader, suspicion: SuspectedSpoof, now_ns: int) -> None:
        summary = (
            f"{trader.party} showed {money.text(suspicion.quantity)} {trader.symbol} to {side_name(suspicion.side)} at "
            f"{wording.counted(suspicion.layers, 'price')}, {wording.bought_or_sold(-suspicion.side)} "
            f"{money.text(suspicion.traded)}, and had withdrawn {money.text(suspicion.withdrawn)} of what it showed "
            f"{wording.elapsed(now_ns - suspicion.until_ns + self._rules.withdrawn_within)} later."
        )
        kind = "layering" if suspicion.layers >= self._rules.layers else "spoofing"
        self._alerts.add(kind, trader.symbol, [trader.party], summary, suspicion.evidence, score=0)


def _left(order: WorkingOrder) -> int:
    return order.left
