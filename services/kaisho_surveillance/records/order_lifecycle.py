"""Every event of one order, from its receipt to its end."""

from contextlib import aclosing

from kaisho.v1.records_pb2 import ListOrderEventsRequest, OrderEvent
from kaisho_domain import money, wire
from kaisho_domain.events.risk import OrderReceived, Report
from kaisho_domain.refusals import Malformed, Unknown, shown
from kaisho_runtime.service import Past
from kaisho_surveillance.records.audit_recorder import client_order_tag, order_tag
from kaisho_surveillance.records.paging import Reading


async def read(past: Past, request: ListOrderEventsRequest) -> Reading:
    name = (request.account, request.client_order_id)
    if any(name) if request.order_id else not all(name):
        raise Malformed("Name the order by its id, or else by its account and client order id.")
    # An account may use a client order id again once the venue has forgotten it, so there may be several.
    ids = {request.order_id} - {0}
    if not ids:
        async with aclosing(past.records("risk", None, [client_order_tag(*name)])) as records:
            async for logged in records:
                received = logged.events((OrderReceived,))
                ids |= {each.order_id for each in received if (each.account, each.terms.client_order_id) == name}
                yield ()
    found = False
    if ids:
        async with aclosing(past.records("risk", None, [order_tag(each) for each in ids])) as records:
            async for logged in records:
                time_ns = logged.time_ns
                events = [_received(each, time_ns) for each in logged.events((OrderReceived,)) if each.order_id in ids]
                events += [_reported(each, time_ns) for each in logged.events((Report,)) if each.order_id in ids]
                found |= bool(events)
                yield events
    if not found:
        named = request.order_id or f"{shown(request.client_order_id)} of account {shown(request.account)}"
        raise Unknown(f"There was never an order {named}.")


def _received(received: OrderReceived, time_ns: int) -> OrderEvent:
    terms = received.terms
    return OrderEvent(
        time_ns=time_ns,
        event="received",
        order_id=received.order_id,
        account=received.account,
        symbol=terms.symbol,
        side=wire.SIDE[terms.side],
        price=money.optional_text(terms.price),
        quantity=money.text(terms.quantity),
        key_id=received.actor,
    )


def _reported(report: Report, time_ns: int) -> OrderEvent:
    event = OrderEvent(
        time_ns=time_ns,
        event=report.kind,
        order_id=report.order_id,
        account=report.account,
        symbol=report.symbol,
        side=wire.SIDE[report.side],
        status=wire.ORDER_STATUS.number[report.status],
        price=money.optional_text(report.price),
        quantity=money.text(report.quantity),
        filled=money.text(report.filled),
        rule=report.rule,
        reason=report.reason,
    )
    if report.fill is not None:
        wire.put_fill(report.fill, event.fill)
    return event
