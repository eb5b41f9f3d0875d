"""Order records, with the fields of RTS 24 that the venue holds."""

from typing import Final

from kaisho.v1.records_pb2 import OrderRecord
from kaisho_domain import money
from kaisho_domain.instruments import BUY
from kaisho_domain.orders import Terms
from kaisho_rulebook.rulebook import Rulebook
from kaisho_runtime.history import Table
from kaisho_surveillance.order_tracker import is_member_initiated, may_rest
from kaisho_surveillance.records.audit_trail import AuditEntry, AuditTrail, OpenOrder, executor, stamp, transaction_id

ORDER_RECORDS: Final = Table(
    "order_records",
    OrderRecord,
    filters=("order_book_code", "member", "account"),
    decimals="limit_price stop_price transaction_price initial_quantity remaining_quantity displayed_quantity"
    " traded_quantity",
)


def order_records(trail: AuditTrail, entries: list[AuditEntry]) -> list[OrderRecord]:
    return [_record(trail, entry) for entry in entries if entry.report.order_id]


def _record(trail: AuditTrail, entry: AuditEntry) -> OrderRecord:
    report, fill, instrument = entry.report, entry.report.fill, trail.instruments.get(entry.report.symbol)
    status = {"open": "ACTI", "waiting": "INAC"}.get(report.status, "")
    record = OrderRecord(
        submitting_entity=trail.entity(report.account),
        client=trail.client(entry),
        execution_within_firm=executor(entry),
        trading_capacity=trail.capacity(entry),
        date_and_time=stamp(entry.time_ns),
        priority_time_stamp=stamp(entry.priority_ns),
        sequence_number=entry.sequence,
        segment_mic=trail.rulebook.records.mic,
        order_book_code=report.symbol,
        order_id=report.order_id,
        event=_event(entry, trail.rulebook),
        limit_price=money.optional_text(report.price),
        price_currency=instrument.quote if instrument else "",
        price_notation="MONE",
        buy_sell_indicator="BUYI" if report.side == BUY else "SELL",
        order_status=status,
        quantity_notation="UNIT",
        remaining_quantity=money.text(report.quantity - report.filled if status else 0),
        displayed_quantity="0",
        transaction_id=transaction_id(report),
        member=trail.member(report.account),
        account=report.account,
        client_order_id=report.client_order_id,
        rule=report.rule,
        reason=report.reason,
    )
    if fill:
        record.transaction_price, record.traded_quantity = money.text(fill.price), money.text(fill.quantity)
    if fill and fill.kind == "continuous" and report.kind == "fill":
        record.passive_or_aggressive = "PASV" if fill.maker else "AGRE"
    if entry.open_order:
        _add_terms(record, entry.open_order, trail.rulebook)
    return record


def _add_terms(record: OrderRecord, open_order: OpenOrder, rulebook: Rulebook) -> None:
    terms = open_order.received.terms
    record.date_of_receipt = stamp(open_order.received_ns)[:10]
    record.validity_period = _validity(terms, rulebook)
    record.validity_date_and_time = stamp(terms.expiry_ns)
    record.order_type = _order_type(terms)
    record.order_type_classification = "STOP" if terms.has_trigger else "LMTO"
    record.stop_price = money.optional_text(terms.stop or terms.take_profit)
    record.initial_quantity = money.text(terms.quantity)
    record.passive_only = terms.post_only
    if terms.self_trade_prevention:
        record.self_execution_prevention = str(terms.self_trade_prevention != "none").lower()
    if record.order_status == "ACTI" and may_rest(terms):
        record.displayed_quantity = record.remaining_quantity


def _event(entry: AuditEntry, rulebook: Rulebook) -> str:
    report = entry.report
    if report.kind == "fill":
        return "FILL" if report.status == "filled" else "PARF"
    if report.kind == "amended":
        return "REME" if is_member_initiated(report, rulebook) else "REMA"
    if report.kind == "ended" and report.status == "cancelled":
        return "CAME" if is_member_initiated(report, rulebook) else "CAMO"
    if report.kind == "ended":
        return "EXPI" if report.status == "expired" else "REMO"
    return {"accepted": "NEWO", "triggered": "TRIG", "trade_cancelled": "BUST"}[report.kind]


def _validity(terms: Terms, rulebook: Rulebook) -> str:
    if terms.time_in_force in ("ioc", "fok"):
        return terms.time_in_force.upper() + "V"
    if terms.expiry_ns:
        return "GTSV"
    return "DAVY" if rulebook.hours and rulebook.hours.day_orders else "GTCV"


def _order_type(terms: Terms) -> str:
    named = {
        "stop": terms.stop,
        "take_profit": terms.take_profit,
        "trailing_stop": terms.trail or terms.trail_percent,
        "twap": terms.twap_ns,
        "limit": terms.price,
    }
    return next((name for name, given in named.items() if given), "market")
