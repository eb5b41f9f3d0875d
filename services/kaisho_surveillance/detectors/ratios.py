"""The ratio of unexecuted orders to transactions, for each member, instrument and day, counted as in RTS 9."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho.v1 import surveillance_pb2 as pb
from kaisho_domain import money, times
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.history import live_page
from kaisho_surveillance import wording
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.tape import Tape
from kaisho_surveillance.watched import Deal, Working, evidence

_SAMPLES: Final = 16


@stored("surveillance.Tally")
@dataclass(slots=True)
class Tally(Stored):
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
class Tallies(Stored):
    day_end_ns: int = 0
    # By member and symbol.
    today: dict[tuple[str, str], Tally] = field(default_factory=dict)


class OrderRatios:
    def __init__(self, tape: Tape, alerts: Alerts) -> None:
        self._core = tape.core
        self._alerts = alerts
        self._rules = tape.rules.order_to_trade_ratio
        self._tallies = tape.core.keep(Tallies)
        self._today = self._tallies.today
        tape.entered.append(self._message)
        tape.amended.append(self._message)
        tape.cancelled.append(self._message)
        tape.dealt.append(self._dealt)
        tape.passed.append(self._passed)
        tape.core.query(pb.ListOrderRatiosRequest, self._list)

    def _passed(self, now_ns: int) -> int:
        if now_ns >= self._tallies.day_end_ns:
            self._today.clear()
            self._tallies.day_end_ns = times.next_daily(now_ns, 0, self._core.rulebook.zone)
        return self._tallies.day_end_ns

    def _tally(self, order: Working) -> Tally:
        key = (order.holder.member, order.trader.symbol)
        return self._today.get(key) or self._today.setdefault(key, Tally())

    def _message(self, order: Working, price: int, left: int) -> None:
        tally = self._tally(order)
        # An amendment is the old order cancelled and a new one entered.
        tally.orders += 2 if left and order.left else 1
        tally.order_volume += left + order.left
        if tally.orders >= tally.review_at and (tally.deferred or not tally.exceeded):
            self._review(tally, order, price, left)

    def _dealt(self, order: Working, deal: Deal, _: int) -> None:
        tally = self._tally(order)
        tally.trades += 1
        tally.trade_volume += deal.quantity

    def _review(self, tally: Tally, order: Working, price: int, left: int) -> None:
        rules = self._rules
        action = "placed" if not order.left else "amended" if left else "cancelled"
        sample = (self._core.event_ns, action, order.account, order.order_id, order.side, price, left or order.left)
        tally.sampled = [*tally.sampled[1 - _SAMPLES :], sample]
        trades = max(1, tally.trades)
        too_many = max(rules.min_orders, trades + money.times_down(trades, rules.max_by_count) + 1)
        tally.review_at = min(too_many, tally.orders + 1 + rules.min_orders // _SAMPLES)
        too_much = 0 < (rules.max_by_volume + 1) * tally.trade_volume < tally.order_volume
        if tally.orders >= too_many or (too_much and tally.orders >= rules.min_orders):
            tally.exceeded = True
            tally.deferred = self._alerts.is_quiet("quote_stuffing", order.trader)
            if tally.deferred:
                tally.review_at = tally.orders + 1 + rules.min_orders // _SAMPLES
            else:
                self._raise(tally, order)

    def _raise(self, tally: Tally, order: Working) -> None:
        member, symbol, rules = order.holder.member, order.trader.symbol, self._rules
        ratios = (
            f"a ratio of {_ratio(tally.orders, tally.trades)} by count and "
            f"{_ratio(tally.order_volume, tally.trade_volume)} by volume"
        )
        summary = (
            f"{member} has sent {tally.orders:,} orders in {symbol} today and made "
            f"{wording.counted(tally.trades, 'trade')}{', ' + ratios if tally.trades else ''}; the limits are "
            f"{money.rate_text(rules.max_by_count)} by count and {money.rate_text(rules.max_by_volume)} by volume."
        )
        self._alerts.add("order_to_trade_ratio", symbol, [member], summary, [evidence(*each) for each in tally.sampled])
        tally.sampled = []

    def _list(self, request: pb.ListOrderRatiosRequest) -> pb.ListOrderRatiosResponse:
        member = self._core.caller.member or request.member
        today = self._today if self._core.now_ns < self._tallies.day_end_ns else {}
        wanted = (key for key in today if member in ("", key[0]) and request.symbol in ("", key[1]))
        page, token = live_page(wanted, "\t".join, request)
        return pb.ListOrderRatiosResponse(ratios=[_message(*key, today[key]) for key in page], next_page_token=token)


def _ratio(orders: int, trades: int) -> str:
    return money.rate_text(round(Fraction(orders, trades) - 1, 2)) if trades else ""


def _message(member: str, symbol: str, tally: Tally) -> pb.OrderRatio:
    return pb.OrderRatio(
        member=member,
        symbol=symbol,
        orders=tally.orders,
        trades=tally.trades,
        order_volume=money.text(tally.order_volume),
        trade_volume=money.text(tally.trade_volume),
        by_count=_ratio(tally.orders, tally.trades),
        by_volume=_ratio(tally.order_volume, tally.trade_volume),
        exceeded=tally.exceeded,
    )
