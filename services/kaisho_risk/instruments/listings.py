"""The instruments: those of the rulebook, dated series, and the operator's."""

import calendar
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta, tzinfo
from typing import Final

from kaisho_domain import times
from kaisho_domain.events.funding import FinalPrice
from kaisho_domain.events.instructions import Done, Expire
from kaisho_domain.events.risk import Configured, Delisted, Listed
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal, Unknown, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_risk.instruments.prices import Prices
from kaisho_rulebook.calendars import WEEKDAYS
from kaisho_rulebook.markets import Series, Specification
from kaisho_rulebook.rulebook import Rulebook
from kaisho_runtime.core import Core


@stored("risk.Instruments")
@dataclass(slots=True)
class Instruments(Stored):
    # Every instrument there has been.
    by_symbol: dict[str, Instrument] = field(default_factory=dict)
    # Why each that takes no more orders does not.
    ended: dict[str, Expire] = field(default_factory=dict)


class Listings:
    def __init__(self, core: Core, prices: Prices, dispatcher: Dispatcher) -> None:
        self._core, self._prices, self._dispatcher = core, prices, dispatcher
        self._rulebook = core.rulebook
        instruments = core.keep(Instruments)
        self.all, self._ended = instruments.by_symbol, instruments.ended
        self.live = {symbol: each for symbol, each in self.all.items() if symbol not in self._ended}
        self.on_delisted: Final[list[Callable[[Instrument], None]]] = []
        self._series_timer = core.timer("series", self._list_series)
        dispatcher.when_done("expire", self._expired)
        core.on(FinalPrice, self._final_price)

    def named(self, symbol: str) -> Instrument:
        if symbol not in self.live:
            raise Unknown(self.missing(symbol).reason)
        return self.live[symbol]

    def missing(self, symbol: str) -> Refusal:
        ended = self._ended.get(symbol)
        if ended is not None:
            return Refusal(ended.rule, ended.reason)
        return Refusal(self._rulebook.common.form, f"There is no instrument {shown(symbol)}.")

    def add(self, instrument: Instrument) -> None:
        """List an instrument, or change the terms of a live one. Emits Listed."""
        self.all[instrument.symbol] = self.live[instrument.symbol] = instrument
        self._core.emit(Listed(instrument))

    def specified(
        self, symbol: str, product_name: str, given: Specification, name: str = "", expiry_ns: int = 0
    ) -> Instrument:
        """An instrument with these terms, and its product's where they are silent."""
        product = self._rulebook.products[product_name]
        return Instrument(
            symbol=symbol,
            product=product_name,
            kind=product.kind,
            base=given.base or product.base or "",
            quote=given.quote or product.quote or self._rulebook.currency,
            tick=given.tick or product.tick,
            lot=given.lot or product.lot,
            min_quantity=given.min_quantity or product.min_quantity,
            max_quantity=given.max_quantity or product.max_quantity,
            max_position=given.max_position or product.max_position,
            impact_quantity=given.impact_quantity or product.impact_quantity,
            expiry_ns=expiry_ns,
            name=name,
        )

    def end(self, symbol: str, rule: str, reason: str, price: int) -> None:
        """Take no more orders, expire those there are, close every position at this price, and then delist."""
        del self.live[symbol]
        self._ended[symbol] = expire = Expire(symbol, rule, reason, price)
        self._dispatcher.send_for("expire", symbol, expire)

    def _expired(self, sent: SentInstruction, done: Done) -> None:
        assert isinstance(sent.subject, Expire)
        symbol = sent.subject.symbol
        if done.rule:
            self._dispatcher.defer(symbol, sent)
            return
        for listener in self.on_delisted:
            listener(self.all[symbol])
        self._core.emit(Delisted(symbol))

    def _final_price(self, final: FinalPrice) -> None:
        instrument = self.live.get(final.symbol)
        if instrument is not None:
            price = self._prices.lasts.get(final.symbol, 0) if final.price is None else final.price
            rule = self._rulebook.products[instrument.product].expiry_rule or final.rule
            self.end(
                final.symbol, rule, f"{final.symbol} expired at {times.instant_text(instrument.expiry_ns)}.", price
            )

    def configured(self, _: Configured) -> None:
        """New rules may change an instrument's limits, but not what its orders and positions are counted in."""
        for symbol, listing in self._rulebook.instruments.items():
            instrument, before = self.specified(symbol, listing.product, listing, listing.name), self.all.get(symbol)
            if before is not None:
                instrument = replace(
                    before,
                    min_quantity=instrument.min_quantity,
                    max_quantity=instrument.max_quantity,
                    max_position=instrument.max_position,
                    impact_quantity=instrument.impact_quantity,
                    name=instrument.name,
                )
            if instrument != before and symbol not in self._ended:
                self.add(instrument)
        for name in self._rulebook.series:
            self._list_series(name)

    def _list_series(self, name: str) -> None:
        series = self._rulebook.series.get(name)
        if series is None:
            return
        expiries = _expiries(series, self._core.now_ns, series.zone or self._rulebook.zone)
        for day, expiry_ns in expiries:
            symbol = day.strftime(series.symbol)
            if symbol not in self.all:
                self.add(self.specified(symbol, series.product, series, expiry_ns=expiry_ns))
        self._series_timer.set(expiries[0][1], name)


def product_rule(rulebook: Rulebook, instrument: Instrument) -> str:
    """The rule that sets an instrument's terms."""
    product = rulebook.products.get(instrument.product)
    return (product.rule if product else "") or rulebook.common.form


def _expiries(series: Series, after_ns: int, zone: tzinfo) -> list[tuple[date, int]]:
    found: list[tuple[date, int]] = []
    month = times.local(after_ns, zone).date().replace(day=1)
    while len(found) < series.listed:
        last = month.replace(day=calendar.monthrange(month.year, month.month)[1])
        day = last - timedelta(days=(last.weekday() - WEEKDAYS.index(series.weekday)) % 7)
        expiry_ns = times.on_day(day, series.at, zone)
        if month.month in series.months and expiry_ns > after_ns:
            found.append((day, expiry_ns))
        month = last + timedelta(days=1)
    return found
