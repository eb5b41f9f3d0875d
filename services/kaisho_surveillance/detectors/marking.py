"""Moving the price in the last minutes before it is used: at the close, a daily fixing or a contract's expiry."""

from dataclasses import dataclass, field
from typing import NamedTuple

from kaisho_domain import money, times
from kaisho_domain.instruments import Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.tape import Tape
from kaisho_surveillance.watched import Deal, Trader, Working, at_least, largest_position, net_taken


class Window(NamedTuple):
    end_ns: int
    start_ns: int
    occasion: str
    averaged: bool


@stored("surveillance.Watch", wording="occasion")
@dataclass(slots=True)
class Watch(Stored):
    start_ns: int
    occasion: str
    # Those who took liquidity in the window.
    parties: dict[str, None] = field(default_factory=dict)
    # The price that is used is an average over the window, so that a push at any time in it counts.
    averaged: bool = False


@stored("surveillance.Watches")
@dataclass(slots=True)
class Watches(Stored):
    # By the window's end and the symbol.
    running: dict[tuple[int, str], Watch] = field(default_factory=dict)


class Marking:
    def __init__(self, tape: Tape, alerts: Alerts) -> None:
        self._tape = tape
        self._alerts = alerts
        self._rules = tape.rules.marking
        self._running = tape.core.keep(Watches).running
        self._daily: list[Window] = []
        tape.dealt.append(self._dealt)
        tape.passed.append(self._passed)

    def _dealt(self, order: Working, deal: Deal, _: int) -> None:
        if not deal.pushed:
            return
        trader = order.trader
        for window in self._windows(trader.market.instrument, deal.time_ns):
            if window.start_ns <= deal.time_ns < window.end_ns:
                watch = Watch(window.start_ns, window.occasion, {}, window.averaged)
                self._running.setdefault((window.end_ns, trader.symbol), watch).parties[trader.party] = None
                self._tape.wake_at(window.end_ns)

    def _windows(self, instrument: Instrument, now_ns: int) -> list[Window]:
        rulebook, window_ns = self._tape.core.rulebook, self._rules.window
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

    def _passed(self, now_ns: int) -> int:
        for end_ns, symbol in sorted(key for key in self._running if key[0] <= now_ns):
            watch = self._running.pop((end_ns, symbol))
            for party in watch.parties:
                if trader := self._tape.watched.traders.get((party, symbol)):
                    self._judge(trader, watch, end_ns)
        return min((end_ns for end_ns, _ in self._running), default=0)

    def _judge(self, trader: Trader, watch: Watch, end_ns: int) -> None:
        """From any one of the party's trades to the end, so that an honest start does not hide a late push."""
        market, rules, deals = trader.market, self._rules, trader.deals_since(watch.start_ns)
        for index, first in enumerate(deals):
            if not first.pushed:
                continue
            side, before = first.side, first.price_before
            pushes = [deal for deal in deals[index:] if deal.pushed and deal.side == side]
            taken, volume = net_taken(deals[index:], side), market.taken[side] - first.taken_before
            # What the price did after the party had stopped is not its doing, and what did not last marked nothing.
            move = min(max((deal.price - before) * side for deal in pushes), (market.last - before) * side)
            pressure = sum((deal.price - deal.price_before) * side for deal in pushes)
            held = at_least(pressure, rules.pressure, before) and not at_least(-move, rules.move, before)
            moved = held or at_least(move, rules.move, before)
            if not (taken > 0 and moved and at_least(taken, rules.volume_share, volume)):
                continue
            gross = at_least(move, rules.gross_move, before) and at_least(taken, rules.gross_share, volume)
            if gross or self._is_aimed(trader, pushes, taken, watch, end_ns):
                summary = (
                    f"{trader.party} {wording.dealt(side)} {money.text(taken)} {trader.symbol}, "
                    f"{wording.percent(taken, max(taken, volume))} of all that was taken on that side, in the "
                    f"{wording.elapsed(end_ns - first.time_ns)} before {watch.occasion}, and the price went "
                    f"{wording.moved(before, market.last)}."
                )
                shown = map(Deal.evidence, deals[index:])
                self._alerts.add("marking", trader.symbol, [trader.party], summary, shown, time_ns=end_ns)
                return

    def _is_aimed(self, trader: Trader, pushes: list[Deal], taken: int, watch: Watch, end_ns: int) -> bool:
        """It kept pushing up to the moment that counts, and does not deal like that at other times."""
        rules = self._rules
        if len({deal.order_id for deal in pushes}) < rules.min_trades:
            return False
        if not watch.averaged and end_ns - pushes[-1].time_ns > rules.last_within:
            return False
        deals = trader.deals_since(watch.start_ns - rules.baseline)
        habit = [(deal.time_ns, deal.side * deal.quantity) for deal in deals if deal.time_ns < watch.start_ns]
        return at_least(taken, rules.surge, largest_position(habit, end_ns - pushes[0].time_ns))
