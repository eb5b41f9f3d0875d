"""For how much of an instrument's uptime each member quotes both sides, on its own account and within the rule."""

from bisect import bisect_left, bisect_right, insort
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho.v1 import surveillance_pb2 as pb
from kaisho_domain import money, times
from kaisho_domain.events.matching import StateChanged
from kaisho_domain.events.risk import Configured
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.refusals import Malformed, Unknown, shown
from kaisho_domain.stored import Stored, stored
from kaisho_rulebook.surveillance import MarketMaking
from kaisho_runtime.history import live_page
from kaisho_surveillance import wording
from kaisho_surveillance.activity import WorkingOrder
from kaisho_surveillance.order_tracker import OrderTracker

MAX_STATE_CHANGES: Final = 4096


@stored("surveillance.Uptime")
@dataclass(slots=True)
class Uptime(Stored):
    """A clock that runs only while an instrument trades."""

    # Each time it started or stopped: when, its reading then, and whether it ran on.
    changes: list[tuple[int, int, bool]] = field(default_factory=list)

    def at(self, time_ns: int) -> int:
        index = bisect_right(self.changes, time_ns, key=lambda change: change[0])
        if not index:
            return self.changes[0][1] if self.changes else 0
        since_ns, reading_ns, running = self.changes[index - 1]
        return reading_ns + (time_ns - since_ns) * running

    def between(self, start_ns: int, end_ns: int) -> int:
        return self.at(end_ns) - self.at(start_ns)


@stored("surveillance.Presence")
@dataclass(slots=True)
class Presence(Stored):
    # Since when the quotes have met the rule; 0 if they do not.
    since_ns: int = 0
    # The uptime quoted before that, by the hour that it fell in.
    hours: dict[int, int] = field(default_factory=dict)
    declared_until_ns: int = 0


@stored("surveillance.Presences")
@dataclass(slots=True)
class Presences(Stored):
    uptimes: dict[str, Uptime] = field(default_factory=dict)
    # By member and symbol.
    members: dict[tuple[str, str], Presence] = field(default_factory=dict)


class Quotes:
    """One member's own resting orders in one instrument."""

    def __init__(self) -> None:
        self.prices: dict[int, list[int]] = {BUY: [], SELL: []}
        self.sizes = {BUY: 0, SELL: 0}

    def change(self, side: int, old_price: int, old_left: int, price: int, left: int) -> None:
        prices = self.prices[side]
        self.sizes[side] += left - old_left
        if old_left:
            del prices[bisect_left(prices, old_price)]
        if left:
            insort(prices, price)

    def is_two_way(self) -> bool:
        return bool(self.sizes[BUY] and self.sizes[SELL])

    def is_balanced(self, rules: MarketMaking) -> bool:
        bid, ask = self.sizes[BUY], self.sizes[SELL]
        return abs(bid - ask) <= money.times_down(max(bid, ask), rules.size_tolerance)

    def is_tight(self, rules: MarketMaking) -> bool:
        bid = self.prices[BUY][-1]
        return self.prices[SELL][0] - bid <= money.times_down(bid, rules.max_spread)

    def meets(self, rules: MarketMaking) -> bool:
        return self.is_two_way() and self.is_balanced(rules) and self.is_tight(rules)

    def shortfall(self, rules: MarketMaking) -> str:
        if not self.is_two_way():
            return "It is not quoting both sides."
        if not self.is_balanced(rules):
            return (
                f"It bids for {money.text(self.sizes[BUY])} and offers {money.text(self.sizes[SELL])}, which differ "
                f"by more than {money.percent_text(rules.size_tolerance)} of the larger."
            )
        bid, ask = self.prices[BUY][-1], self.prices[SELL][0]
        over = f"Its best ask is {wording.percent(ask - bid, bid)} over its best bid"
        return "" if self.is_tight(rules) else f"{over}; the most is {money.percent_text(rules.max_spread)}."


