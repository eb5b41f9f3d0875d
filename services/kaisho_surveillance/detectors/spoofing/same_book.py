"""Bait on one side of a book, which is withdrawn once its owner has traded on the other."""

from dataclasses import dataclass, field
from itertools import islice
from typing import Final

from kaisho.v1.surveillance_pb2 import Evidence
from kaisho_domain import money
from kaisho_domain.instruments import BUY, side_name
from kaisho_domain.stored import Stored, stored
from kaisho_domain.times import SECOND
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, Trader, WorkingOrder, at_least
from kaisho_surveillance.detectors.spoofing.repeats import MIN_SCORE, TIME_REACH, Repeats, SpoofOccurrence
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, DOUBTFUL_SCORE, Sign

MAX_BAIT: Final = 64
MAKERS_ORDERS: Final = 10
# Bait counts for something up to this many times the rulebook's distance, or this many spreads, from the price.
_DISTANCE_REACH: Final = 4
_SPREADS_REACH: Final = 16

SIZE: Final = Sign(20, 6, 18)
IMBALANCE: Final = Sign(14, 3, 6)
DELAY: Final = Sign(6)
_BOOK_SHARE: Final = Sign(8, 2, 3)
_STACK_POINTS: Final = 16
_REQUOTE_NS: Final = SECOND // 4


@stored("surveillance.Suspicion")
@dataclass(slots=True)
class SuspectedSpoof(Stored):
    """A party has traded while it showed far more on the other side. It remains to be seen whether that goes."""

    side: int
    price: int
    until_ns: int
    # The orders not yet withdrawn.
    bait: dict[int, None]
    quantity: int
    layers: int
    traded: int
    evidence: list[Evidence]
    withdrawn: int = 0
    # It falls short of a threshold, or the trade came so late or is so slight, that once could be chance.
    doubtful: bool = False
    # What its signs so far add to the score.
    points: int = 0
    # The bait is large at each of several prices. That is no chance, however slowly it is done.
    stacked: bool = False
    # How far from the price the bait was looked for; 0 for the rulebook's distance.
    reach: int = 0
    # The time between the bait and the real order, whichever came first.
    apart_ns: int = 0


@stored("surveillance.Suspicions")
@dataclass(slots=True)
class SuspectedSpoofs(Stored):
    by_trader: dict[int, SuspectedSpoof] = field(default_factory=dict)
    # By trader, when it last completed the pattern. Only the first release adds to this.
    completed_ns: dict[int, int] = field(default_factory=dict)
    # By trader, when it placed the last order that it cancelled while it showed far more on the other side.
    replaced_ns: dict[int, int] = field(default_factory=dict)


def reach_of(trader: Trader, near: int) -> int:
    """How far from the price bait counts for anything, given how far it counts in full."""
    return max(_DISTANCE_REACH * near, _SPREADS_REACH * trader.market.spread)


