"""The funding service: index, marks, funding rates and final prices."""

from kaisho.v1 import prices_pb2
from kaisho_funding.contracts import ContractRegistry
from kaisho_funding.final_prices import FinalPrices
from kaisho_funding.index import Index
from kaisho_funding.marks import Marks
from kaisho_funding.options import OptionMarks
from kaisho_funding.queries import FUNDING_RATES, funding_rows, funding_span, no_funding_rates, prices_of
from kaisho_funding.rates import FundingRates
from kaisho_runtime.core import Core
from kaisho_runtime.service import Service


def install(core: Core) -> None:
    """Each mechanism depends on those before it, and at one instant they act in this order."""
    registry = ContractRegistry(core)
    index = Index(core, registry)
    marks = Marks(core, registry)
    option_rules = core.rulebook.option_mark
    options = OptionMarks(core, registry, index, marks, option_rules) if option_rules else None
    rates = FundingRates(core, registry)
    FinalPrices(core, registry, index)
    core.query(prices_pb2.GetPricesRequest, lambda request: prices_of(request.symbol, registry, rates, options))
    core.query(prices_pb2.ListFundingRatesRequest, lambda request: no_funding_rates(request.symbol, registry))


SERVICE = Service(
    "funding",
    follows=("risk", "matching"),
    install=install,
    tasks=(
        "index",
        "mark",
        "option mark",
        "funding",
        "funding estimate",
        "expiry",
        "publish_marks",
        "publish_option_marks",
    ),
    tables=(FUNDING_RATES,),
    projections=(funding_rows,),
    histories={prices_pb2.ListFundingRatesRequest: funding_span},
)
