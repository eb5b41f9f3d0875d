"""What a seed's traders find: a few instruments of any scale, their prices, and accounts rich, thin and dust."""

from fractions import Fraction
from itertools import count
from random import Random
from typing import Final

from kaisho.v1 import accounts_pb2, margin_pb2, operator_pb2, orders_pb2, prices_pb2, types_pb2
from kaisho_domain import money, times
from kaisho_domain.instruments import FINE, Instrument
from kaisho_sim.faults.ranges import LARGEST, Ranges, spelled
from kaisho_sim.faults.risk_view import RiskView
from kaisho_sim.faults.venue import FaultyVenue

_ACCOUNTS: Final = 10
MAKERS: Final = 2
# A maker's deposit, in usual orders.
MAKER_WEALTH: Final = 5000
_NEW_ASSET: Final = "NEW"


class MarketSetup:
    def __init__(self, venue: FaultyVenue, random: Random) -> None:
        self.venue, self.random, self.ranges, self.risk_view = venue, random, Ranges(random), RiskView(venue)
        self.rulebook = self.risk_view.rulebook
        self._margin_step = self.rulebook.flat_margin.round_up_to if self.rulebook.flat_margin else 1
        # By underlying: its price in the venue's currency, and the quantity of a usual order.
        self.prices: dict[str, int] = {}
        self._quantities: dict[str, int] = {}
        self.instruments = self._choose_instruments()
        # By the asset that they are margined in, makers first.
        self.accounts: dict[str, list[str]] = {}
        self._numbers = count(1)

    def _choose_instruments(self) -> list[Instrument]:
        """Up to three, on one underlying where there are that many, so that they share margin."""
        random, shares = self.random, self.rulebook.shares
        listed = [each for each in self.risk_view.listed().values() if each.quote == self.rulebook.currency]
        if not listed or (not shares and random.random() < 0.4):
            listed = self._list_new_asset() or listed
        if not listed:
            return []
        base = random.choice([each for each in listed if each.kind != "spot"] or listed).base
        alike = [each for each in listed if each.base == base]
        pool = alike if len(alike) > 1 else listed
        chosen = random.sample(pool, min(3, len(pool)))
        for each in chosen:
            issue = shares.issues.get(each.symbol) if shares else None
            price = issue.base_price if issue else self.ranges.units(each.tick * random.randrange(20_000, 90_000))
            self.prices.setdefault(each.base, min(LARGEST, price))
        future = next((each for each in alike if each.kind == "linear" and each.expiry_ns), None)
        return chosen + (self._list_option(future) if future and base in self.prices else [])

    def _list_new_asset(self) -> list[Instrument]:
        """One instrument of each product. Steps, price and size each go to an end of their range, together or apart."""
        random, between = self.random, self.ranges.between
        tick, lot = random.choice(
            ((1, 1), (1, 1), (10**6, 10**8), (10**8, 10**4), (7000, 3000), (between(1, LARGEST), between(1, LARGEST)))
        )
        ticks = random.choice((between(1, 100), between(100, 10**4), random.randrange(20_000, 90_000)))
        self.prices[_NEW_ASSET] = price = min(LARGEST, tick * self.ranges.units(ticks))
        # As large as leaves the makers able to quote, and to pay.
        most = max(1, min(LARGEST, LARGEST * money.ONE // price) // (MAKER_WEALTH * lot))
        ordinary = min(most, 10**12 * money.ONE // (price * lot) + 1)
        self._quantities[_NEW_ASSET] = lot * random.choice((20, ordinary, ordinary, between(1, most)))
        for name, product in self.rulebook.products.items():
            dated = product.kind != "spot" and random.random() < 0.5
            request = operator_pb2.AddInstrumentRequest(
                symbol=f"{_NEW_ASSET}-{name}",
                product=name,
                base=_NEW_ASSET,
                quote=self.rulebook.currency,
                tick=spelled(tick),
                lot=spelled(lot),
                expiry_time_ns=self.venue.now_ns + random.choice((9, 50, 50, 5000)) * times.HOUR if dated else 0,
            )
            if product.kind != "option":
                self.venue.send(request)
        self.venue.settle()
        return [each for each in self.risk_view.listed().values() if each.base == _NEW_ASSET]

    def _list_option(self, future: Instrument) -> list[Instrument]:
        random, products = self.random, self.rulebook.products
        product = next((name for name, each in products.items() if each.kind == "option"), None)
        if product is None:
            return []
        request = operator_pb2.AddInstrumentRequest(
            symbol="option",
            product=product,
            underlying=future.symbol,
            tick=spelled(future.tick),
            lot=spelled(future.lot),
            strike=spelled(self.ranges.units(self.prices[future.base] * random.choice((8, 10, 12)) // 10)),
            right=random.choice((types_pb2.OPTION_RIGHT_CALL, types_pb2.OPTION_RIGHT_PUT)),
        )
        self.venue.send(request)
        if self.rulebook.option_mark and random.random() < 0.8:
            volatility = spelled(self.ranges.units(money.ONE * 9 // 10))
            fed = prices_pb2.OutsidePrice(asset=future.base, source=self.rulebook.option_mark.source, value=volatility)
            self.venue.send(prices_pb2.SubmitPricesRequest(prices=[fed]))
        self.venue.settle()
        return [each for each in self.risk_view.listed().values() if each.symbol == "option"]

    def usual(self, instrument: Instrument) -> int:
        if self.rulebook.shares:
            return 100 * money.ONE
        quantity = self._quantities.get(instrument.base, 20 * instrument.lot)
        quantity = min(quantity, instrument.max_quantity // 4 or quantity)
        return money.step_up(max(instrument.min_quantity, quantity), instrument.lot)

    def worth(self, instrument: Instrument) -> int:
        """Of a usual order, in the settlement asset."""
        worth = instrument.notional(self.usual(instrument), self.prices[instrument.base]) // FINE + 1
        return max(worth, self._margin_step)

    def new_name(self, kind: str) -> str:
        return f"{kind}{next(self._numbers)}"

    def feed_prices(self) -> None:
        prices = [prices_pb2.OutsidePrice(asset=asset, value=spelled(price)) for asset, price in self.prices.items()]
        self.venue.send(prices_pb2.SubmitPricesRequest(prices=prices))

    def move_price(self, asset: str, price: int) -> None:
        self.prices[asset] = min(LARGEST, max(1, price))
        self.feed_prices()

    def order(self, instrument: Instrument, side: int, quantity: int, price: int) -> orders_pb2.NewOrder:
        """A market order if the price is 0."""
        return orders_pb2.NewOrder(
            client_order_id=self.new_name("order"),
            symbol=instrument.symbol,
            side=types_pb2.SIDE_BUY if side > 0 else types_pb2.SIDE_SELL,
            quantity=on_step(quantity, instrument.lot),
            price=on_step(price, instrument.tick) if price else "",
        )

    def open(self, account: str, member: str, asset: str, leverage: int = 0) -> None:
        """With a leverage, the account is a company's."""
        kind = accounts_pb2.ACCOUNT_TYPE_CORPORATE if leverage else accounts_pb2.ACCOUNT_TYPE_INDIVIDUAL
        send = self.venue.send
        membership = self.rulebook.membership
        country = membership.jurisdictions[0] if membership and membership.jurisdictions else "CH"
        send(
            accounts_pb2.OpenAccountRequest(
                account=account, member=member, type=kind, margin_currency=asset, jurisdiction=country
            )
        )
        if leverage and self.rulebook.flat_margin:
            send(margin_pb2.SetCorporateLeverageRequest(account=account, leverage=str(leverage)))

    def deposit(self, account: str, asset: str, amount: int) -> None:
        self.venue.send(accounts_pb2.DepositRequest(account=account, asset=asset, amount=spelled(amount)))

    def margin_rate(self, instrument: Instrument, leverage: int = 0) -> Fraction:
        """The lowest initial margin rate that an account could have."""
        flat, tiered = self.rulebook.flat_margin, self.rulebook.tiered_margin
        if flat and instrument.kind == "linear":
            return 1 / Fraction(leverage or flat.leverage)
        tiers = [each for kind, each in tiered.tiers.items() if kind == instrument.kind] if tiered else []
        return min(tier.initial for tier in tiers[0]) if tiers else Fraction(1)

    def margin(self, instrument: Instrument, quantity: int, price: int, leverage: int) -> int:
        """About what it takes to open a position."""
        needed = self.margin_rate(instrument, leverage) * instrument.notional(quantity, price) // FINE + 1
        return money.step_up(needed, self._margin_step)

    def open_accounts(self) -> None:
        random, waterfall = self.random, self.rulebook.waterfall
        for asset in dict.fromkeys(each.settlement_asset for each in self.instruments):
            own = [each for each in self.instruments if each.settlement_asset == asset]
            self.accounts[asset] = [f"{asset}{number}" for number in range(_ACCOUNTS)]
            for number in range(_ACCOUNTS):
                self._open_trader(asset, number, own)
            if waterfall and random.random() < 0.7:
                self.deposit(waterfall.pool, asset, self.ranges.units(max(map(self.worth, own)) * 5))
        self.venue.settle()

    def _open_trader(self, asset: str, number: int, own: list[Instrument]) -> None:
        random, ranges, name = self.random, self.ranges, self.accounts[asset][number]
        leverage = ranges.leverage() if number % 2 == 0 else 0
        self.open(name, f"member{min(number, _ACCOUNTS - 2)}", asset, leverage)
        rate = min(self.margin_rate(each, leverage) for each in own)
        wealth = Fraction(MAKER_WEALTH) if number < MAKERS else rate * Fraction(random.randrange(8, 60), 10)
        amount = int(max(map(self.worth, own)) * wealth) + 1
        if number >= MAKERS:
            amount = ranges.between(1, 1000) if random.random() < 0.08 else ranges.units(amount)
        self.deposit(name, asset, amount)
        for each in own:
            if each.base != asset and (each.kind == "spot" or random.random() < 0.1):
                self.deposit(name, each.base, int(self.usual(each) * wealth) + 1)
            if self.rulebook.waterfall and random.random() < 0.15:
                quantity = on_step(ranges.units(self.usual(each) * 3), each.lot)
                self.venue.send(margin_pb2.SetAssignmentRequest(account=name, symbol=each.symbol, quantity=quantity))


def on_step(units: int, step: int) -> str:
    """The nearest price or quantity below that the instrument and the API accept, and at least one step."""
    return spelled(max(step, money.step_down(min(LARGEST, units), step)))
