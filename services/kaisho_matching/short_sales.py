"""The short-sale price rule. Risk says which orders it applies to; only matching knows the last trade as they enter."""

from bisect import bisect_left
from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.equities import IssuePriced, ShortSalesTriggered
from kaisho_domain.events.faults import INSTRUMENT
from kaisho_domain.events.instructions import Bust
from kaisho_domain.events.matching import Traded
from kaisho_domain.events.risk import Delisted
from kaisho_domain.refusals import Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_matching.engine import Engine
from kaisho_matching.market import Market
from kaisho_rulebook.equities import ShortSaleRule

# Beyond this many trades in an issue in one day, the older half is forgotten, all but its lowest price.
MAX_TRADES: Final = 100_000


@stored("matching.DayTape")
@dataclass(slots=True)
class DayTrades(Stored):
    """An issue's trades today. They are kept because a cancelled one must count as never made."""

    trade_ids: list[int] = field(default_factory=list)
    prices: list[int] = field(default_factory=list)
    low: int = 0
    forgotten_low: int = 0
    triggered: bool = False

    def add(self, trade_id: int, price: int) -> None:
        if len(self.prices) >= MAX_TRADES:
            half = MAX_TRADES // 2
            self.forgotten_low = self._lowest(self.prices[:half])
            del self.trade_ids[:half], self.prices[:half]
        self.trade_ids.append(trade_id)
        self.prices.append(price)
        if price < self.low or not self.low:
            self.low = price

    def remove(self, trade_id: int) -> None:
        index = bisect_left(self.trade_ids, trade_id)
        if self.trade_ids[index : index + 1] == [trade_id]:
            del self.trade_ids[index]
            if self.prices.pop(index) == self.low and self.low not in self.prices:
                self.low = self._lowest(self.prices)

    def _lowest(self, prices: list[int]) -> int:
        return min(filter(None, (self.forgotten_low, *prices)), default=0)


@stored("matching.ShortSaleDay", renamed={"trades": "tapes"})
@dataclass(slots=True)
class ShortSaleDay(Stored):
    issues: dict[str, IssuePriced] = field(default_factory=dict)
    trades: dict[str, DayTrades] = field(default_factory=dict)
    end_ns: int = 0


class ShortSales:
    def __init__(self, engine: Engine, rule: ShortSaleRule) -> None:
        self._core = core = engine.core
        self._markets = engine.markets
        self._rule = rule
        self._day = core.keep(ShortSaleDay)
        self._trigger_ratio = 1 - rule.trigger_fall
        engine.books.on_trade.append(self._traded)
        engine.matcher.price_tests.append(self._test)
        if rule.binds_triggering_order:
            engine.matcher.price_stop = self._stop
        core.on(IssuePriced, self._priced)
        core.on(Bust, self._cancelled)
        core.on(Delisted, self._delisted)

    def _test(self, market: Market, price: int) -> Refusal | None:
        issue = self._day.issues.get(market.instrument.symbol)
        if issue is None:
            return None
        trades = self._trades_today(issue.symbol)
        if not (issue.restricted or trades.triggered):
            return None
        if not trades.prices:
            allowed, bound = price > issue.base_price, f"above the base price of {money.text(issue.base_price)}"
        else:
            last = trades.prices[-1]
            before = trades.prices[-2] if len(trades.prices) > 1 else last
            rose = last > (issue.base_price if before == last else before)
            allowed = price >= last if rose else price > last
            bound = f"{'at or above' if rose else 'above'} the last trade, at {money.text(last)}"
        if allowed:
            return None
        return Refusal(
            self._rule.rule,
            f"Short sales of {issue.symbol} are restricted today, so one must be priced {bound}, not at "
            f"{money.optional_text(price) or 'the market'}.",
        )

    def _stop(self, market: Market) -> tuple[int, Refusal] | None:
        """The trade that sets off the restriction is a fall, so the rest of a sale that made it is priced too low."""
        issue = self._day.issues.get(market.instrument.symbol)
        if issue is None or issue.restricted or self._trades_today(issue.symbol).triggered:
            return None
        trigger = money.times_down(issue.base_price, self._trigger_ratio)
        reason = (
            f"A trade at or below {money.text(trigger)} restricts short sales of {issue.symbol}, and the rest of this "
            "one is not priced above that trade."
        )
        return trigger, Refusal(self._rule.rule, reason)

    def _trades_today(self, symbol: str) -> DayTrades:
        day = self._day
        if self._core.now_ns >= day.end_ns:
            day.trades, day.end_ns = {}, self._core.rulebook.trading_day(self._core.now_ns)[1]
        if symbol not in day.trades:
            day.trades[symbol] = DayTrades()
        return day.trades[symbol]

    def _traded(self, _: Market, traded: Traded) -> None:
        if traded.symbol in self._day.issues:
            trades = self._trades_today(traded.symbol)
            trades.add(traded.trade_id, traded.price)
            if traded.price == trades.low and not trades.triggered:
                self._review(traded.symbol)

    def _cancelled(self, bust: Bust) -> None:
        if bust.symbol in self._day.trades and not self._core.faults.holds(INSTRUMENT, bust.symbol):
            self._trades_today(bust.symbol).remove(bust.trade.trade_id)
            self._review(bust.symbol)

    def _priced(self, issue: IssuePriced) -> None:
        if issue.symbol in self._markets:
            self._day.issues[issue.symbol] = issue
            if issue.symbol in self._day.trades:
                self._review(issue.symbol)

    def _delisted(self, delisted: Delisted) -> None:
        self._day.issues.pop(delisted.symbol, None)
        self._day.trades.pop(delisted.symbol, None)

    def _review(self, symbol: str) -> None:
        """Emits ShortSalesTriggered if today's trades now restrict the issue and did not, or the other way round."""
        trades = self._trades_today(symbol)
        trigger = money.times_down(self._day.issues[symbol].base_price, self._trigger_ratio)
        if (0 < trades.low <= trigger) != trades.triggered:
            trades.triggered = not trades.triggered
            self._core.emit(ShortSalesTriggered(symbol, self._day.end_ns if trades.triggered else 0, trigger))


def install(engine: Engine) -> None:
    if engine.core.rulebook.short_sales is not None:
        ShortSales(engine, engine.core.rulebook.short_sales)
