"""The surveillance service."""

from kaisho.v1.surveillance_pb2 import ListAlertsRequest, ListCaseHistoryRequest
from kaisho_runtime.core import Core
from kaisho_runtime.service import Service
from kaisho_surveillance import alerts, cases, market_makers
from kaisho_surveillance.detectors.circular import CircularTradingDetector
from kaisho_surveillance.detectors.front_running import FrontRunningDetector
from kaisho_surveillance.detectors.funding_marking import FundingMarkingDetector
from kaisho_surveillance.detectors.ignition import IgnitionDetector
from kaisho_surveillance.detectors.insider import InsiderDealingDetector
from kaisho_surveillance.detectors.marking import MarkingDetector
from kaisho_surveillance.detectors.ratios import OrderRatioDetector
from kaisho_surveillance.detectors.spoofing import SpoofingDetector
from kaisho_surveillance.detectors.stuffing import QuoteStuffingDetector
from kaisho_surveillance.detectors.wash import WashTradeDetector
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.records import calls


def install(core: Core) -> None:
    rulebook, rules, tracker = core.rulebook, core.rulebook.surveillance, OrderTracker(core)
    raised = alerts.Alerts(tracker, cases.Cases(core))
    WashTradeDetector(tracker, raised)
    for table, detector in (
        (rules.circular_trading, CircularTradingDetector),
        (rules.spoofing, SpoofingDetector),
        (rules.quote_stuffing, QuoteStuffingDetector),
        (rules.order_to_trade_ratio, OrderRatioDetector),
        (rules.momentum_ignition, IgnitionDetector),
        (rules.marking, MarkingDetector),
        (rules.front_running, FrontRunningDetector),
        (rules.insider_dealing, InsiderDealingDetector),
    ):
        if table.enabled:
            detector(tracker, raised)
    if rules.marking.enabled and rulebook.funding and rulebook.funding.sample:
        FundingMarkingDetector(tracker, raised, rulebook.funding, rulebook.funding.sample)
    market_makers.keep_uptime(tracker)
    if rulebook.market_making:
        market_makers.MarketMakers(tracker, rulebook.market_making)


SERVICE = Service(
    "surveillance",
    follows=("risk", "matching"),
    install=install,
    projections=(alerts.rows, cases.rows),
    histories={ListAlertsRequest: alerts.span, ListCaseHistoryRequest: cases.span},
    outlets=(calls.serve,),
)
