"""Which instruments to trade, and at what prices and sizes."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import chain, zip_longest
from random import Random
from typing import Final

from kaisho.paging import items
from kaisho.v1 import types_pb2
from kaisho.v1.equities_pb2 import Issue, ListIssuesRequest, LoadIssuesRequest
from kaisho.v1.market_data_pb2 import GetMarketRequest
from kaisho.v1.operator_pb2 import AddInstrumentRequest, ListInstrumentsRequest
from kaisho.v1.types_pb2 import Instrument
from kaisho_domain import money
from kaisho_domain.refusals import Malformed, shown
from kaisho_rulebook.rulebook import Rulebook
from kaisho_traders.external_prices import ExternalPrices, RandomWalk
from kaisho_traders.venue import Call, require

# What is listed on a venue that has nothing: each asset, its tick and its lot.
_DEFAULT_INSTRUMENTS: Final = (("ABC", "0.01", "1"), ("XYZ", "0.05", "0.1"))
_FIRST_PRICE_TICKS: Final = 10_000
# The usual size of a quote, and the fewest smallest orders that it may be.
_CLIP_DOLLARS: Final = 8000
_CLIP_ORDERS: Final = 20


class Market:
    """One instrument as the traders see it."""

    def __init__(
        self, instrument: Instrument, lot: int, tick_at: Callable[[int], int], external: ExternalPrices, rng: Random
    ) -> None:
        self.instrument = instrument
        self.symbol = instrument.symbol
        self.is_spot = instrument.kind == types_pb2.INSTRUMENT_KIND_SPOT
        is_inverse = instrument.kind == types_pb2.INSTRUMENT_KIND_INVERSE
        self.margin_currency = (
            external.currency if self.is_spot else instrument.base if is_inverse else instrument.quote
        )
        self.state = types_pb2.MARKET_STATE_UNSPECIFIED
        self.tick_at = tick_at
        # A derivative trades a little away from its index, which gives it a funding rate.
        self.basis = RandomWalk(rng, step=5 if self.is_spot else 25, pull=120)
        self._external = external
        self._lot = lot
        self._least = money.step_up(money.parse(instrument.min_quantity or "0") or lot, lot)
        self._most = money.step_down(money.parse(instrument.max_quantity or "0"), lot)
        each_worth = external.worth(instrument.quote if is_inverse else instrument.base)
        usual = _CLIP_DOLLARS * (external.typical("USD") or 1) / each_worth
        self.clip = max(round(usual * money.ONE), _CLIP_ORDERS * self._least)
        # In units of the venue's currency.
        self.clip_worth = self.clip * each_worth

    def fair_price(self) -> int:
        index = self._external.worth(self.instrument.base) / self._external.worth(self.instrument.quote)
        return round(index * self.basis.factor * money.ONE)

    def quantity(self, clips: float) -> str:
        """About this many clips, as a size that the instrument allows and that a person might type."""
        round_lot = self._lot * 10 ** max(0, len(str(self.clip // self._lot)) - 4)
        quantity = max(self._least, money.step_down(self.clip * round(clips * 1000) // 1000, round_lot))
        return money.text(min(quantity, self._most or quantity))


def list_default_instruments(call: Call, rulebook: Rulebook) -> None:
    products = [name for name, product in rulebook.products.items() if product.kind != "option"]
    for asset, tick, lot in _DEFAULT_INSTRUMENTS if products else ():
        if rulebook.shares is not None:
            require(call, LoadIssuesRequest(issues=[Issue(symbol=asset, base_price="1000", unit="100")]))
        else:
            quote = rulebook.currency
            request = AddInstrumentRequest(
                symbol=f"{asset}/{quote}", product=products[0], base=asset, quote=quote, tick=tick, lot=lot
            )
            require(call, request)


def tradable(call: Call) -> list[Instrument]:
    return [each for each in items(call, ListInstrumentsRequest()) if each.kind != types_pb2.INSTRUMENT_KIND_OPTION]


def choose(instruments: Sequence[Instrument], rulebook: Rulebook, count: int) -> list[Instrument]:
    """Some of each product, taking first what the rulebook lists first, and of dated contracts the nearest."""
    listed = [*rulebook.instruments, *(rulebook.shares.issues if rulebook.shares else ())]
    places = {symbol: place for place, symbol in enumerate(listed)}
    bases = list(dict.fromkeys(listing.base for listing in rulebook.instruments.values()))

    def prominence(each: Instrument) -> tuple[int, int, int, str]:
        base = bases.index(each.base) if each.base in bases else len(bases)
        return each.expiry_time_ns, base, places.get(each.symbol, len(places)), each.symbol

    ranked = sorted(instruments, key=prominence)
    by_product = [[each for each in ranked if each.product == product] for product in rulebook.products]
    return [each for each in chain.from_iterable(zip_longest(*by_product)) if each is not None][:count]


def named(instruments: Sequence[Instrument], symbols: Sequence[str]) -> list[Instrument]:
    by_symbol = {each.symbol: each for each in instruments}
    for symbol in symbols:
        if symbol not in by_symbol:
            raise Malformed(f"The venue lists no {shown(symbol)} that the traders can trade; they leave options alone.")
    return [by_symbol[symbol] for symbol in dict.fromkeys(symbols)]


def open_market(
    call: Call, instrument: Instrument, rulebook: Rulebook, external: ExternalPrices, rng: Random
) -> Market | None:
    """Prices carry on from where the venue has them. None for an issue that has no base price yet."""
    tick, lot = money.parse(instrument.tick), money.parse(instrument.lot)
    seen = call(GetMarketRequest(symbol=instrument.symbol))
    known = seen.prices.index or seen.ticker.last or seen.best.bid
    group = ""
    if rulebook.shares is not None and instrument.product == rulebook.shares.product:
        issues = call(ListIssuesRequest(symbol=instrument.symbol)).issues
        if not (issues and issues[0].base_price):
            return None
        # The daily limits are set about the base price, so the walk must be too.
        known, lot, group = issues[0].base_price, money.parse(issues[0].trading_unit), issues[0].tick_group
    price = Fraction(known) if known else None
    base, quote = instrument.base, instrument.quote
    if not external.knows(quote):
        implied = external.worth(base) / price if price and external.knows(base) else None
        external.add(quote, implied or external.typical(quote) or Fraction(1), is_currency=True)
    if not external.knows(base):
        guess = external.typical(base) or Fraction(tick * _FIRST_PRICE_TICKS, money.ONE) * external.worth(quote)
        external.add(base, price * external.worth(quote) if price else guess)
    table = rulebook.tick_table if group else None
    return Market(instrument, lot, lambda at: table.tick(group, at) if table else tick, external, rng)
