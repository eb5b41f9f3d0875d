"""The ratio of unexecuted orders to transactions, for each member, instrument and day, counted as in RTS 9."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho.v1 import surveillance_pb2 as pb
from kaisho_domain import money, times
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.history import live_page
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, WorkingOrder, evidence
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign

_SAMPLES: Final = 16

_EXCESS: Final = Sign(0, 10, 30)


@stored("surveillance.Tally")
@dataclass(slots=True)
class OrderCounts(Stored):
    orders: int = 0
    order_volume: int = 0
    trades: int = 0
    trade_volume: int = 0
    exceeded: bool = False
    review_at: int = 0
    sampled: list[tuple[int, str, str, int, int, int, int]] = field(default_factory=list)
    # The limit was passed in a burst that has its own alert. This one waits to see whether the member goes on.
    deferred: bool = False


@stored("surveillance.Tallies")
@dataclass(slots=True)
class DailyOrderCounts(Stored):
    day_end_ns: int = 0
    # By member and symbol.
    today: dict[tuple[str, str], OrderCounts] = field(default_factory=dict)


class OrderRatioDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._core = tracker.core
        self._alerts = alerts
        self._rules = tracker.rules.order_to_trade_ratio
        self._daily = tracker.core.keep(DailyOrderCounts)
        self._today = self._daily.today
        tracker.entered.append(self._message)
        tracker.amended.append(self._message)
        tracker.cancelled.append(self._message)
        tracker.executed.append(self._executed)
        tracker.time_reached.append(self._time_reached)
        tracker.core.query(pb.ListOrderRatiosRequest, self._list)

    def _time_reached(self, now_ns: int) -> int:
        if now_ns >= self._daily.day_end_ns:
            self._today.clear()
            self._daily.day_end_ns = times.next_daily(now_ns, 0, self._core.rulebook.zone)
        return self._daily.day_end_ns

    def _counts(self, order: WorkingOrder) -> OrderCounts:
        key = (order.holder.member, order.trader.symbol)
        return self._today.get(key) or self._today.setdefault(key, OrderCounts())

    def _message(self, order: WorkingOrder, price: int, left: int) -> None:
        counts = self._counts(order)
        # An amendment is the old order cancelled and a new one entered.
        counts.orders += 2 if left and order.left else 1
        counts.order_volume += left + order.left
        if counts.orders >= counts.review_at and (counts.deferred or not counts.exceeded):
            self._review(counts, order, price, left)

    def _executed(self, order: WorkingOrder, execution: Execution, _: int) -> None:
        counts = self._counts(order)
        counts.trades += 1
        counts.trade_volume += execution.quantity

    def _review(self, counts: OrderCounts, order: WorkingOrder, price: int, left: int) -> None:
        rules = self._rules
        action = "placed" if not order.left else "amended" if left else "cancelled"
        sample = (self._core.event_ns, action, order.account, order.order_id, order.side, price, left or order.left)
        counts.sampled = [*counts.sampled[1 - _SAMPLES :], sample]
        trades = max(1, counts.trades)
        too_many = max(rules.min_orders, trades + money.times_down(trades, rules.max_by_count) + 1)
        counts.review_at = min(too_many, counts.orders + 1 + rules.min_orders // _SAMPLES)
        too_much = 0 < (rules.max_by_volume + 1) * counts.trade_volume < counts.order_volume
        if counts.orders >= too_many or (too_much and counts.orders >= rules.min_orders):
            counts.exceeded = True
            counts.deferred = self._alerts.is_suppressed("quote_stuffing", order.trader)
            if counts.deferred:
                counts.review_at = counts.orders + 1 + rules.min_orders // _SAMPLES
            else:
                self._raise(counts, order)

    def _raise(self, counts: OrderCounts, order: WorkingOrder) -> None:
        member, symbol, rules = order.holder.member, order.trader.symbol, self._rules
        ratios = (
            f"a ratio of {_ratio(counts.orders, counts.trades)} by count and "
            f"{_ratio(counts.order_volume, counts.trade_volume)} by volume"
        )
        summary = (
            f"{member} has sent {counts.orders:,} orders in {symbol} today and made "
            f"{wording.counted(counts.trades, 'trade')}{', ' + ratios if counts.trades else ''}; the limits are "
            f"{money.rate_text(rules.max_by_count)} by count and {money.rate_text(rules.max_by_volume)} by volume."
        )
        score = ALERT_SCORE + max(
            _EXCESS.share_points(counts.orders, rules.max_by_count, max(1, counts.trades)),
            _EXCESS.share_points(counts.order_volume, rules.max_by_volume, counts.trade_volume),
        )
        samples = [evidence(*each) for each in counts.sampled]
        self._alerts.add("order_to_trade_ratio", symbol, [member], summary, samples, score=score)
        counts.sampled = []

    def _list(self, request: pb.ListOrderRatiosRequest) -> pb.ListOrderRatiosResponse:
        member = self._core.caller.member or request.member
        today = self._today if self._core.now_ns < self._daily.day_end_ns else {}
        wanted = (key for key in today if member in ("", key[0]) and request.symbol in ("", key[1]))
        page, token = live_page(wanted, "\t".join, request)
        return pb.ListOrderRatiosResponse(ratios=[_message(*key, today[key]) for key in page], next_page_token=token)


def _ratio(orders: int, trades: int) -> str:
    return money.rate_text(round(Fraction(orders, trades) - 1, 2)) if trades else ""


def _message(member: str, symbol: str, counts: OrderCounts) -> pb.OrderRatio:
    return pb.OrderRatio(
        member=member,
        symbol=symbol,
        orders=counts.orders,
        trades=counts.trades,
        order_volume=money.text(counts.order_volume),
        trade_volume=money.text(counts.trade_volume),
        by_count=_ratio(counts.orders, counts.trades),
        by_volume=_ratio(counts.order_volume, counts.trade_volume),
        exceeded=counts.exceeded,
    )
