"""A burst of orders that are replaced as fast as they are sent, far above the party's own usual pace."""

from dataclasses import dataclass, field
from typing import Final

from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Trader, WorkingOrder, at_least, evidence
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign

_KIND: Final = "quote_stuffing"
# Each message is only counted. The counts are read this many times on the way to the smallest burst.
_READINGS: Final = 16

_PACE: Final = Sign(0, 10, 25)
_SURGE: Final = Sign(0, 4, 15)


@stored("surveillance.Reading")
@dataclass(slots=True)
class CountSample(Stored):
    """A party's counts so far, and the message that they were read at."""

    time_ns: int
    messages: int
    entered: int
    cancelled: int
    trades: int
    sample: tuple[str, str, int, int, int, int]

    def replaced_since(self, earlier: "CountSample") -> int:
        """A ladder sent at once, or cancelled at once, replaces nothing."""
        entered, cancelled = self.entered - earlier.entered, self.cancelled - earlier.cancelled
        return self.messages - earlier.messages - max(entered, cancelled)


@stored("surveillance.Traffic")
@dataclass(slots=True)
class MessageCounts(Stored):
    messages: int = 0
    entered: int = 0
    cancelled: int = 0
    read_at: int = 0
    recent: list[CountSample] = field(default_factory=list)
    # The readings at which the last two baseline periods began.
    baselines: list[CountSample] = field(default_factory=list)


@stored("surveillance.AllTraffic")
@dataclass(slots=True)
class MessageCountsByTrader(Stored):
    by_trader: dict[int, MessageCounts] = field(default_factory=dict)


class QuoteStuffingDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._core = tracker.core
        self._alerts = alerts
        self._rules = tracker.rules.quote_stuffing
        self._step = max(1, self._rules.replacements // _READINGS)
        self._counts = tracker.core.keep(MessageCountsByTrader).by_trader
        tracker.entered.append(self._message)
        tracker.amended.append(self._message)
        tracker.cancelled.append(self._message)
        tracker.forgotten.append(self._forget)

    def _forget(self, trader: Trader) -> None:
        self._counts.pop(trader.id, None)

    def _message(self, order: WorkingOrder, price: int, left: int) -> None:
        counts = self._counts.get(order.trader_id) or self._counts.setdefault(order.trader_id, MessageCounts())
        counts.messages += 1
        action = "amended"
        if not order.left:
            counts.entered += 1
            action = "placed"
        elif not left:
            counts.cancelled += 1
            action = "cancelled"
        if counts.messages >= counts.read_at:
            counts.read_at = counts.messages + self._step
            sample = (action, order.account, order.order_id, order.side, price, left or order.left)
            self._read(order.trader, counts, sample)

    def _read(self, trader: Trader, counts: MessageCounts, sample: tuple[str, str, int, int, int, int]) -> None:
        rules, now_ns, recent = self._rules, self._core.event_ns, counts.recent
        reading = CountSample(now_ns, counts.messages, counts.entered, counts.cancelled, trader.trades, sample)
        while recent and now_ns - recent[0].time_ns > rules.window:
            del recent[0]
        if len(recent) < 2 * _READINGS or now_ns - recent[-1].time_ns > rules.window // _READINGS:
            recent.append(reading)
        if not counts.baselines or now_ns - counts.baselines[-1].time_ns >= rules.baseline:
            counts.baselines = [*counts.baselines[-1:], reading]
        if reading.messages - recent[0].messages >= rules.replacements:
            self._judge(trader, counts, reading)

    def _judge(self, trader: Trader, counts: MessageCounts, last: CountSample) -> None:
        rules, first, calm = self._rules, counts.recent[0], counts.baselines[0]
        replaced, trades = last.replaced_since(first), last.trades - first.trades
        usual = max(0, first.replaced_since(calm)) * rules.window // max(rules.window, first.time_ns - calm.time_ns)
        if (
            replaced < rules.replacements
            or not at_least(replaced, rules.surge, usual)
            or trades > rules.max_trades * replaced
            or self._alerts.is_suppressed(_KIND, trader)
        ):
            return
        summary = (
            f"{trader.party} replaced orders in {trader.symbol} {replaced:,} times in "
            f"{wording.elapsed(last.time_ns - first.time_ns)} and made {wording.counted(trades, 'trade')}; "
            f"its usual pace was {usual:,} in {wording.elapsed(rules.window)}."
        )
        self._alerts.suppress(_KIND, trader)
        samples = [evidence(each.time_ns, *each.sample) for each in counts.recent]
        score = ALERT_SCORE + _PACE.points(replaced * rules.window, rules.replacements * (last.time_ns - first.time_ns))
        score += _SURGE.share_points(replaced, rules.surge, usual)
        self._alerts.add_continuing(_KIND, trader.symbol, [trader.party], summary, samples, score)
