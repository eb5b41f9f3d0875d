"""What positions and orders require. Every figure is money in the account's margin currency, rounded up."""

from fractions import Fraction
from math import ceil
from typing import Final

from kaisho_domain import money
from kaisho_domain.instruments import BUY, Instrument, money_up
from kaisho_risk.accounts.accounts import Account, RateParts
from kaisho_risk.accounts.exposure import Holding
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.margin.leverage import MarginRates
from kaisho_rulebook.margin import FlatMargin, MarginModel, OptionMargin, TieredMargin

_NONE: Final = Fraction(0)
_WHOLE: Final = Fraction(1)


class Model:
    rules: MarginModel

    def requirements(self, account: Account, prices: Prices) -> tuple[int, int]:
        """What it takes to open the account's positions and orders, and what it takes to keep the positions."""
        raise NotImplementedError

    def maintenance(self, account: Account, instrument: Instrument, held: Holding, prices: Prices) -> int:
        """What one position would need to keep, alone."""
        raise NotImplementedError

    def order_rate(self, account: Account, instrument: Instrument, side: int) -> Fraction:
        """The share of its own value that an order holds."""
        raise NotImplementedError

    def order_margin(self, account: Account, instrument: Instrument, price: int, size: int, side: int) -> int:
        return (
            money_up(money.times_up(instrument.notional(size, price), self.order_rate(account, instrument, side)))
            if price
            else 0
        )

    def added(self, account: Account, instrument: Instrument, price: int, size: int, side: int, prices: Prices) -> int:
        """How much more the account would need with this order."""
        return self.order_margin(account, instrument, price, size, side)

    def lowest_maintenance_rate(self, account: Account, instrument: Instrument) -> Fraction:
        raise NotImplementedError

    def highest_multiple(self, account: Account) -> int:
        """No margin is more than this many times the value that it is for. It is 1 unless a rate is over 100%."""
        raise NotImplementedError


class FlatModel(Model):
    def __init__(
        self, rules: FlatMargin, rates: MarginRates, instruments: dict[str, Instrument], fee_rate: Fraction
    ) -> None:
        self.rules = rules
        self.rates = rates
        self.holds_fees: bool = rules.orders_hold_fees and fee_rate > 0
        self._fee_rate = fee_rate
        self._fee = RateParts(fee_rate.numerator, fee_rate.denominator)
        self._round_up_to: int = rules.round_up_to
        self._follows_index: bool = rules.follows_index
        self._orders_reduce_equity: bool = rules.orders_reduce_equity
        self._instruments = instruments

    def _margin(self, account: Account, value: int) -> int:
        rate = self.rates.of(account)
        return money.step_up(money_up(money.divide_up(value * rate.numerator, rate.denominator)), self._round_up_to)

    def requirements(self, account: Account, prices: Prices) -> tuple[int, int]:
        initial = 0 if self._orders_reduce_equity else account.order_margin
        maintenance = 0
        for symbol, exposure in account.exposures.items():
            held = exposure.held
            if held.quantity:
                instrument = self._instruments[symbol]
                needed = self.maintenance(account, instrument, held, prices)
                maintenance += needed
                if self._follows_index:
                    needed = self._margin(
                        account, instrument.notional(held.aged, _index(instrument, prices)) + held.fresh
                    )
                initial += needed
        return initial, maintenance

    def maintenance(self, account: Account, instrument: Instrument, held: Holding, prices: Prices) -> int:
        if self._follows_index:
            return self._margin(account, instrument.notional(held.quantity, _index(instrument, prices)))
        return self._margin(account, abs(held.entry))

    def order_rate(self, account: Account, instrument: Instrument, side: int) -> Fraction:
        return self.rates.rate(account) + self._fee_rate if self.holds_fees else self.rates.rate(account)

    def held_rate(self, account: Account) -> RateParts:
        """The same as `order_rate`, without the cost of a Fraction."""
        rate, fee = self.rates.of(account), self._fee
        if not self.holds_fees:
            return rate
        return RateParts(
            rate.numerator * fee.denominator + fee.numerator * rate.denominator, rate.denominator * fee.denominator
        )

    def order_margin(self, account: Account, instrument: Instrument, price: int, size: int, side: int) -> int:
        rate = self.held_rate(account)
        return money.step_up(money.share_up(price, size, rate.numerator, rate.denominator), self._round_up_to)

    def lowest_maintenance_rate(self, account: Account, instrument: Instrument) -> Fraction:
        return self.rates.rate(account)

    def highest_multiple(self, account: Account) -> int:
        rate = self.rates.of(account)
        return 1 if rate.numerator <= rate.denominator else money.divide_up(rate.numerator, rate.denominator)


