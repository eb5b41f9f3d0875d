"""The settlement service."""

from functools import partial

from kaisho.v1 import custody_pb2, ledger_pb2, transfers_pb2
from kaisho_runtime.core import Core
from kaisho_runtime.history import account_span, span_of
from kaisho_runtime.service import Host, Service
from kaisho_settlement.audit import Audit
from kaisho_settlement.breaks import BREAKS, Breaks, break_rows, break_span
from kaisho_settlement.custody.amounts import Amounts
from kaisho_settlement.custody.instructions import Instructions
from kaisho_settlement.custody.reconciliation import CustodyReconciliation
from kaisho_settlement.custody.records import CUSTODY_INSTRUCTIONS, SETTLEMENT_AMOUNTS, custody_rows
from kaisho_settlement.funding_check import FundingCheck
from kaisho_settlement.invoices import Invoices
from kaisho_settlement.ledger import LEDGER_LINES, Ledger, line_rows, line_span
from kaisho_settlement.obligations import Obligations
from kaisho_settlement.positions import Positions
from kaisho_settlement.reference_data import ReferenceData
from kaisho_settlement.trades import Trades
from kaisho_settlement.withdrawals import WITHDRAWALS, Withdrawals, withdrawal_rows


def install(core: Core) -> None:
    rulebook = core.rulebook
    breaks = Breaks(core)
    reference_data = ReferenceData(core)
    ledger = Ledger(core, breaks)
    trades = Trades(core, reference_data, breaks)
    positions = Positions(core, reference_data, trades, breaks)
    Audit(core, ledger, positions, breaks)
    Withdrawals(core, breaks)
    if rulebook.funding:
        FundingCheck(core, rulebook.funding.every, trades, positions, breaks)
    if rulebook.netting:
        Obligations(core, rulebook.netting, reference_data, trades)
    if rulebook.invoicing:
        Invoices(core, rulebook.invoicing, reference_data, trades)
    if rulebook.custody:
        instructions = Instructions(core, rulebook.custody)
        Amounts(core, rulebook.custody, reference_data, ledger, instructions)
        CustodyReconciliation(core, rulebook.custody, instructions, breaks)


async def _send_instructions(host: Host) -> None:
    # The simulator runs no background tasks, and need not load gRPC's server side for this one.
    from kaisho_settlement.custody.custodian_client import send_instructions

    await send_instructions(host)


SERVICE = Service(
    "settlement",
    follows=("risk", "matching"),
    install=install,
    tasks=("settlement_date", "invoice", "custody_retry", "custody_window", "check_trades", "check_withdrawals"),
    tables=(LEDGER_LINES, BREAKS, WITHDRAWALS, SETTLEMENT_AMOUNTS, CUSTODY_INSTRUCTIONS),
    projections=(line_rows, break_rows, custody_rows, withdrawal_rows),
    histories={
        ledger_pb2.ListLedgerLinesRequest: line_span,
        ledger_pb2.ListBreaksRequest: break_span,
        transfers_pb2.ListWithdrawalsRequest: partial(account_span, WITHDRAWALS),
        custody_pb2.ListSettlementAmountsRequest: partial(account_span, SETTLEMENT_AMOUNTS),
        custody_pb2.ListCustodyInstructionsRequest: partial(span_of, CUSTODY_INSTRUCTIONS),
    },
    outlets=(_send_instructions,),
)
