"""What a seed's traders find: a few instruments, their prices, and accounts both rich and thin."""

from fractions import Fraction
from random import Random
from typing import Final

from kaisho.v1 import accounts_pb2, margin_pb2, operator_pb2, prices_pb2, types_pb2
from kaisho_domain import money
from kaisho_domain.instruments import Instrument
from kaisho_risk.risk import Risk
from kaisho_sim.faults.venue import FaultyVenue

_ACCOUNTS: Final = 10
MAKERS: Final = 2
# What a usual order is worth, in ticks of price times lots, is set so that this many make a maker's deposit.
_MAKER_WEALTH: Final = 5000


class Setting:
    def __init__(self, venue: FaultyVenue, random: Random) -> None:
        self._venue, self._random = venue, random
        self._rulebook = self.risk.rulebook
        # Each underlying's price, in the venue's currency.
        self.prices: dict[str, int] = {}
        self.instruments = self._choose_instruments()
        # By the asset that they are margined in, makers first.
        self.accounts: dict[str, list[str]] = {}

    @property
    def risk(self) -> Risk:
        """It is another object after each crash."""
        risk: Risk = self._venue.parts["risk"]
        return risk

    def _choose_instruments(self) -> list[Instrument]:
        """Up to three, on one underlying where there are that many, so that they share margin."""
        random, listings, currency = self._random, self.risk.listings, self._rulebook.currency
        if not listings.live:
            for base, tick, lot in (("A", "0.01", "1"), ("B", "0.00007", "0.00003")):
                self._venue.call(operator_pb2.AddInstrumentRequest(symbol=base, base=base, tick=tick, lot=lot))
        listed = [each for each in self.risk.listings.live.values() if each.quote == currency]
        base = random.choice([each for each in listed if each.kind != "spot"] or listed).base
        alike = [each for each in listed if each.base == base]
        pool = alike if len(alike) > 1 else listed
        chosen = random.sample(pool, min(3, len(pool)))
        shares = self._rulebook.shares
        for each in chosen:
            issue = shares.issues.get(each.symbol) if shares else None
            self.prices.setdefault(
                each.base, issue.base_price if issue else each.tick * random.randrange(20_000, 90_000)
            )
        future = next((each for each in chosen if each.kind == "linear" and each.expiry_ns), None)
        product = next((name for name, each in self._rulebook.products.items() if each.kind == "option"), None)
        if future and product:
            right = random.choice((types_pb2.OPTION_RIGHT_CALL, types_pb2.OPTION_RIGHT_PUT))
            strike = money.text(self.prices[base])
            self._venue.call(
                operator_pb2.AddInstrumentRequest(
                    symbol="option", product=product, underlying=future.symbol, strike=strike, right=right
                )
            )
            self._venue.call(
                prices_pb2.SubmitPricesRequest(
                    prices=[prices_pb2.OutsidePrice(asset=base, source="volatility", value="0.9")]
                )
            )
            chosen.append(self.risk.listings.all["option"])
        return chosen

    def usual(self, instrument: Instrument) -> int:
        shares = self._rulebook.shares
        return (
            100 * money.ONE
            if shares
            else money.step_up(max(instrument.min_quantity, 20 * instrument.lot), instrument.lot)
        )

    def worth(self, instrument: Instrument) -> int:
        """Of a usual order, in the settlement asset."""
        return instrument.notional(self.usual(instrument), self.prices[instrument.base]) // (money.ONE * money.ONE) + 1

    def open_accounts(self) -> None:
        random, call = self._random, self._venue.call
        margined = self.risk.margin is not None
        for asset in dict.fromkeys(each.settlement_asset for each in self.instruments):
            own = [each for each in self.instruments if each.settlement_asset == asset]
            worth = max(map(self.worth, own))
            self.accounts[asset] = names = [f"{asset}{number}" for number in range(_ACCOUNTS)]
            for number, name in enumerate(names):
                kind = accounts_pb2.ACCOUNT_TYPE_CORPORATE if number % 3 == 0 else accounts_pb2.ACCOUNT_TYPE_INDIVIDUAL
                call(
                    accounts_pb2.OpenAccountRequest(
                        account=name, member=f"member{min(number, _ACCOUNTS - 2)}", type=kind, margin_currency=asset
                    )
                )
                thin = Fraction(random.randrange(1, 30), 40 if self._rulebook.tiered_margin else 5)
                wealth = _MAKER_WEALTH if number < MAKERS else thin
                call(accounts_pb2.DepositRequest(account=name, asset=asset, amount=money.text(int(worth * wealth) + 1)))
                for each in own:
                    if each.base != asset and (each.kind == "spot" or (margined and random.random() < 0.2)):
                        call(
                            accounts_pb2.DepositRequest(
                                account=name, asset=each.base, amount=money.text(int(self.usual(each) * wealth) + 1)
                            )
                        )
                    if self._rulebook.waterfall and random.random() < 0.15:
                        call(
                            margin_pb2.SetAssignmentRequest(
                                account=name, symbol=each.symbol, quantity=money.text(self.usual(each) * 3)
                            )
                        )
            if self._rulebook.waterfall and random.random() < 0.7:
                call(
                    accounts_pb2.DepositRequest(
                        account=self._rulebook.waterfall.pool, asset=asset, amount=money.text(worth * 5)
                    )
                )
        if self._rulebook.flat_margin:
            call(margin_pb2.SetCorporateLeverageRequest(leverage=random.choice(("3", "10", "25"))))
