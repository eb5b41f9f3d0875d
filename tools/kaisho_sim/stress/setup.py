"""Before the first trade: what is traded, and who is there, as the rulebook allows."""

from collections.abc import Sequence
from fractions import Fraction

from kaisho.v1 import margin_pb2, operator_pb2
from kaisho_domain import money, times
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Malformed, shown
from kaisho_rulebook.rulebook import Rulebook
from kaisho_sim.stress.client import StressClient, funds_worth, quantity_worth
from kaisho_sim.stress.settings import TIERED_LEVERAGE, Settings
from kaisho_sim.stress.traders import Traders


def choose_instruments(
    client: StressClient, rules: Rulebook, settings: Settings, price: int, end_ns: int
) -> list[Instrument]:
    if not client.instruments and not settings.symbols:
        _list_one(client, rules, price)
    usable = {
        symbol: each
        for symbol, each in client.instruments.items()
        if each.kind != "option" and each.quote == rules.currency and not 0 < each.expiry_ns <= end_ns
    }
    wanted = f"a future, perpetual or spot pair that is quoted in {rules.currency} and trades to the end of the file"
    for symbol in settings.symbols or ():
        if symbol not in usable:
            raise Malformed(f"{shown(symbol)} is not {wanted}. Some that are: {', '.join(list(usable)[:8]) or 'none'}.")
    if not usable:
        raise Malformed(f"At {times.instant_text(client.venue.now_ns)} the venue does not list {wanted}.")
    chosen = [usable[symbol] for symbol in settings.symbols] or _default_instruments(list(usable.values()))
    if len({each.base for each in chosen}) > 1:
        raise Malformed("The instruments must all be on one asset, since the file has the prices of only one.")
    for each in chosen:
        if price < 100 * each.tick:
            raise Malformed(
                f"The first price, {money.text(price)} {rules.currency}, is under 100 ticks of {each.symbol} "
                f"({money.text(each.tick)}). Choose another instrument with --symbol, or give --scale."
            )
    return chosen


def _default_instruments(usable: list[Instrument]) -> list[Instrument]:
    derivatives = [each for each in usable if each.kind != "spot"]
    perpetuals = [each for each in derivatives if not each.expiry_ns]
    return [each for each in perpetuals if each.base == perpetuals[0].base] or (derivatives or usable)[:1]


def _list_one(client: StressClient, rules: Rulebook, price: int) -> None:
    """For a venue that lists nothing by itself: five or six digits of price, and a lot worth up to one of its money."""
    digits = len(str(price))
    products = sorted(rules.products.items(), key=lambda each: (each[1].kind == "option", each[1].kind == "spot"))
    name, product = products[0]
    lot = money.ONE if product.kind == "inverse" else 10 ** max(0, 16 - digits)
    client.require(
        operator_pb2.AddInstrumentRequest(
            symbol="STRESS",
            product=name,
            base=product.base or "ASSET",
            quote=rules.currency,
            tick=money.text(product.tick or 10 ** max(0, digits - 6)),
            lot=money.text(product.lot or lot),
        )
    )


def open_traders(
    client: StressClient,
    rules: Rulebook,
    instruments: Sequence[Instrument],
    trader_groups: Sequence[Traders],
    settings: Settings,
) -> Fraction:
    """Traders are assigned to the instruments in turn. Returns the most leverage that any may take."""
    flat = rules.flat_margin
    limits = [_most_leverage(rules, instrument, settings) for instrument in instruments]
    corporate = flat is not None and max(limits) > flat.max_leverage
    if corporate:
        client.require(margin_pb2.SetCorporateLeverageRequest(leverage=money.rate_text(max(limits))))
    for number in range(settings.accounts):
        account, turn = f"trader-{number}", number % len(instruments)
        client.open(account, instruments[turn], corporate)
        if flat and not corporate and instruments[turn].kind != "spot" and limits[turn] != flat.leverage:
            leverage = money.rate_text(max(limits[turn], flat.min_leverage))
            client.require(margin_pb2.SetLeverageRequest(account=account, leverage=leverage))
        trader_groups[turn].add(account, limits[turn])
    return max(limits)


def _most_leverage(rules: Rulebook, instrument: Instrument, settings: Settings) -> Fraction:
    if instrument.kind == "linear" and rules.flat_margin:
        return settings.leverage or rules.flat_margin.max_leverage
    if (instrument.kind == "linear" or instrument.kind == "inverse") and rules.tiered_margin:
        return min(settings.leverage or TIERED_LEVERAGE, 1 / rules.tiered_margin.tiers[instrument.kind][0].initial)
    return Fraction(1)


def open_backstops(
    client: StressClient, rules: Rulebook, instruments: Sequence[Instrument], settings: Settings, price: int
) -> None:
    """For each instrument, one well-funded member who signs up for assignment."""
    value = client.scaled(settings.assignment)
    for number, instrument in enumerate(instruments):
        quantity = quantity_worth(instrument, value, price)
        if rules.waterfall and rules.waterfall.assignment and instrument.kind != "spot" and quantity:
            account = f"backstop-{number}"
            client.open(account, instrument)
            client.deposit(account, instrument.settlement_asset, funds_worth(instrument, 10 * value, price))
            client.require(
                margin_pb2.SetAssignmentRequest(
                    account=account, symbol=instrument.symbol, quantity=money.text(quantity)
                )
            )


def seed_insurance_fund(client: StressClient, rules: Rulebook, settings: Settings) -> int:
    amount = client.scaled(settings.insurance_fund)
    if rules.waterfall:
        client.deposit(rules.waterfall.pool, rules.currency, amount)
    return amount
