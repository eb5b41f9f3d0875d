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
from kaisho_surveillance.detectors.prearranged import PrearrangedTradingDetector
from kaisho_surveillance.detectors.pump_and_dump import PumpAndDumpDetector
from kaisho_surveillance.detectors.ratios import OrderRatioDetector
from kaisho_surveillance.detectors.spoofing.across_instruments import CrossInstrumentDetector
from kaisho_surveillance.detectors.spoofing.across_parties import CrossPartyDetector
from kaisho_surveillance.detectors.spoofing.first_release import FirstReleaseSpoofingDetector
from kaisho_surveillance.detectors.spoofing.flipping import FlipDetector
from kaisho_surveillance.detectors.spoofing.repeats import Repeats
from kaisho_surveillance.detectors.spoofing.same_book import SameBookDetector
from kaisho_surveillance.detectors.spoofing.withdrawals import WithdrawalFinder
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
        (rules.spoofing, _install_spoofing if tracker.scored else FirstReleaseSpoofingDetector),
        (rules.quote_stuffing, QuoteStuffingDetector),
        (rules.order_to_trade_ratio, OrderRatioDetector),
        (rules.momentum_ignition, IgnitionDetector),
        (rules.marking, MarkingDetector),
        (rules.front_running, FrontRunningDetector),
        (rules.insider_dealing, InsiderDealingDetector),
    ):
        if table.enabled:
            detector(tracker, raised)
    if tracker.scored and rules.pump_and_dump.enabled:
        PumpAndDumpDetector(tracker, raised)
    if tracker.scored and rules.prearranged_trading.enabled:
        PrearrangedTradingDetector(tracker, raised)
    if rules.marking.enabled and rulebook.funding and rulebook.funding.sample:
        FundingMarkingDetector(tracker, raised, rulebook.funding, rulebook.funding.sample)
    market_makers.keep_uptime(tracker)
    if rulebook.market_making:
        market_makers.MarketMakers(tracker, rulebook.market_making)


def _install_spoofing(tracker: OrderTracker, raised: alerts.Alerts) -> None:
    repeats = Repeats(tracker, raised)
    SameBookDetector(tracker, repeats)
    finder = WithdrawalFinder(tracker)
    FlipDetector(tracker, finder, repeats)
    if tracker.rules.spoofing.across_instruments:
        CrossInstrumentDetector(tracker, finder, repeats)
    if tracker.rules.spoofing.across_parties:
        CrossPartyDetector(tracker, finder, raised)


SERVICE = Service(
    "surveillance",
    follows=("risk", "matching"),
    install=install,
    projections=(alerts.rows, cases.rows),
    histories={ListAlertsRequest: alerts.span, ListCaseHistoryRequest: cases.span},
    outlets=(calls.serve,),
)