class MarketMakers:
    def __init__(self, tracker: OrderTracker, rules: MarketMaking) -> None:
        self._tracker = tracker
        self._core = core = tracker.core
        self._rules = rules
        self._presences = core.keep(Presences)
        self._quotes: dict[tuple[str, str], Quotes] = {}
        for order in tracker.activity.orders.values():
            if order.rests and self._counts(order):
                quotes = self._quotes.setdefault((order.holder.member, order.trader.symbol), Quotes())
                quotes.change(order.side, 0, 0, order.price, order.left)
        tracker.requoted.append(self._requoted)
        tracker.dropped.append(self._dropped)
        core.on(Configured, self._configured)
        core.query(pb.ListMarketMakerScoresRequest, self._list)
        core.command(pb.DeclareMarketMakingRequest, self._declare)

    def _counts(self, order: WorkingOrder) -> bool:
        return order.for_member and self._rules.covers(order.trader.market.instrument.product)

    def _requoted(self, order: WorkingOrder, price: int, left: int) -> None:
        if self._counts(order):
            key = (order.holder.member, order.trader.symbol)
            quotes = self._quotes.get(key) or self._quotes.setdefault(key, Quotes())
            quotes.change(order.side, order.price, order.left, price, left)
            self._assess(key, quotes)
            if not left and not any(quotes.sizes.values()):
                del self._quotes[key]

    def _configured(self, _: Configured) -> None:
        for key in sorted({*self._quotes, *self._presences.members}):
            self._assess(key, self._quotes.get(key, Quotes()))

    def _assess(self, key: tuple[str, str], quotes: Quotes) -> None:
        presence, now_ns = self._presences.members.get(key), self._core.event_ns
        if presence is None and quotes.is_two_way():
            presence = self._presences.members[key] = Presence()
        if presence is None or quotes.meets(self._rules) == bool(presence.since_ns):
            return
        if not presence.since_ns:
            presence.since_ns = now_ns
            return
        start_ns, hours, uptime = self._period_start(now_ns), presence.hours, self._uptime(key[1])
        since_ns, presence.since_ns = max(presence.since_ns, start_ns), 0
        for hour_ns in range(money.step_down(since_ns, times.HOUR), now_ns, times.HOUR):
            quoted_ns = uptime.between(max(since_ns, hour_ns), min(now_ns, hour_ns + times.HOUR))
            hours[hour_ns] = hours.get(hour_ns, 0) + quoted_ns
        while hours and (oldest_ns := next(iter(hours))) < start_ns:
            del hours[oldest_ns]

    def _dropped(self, symbol: str) -> None:
        for key in [key for key in self._presences.members if key[1] == symbol]:
            del self._presences.members[key]

    def _period_start(self, now_ns: int) -> int:
        return money.step_down(now_ns - self._rules.period, times.HOUR)

    def _uptime(self, symbol: str) -> Uptime:
        return self._presences.uptimes.get(symbol, Uptime())

    def _declare(self, request: pb.DeclareMarketMakingRequest) -> None:
        member, product = (
            self._core.caller.member or request.member,
            self._tracker.market(request.symbol).instrument.product,
        )
        if not any(account.member == member for account in self._tracker.activity.accounts.values()):
            raise Unknown(f"There is no member {shown(member)} with an account.")
        if not self._rules.covers(product):
            raise Malformed(f"{self._rules.rule} measures no market makers in the product {product}.")
        presence = self._presences.members.setdefault((member, request.symbol), Presence())
        presence.declared_until_ns = self._core.now_ns + self._rules.period

    def _list(self, request: pb.ListMarketMakerScoresRequest) -> pb.ListMarketMakerScoresResponse:
        member = self._core.caller.member or request.member
        wanted = (key for key in self._presences.members if member in ("", key[0]) and request.symbol in ("", key[1]))
        page, token = live_page(wanted, "\t".join, request)
        return pb.ListMarketMakerScoresResponse(scores=map(self._score, page), next_page_token=token)

    def _score(self, key: tuple[str, str]) -> pb.MarketMakerScore:
        rules, now_ns, presence = self._rules, self._core.now_ns, self._presences.members[key]
        start_ns, uptime = self._period_start(now_ns), self._uptime(key[1])
        trading_ns = uptime.between(start_ns, now_ns)
        quoted_ns = sum(each for hour_ns, each in presence.hours.items() if hour_ns >= start_ns)
        if presence.since_ns:
            quoted_ns += uptime.between(max(presence.since_ns, start_ns), now_ns)
        share = Fraction(min(quoted_ns, trading_ns), trading_ns or 1)
        return pb.MarketMakerScore(
            member=key[0],
            symbol=key[1],
            qualifies=share >= rules.presence or now_ns < presence.declared_until_ns,
            presence=money.rate_text(round(share, 6)),
            quoted_ns=min(quoted_ns, trading_ns),
            trading_ns=trading_ns,
            shortfall=self._quotes.get(key, Quotes()).shortfall(rules),
            declared_until_time_ns=presence.declared_until_ns,
            rule=rules.rule,
        )


def keep_uptime(tracker: OrderTracker) -> None:
    """On every venue, so that a rulebook that starts to measure market makers knows which instruments are trading."""
    uptimes = tracker.core.keep(Presences).uptimes

    def changed(event: StateChanged) -> None:
        uptime, now_ns = uptimes.setdefault(event.symbol, Uptime()), tracker.core.event_ns
        running = event.state in ("continuous", "post_only", "auction")
        if not uptime.changes or uptime.changes[-1][2] != running:
            uptime.changes.append((now_ns, uptime.at(now_ns), running))
            del uptime.changes[:-MAX_STATE_CHANGES]

    def dropped(symbol: str) -> None:
        uptimes.pop(symbol, None)

    tracker.core.on(StateChanged, changed)
    tracker.dropped.append(dropped)
