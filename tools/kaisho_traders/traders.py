"""A market maker, some takers and some speculators, who all act once a step."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from random import Random
from typing import Final

from kaisho.paging import items
from kaisho.v1 import types_pb2
from kaisho.v1.market_data_pb2 import GetMarketRequest
from kaisho.v1.prices_pb2 import SubmitPricesRequest
from kaisho.v1.trading_pb2 import Instruction, ListOpenOrdersRequest, TradeRequest
from kaisho.v1.types_pb2 import SIDE_BUY, SIDE_SELL
from kaisho.v1.venue_pb2 import AdvanceClockRequest, GetVenueRequest
from kaisho_domain import money
from kaisho_rulebook.loading import from_json
from kaisho_traders import markets
from kaisho_traders.accounts import Accounts
from kaisho_traders.external_prices import ExternalPrices
from kaisho_traders.markets import Market
from kaisho_traders.orders import Orders
from kaisho_traders.venue import Call

DEFAULT_MARKETS: Final = 4
MAX_MARKETS: Final = 100
MAKER: Final = "sim-maker"
TAKERS: Final = ("sim-taker-1", "sim-taker-2", "sim-taker-3")
# Each keeps adding to one side until its margin runs out, so that somebody is always near liquidation.
SPECULATORS: Final = {"sim-bull": SIDE_BUY, "sim-bear": SIDE_SELL}

REVIEW_STEPS: Final = 60
_WEALTH_CLIPS: Final = 2500
_STAKE_CLIPS: Final = Fraction(1, 8)
# A taker that holds this many clips only trades out of them.
_POSITION_CLIPS: Final = 30
_STOPPED: Final = (types_pb2.MARKET_STATE_UNSPECIFIED, types_pb2.MARKET_STATE_CLOSED, types_pb2.MARKET_STATE_HALTED)


class SimulatedTraders:
    """It keeps nothing that it cannot read back from the venue."""

    def __init__(
        self, call: Call, symbols: Sequence[str] = (), count: int = DEFAULT_MARKETS, seed: int | None = None
    ) -> None:
        self._call = call
        self._symbols = symbols
        self._count = count
        self._rng = Random(seed)
        venue = call(GetVenueRequest())
        self.title: str = venue.title or venue.name
        self.manual_clock: bool = venue.manual_clock
        self.markets: list[Market] = []
        # Orders refused so far, by rule.
        self.refusals: Counter[str] = Counter()
        self._rulebook = from_json(venue.rulebook)
        self._external = ExternalPrices(venue.currency, self._rng)
        self._accounts = Accounts(call, venue.currency)
        self._orders = Orders(self._rng)
        self._steps = 0
        self._states_are_stale = True
        self._reopens_ns = 0
        if not symbols and not markets.tradable(call):
            markets.list_default_instruments(call, self._rulebook)
        self._choose(strict=True)
        self._send_prices()

    def step(self, advance_ns: int = 0) -> None:
        """Act once. With `advance_ns`, first advance the clock that far, or to the next opening if all is closed."""
        if advance_ns:
            self._advance_clock(advance_ns)
        if self._steps % REVIEW_STEPS == 0:
            self._review()
        self._steps += 1
        if self._states_are_stale:
            self._refresh_states()
        self._external.move()
        for market in self.markets:
            market.basis.move()
        self._send_prices()
        if instructions := list(self._instructions()):
            results = self._call(TradeRequest(instructions=instructions)).results
            for instruction, result in zip(instructions, results, strict=True):
                if result.HasField("refusal") and not instruction.place.account.startswith(tuple(SPECULATORS)):
                    self.refusals[result.refusal.rule] += 1
                    self._states_are_stale = True

    def _advance_clock(self, advance_ns: int) -> None:
        reopens_ns, self._reopens_ns = self._reopens_ns, 0
        self._call(AdvanceClockRequest(to_time_ns=reopens_ns) if reopens_ns else AdvanceClockRequest(by_ns=advance_ns))

    def _refresh_states(self) -> None:
        """Read each market's state. This is repeated at every step until all are trading."""
        seen = [self._call(GetMarketRequest(symbol=market.symbol)) for market in self.markets]
        statuses = [each.status for each in seen]
        for market, each in zip(self.markets, seen, strict=True):
            # An index can take some seconds to be made, and a derivative has no margin or limits without one.
            priced = market.is_spot or each.prices.index or each.status.state in _STOPPED
            market.state = each.status.state if priced else types_pb2.MARKET_STATE_UNSPECIFIED
        self._states_are_stale = any(market.state != types_pb2.MARKET_STATE_CONTINUOUS for market in self.markets)
        if all(status.state == types_pb2.MARKET_STATE_CLOSED for status in statuses):
            self._reopens_ns = min(filter(None, (status.until_time_ns for status in statuses)), default=0)

    def _choose(self, strict: bool = False) -> None:
        """Contracts expire and others are listed, so this is done again from time to time."""
        listed = markets.tradable(self._call)
        if self._symbols:
            still = {each.symbol for each in listed}
            chosen = markets.named(listed, [each for each in self._symbols if strict or each in still])
        else:
            chosen = markets.choose(listed, self._rulebook, self._count)
        before = {market.symbol: market for market in self.markets}
        # Market data must have heard of a new listing before it is asked about it.
        self._call(AdvanceClockRequest())
        opened = (
            before.get(each.symbol) or markets.open_market(self._call, each, self._rulebook, self._external, self._rng)
            for each in chosen
        )
        self.markets = [market for market in opened if market is not None]
        self._states_are_stale = True

    def _review(self) -> None:
        if not self.markets or any(market.state == types_pb2.MARKET_STATE_CLOSED for market in self.markets):
            self._choose()
        for currency, group in self._by_currency().items():
            wealth: dict[str, int] = {}
            # A share market's members settle through a clearing house, and hold nothing at the venue.
            for market in group if self._rulebook.shares is None else ():
                for asset in (market.instrument.base, market.instrument.quote) if market.is_spot else (currency,):
                    wealth[asset] = wealth.get(asset, 0) + self._amount(market, asset, _WEALTH_CLIPS)
            for member in (MAKER, *TAKERS):
                self._accounts.review(member, currency, wealth)
            if speculators_market := _speculators_market(group):
                for member in SPECULATORS:
                    self._accounts.review(
                        member, currency, {currency: self._amount(speculators_market, currency, _STAKE_CLIPS)}
                    )

    def _amount(self, market: Market, asset: str, clips: Fraction | int) -> int:
        """So many clips' worth of an asset, to two significant digits."""
        units = round(market.clip_worth * clips / self._external.worth(asset))
        return money.step_up(units, 10 ** max(0, len(str(units)) - 2))

    def _send_prices(self) -> None:
        if self._rulebook.shares is None and (prices := self._external.prices()):
            self._call(SubmitPricesRequest(prices=prices))

    def _by_currency(self) -> dict[str, list[Market]]:
        groups: dict[str, list[Market]] = {}
        for market in self.markets:
            groups.setdefault(market.margin_currency, []).append(market)
        return groups

    def _instructions(self) -> Iterator[Instruction]:
        for currency, group in self._by_currency().items():
            running = [market for market in group if market.state not in _STOPPED]
            maker = self._accounts.name(MAKER, currency)
            resting = list(items(self._call, ListOpenOrdersRequest(account=maker))) if running else []
            for market in running:
                yield from self._orders.quote(maker, market, [each for each in resting if each.symbol == market.symbol])
                if market.state == types_pb2.MARKET_STATE_CONTINUOUS:
                    yield from self._takers(market, speculate=market is _speculators_market(group))

    def _takers(self, market: Market, speculate: bool) -> Iterator[Instruction]:
        for member in TAKERS:
            if self._rng.random() < 0.25:
                account = self._accounts.name(member, market.margin_currency)
                held = self._accounts.positions.get((account, market.symbol), 0) / market.clip / _POSITION_CLIPS
                buy_probability = (0.65 if self._external.rising(market.instrument.base) else 0.35) - held
                yield from self._orders.take(
                    account, market, SIDE_BUY if self._rng.random() < buy_probability else SIDE_SELL
                )
        for member, side in SPECULATORS.items() if speculate else ():
            if self._rng.random() < 0.1:
                yield from self._orders.take(self._accounts.name(member, market.margin_currency), market, side)


def _speculators_market(group: Sequence[Market]) -> Market | None:
    """The one derivative that the speculators trade in this margin currency."""
    return next((market for market in group if not market.is_spot), None)
