"""Transaction reports, with the fields of RTS 22 that the venue holds."""

from typing import Final

from kaisho.v1.records_pb2 import TransactionReport
from kaisho_domain import money
from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_runtime.history import Table
from kaisho_surveillance.records.audit_trail import AuditEntry, AuditTrail, executor, stamp, transaction_id

TRANSACTION_REPORTS: Final = Table(
    "transaction_reports",
    TransactionReport,
    filters=("instrument_id", "member", "account"),
    decimals="quantity price price_multiplier strike_price",
)


def transaction_reports(trail: AuditTrail, entries: list[AuditEntry]) -> list[TransactionReport]:
    """`entries` are all those of one record, so that a fill can find its other side."""
    # A contract's final settlement is carried out as a trade, but nobody bought or sold.
    fills = [entry for entry in entries if entry.report.fill and entry.report.fill.kind != "expiry"]
    accounts = {(transaction_id(entry.report), entry.report.side): entry.report.account for entry in fills}
    return [
        _report(trail, entry, accounts.get((transaction_id(entry.report), -entry.report.side), "")) for entry in fills
    ]


def _report(trail: AuditTrail, entry: AuditEntry, other_account: str) -> TransactionReport:
    report, fill, terms, rulebook = entry.report, entry.report.fill, entry.terms, trail.rulebook
    assert fill is not None
    instrument, cancelled = trail.instruments.get(report.symbol), report.kind == "trade_cancelled"
    # Whom a finished order was for is in the first report, which a cancellation names by its reference.
    own = "" if terms is None and report.order_id else trail.client(entry) or trail.entity(report.account)
    parties = {report.side: own, -report.side: trail.entity(other_account)}
    message = TransactionReport(
        report_status="CANC" if cancelled else "NEWT",
        transaction_reference=f"{transaction_id(report)}{'B' if report.side == BUY else 'S'}",
        venue_transaction_id=transaction_id(report),
        executing_entity=trail.entity(report.account),
        submitting_entity=rulebook.records.lei,
        buyer=parties[BUY],
        seller=parties[SELL],
        trading_date_time=stamp(fill.time_ns),
        trading_capacity=trail.capacity(entry),
        quantity=money.text(fill.quantity),
        price=money.text(fill.price),
        price_currency=instrument.quote if instrument else "",
        venue=rulebook.records.mic,
        instrument_id=report.symbol,
        instrument_name=instrument.name if instrument else "",
        execution_within_firm=executor(entry),
        member=trail.member(report.account),
        account=report.account,
        order_id=report.order_id,
        trade_kind=fill.kind,
        report_date_time=stamp(entry.time_ns if cancelled else fill.time_ns),
        reason=report.reason if cancelled else "",
    )
    if instrument and instrument.kind != "spot":
        _add_contract(message, instrument)
    if terms and report.side == SELL and rulebook.shares:
        message.short_selling = "SELL" if not terms.short_sale else "SSEX" if terms.short_exempt else "SESH"
    return message


def _add_contract(message: TransactionReport, instrument: Instrument) -> None:
    message.notional_currency = instrument.quote
    message.price_multiplier = "1"
    message.underlying = instrument.underlying or instrument.base
    message.expiry_date = stamp(instrument.expiry_ns)[:10]
    message.delivery_type = "CASH"
    if instrument.kind == "option":
        message.option_type = "CALL" if instrument.right == "call" else "PUTO"
        message.strike_price, message.strike_currency = money.text(instrument.strike), instrument.quote
        message.exercise_style = "EURO"
