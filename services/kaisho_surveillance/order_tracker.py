"""Tracks every order through risk's reports, and tells the detectors of each change and each trade.

Detectors read this one log and its times, and set no timers. So a service that was stopped, and reads the logs late
and interleaved otherwise, still raises the same alerts.
"""

from collections.abc import Callable
from heapq import nsmallest
from typing import Final

from kaisho_domain.events.risk import AccountOpened, Delisted, Listed, OrderReceived, Report
from kaisho_domain.orders import Terms
from kaisho_domain.refusals import Unknown, shown
from kaisho_domain.revisions import Mend
from kaisho_domain.times import HOUR, SECOND
from kaisho_rulebook.rulebook import Rulebook
from kaisho_runtime.core import Core
from kaisho_surveillance.activity import MAX_EXECUTIONS, Activity, Execution, InstrumentActivity, Trader, WorkingOrder

MAX_IDLE_TRADERS = 50_000  # Not Final: compiled, it could not then be lowered by a test.
_AVERAGED_TRADES: Final = 1024
_TRADES_TO_KNOW: Final = 10
_ARRANGED_WITHIN_NS: Final = 10 * SECOND

# An order as it was, and the price and quantity that it is about to have.
Change = Callable[[WorkingOrder, int, int], None]


def is_agency(terms: Terms, rulebook: Rulebook) -> bool:
    if terms.capacity:
        return terms.capacity == "agency"
    return bool(terms.client) or (rulebook.shares is not None and rulebook.shares.default_capacity == "agency")


def may_rest(terms: Terms) -> bool:
    return terms.price > 0 and not terms.twap_ns and terms.time_in_force not in ("ioc", "fok")


def is_member_initiated(report: Report, rulebook: Rulebook) -> bool:
    """The member asked for the change, then or by the order's time in force."""
    return report.rule in ("", rulebook.common.time_in_force, rulebook.common.amendment)


def _is_incidental(buy: WorkingOrder, sell: WorkingOrder, quantity: int) -> bool:
    """An arranged trade has two of three signs: orders close in time, orders of one size, and no two-way quote."""
    earlier = buy if buy.placed_ns < sell.placed_ns else sell
    together = abs(buy.placed_ns - sell.placed_ns) <= _ARRANGED_WITHIN_NS
    matched = 4 * (buy.left + sell.left) <= quantity
    one_way = not earlier.trader.resting[-earlier.side]
    return not ((together and matched) or (one_way and (together or matched)))


def _measure_bounce(market: InstrumentActivity, taken: Execution) -> None:
    """One jump in the price can raise the estimate only a little."""
    if market.last_aggressor == -taken.side:
        step = max(market.instrument.tick, (taken.price - taken.price_before) * taken.side)
        market.bounce += (min(step, 3 * market.bounce) - market.bounce) // 4 if market.bounce else step
    market.last_aggressor = taken.side


