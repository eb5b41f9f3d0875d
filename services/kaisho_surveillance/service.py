"""The surveillance service."""

from kaisho.v1.surveillance_pb2 import ListAlertsRequest, ListCaseHistoryRequest
from kaisho_runtime.core import Core
from kaisho_runtime.service import Service
from kaisho_surveillance import alerts, cases, market_makers
from kaisho_surveillance.detectors.circular import CircularTrading
from kaisho_surveillance.detectors.front_running import FrontRunning
from kaisho_surveillance.detectors.ignition import MomentumIgnition
from kaisho_surveillance.detectors.insider import InsiderDealing
from kaisho_surveillance.detectors.marking import Marking
from kaisho_surveillance.detectors.ratios import OrderRatios
from kaisho_surveillance.detectors.sample_marking import SampleMarking
from kaisho_surveillance.detectors.spoofing import Spoofing
from kaisho_surveillance.detectors.stuffing import QuoteStuffing
from kaisho_surveillance.detectors.wash import WashTrades
from kaisho_surveillance.records import calls
from kaisho_surveillance.tape import Tape


def install(core: Core) -> None:
    rulebook, rules, tape = core.rulebook, core.rulebook.surveillance, Tape(core)
    raised = alerts.Alerts(tape, cases.Cases(core))
    WashTrades(tape, raised)
    for table, detector in (
        (rules.circular_trading, CircularTrading),
        (rules.spoofing, Spoofing),
        (rules.quote_stuffing, QuoteStuffing),
        (rules.order_to_trade_ratio, OrderRatios),
        (rules.momentum_ignition, MomentumIgnition),
        (rules.marking, Marking),
        (rules.front_running, FrontRunning),
        (rules.insider_dealing, InsiderDealing),
    ):
        if table.enabled:
            detector(tape, raised)
    if rules.marking.enabled and rulebook.funding and rulebook.funding.sample:
        SampleMarking(tape, raised, rulebook.funding, rulebook.funding.sample)
    market_makers.keep_uptime(tape)
    if rulebook.market_making:
        market_makers.MarketMakers(tape, rulebook.market_making)


SERVICE = Service(
    "surveillance",
    follows=("risk", "matching"),
    install=install,
    projections=(alerts.rows, cases.rows),
    histories={ListAlertsRequest: alerts.span, ListCaseHistoryRequest: cases.span},
    outlets=(calls.serve,),
)