class SameBookDetector:
    def __init__(self, tracker: OrderTracker, repeats: Repeats) -> None:
        self._core = tracker.core
        self._repeats = repeats
        self._rules = tracker.rules.spoofing
        self._state = tracker.core.keep(SuspectedSpoofs)
        self._suspicions = self._state.by_trader
        # Under half of a threshold nothing is worth a closer look, which dismisses most trades cheaply.
        self._least_imbalance = self._rules.imbalance / 2
        self._least_size = self._rules.size_multiple / 2
        tracker.executed.append(self._executed)
        tracker.amended.append(self._changed)
        tracker.cancelled.append(self._changed)
        tracker.prevented.append(self._changed)
        tracker.forgotten.append(self._forget)

    def _forget(self, trader: Trader) -> None:
        self._suspicions.pop(trader.id, None)
        self._state.completed_ns.pop(trader.id, None)
        self._state.replaced_ns.pop(trader.id, None)

    def _executed(self, order: WorkingOrder, execution: Execution, ordered: int) -> None:
        """A trade that raises no suspicion of its own leaves an earlier one standing."""
        trader, side = order.trader, -execution.side
        shown, real = trader.resting[side], trader.resting[-side]
        if shown <= real or not self._is_lopsided(trader, shown, real, execution.quantity):
            return
        earlier = self._suspicions.get(trader.id)
        if earlier and (earlier.side != side or execution.time_ns > earlier.until_ns):
            earlier = None
        if earlier and earlier.withdrawn and any(order_id in trader.orders for order_id in earlier.bait):
            return
        suspicion = self._strongest(order, execution, ordered)
        if suspicion is None:
            return
        if earlier and not earlier.doubtful and next(iter(suspicion.bait)) in earlier.bait:
            suspicion.doubtful, suspicion.points = False, max(0, suspicion.points)
        self._suspicions[trader.id] = suspicion

    def _is_lopsided(self, trader: Trader, shown: int, real: int, traded: int) -> bool:
        return at_least(shown, self._least_imbalance, traded + real) and at_least(
            shown - real, self._least_size, trader.others_resting_order
        )

    def _strongest(self, order: WorkingOrder, execution: Execution, ordered: int) -> SuspectedSpoof | None:
        """The recent, near orders are tried alone first, so that a party's honest old ones do not hide them."""
        rules, trader, price = self._rules, order.trader, execution.price
        near = money.times_down(price, rules.distance)
        reach = reach_of(trader, near)
        orders = [
            each
            for each in islice(reversed(trader.orders.values()), MAX_BAIT)
            if each.side != execution.side
            and each.left
            and execution.time_ns - each.placed_ns <= TIME_REACH * rules.max_age
            and abs(each.price - price) <= reach
        ][::-1]
        close = [
            each
            for each in orders
            if execution.time_ns - each.placed_ns <= rules.max_age and abs(each.price - price) <= near
        ]
        first = self._suspect(order, execution, ordered, close, 0)
        if len(close) == len(orders) or (first and not first.doubtful):
            return first
        second = self._suspect(order, execution, ordered, orders, reach)
        return second if second and (first is None or second.stacked or second.points > first.points + 6) else first

    def _suspect(
        self, order: WorkingOrder, execution: Execution, ordered: int, bait: list[WorkingOrder], reach: int
    ) -> SuspectedSpoof | None:
        if not bait:
            return None
        rules, trader, side = self._rules, order.trader, -execution.side
        since = trader.executions_since(min(each.placed_ns for each in bait))
        executions = [each for each in since if each.side == execution.side]
        quantity, traded = sum(each.left for each in bait), sum(each.quantity for each in executions)
        if not self._is_lopsided(trader, quantity, trader.resting[-side], traded):
            return None
        before = trader.executions[: len(trader.executions) - len(since)]
        is_maker = len({each.order_id for each in before if not each.aggressive}) >= MAKERS_ORDERS
        usual, shown_ns = trader.others_resting_order or traded, max(bait, key=_left).placed_ns
        size = SIZE.share_points(quantity, rules.maker_size_multiple if is_maker else rules.size_multiple, usual)
        imbalance = IMBALANCE.share_points(quantity, rules.imbalance, traded + trader.resting[-side])
        share = _BOOK_SHARE.share_points(quantity, rules.book_share, trader.market.resting[side])
        points = size + imbalance + share + DELAY.points(rules.max_age, execution.time_ns - shown_ns)
        # A market maker that leans its quotes replaces one with the next, where bait appears from nowhere.
        changed_ns = trader.bid_changed_ns if side == BUY else trader.offer_changed_ns
        if ALERT_SCORE + points < MIN_SCORE or (imbalance < 0 and abs(shown_ns - changed_ns) <= _REQUOTE_NS):
            return None
        sound = min(size, imbalance, share) >= 0 and not at_least(quantity, rules.max_imbalance, max(traded, ordered))
        large = {each.price for each in bait if at_least(each.left, self._least_size, usual)}
        # A layer that the market has already reached was a layer all the same.
        hit = {each.price for each in since if each.side == side and not each.aggressive}
        return SuspectedSpoof(
            side=side,
            price=execution.price,
            until_ns=execution.time_ns + rules.withdrawn_within,
            bait=dict.fromkeys(each.order_id for each in bait),
            quantity=quantity,
            layers=len(hit | {each.price for each in bait}),
            traded=traded,
            evidence=[each.evidence(each.placed_ns, "placed") for each in bait]
            + [each.evidence() for each in executions],
            doubtful=not (sound and not reach and self._is_prompt(order, shown_ns)),
            points=points,
            stacked=sound and len(large) > 1 and len(large | hit) >= rules.layers,
            reach=reach,
            apart_ns=abs(order.placed_ns - shown_ns),
        )

    def _is_prompt(self, order: WorkingOrder, shown_ns: int) -> bool:
        """This order came with the bait, or took the place of one that did."""
        prompt_ns = self._rules.prompt
        replaced_ns = self._state.replaced_ns.get(order.trader_id, 0)
        return order.placed_ns - shown_ns <= prompt_ns or abs(replaced_ns - shown_ns) <= prompt_ns

    def _changed(self, order: WorkingOrder, price: int, left: int) -> None:
        rules, trader, now_ns = self._rules, order.trader, self._core.event_ns
        if order.side == BUY:
            trader.bid_changed_ns = now_ns
        else:
            trader.offer_changed_ns = now_ns
        if not left and trader.resting[-order.side] > 2 * trader.resting[order.side]:
            self._state.replaced_ns[trader.id] = order.placed_ns
        suspicion = self._suspicions.get(trader.id)
        if suspicion is None or order.order_id not in suspicion.bait:
            if order.rests:
                self._repeats.note_change(order, now_ns)
            return
        delay_ns = now_ns - suspicion.until_ns + rules.withdrawn_within
        if delay_ns > TIME_REACH * rules.withdrawn_within:
            del self._suspicions[trader.id]
            return
        far = abs(price - suspicion.price) > (suspicion.reach or money.times_down(suspicion.price, rules.distance))
        withdrawn = order.left - (0 if far else left)
        if withdrawn <= 0:
            return
        del suspicion.bait[order.order_id]
        suspicion.withdrawn += withdrawn
        suspicion.evidence.append(order.evidence(now_ns, "amended" if left else "cancelled"))
        if at_least(suspicion.withdrawn, rules.withdrawn_share, suspicion.quantity):
            del self._suspicions[trader.id]
            if not self._is_two_way(trader, suspicion, now_ns - delay_ns):
                self._complete(trader, suspicion, max(0, delay_ns))

    def _is_two_way(self, trader: Trader, suspicion: SuspectedSpoof, traded_ns: int) -> bool:
        """The other half of a quote may have arrived just after the trade, at the same instant."""
        orders = islice(reversed(trader.orders.values()), MAX_BAIT)
        shown = sum(each.left for each in orders if each.side != suspicion.side and each.placed_ns <= traded_ns)
        least = self._least_imbalance if suspicion.doubtful else self._rules.imbalance
        return not at_least(suspicion.quantity, least, suspicion.traded + shown)

    def _complete(self, trader: Trader, suspicion: SuspectedSpoof, delay_ns: int) -> None:
        score = ALERT_SCORE + suspicion.points + DELAY.points(self._rules.withdrawn_within, delay_ns)
        if suspicion.stacked:
            score += _STACK_POINTS
        elif suspicion.doubtful or delay_ns > self._rules.withdrawn_within:
            score = min(score, DOUBTFUL_SCORE)
        if score < MIN_SCORE:
            return
        summary = (
            f"{trader.party} showed {money.text(suspicion.quantity)} {trader.symbol} to {side_name(suspicion.side)} at "
            f"{wording.counted(suspicion.layers, 'price')}, {wording.bought_or_sold(-suspicion.side)} "
            f"{money.text(suspicion.traded)}, and had withdrawn {money.text(suspicion.withdrawn)} of what it showed "
            f"{wording.elapsed(delay_ns)} later."
        )
        start_ns = min(each.time_ns for each in suspicion.evidence)
        timing = self._repeats.timing_points(suspicion.apart_ns, delay_ns)
        occurrence = SpoofOccurrence(
            start_ns, self._core.event_ns, suspicion.side, score, suspicion.layers, suspicion.evidence, timing
        )
        self._repeats.add(trader, trader, occurrence, summary)


def _left(order: WorkingOrder) -> int:
    return order.left
