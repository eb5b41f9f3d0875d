"""Order records, with the fields of RTS 24 that the venue holds."""

from contextlib import aclosing

from kaisho.v1.records_pb2 import ListOrderRecordsRequest, OrderRecord
from kaisho_domain import money
from kaisho_domain.instruments import BUY
from kaisho_domain.orders import Terms
from kaisho_rulebook.rulebook import Rulebook
from kaisho_surveillance.records.paging import Logs, Reading
from kaisho_surveillance.records.register import Line, Register, Ticket, executor, stamp, transaction_id
from kaisho_surveillance.tape import is_members_doing, may_rest


async def read(logs: Logs, request: ListOrderRecordsRequest) -> Reading:
    register = Register(request.filter)
    async with aclosing(register.lines(logs)) as batches:
        async for lines in batches:
            yield [
                _record(register, line) for line in lines if line.report.order_id and register.is_wanted(line.report)
            ]


def _record(register: Register, line: Line) -> OrderRecord:
    report, fill, instrument = line.report, line.report.fill, register.instruments.get(line.report.symbol)
    status = {"open": "ACTI", "waiting": "INAC"}.get(report.status, "")
    record = OrderRecord(
        submitting_entity=register.entity(report.account),
        client=register.client(line),
        execution_within_firm=executor(line),
        trading_capacity=register.capacity(line),
        date_and_time=stamp(line.time_ns),
        priority_time_stamp=stamp(line.priority_ns),
        sequence_number=line.sequence,
        segment_mic=register.rulebook.records.mic,
        order_book_code=report.symbol,
        order_id=report.order_id,
        event=_event(line, register.rulebook),
        limit_price=money.optional_text(report.price),
        price_currency=instrument.quote if instrument else "",
        price_notation="MONE",
        buy_sell_indicator="BUYI" if report.side == BUY else "SELL",
        order_status=status,
        quantity_notation="UNIT",
        remaining_quantity=money.text(report.quantity - report.filled if status else 0),
        displayed_quantity="0",
        transaction_id=transaction_id(report),
        member=register.member(report.account),
        account=report.account,
        client_order_id=report.client_order_id,
        rule=report.rule,
        reason=report.reason,
    )
    if fill:
        record.transaction_price, record.traded_quantity = money.text(fill.price), money.text(fill.quantity)
    if fill and fill.kind == "continuous" and report.kind == "fill":
        record.passive_or_aggressive = "PASV" if fill.maker else "AGRE"
    if line.ticket:
        _add_terms(record, line.ticket, register.rulebook)
    return record


def _add_terms(record: OrderRecord, ticket: Ticket, rulebook: Rulebook) -> None:
    terms = ticket.received.terms
    record.date_of_receipt = stamp(ticket.received_ns)[:10]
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


def _event(line: Line, rulebook: Rulebook) -> str:
    report = line.report
    if report.kind == "fill":
        return "FILL" if report.status == "filled" else "PARF"
    if report.kind == "amended":
        return "REME" if is_members_doing(report, rulebook) else "REMA"
    if report.kind == "ended" and report.status == "cancelled":
        return "CAME" if is_members_doing(report, rulebook) else "CAMO"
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
