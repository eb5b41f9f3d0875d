"""Bait that is removed just before its owner turns round and takes the orders that had joined it."""

from typing import Final

from kaisho_domain import money
from kaisho_domain.instruments import side_name
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, WorkingOrder
from kaisho_surveillance.detectors.spoofing.repeats import MIN_SCORE, Repeats, SpoofOccurrence
from kaisho_surveillance.detectors.spoofing.withdrawals import BaitWithdrawal, WithdrawalFinder
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import DOUBTFUL_SCORE, Sign

# The bait stood within this many spreads of the price that its owner then took.
_SPREADS: Final = 2
_AT_THE_PRICE: Final = Sign(10)
# Self-trade prevention makes the two one act, which leaves nobody time to react.
_PREVENTED_POINTS: Final = 8
_NO_FOLLOWER_POINTS: Final = -12


class FlipDetector:
    def __init__(self, tracker: OrderTracker, finder: WithdrawalFinder, repeats: Repeats) -> None:
        self._rules = tracker.rules.spoofing
        self._finder = finder
        self._repeats = repeats
        tracker.traded.append(self._traded)

    def _traded(self, buy: WorkingOrder, bought: Execution, sell: WorkingOrder, sold: Execution) -> None:
        if buy.placed_ns == bought.time_ns:
            self._taken(buy, bought, sell)
        if sell.placed_ns == sold.time_ns:
            self._taken(sell, sold, buy)

    def _taken(self, order: WorkingOrder, execution: Execution, resting: WorkingOrder) -> None:
        withdrawal = self._finder.latest.get(order.trader_id)
        if (
            withdrawal is not None
            and withdrawal.side != execution.side
            and execution.time_ns - withdrawal.ended_ns <= self._rules.prompt
            and not order.forced
            and self._finder.is_large(withdrawal)
        ):
            self._judge(order, execution, withdrawal, resting.placed_ns >= withdrawal.shown_ns)

    def _judge(self, order: WorkingOrder, execution: Execution, withdrawal: BaitWithdrawal, followed: bool) -> None:
        trader = order.trader
        behind = max(0, (withdrawal.price - execution.price) * execution.side)
        score = DOUBTFUL_SCORE + self._finder.points(withdrawal)
        score += _PREVENTED_POINTS if withdrawal.by_self_trade_prevention else 0
        score = min(score, DOUBTFUL_SCORE) + _AT_THE_PRICE.points(_SPREADS * trader.market.spread, behind)
        score += 0 if followed else _NO_FOLLOWER_POINTS
        if score < MIN_SCORE:
            return
        taken = [each for each in trader.executions_since(withdrawal.began_ns) if each.side == execution.side]
        summary = (
            f"{trader.party} showed {money.text(withdrawal.quantity)} {trader.symbol} to {side_name(withdrawal.side)} "
            f"for {wording.elapsed(withdrawal.ended_ns - withdrawal.shown_ns)}, removed it by "
            f"{'self-trade prevention' if withdrawal.by_self_trade_prevention else 'cancelling'}, and at once "
            f"{wording.bought_or_sold(execution.side)} at {money.text(execution.price)}."
        )
        evidence = withdrawal.evidence() + [each.evidence() for each in taken]
        occurrence = SpoofOccurrence(
            withdrawal.shown_ns, execution.time_ns + 1, withdrawal.side, score, withdrawal.layers, evidence
        )
        self._repeats.add(trader, trader, occurrence, summary)
