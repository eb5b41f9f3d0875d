"""A position that is gathered while the price is calm, and sold into a sharp rise that does not last.

The comments speak of a long position and a rise. A short position and a fall are treated alike.
"""

from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import money
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, InstrumentActivity, Trader, WorkingOrder, at_least
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign

MAX_DUMPS: Final = 32
# The average price is brought up to date this many times in its window.
_STEPS: Final = 128
# Within this many spreads of its average, a price is calm whatever the rulebook's share comes to.
_CALM_SPREADS: Final = 2

_GAIN: Final = Sign(30, 4, 12)
_SIZE: Final = Sign(30, 8, 24)
_ONE_WAY: Final = Sign(50)
_SOLD: Final = Sign(25, 8, 8)


@stored("surveillance.Holding")
@dataclass(slots=True)
class Holding(Stored):
    last_ns: int
    net: int = 0
    volume: int = 0
    # The part of `net` that was bought while the price was calm, and the last price paid for it.
    gathered: int = 0
    price: int = 0


@stored("surveillance.Dump")
@dataclass(slots=True)
class Dump(Stored):
    """A party has begun to sell into a rise. It remains to be seen whether the rise lasts."""

    side: int
    start_ns: int
    gathered: int
    paid: int
    # What the position's size and the party's other trading add to the score.
    points: int
    sold: int = 0
    proceeds: int = 0
    peak: int = 0
    # The price at which enough of the rise has been lost.
    reversed_at: int = 0


@stored("surveillance.PriceTrend")
@dataclass(slots=True)
class PriceTrend(Stored):
    average: int
    updated_ns: int = 0
    # How far from the average a calm price may be.
    band: int = 0
    # The average aggressive order when the price was last calm, which the crowd's orders do not swell.
    usual: int = 0
    # By party.
    dumps: dict[str, Dump] = field(default_factory=dict)


@stored("surveillance.Holdings")
@dataclass(slots=True)
class Holdings(Stored):
    by_trader: dict[int, Holding] = field(default_factory=dict)
    trends: dict[str, PriceTrend] = field(default_factory=dict)


class PumpAndDumpDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._alerts = alerts
        self._rules = tracker.rules.pump_and_dump
        self._traders = tracker.activity.traders
        self._holdings = tracker.core.keep(Holdings).by_trader
        self._trends = tracker.core.keep(Holdings).trends
        tracker.traded.append(self._traded)
        tracker.forgotten.append(self._forget)
        tracker.dropped.append(self._dropped)

    def _forget(self, trader: Trader) -> None:
        self._holdings.pop(trader.id, None)

    def _dropped(self, symbol: str) -> None:
        self._trends.pop(symbol, None)

    def _traded(self, buy: WorkingOrder, bought: Execution, sell: WorkingOrder, sold: Execution) -> None:
        market, symbol = buy.trader.market, buy.trader.symbol
        # An option's price doubles and halves in the ordinary course of things.
        if market.instrument.kind == "option":
            return
        trend = self._trends.get(symbol) or self._trends.setdefault(symbol, PriceTrend(bought.price_before))
        if bought.time_ns - trend.updated_ns >= self._rules.window // _STEPS:
            self._follow(trend, market, bought)
        if abs(bought.price - trend.average) <= trend.band:
            trend.usual = market.average_aggressive_order
        self._hold(buy, bought, trend)
        self._hold(sell, sold, trend)
        if trend.dumps:
            self._review(trend, symbol, bought)

    def _follow(self, trend: PriceTrend, market: InstrumentActivity, latest: Execution) -> None:
        window_ns = self._rules.window
        trend.average += (
            (latest.price_before - trend.average) * min(window_ns, latest.time_ns - trend.updated_ns) // window_ns
        )
        trend.updated_ns = latest.time_ns
        trend.band = max(money.times_down(trend.average, self._rules.move) // 4, _CALM_SPREADS * market.spread)

    def _hold(self, order: WorkingOrder, execution: Execution, trend: PriceTrend) -> None:
        holding, side = self._holdings.get(order.trader_id), execution.side
        if holding is None or execution.time_ns - holding.last_ns > self._rules.gathered_within:
            holding = self._holdings[order.trader_id] = Holding(execution.time_ns)
        above = (execution.price - trend.average) * side
        if -above > 2 * trend.band and not order.forced:
            self._sell(order.trader, execution, holding, trend)
        holding.last_ns = execution.time_ns
        holding.net += side * execution.quantity
        holding.volume += execution.quantity
        if holding.net * side <= 0:
            holding.gathered = -side * min(abs(holding.gathered), abs(holding.net))
            return
        gathered = max(0, holding.gathered * side)
        if above <= trend.band:
            gathered, holding.price = min(abs(holding.net), gathered + execution.quantity), execution.price
        holding.gathered = side * gathered

    def _sell(self, trader: Trader, execution: Execution, holding: Holding, trend: PriceTrend) -> None:
        rules, side, dump = self._rules, -execution.side, trend.dumps.get(trader.party)
        if dump is None:
            gathered = holding.gathered * side
            if gathered <= 0 or not at_least(2 * gathered, rules.size_multiple, trend.usual):
                return
            # What it bought during the rise may be its own part in the pumping, so that is not held in its favour.
            points = _SIZE.share_points(gathered, rules.size_multiple, trend.usual)
            points += _ONE_WAY.share_points(abs(holding.net), rules.one_way, holding.volume)
            dump = trend.dumps[trader.party] = Dump(side, execution.time_ns, gathered, holding.price, points)
        if dump.side == side:
            dump.sold += execution.quantity
            dump.proceeds += execution.quantity * execution.price
        if len(trend.dumps) > MAX_DUMPS:
            del trend.dumps[min([(each.points, party) for party, each in trend.dumps.items()])[1]]

    def _review(self, trend: PriceTrend, symbol: str, latest: Execution) -> None:
        for party, dump in list(trend.dumps.items()):
            if latest.time_ns - dump.start_ns > self._rules.reversed_within:
                del trend.dumps[party]
            elif not dump.peak or (latest.price - dump.peak) * dump.side > 0:
                dump.peak = latest.price
                dump.reversed_at = dump.peak - dump.side * money.times_down(
                    abs(dump.peak - dump.paid), self._rules.reversal
                )
            elif (latest.price - dump.reversed_at) * dump.side <= 0:
                trader = self._traders.get((party, symbol))
                if trader is None or self._judge(trader, dump, latest.price):
                    del trend.dumps[party]

    def _judge(self, trader: Trader, dump: Dump, price: int) -> bool:
        """False while a later sale could still make the pattern."""
        rules, received = self._rules, dump.proceeds // dump.sold
        gain = (received - dump.paid) * dump.side
        score = ALERT_SCORE + dump.points + _GAIN.share_points(gain, rules.move, dump.paid)
        score += _SOLD.share_points(min(dump.sold, dump.gathered), rules.sold_share, dump.gathered)
        if score < ALERT_SCORE or not at_least(2 * gain, rules.move, dump.paid):
            return dump.sold >= dump.gathered
        # Its own bait moved the price, and has its alert.
        if self._alerts.was_suppressed_since("spoofing", trader, dump.start_ns):
            return True
        summary = (
            f"{trader.party} {wording.bought_or_sold(dump.side)} {money.text(dump.gathered)} {trader.symbol} while the "
            f"price was calm, and {wording.bought_or_sold(-dump.side)} {money.text(dump.sold)} at an average of "
            f"{money.text(received)} as it went {wording.moved(dump.paid, dump.peak)}. The price then came back to "
            f"{money.text(price)}."
        )
        evidence = [each.evidence() for each in trader.executions]
        subject = f"pump_and_dump {trader.symbol}"
        self._alerts.add(
            "pump_and_dump", trader.symbol, [trader.party], summary, evidence, score=score, subject=subject
        )
        return True
