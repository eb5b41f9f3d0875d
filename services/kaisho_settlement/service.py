"""The settlement service."""

from kaisho.v1 import ledger_pb2
from kaisho_runtime.core import Core
from kaisho_runtime.service import Service
from kaisho_settlement.audit import Audit
from kaisho_settlement.breaks import Breaks, break_rows, break_span
from kaisho_settlement.directory import Directory
from kaisho_settlement.invoices import Invoices
from kaisho_settlement.ledger import Ledger, line_rows, line_span
from kaisho_settlement.obligations import Obligations
from kaisho_settlement.positions import Positions
from kaisho_settlement.trades import Trades


def install(core: Core) -> None:
    rulebook = core.rulebook
    breaks = Breaks(core)
    directory = Directory(core)
    ledger = Ledger(core, breaks)
    trades = Trades(core, directory, breaks)
    Audit(core, ledger, Positions(core, directory, trades, breaks), breaks)
    if rulebook.netting:
        Obligations(core, rulebook.netting, directory, trades)
    if rulebook.invoicing:
        Invoices(core, rulebook.invoicing, directory, trades)


SERVICE = Service(
    "settlement",
    follows=("risk", "matching"),
    install=install,
    projections=(line_rows, break_rows),
    histories={
        ledger_pb2.ListLedgerLinesRequest: line_span,
        ledger_pb2.ListBreaksRequest: break_span,
    },
)
