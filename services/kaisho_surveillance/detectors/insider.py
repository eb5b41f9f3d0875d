"""An unusual position, built the right way before news that compliance enters afterwards."""

from bisect import bisect_left
from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import surveillance_pb2 as pb
from kaisho_domain import money, times, wire
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.refusals import Malformed, checked_text
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.activity import (
    MAX_EXECUTIONS,
    Execution,
    InstrumentActivity,
    Trader,
    WorkingOrder,
    at_least,
    largest_position,
)
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign

MAX_BUCKETS: Final = 96
MAX_PRICES: Final = 2048
MAX_NEWS: Final = 1000

_SIDES: Final = {number: side for side, number in wire.SIDE.items()}

_SIZE: Final = Sign(24, 8, 20)
_ONE_WAY: Final = Sign(50)
_SURGE: Final = Sign(30, 2, 4)
_NEARNESS: Final = Sign(4)
# News that moves the price by more than this many times the rulebook's `move` was worth more to know.
_LARGE_MOVES: Final = 4
_REACTION: Final = Sign(0, 4, 14)
_CASHED_OUT_POINTS: Final = 18
# It came for this one position, took its profit, and had done nothing else.
_ONLY_VISIT_POINTS: Final = 14
_FEW_ORDERS_POINTS: Final = -12
# Nothing is known of the habits of a party that was dealing from an instrument's first minutes.
_FIRST_MINUTES_NS: Final = 10 * times.MINUTE
_UNKNOWN_HABIT_POINTS: Final = -40


@stored("surveillance.Spell", renamed={"aggressive": "pushed", "aggressive_orders": "pushes"})
@dataclass(slots=True)
class TradeBucket(Stored):
    """A party's trades over a short time: a minute's on one side at first, and more as a busy party's are merged."""

    start_ns: int
    end_ns: int
    net: int
    volume: int
    largest: Execution
    # The part of `net` that took liquidity, and the orders that did so.
    aggressive: int = 0
    aggressive_orders: int = 0

    def extend(self, execution: Execution) -> None:
        """As `add`, without the cost of making a bucket of one trade."""
        net = execution.side * execution.quantity
        self.end_ns = execution.time_ns
        self.net += net
        self.volume += execution.quantity
        if execution.aggressive:
            self.aggressive += net
            self.aggressive_orders += execution.first_of_order
        if execution.quantity > self.largest.quantity:
            self.largest = execution

    def add(self, later: "TradeBucket") -> None:
        self.end_ns = later.end_ns
        self.net += later.net
        self.volume += later.volume
        self.aggressive += later.aggressive
        self.aggressive_orders += later.aggressive_orders
        if later.largest.quantity > self.largest.quantity:
            self.largest = later.largest


@stored("surveillance.News", wording="headline")
@dataclass(slots=True)
class News(Stored):
    symbol: str
    headline: str
    published_ns: int
    side: int
    lookback_ns: int
    # When it is to be judged again; 0 once that is done.
    review_ns: int = 0
    alerted: dict[str, None] = field(default_factory=dict)
    # How far back dealing counts with a lower score; 0 if no further than the lookback.
    reach_ns: int = 0


@stored("surveillance.Dealings")
@dataclass(slots=True)
class DealingHistory(Stored):
    by_trader: dict[int, list[TradeBucket]] = field(default_factory=dict)
    # By symbol: each minute's first and last (time, price), thinned with age.
    prices: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    # By symbol and time of publication.
    news: dict[tuple[str, int], News] = field(default_factory=dict)


class InsiderDealingDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._tracker = tracker
        self._alerts = alerts
        self._rules = tracker.rules.insider_dealing
        self._history = tracker.core.keep(DealingHistory)
        tracker.traded.append(self._traded)
        tracker.executed.append(self._executed)
        tracker.time_reached.append(self._time_reached)
        tracker.forgotten.append(self._forget)
        tracker.dropped.append(self._dropped)
        tracker.core.command(pb.RecordAnnouncementRequest, self._record)

    def _forget(self, trader: Trader) -> None:
        self._history.by_trader.pop(trader.id, None)

    def _dropped(self, symbol: str) -> None:
        self._history.prices.pop(symbol, None)

    def _traded(self, buy: WorkingOrder, bought: Execution, _sell: WorkingOrder, _sold: Execution) -> None:
        prices = self._history.prices.setdefault(buy.trader.symbol, [])
        if len(prices) > 1 and prices[-2][0] // times.MINUTE == bought.time_ns // times.MINUTE:
            prices.pop()
        prices.append((bought.time_ns, bought.price))
        if len(prices) > MAX_PRICES:
            del prices[1 : MAX_PRICES // 2 : 2]

    def _executed(self, order: WorkingOrder, execution: Execution, _: int) -> None:
        buckets = self._history.by_trader.setdefault(order.trader_id, [])
        if (
            buckets
            and buckets[-1].largest.side == execution.side
            and execution.time_ns - buckets[-1].start_ns < times.MINUTE
        ):
            buckets[-1].extend(execution)
            return
        buckets.append(_bucket_of(execution))
        if len(buckets) >= MAX_BUCKETS:
            buckets[:] = _merged([each for each in buckets if execution.time_ns - each.end_ns <= self._rules.memory])

    def _record(self, request: pb.RecordAnnouncementRequest) -> pb.RecordAnnouncementResponse:
        news, known = self._read(request), self._history.news
        key = (news.symbol, news.published_ns)
        if key in known:
            news.alerted = known.pop(key).alerted
        known[key] = news
        if len(known) > MAX_NEWS:
            del known[next(iter(known))]
        if self._tracker.activity.time_ns < news.published_ns + self._rules.reaction:
            news.review_ns = news.published_ns + self._rules.reaction
            self._tracker.call_at(news.review_ns)
        side, alert_ids = self._judge(news)
        return pb.RecordAnnouncementResponse(gaining_side=wire.SIDE[side], alert_ids=alert_ids)

    def _read(self, request: pb.RecordAnnouncementRequest) -> News:
        now_ns, memory_ns, published_ns = self._tracker.core.now_ns, self._rules.memory, request.published_time_ns
        self._tracker.market(request.symbol)
        if not checked_text(request.headline, "headline").strip():
            raise Malformed("The headline is empty.")
        if not now_ns - memory_ns <= published_ns <= now_ns:
            raise Malformed(
                f"The time of publication must be from {times.instant_text(now_ns - memory_ns)}, as far back as "
                f"dealing is remembered, to now, {times.instant_text(now_ns)}."
            )
        if not 0 <= request.lookback_ns <= memory_ns:
            raise Malformed(f"The lookback must be from 0s to {times.duration_text(memory_ns)}.")
        if request.gaining_side not in _SIDES:
            raise Malformed(f"{request.gaining_side} is not a known side.")
        lookback_ns = request.lookback_ns or self._rules.lookback
        news = News(request.symbol, request.headline, published_ns, _SIDES[request.gaining_side], lookback_ns)
        if self._tracker.scored and not request.lookback_ns:
            news.reach_ns = min(memory_ns, lookback_ns * self._rules.lookback_multiple)
        return news

    def _time_reached(self, now_ns: int) -> int:
        for news in self._history.news.values():
            if 0 < news.review_ns <= now_ns:
                news.review_ns = 0
                self._judge(news)
        return min((news.review_ns for news in self._history.news.values() if news.review_ns), default=0)

    def _judge(self, news: News) -> tuple[int, list[int]]:
        prices = self._history.prices.get(news.symbol, [])
        at, reacted = (bisect_left(prices, (news.published_ns + after_ns,)) for after_ns in (0, self._rules.reaction))
        before, after = (prices[at - 1][1], prices[reacted - 1][1]) if at else (0, 0)
        side = news.side
        if not side and after != before and at_least(abs(after - before), self._rules.move, before):
            side = BUY if after > before else SELL
        traders = [trader for trader in self._tracker.activity.traders.values() if trader.symbol == news.symbol]
        suspects = [trader for trader in traders if side and trader.party not in news.alerted]
        raised = [self._examine(trader, news, side, before, after) for trader in suspects]
        return side, [alert_id for alert_id in raised if alert_id]

    def _examine(self, trader: Trader, news: News, side: int, before: int, after: int) -> int:
        buckets = _in_detail(self._history.by_trader.get(trader.id, []), trader.executions)
        if self._tracker.scored:
            score, lookback_ns = max(
                [(self._score(trader, buckets, news, side, each), -each) for each in _lookbacks(news)]
            )
            score += _REACTION.share_points((after - before) * side, _LARGE_MOVES * self._rules.move, before)
            lookback_ns = -lookback_ns
        else:
            score, lookback_ns = self._first_release_score(trader, buckets, news, side), news.lookback_ns
        if score < ALERT_SCORE:
            return 0
        ahead, position = _ahead(buckets, news, lookback_ns), side * _net(_ahead(buckets, news, lookback_ns))
        news.alerted[trader.party] = None
        outcome = f"; the price then went {wording.moved(before, after)}" if after != before else ""
        summary = (
            f"{trader.party} {wording.bought_or_sold(side)} {money.text(position)} {trader.symbol} net in the "
            f"{wording.elapsed(news.published_ns - ahead[0].start_ns)} before “{news.headline}” was published at "
            f"{times.instant_text(news.published_ns)}, where the most it had built before was "
            f"{money.text(_habit(buckets, news, lookback_ns))} in {wording.elapsed(lookback_ns)}{outcome}."
        )
        shown = [each.largest.evidence() for each in ahead]
        return self._alerts.add("insider_dealing", trader.symbol, [trader.party], summary, shown, score=score)

    def _score(self, trader: Trader, buckets: list[TradeBucket], news: News, side: int, lookback_ns: int) -> int:
        rules, ahead = self._rules, _ahead(buckets, news, lookback_ns)
        position = side * _net(ahead)
        if position <= 0:
            return 0
        score = ALERT_SCORE + self._size_points(ahead, side, position, trader.market)
        score += _ONE_WAY.share_points(position, rules.one_way, sum(each.volume for each in ahead))
        score += _NEARNESS.points(news.lookback_ns, lookback_ns)
        if score <= 0:
            return 0
        score += _SURGE.share_points(position, rules.surge, _habit(buckets, news, lookback_ns))
        if lookback_ns > news.lookback_ns and ahead[0].start_ns - trader.market.first_trade_ns < _FIRST_MINUTES_NS:
            score += _UNKNOWN_HABIT_POINTS
        later = [each for each in buckets if 0 <= each.start_ns - news.published_ns <= news.lookback_ns]
        if -2 * side * _net(later) < position:
            return score
        only_visit = buckets[0] is ahead[0] and position == sum(each.volume for each in ahead)
        return score + _CASHED_OUT_POINTS + (_ONLY_VISIT_POINTS if only_visit else 0)

    def _size_points(self, buckets: list[TradeBucket], side: int, position: int, market: InstrumentActivity) -> int:
        """Who knows what is coming cannot wait: paying the spread again and again says more than being filled."""
        rules, (aggressive, orders) = self._rules, _taken(buckets, side, position)
        usual = market.others_aggressive_order(aggressive, orders) or market.average_aggressive_order
        urgent = _SIZE.share_points(aggressive, rules.urgent_multiple, usual) if aggressive else -ALERT_SCORE * 2
        return max(
            urgent + (_FEW_ORDERS_POINTS if orders < rules.urgent_orders else 0),
            _SIZE.share_points((position + aggressive) // 2, rules.size_multiple, market.average_trade),
        )

    def _first_release_score(self, trader: Trader, buckets: list[TradeBucket], news: News, side: int) -> int:
        """Its hard thresholds, which are used only to replay its records."""
        rules, market, ahead = self._rules, trader.market, _ahead(buckets, news, news.lookback_ns)
        position = side * _net(ahead)
        aggressive, orders = _taken(ahead, side, position)
        urgent = orders >= rules.urgent_orders and at_least(
            aggressive, rules.urgent_multiple, market.average_aggressive_order
        )
        met = (
            position > 0
            and (urgent or at_least((position + aggressive) // 2, rules.size_multiple, market.average_trade))
            and at_least(position, rules.one_way, sum(each.volume for each in ahead))
            and at_least(position, rules.surge, _habit(buckets, news, news.lookback_ns))
        )
        return ALERT_SCORE if met else 0


def _lookbacks(news: News) -> list[int]:
    """The lookback, and each doubling of it as far as the reach."""
    reach_ns = max(news.reach_ns, news.lookback_ns)
    return [
        min(reach_ns, news.lookback_ns << power)
        for power in range(((reach_ns - 1) // news.lookback_ns).bit_length() + 1)
    ]


def _ahead(buckets: list[TradeBucket], news: News, lookback_ns: int) -> list[TradeBucket]:
    start_ns = news.published_ns - lookback_ns
    return [each for each in buckets if each.start_ns >= start_ns and each.end_ns < news.published_ns]


def _habit(buckets: list[TradeBucket], news: News, lookback_ns: int) -> int:
    """The largest position that was built in as long a time before the lookback."""
    start_ns = news.published_ns - lookback_ns
    return largest_position([(each.start_ns, each.net) for each in buckets if each.start_ns < start_ns], lookback_ns)


def _net(buckets: list[TradeBucket]) -> int:
    return sum(each.net for each in buckets)


def _taken(buckets: list[TradeBucket], side: int, position: int) -> tuple[int, int]:
    """How much of the position aggressive orders built, and how many they were."""
    aggressive = max(0, min(position, side * sum(each.aggressive for each in buckets)))
    return aggressive, sum(each.aggressive_orders for each in buckets if each.aggressive * side > 0)


def _bucket_of(execution: Execution) -> TradeBucket:
    net = execution.side * execution.quantity
    return TradeBucket(
        execution.time_ns,
        execution.time_ns,
        net,
        execution.quantity,
        execution,
        net * execution.aggressive,
        int(execution.aggressive and execution.first_of_order),
    )


def _in_detail(buckets: list[TradeBucket], executions: list[Execution]) -> list[TradeBucket]:
    """Trade by trade, as far back as those are kept, since a bucket may straddle the news or the lookback's start."""
    if len(executions) < MAX_EXECUTIONS:
        return [*map(_bucket_of, executions)]
    for index in range(1, len(buckets)):
        if buckets[index].start_ns > max(executions[0].time_ns, buckets[index - 1].end_ns):
            return buckets[:index] + [
                _bucket_of(each) for each in executions if each.time_ns >= buckets[index].start_ns
            ]
    return buckets


def _merged(buckets: list[TradeBucket]) -> list[TradeBucket]:
    """Join the half of the neighbouring pairs that span the least time, so that the loss of detail is spread."""
    pairs = sorted(range(1, len(buckets), 2), key=lambda index: buckets[index].end_ns - buckets[index - 1].start_ns)
    joined = set(pairs[: len(buckets) - MAX_BUCKETS * 3 // 4] if len(buckets) > MAX_BUCKETS * 3 // 4 else ())
    for index in sorted(joined):
        buckets[index - 1].add(buckets[index])
    return [bucket for index, bucket in enumerate(buckets) if index not in joined]