class OrderTracker:
    def __init__(self, core: Core) -> None:
        self.core = core
        self.rules = core.rulebook.surveillance
        self.activity = core.keep(Activity)
        # False only for the first release's records, which had hard thresholds and no scores.
        self.scored = core.has(Mend.SCORED_SURVEILLANCE)
        self.entered: list[Change] = []
        self.amended: list[Change] = []
        # By its member, or as an IOC's remainder.
        self.cancelled: list[Change] = []
        # By self-trade prevention.
        self.prevented: list[Change] = []
        # Any change to what rests, whoever made it and fills included.
        self.requoted: list[Change] = []
        # One side of a trade, and the order's total quantity. Forced orders are left out.
        self.executed: list[Callable[[WorkingOrder, Execution, int], None]] = []
        # Both sides, the buyer's first.
        self.traded: list[Callable[[WorkingOrder, Execution, WorkingOrder, Execution], None]] = []
        # Called with the time of an order event, before it. Each returns when it next wants calling, or 0.
        self.time_reached: list[Callable[[int], int]] = []
        self.forgotten: list[Callable[[Trader], None]] = []
        # The symbol of a delisted instrument whose last party has been forgotten.
        self.dropped: list[Callable[[str], None]] = []
        self._due_ns = 0
        self._orders = self.activity.orders
        self._first_fill: tuple[WorkingOrder, Report] | None = None
        self._link()
        core.on(AccountOpened, self._opened)
        core.on(Listed, self._listed)
        core.on(Delisted, self._delisted)
        core.on(OrderReceived, self._received)
        core.on(Report, self._report)

    def market(self, symbol: str) -> InstrumentActivity:
        if symbol not in self.activity.markets:
            raise Unknown(f"There is no instrument {shown(symbol)}.")
        return self.activity.markets[symbol]

    def call_at(self, time_ns: int) -> None:
        """Have the `time_reached` listeners called at the first order event from then on."""
        self._due_ns = min(self._due_ns, time_ns)

    def _link(self) -> None:
        activity = self.activity
        by_id = {trader.id: trader for trader in activity.traders.values()}
        for trader in by_id.values():
            trader.market = activity.markets[trader.symbol]
        for order in activity.orders.values():
            order.trader, order.holder = by_id[order.trader_id], activity.accounts[order.account]
            if order.rests:
                order.trader.orders[order.order_id] = order

    def _opened(self, opened: AccountOpened) -> None:
        self.activity.accounts[opened.account] = opened

    def _listed(self, listed: Listed) -> None:
        instrument = listed.instrument
        market = self.activity.markets.setdefault(instrument.symbol, InstrumentActivity(instrument))
        market.instrument, market.delisted = instrument, False

    def _delisted(self, delisted: Delisted) -> None:
        self._advance(self.core.event_ns)
        if market := self.activity.markets.get(delisted.symbol):
            market.delisted = True

    def _received(self, received: OrderReceived) -> None:
        activity, terms, now_ns = self.activity, received.terms, self.core.event_ns
        holder = activity.accounts.get(received.account)
        if holder is None or terms.symbol not in activity.markets:
            return
        agency = is_agency(terms, self.core.rulebook)
        party = f"@{holder.member}/{terms.client}" if agency and terms.client else holder.owner
        trader = activity.traders.get((party, terms.symbol))
        if trader is None:
            activity.last_trader_id += 1
            trader = activity.traders[party, terms.symbol] = Trader(
                activity.last_trader_id, party, terms.symbol, now_ns
            )
            trader.market = activity.markets[terms.symbol]
            if trader.id % MAX_IDLE_TRADERS == 0:
                activity.sweep_ns = self._due_ns = 0
        trader.seen_ns = now_ns
        rests, sliced = may_rest(terms), terms.twap_ns > 0
        order = self._orders[received.order_id] = WorkingOrder(
            received.order_id, holder.account, trader.id, terms.side, rests, agency, received.forced, sliced, now_ns
        )
        order.trader, order.holder = trader, holder
        if rests:
            trader.orders[order.order_id] = order

    def _report(self, report: Report) -> None:
        now_ns = self.activity.time_ns = self.core.event_ns
        if now_ns >= self._due_ns:
            self._advance(now_ns)
        order = self._orders.get(report.order_id)
        if order is None:
            return
        kind, status, price = report.kind, report.status, report.price
        left = report.quantity - report.filled if status == "open" else 0
        if kind != "fill" and not order.forced:
            for listener in self._listeners(order, report, left):
                listener(order, price, left)
        if order.rests:
            for listener in self.requoted:
                listener(order, price, left)
            if left != order.left:
                market = order.trader.market
                order.trader.resting[order.side] += left - order.left
                market.resting[order.side] += left - order.left
                market.resting_orders += (left > 0) - (order.left > 0)
        if price != order.price and not order.sliced:
            order.placed_ns = now_ns
        order.price, order.left = price, left
        if status != "open" and status != "waiting":
            del self._orders[order.order_id]
            order.trader.orders.pop(order.order_id, None)
        if kind == "fill":
            self._fill(order, report)

    def _listeners(self, order: WorkingOrder, report: Report, left: int) -> list[Change]:
        if not order.left:
            return self.entered if left else []
        if left:
            return self.amended if report.kind == "amended" else []
        if is_member_initiated(report, self.core.rulebook):
            return self.cancelled
        return self.prevented if report.rule == self.core.rulebook.common.self_trade else []

    def _fill(self, order: WorkingOrder, report: Report) -> None:
        """The two fills of a trade come together, in one record."""
        fill = report.fill
        if fill is None or fill.kind not in ("continuous", "auction"):
            return
        first, self._first_fill = self._first_fill, (order, report)
        if first and first[1].fill and (first[1].symbol, first[1].fill.trade_id) == (report.symbol, fill.trade_id):
            self._first_fill = None
            self._trade(*((order, report, *first) if order.side > 0 else (*first, order, report)))

    def _trade(self, buy: WorkingOrder, buy_report: Report, sell: WorkingOrder, sell_report: Report) -> None:
        bought, sold = self._execution(buy, buy_report, sell), self._execution(sell, sell_report, buy)
        market = buy.trader.market
        if self.scored:
            bought.incidental = sold.incidental = _is_incidental(buy, sell, bought.quantity)
            if bought.aggressive or sold.aggressive:
                _measure_bounce(market, bought if bought.aggressive else sold)
        market.first_trade_ns = market.first_trade_ns or bought.time_ns
        market.last = bought.price
        if market.recent_trades == _AVERAGED_TRADES:
            market.recent_volume //= 2
            market.recent_trades //= 2
            market.aggressive_volume //= 2
            market.aggressive_orders //= 2
        market.recent_volume += bought.quantity
        market.recent_trades += 1
        for both in self.traded:
            both(buy, bought, sell, sold)
        for order, execution, report in ((buy, bought, buy_report), (sell, sold, sell_report)):
            if not order.forced:
                for listener in self.executed:
                    listener(order, execution, report.quantity)

    def _execution(self, order: WorkingOrder, report: Report, other: WorkingOrder) -> Execution:
        fill, trader, market = report.fill, order.trader, order.trader.market
        assert fill is not None
        # When the market jumps, a market maker's new quotes cross others' stale ones. That follows the price.
        quotes_here = trader.resting[order.side] > order.left or trader.passive_trades >= _TRADES_TO_KNOW
        two_way = trader.resting[-order.side] >= (1 if quotes_here else report.quantity)
        quoting = order.rests and (two_way or 2 * trader.passive_trades > trader.trades >= _TRADES_TO_KNOW)
        took = fill.kind == "continuous" and not (fill.maker or quoting)
        execution = Execution(
            self.core.event_ns,
            order.account,
            order.order_id,
            fill.trade_id,
            order.side,
            fill.price,
            fill.quantity,
            took and not (order.forced or order.sliced),
            other.trader.party,
            market.last or fill.price,
            market.taken[order.side],
            not trader.executions or trader.executions[-1].order_id != order.order_id,
        )
        if took:
            market.taken[order.side] += fill.quantity
            if execution.aggressive:
                market.aggressive_volume += fill.quantity
                market.aggressive_orders += execution.first_of_order
        trader.trades += 1
        trader.passive_trades += fill.maker
        trader.seen_ns = execution.time_ns
        if not order.forced:
            trader.executions.append(execution)
            if len(trader.executions) > MAX_EXECUTIONS:
                del trader.executions[0]
        return execution

    def _advance(self, now_ns: int) -> None:
        wanted = [listener(now_ns) for listener in self.time_reached]
        if now_ns >= self.activity.sweep_ns:
            self.activity.sweep_ns = now_ns + HOUR
            self._sweep(now_ns)
        self._due_ns = min(filter(None, [*wanted, self.activity.sweep_ns]))

    def _sweep(self, now_ns: int) -> None:
        """Forget the parties that have no order and nothing recent to be judged on."""
        traders = self.activity.traders
        busy = {order.trader_id for order in self._orders.values()}
        idle = [trader for trader in traders.values() if trader.id not in busy]
        memory_ns = self.rules.insider_dealing.memory
        stale = [trader for trader in idle if now_ns - trader.seen_ns > (memory_ns if trader.trades else HOUR)]
        if len(idle) - len(stale) > MAX_IDLE_TRADERS:
            stale = nsmallest(len(idle) - MAX_IDLE_TRADERS, idle, key=lambda trader: trader.seen_ns)
        for trader in stale:
            del traders[trader.party, trader.symbol]
            for listener in self.forgotten:
                listener(trader)
        markets, traded = self.activity.markets, {symbol for _, symbol in traders}
        for symbol in [symbol for symbol, market in markets.items() if market.delisted and symbol not in traded]:
            del markets[symbol]
            for drop in self.dropped:
                drop(symbol)
