"""Moving the price in the last minutes before it is used: at the close, a daily fixing or a contract's expiry."""

from dataclasses import dataclass, field
from typing import Final, NamedTuple

from kaisho_domain import money, times
from kaisho_domain.instruments import Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, Trader, WorkingOrder, at_least, largest_position, net_taken
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign

# The last trade being at the offer rather than the bid marks nothing, unless it took unusual size to put it there.
_SPREADS: Final = 3
_BEYOND_SPREAD: Final = Sign(20, 10, 24)
_ORDINARY_ORDERS: Final = 6
_SIZE: Final = Sign(16, 10, 26)
# In a thin book even small orders can move the price far.
_MOST_LOST_FOR_SIZE: Final = 20


class Window(NamedTuple):
    end_ns: int
    start_ns: int
    occasion: str
    averaged: bool


@stored("surveillance.Watch", wording="occasion")
@dataclass(slots=True)
class OpenWindow(Stored):
    start_ns: int
    occasion: str
    # Those who took liquidity in the window.
    parties: dict[str, None] = field(default_factory=dict)
    # The price that is used is an average over the window, so that a push at any time in it counts.
    averaged: bool = False


@stored("surveillance.Watches")
@dataclass(slots=True)
class OpenWindows(Stored):
    # By the window's end and the symbol.
    running: dict[tuple[int, str], OpenWindow] = field(default_factory=dict)


class MarkingDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._tracker = tracker
        self._alerts = alerts
        self._rules = tracker.rules.marking
        self._running = tracker.core.keep(OpenWindows).running
        self._daily: list[Window] = []
        tracker.executed.append(self._executed)
        tracker.time_reached.append(self._time_reached)

    def _executed(self, order: WorkingOrder, execution: Execution, _: int) -> None:
        if not execution.aggressive:
            return
        trader = order.trader
        for window in self._windows(trader.market.instrument, execution.time_ns):
            if window.start_ns <= execution.time_ns < window.end_ns:
                open_window = OpenWindow(window.start_ns, window.occasion, {}, window.averaged)
                self._running.setdefault((window.end_ns, trader.symbol), open_window).parties[trader.party] = None
                self._tracker.call_at(window.end_ns)

    def _windows(self, instrument: Instrument, now_ns: int) -> list[Window]:
        rulebook, window_ns = self._tracker.core.rulebook, self._rules.window
        if not self._daily or now_ns >= self._daily[0].end_ns:
            occasions = dict.fromkeys(self._rules.daily, "the daily fixing")
            if rulebook.hours:
                occasions[rulebook.hours.close] = "the close"
            ends = {times.next_daily(now_ns, at_ns, rulebook.zone): name for at_ns, name in occasions.items()}
            self._daily = sorted(Window(end_ns, end_ns - window_ns, name, False) for end_ns, name in ends.items())
        if not instrument.expiry_ns:
            return self._daily
        averaged = [table.window for table in rulebook.final_prices.values() if table.covers(instrument.product)]
        start_ns = instrument.expiry_ns - max([window_ns, *averaged])
        return [Window(instrument.expiry_ns, start_ns, "its final settlement", any(averaged)), *self._daily]

    def _time_reached(self, now_ns: int) -> int:
        for end_ns, symbol in sorted(key for key in self._running if key[0] <= now_ns):
            open_window = self._running.pop((end_ns, symbol))
            for party in open_window.parties:
                if trader := self._tracker.activity.traders.get((party, symbol)):
                    self._judge(trader, open_window, end_ns)
        return min((end_ns for end_ns, _ in self._running), default=0)

    def _judge(self, trader: Trader, open_window: OpenWindow, end_ns: int) -> None:
        """From any one of the party's trades to the end, so that an honest start does not hide a late push."""
        market, rules, executions = trader.market, self._rules, trader.executions_since(open_window.start_ns)
        for index, first in enumerate(executions):
            if not first.aggressive:
                continue
            side, before = first.side, first.price_before
            pushes = [each for each in executions[index:] if each.aggressive and each.side == side]
            taken, volume = net_taken(executions[index:], side), market.taken[side] - first.taken_before
            # What the price did after the party had stopped is not its doing, and what did not last marked nothing.
            move = min(max((each.price - before) * side for each in pushes), (market.last - before) * side)
            pressure = sum((each.price - each.price_before) * side for each in pushes)
            held = at_least(pressure, rules.pressure, before) and not at_least(-move, rules.move, before)
            moved = held or at_least(move, rules.move, before)
            if not (taken > 0 and moved and at_least(taken, rules.volume_share, volume)):
                continue
            gross = at_least(move, rules.gross_move, before) and at_least(taken, rules.gross_share, volume)
            score = _score(trader, pushes, move, taken)
            if self._tracker.scored and score < ALERT_SCORE:
                continue
            if gross or self._is_aimed(trader, pushes, taken, open_window, end_ns):
                summary = (
                    f"{trader.party} {wording.bought_or_sold(side)} {money.text(taken)} {trader.symbol}, "
                    f"{wording.percent(taken, max(taken, volume))} of all that was taken on that side, in the "
                    f"{wording.elapsed(end_ns - first.time_ns)} before {open_window.occasion}, and the price went "
                    f"{wording.moved(before, market.last)}."
                )
                shown = map(Execution.evidence, executions[index:])
                self._alerts.add("marking", trader.symbol, [trader.party], summary, shown, score=score, time_ns=end_ns)
                return

    def _is_aimed(
        self, trader: Trader, pushes: list[Execution], taken: int, open_window: OpenWindow, end_ns: int
    ) -> bool:
        """It kept pushing up to the moment that counts, and does not deal like that at other times."""
        rules = self._rules
        if len({each.order_id for each in pushes}) < rules.min_trades:
            return False
        if not open_window.averaged and end_ns - pushes[-1].time_ns > rules.last_within:
            return False
        executions = trader.executions_since(open_window.start_ns - rules.baseline)
        habit = [
            (each.time_ns, each.side * each.quantity) for each in executions if each.time_ns < open_window.start_ns
        ]
        return at_least(taken, rules.surge, largest_position(habit, end_ns - pushes[0].time_ns))


def _score(trader: Trader, pushes: list[Execution], move: int, taken: int) -> int:
    spread, orders = trader.market.spread, len({each.order_id for each in pushes})
    pressure = sum((each.price - each.price_before) * each.side for each in pushes)
    usual = trader.market.others_aggressive_order(sum(each.quantity for each in pushes), orders)
    size = _SIZE.points(taken, max(_ORDINARY_ORDERS, 2 * orders) * usual) if usual else 0
    return (
        ALERT_SCORE
        + _BEYOND_SPREAD.points(max(move, pressure - orders * spread // 2), _SPREADS * spread)
        + max(size, -_MOST_LOST_FOR_SIZE)
    )