def _index(instrument: Instrument, prices: Prices) -> int:
    return prices.index(instrument) or prices.valuation(instrument)


class TieredModel(Model):
    def __init__(self, rules: TieredMargin, options: OptionMargin | None, instruments: dict[str, Instrument]) -> None:
        self.rules = self._rules = rules
        self._options = options
        self._instruments = instruments
        # By kind: where each slice starts (as price x quantity) and its rate, highest first.
        self._tiers: dict[str, list[tuple[int, Fraction]]] = {
            kind: [(tier.notional * money.ONE, tier.initial) for tier in reversed(tiers)]
            for kind, tiers in rules.tiers.items()
        }
        highest = max(_WHOLE, options.short, options.short_minimum) if options else _WHOLE
        self._highest_multiple: int = ceil(highest * max(_WHOLE, rules.maintenance))

    def highest_multiple(self, account: Account) -> int:
        return self._highest_multiple

    def _initial(self, instrument: Instrument, quantity: int, prices: Prices) -> int:
        """In fine parts, for a position of this signed size."""
        if instrument.kind == "option":
            return self._short_option(instrument, -quantity, prices) if quantity < 0 else 0
        mark = prices.valuation(instrument)
        if not mark or not quantity:
            return 0
        inverse = instrument.kind == "inverse"
        left, needed = abs(quantity) * (money.ONE if inverse else mark), 0
        for start, rate in self._tiers[instrument.kind]:
            if left > start:
                needed += money.times_up((left - start) * money.ONE, rate)
                left = start
        return money.divide_up(needed * money.ONE, mark) if inverse else needed

    def _short_option(self, option: Instrument, size: int, prices: Prices) -> int:
        assert self._options is not None
        future = prices.valuation(self._instruments[option.underlying])
        out_of_the_money = max(0, option.strike - future if option.right == "call" else future - option.strike)
        value = option.notional(size, future)
        eased = money.times_up(value, self._options.short) - option.notional(size, out_of_the_money)
        return max(eased, money.times_up(value, self._options.short_minimum))

    def _total(self, account: Account, prices: Prices, with_orders: bool) -> int:
        longs: dict[str, int] = {}
        shorts: dict[str, int] = {}
        options = 0
        for symbol, exposure in account.exposures.items():
            instrument, position = self._instruments[symbol], exposure.held.quantity
            most = position + exposure.buying if with_orders else position
            least = position - exposure.selling if with_orders else position
            # However many reduce-only orders there are, they close the position once between them (C-10).
            surplus = max(0, exposure.closing - abs(position)) if with_orders else 0
            if position > 0:
                least += surplus
            elif position < 0:
                most -= surplus
            if instrument.kind == "option":
                options += self._initial(instrument, least, prices)
            elif instrument.kind != "spot" and instrument.settlement_asset == account.terms.margin_currency:
                base = instrument.base
                longs[base] = longs.get(base, 0) + self._initial(instrument, max(0, most), prices)
                shorts[base] = shorts.get(base, 0) + self._initial(instrument, min(0, least), prices)
        return options + sum(max(needed, shorts[base]) for base, needed in longs.items())

    def requirements(self, account: Account, prices: Prices) -> tuple[int, int]:
        positions = self._total(account, prices, with_orders=False)
        initial = self._total(account, prices, with_orders=True) if account.orders or account.in_flight else positions
        return money_up(initial) + account.order_margin, money_up(money.times_up(positions, self._rules.maintenance))

    def maintenance(self, account: Account, instrument: Instrument, held: Holding, prices: Prices) -> int:
        return money_up(money.times_up(self._initial(instrument, held.quantity, prices), self._rules.maintenance))

    def order_rate(self, account: Account, instrument: Instrument, side: int) -> Fraction:
        """Only an option's premium; all else is margined with the position that it would make."""
        return _WHOLE if instrument.kind == "option" and side == BUY else _NONE

    def added(self, account: Account, instrument: Instrument, price: int, size: int, side: int, prices: Prices) -> int:
        before = self._total(account, prices, with_orders=True)
        exposure = account.exposure(instrument.symbol)
        exposure.count(side, size, 0)
        after = self._total(account, prices, with_orders=True)
        exposure.count(side, -size, 0)
        account.drop_if_empty(instrument.symbol)
        return money_up(after) - money_up(before) + self.order_margin(account, instrument, price, size, side)

    def lowest_maintenance_rate(self, account: Account, instrument: Instrument) -> Fraction:
        kind = "linear" if instrument.kind == "option" else instrument.kind
        return self._tiers[kind][-1][1] * self._rules.maintenance
