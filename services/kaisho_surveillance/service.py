"""The surveillance service."""

from kaisho.v1.surveillance_pb2 import ListAlertsRequest, ListCaseHistoryRequest
from kaisho_runtime.core import Core
from kaisho_runtime.service import Service
from kaisho_surveillance import alerts, cases
from kaisho_surveillance.detectors.wash import WashTrades
from kaisho_surveillance.tape import Tape


def install(core: Core) -> None:
    tape = Tape(core)
    WashTrades(tape, alerts.Alerts(tape, cases.Cases(core)))


SERVICE = Service(
    "surveillance",
    follows=("risk", "matching"),
    install=install,
    projections=(alerts.rows, cases.rows),
    histories={ListAlertsRequest: alerts.span, ListCaseHistoryRequest: cases.span},
)
