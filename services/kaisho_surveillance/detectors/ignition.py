"""A run of orders that drives the price one way, after which their owner trades back at the price it made."""

from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import money
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, Trader, WorkingOrder, at_least, largest_position
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign

# A trade the other way of less than this fraction of a run does not end it.
_SLIGHT = 10

# A few ordinary orders in a row move a price by a spread or two, however large a share of the price that is.
_SPREADS: Final = 4
_BEYOND_SPREAD: Final = Sign(20, 7, 18)
_ORDINARY_ORDERS: Final = 10
_SIZE: Final = Sign(20, 6, 18)
# A party that trades all day makes such runs by chance, but none far larger than its others.
_HABIT_MULTIPLE: Final = 3
_BEYOND_HABIT: Final = Sign(30)
_PROFIT_POINTS: Final = 6


@stored("surveillance.Run")
@dataclass(slots=True)
class Run(Stored):
    first: Execution
    last: Execution
    orders: int = 1
    quantity: int = 0
    cost: int = 0
    # The price that it made; 0 until that is far enough.
    reached: int = 0
    unwound: int = 0
    proceeds: int = 0
    exploited: bool = False
    # The sum of the steps that its own trades moved the price by.
    pressure: int = 0
    # The instrument's spread as it began.
    spread: int = 0


@stored("surveillance.Runs")
@dataclass(slots=True)
class Runs(Stored):
    by_trader: dict[int, Run] = field(default_factory=dict)


class IgnitionDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._alerts = alerts
        self._scored = tracker.scored
        self._rules = tracker.rules.momentum_ignition
        self._runs = tracker.core.keep(Runs).by_trader
        tracker.executed.append(self._executed)
        tracker.forgotten.append(self._forget)

    def _forget(self, trader: Trader) -> None:
        self._runs.pop(trader.id, None)

    def _executed(self, order: WorkingOrder, execution: Execution, _: int) -> None:
        run, rules = self._runs.get(order.trader_id), self._rules
        if run and execution.side != run.last.side:
            pause_ns = execution.time_ns - run.last.time_ns
            in_time = pause_ns <= (rules.unwound_within if run.unwound else rules.turned_within)
            if in_time and self._has_ignited(order.trader, run, execution):
                self._unwind(order.trader, run, execution)
                return
            if in_time and execution.quantity * _SLIGHT < run.quantity:
                return
        if execution.aggressive:
            if not run or execution.side != run.last.side or execution.time_ns - run.last.time_ns > rules.window:
                run = self._runs[order.trader_id] = Run(execution, execution)
                run.spread = order.trader.market.spread if self._scored else 0
            run.orders += execution.order_id != run.last.order_id
            run.quantity += execution.quantity
            run.cost += execution.quantity * execution.price
            run.pressure += (execution.price - execution.price_before) * execution.side
            run.last = execution
            if run.orders >= rules.min_orders:
                self._measure(run, execution.price, order.trader)

    def _has_ignited(self, trader: Trader, run: Run, back: Execution) -> bool:
        """During the run; or with what followers added, which is the point of it, by the time it turns round."""
        if run.orders >= self._rules.min_orders and not run.unwound:
            self._measure(run, back.price_before, trader)
        return run.reached > 0

    def _measure(self, run: Run, price: int, trader: Trader) -> None:
        rules, first, side = self._rules, run.first, run.first.side
        moved = at_least((price - first.price_before) * side, rules.move, first.price_before)
        if (
            (not run.reached or (price - run.reached) * side > 0)
            and (moved or at_least(run.pressure, rules.pressure, first.price_before))
            and at_least(run.quantity, rules.volume_share, trader.market.taken[side] - first.taken_before)
        ):
            run.reached = price

    def _unwind(self, trader: Trader, run: Run, execution: Execution) -> None:
        """A loss is no excuse, since the attempt is the offence, if it leaves at once or at a displaced price."""
        side, rules = run.last.side, self._rules
        run.unwound += execution.quantity
        run.proceeds += execution.quantity * execution.price
        displaced = (execution.price - run.first.price_before) * side > 0
        if displaced or execution.time_ns - run.last.time_ns <= rules.window:
            run.exploited = True
        if not (run.exploited and at_least(run.unwound, rules.unwound_share, run.quantity)):
            return
        self._forget(trader)
        # It was a client's order that carried the price on, and these trades already have their alert.
        if self._alerts.was_suppressed_since("front_running", trader, run.first.time_ns):
            return
        paid, received = run.cost // run.quantity, run.proceeds // run.unwound
        score = _score(trader, run) + (_PROFIT_POINTS if (received - paid) * side > 0 else 0)
        if self._scored and score < ALERT_SCORE:
            return
        summary = (
            f"{trader.party} {wording.bought_or_sold(side)} {money.text(run.quantity)} {trader.symbol} with "
            f"{wording.counted(run.orders, 'order')} in {wording.elapsed(run.last.time_ns - run.first.time_ns)}, "
            f"the price went {wording.moved(run.first.price_before, run.reached)}, and within "
            f"{wording.elapsed(execution.time_ns - run.last.time_ns)} {wording.bought_or_sold(-side)} "
            f"{money.text(run.unwound)} back at an average of {money.text(received)} against {money.text(paid)}."
        )
        executions = trader.executions_since(run.first.time_ns)
        self._alerts.add(
            "momentum_ignition",
            trader.symbol,
            [trader.party],
            summary,
            map(Execution.evidence, executions),
            score=score,
            subject=f"momentum_ignition {trader.symbol}",
        )


def _score(trader: Trader, run: Run) -> int:
    """Each step of the run may include one bounce from the bid to the offer, which is taken off."""
    moved = max((run.reached - run.first.price_before) * run.first.side, run.pressure - run.orders * run.spread // 2)
    usual = trader.market.others_aggressive_order(run.quantity + run.unwound, run.orders + 1)
    size = _SIZE.points(run.quantity, max(_ORDINARY_ORDERS, 3 * run.orders // 2) * usual) if usual else 0
    earlier = [
        (each.time_ns, each.side * each.quantity) for each in trader.executions if each.time_ns < run.first.time_ns
    ]
    habit = largest_position(earlier, run.last.time_ns - run.first.time_ns)
    return (
        ALERT_SCORE
        + size
        + _BEYOND_SPREAD.points(moved, _SPREADS * run.spread)
        + _BEYOND_HABIT.points(run.quantity, _HABIT_MULTIPLE * habit)
    )
