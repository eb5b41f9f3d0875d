"""What callers read: an instrument's prices now, and its past funding rates."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Final

from kaisho.v1 import prices_pb2
from kaisho_domain import money
from kaisho_domain.events.funding import FundingFixed
from kaisho_domain.refusals import Unknown, shown
from kaisho_funding.contracts import ContractRegistry
from kaisho_funding.options import OptionMarks
from kaisho_funding.rates import FundingRates
from kaisho_runtime.history import Row, Span, Table, span_of
from kaisho_runtime.logged import Logged


def prices_of(
    symbol: str, registry: ContractRegistry, rates: FundingRates, options: OptionMarks | None
) -> prices_pb2.GetPricesResponse:
    contract = registry.contracts.get(symbol) or registry.delisted.get(symbol)
    if contract is None:
        if symbol not in registry.indices:
            raise Unknown(f"{shown(symbol)} is neither an instrument nor an asset with an index.")
        return prices_pb2.GetPricesResponse(index=money.text(registry.indices[symbol]))
    funded, is_option = rates.funded.get(symbol), contract.instrument.kind == "option"
    return prices_pb2.GetPricesResponse(
        index=money.optional_text(contract.index),
        mark=money.optional_text(contract.mark or (contract.quote.last if is_option else 0)),
        funding_rate=_rate_text(funded.rate if funded else None),
        next_funding_rate=_rate_text(rates.estimate(symbol)),
        next_fixing_time_ns=funded.premiums.end_ns if funded else 0,
        impact_bid=money.optional_text(round(contract.quote.impact_bid or 0)),
        impact_ask=money.optional_text(round(contract.quote.impact_ask or 0)),
        volatility=_rate_text(options.volatility(contract.instrument) if options and is_option else None),
        reference_rate=money.optional_text(contract.reference_rate),
        final_price="" if contract.final_price is None else money.text(contract.final_price),
    )


FUNDING_RATES: Final = Table(
    "funding_rates",
    prices_pb2.FundingRate,
    by=("symbol",),
    time="time_ns",
    decimals="price",
    rates="rate",
    former_name="rates",
)


def funding_rows(logged: Logged) -> Iterator[Row]:
    for sequence, fixed in logged.numbered((FundingFixed,)):
        rate = prices_pb2.FundingRate(
            symbol=fixed.symbol,
            time_ns=logged.time_ns,
            rate=money.rate_text(fixed.rate),
            price=money.text(fixed.price),
            due_time_ns=fixed.due_ns,
            rule=fixed.rule,
        )
        yield Row(FUNDING_RATES, (fixed.symbol,), sequence, rate)


def funding_span(request: prices_pb2.ListFundingRatesRequest) -> Span:
    return span_of(FUNDING_RATES, request, request.symbol)._replace(newest_first=True)


def no_funding_rates(symbol: str, registry: ContractRegistry) -> prices_pb2.ListFundingRatesResponse:
    """The answer where history has no rows."""
    if symbol not in registry.contracts and symbol not in registry.delisted:
        raise Unknown(f"There is no instrument {shown(symbol)}.")
    return prices_pb2.ListFundingRatesResponse()


def _rate_text(rate: Fraction | None) -> str:
    return "" if rate is None else money.rate_text(rate)
