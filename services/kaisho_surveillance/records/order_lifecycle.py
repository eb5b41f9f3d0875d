"""Every event of one order, from its receipt to its end."""

from contextlib import aclosing

from kaisho.v1.records_pb2 import ListOrderEventsRequest, OrderEvent
from kaisho_domain import money, wire
from kaisho_domain.events.risk import OrderReceived, Report
from kaisho_domain.refusals import Malformed, Unknown, shown
from kaisho_surveillance.records.paging import Logs, Reading, from_start


async def read(logs: Logs, request: ListOrderEventsRequest) -> Reading:
    by_name = (request.account, request.client_order_id)
    if any(by_name) if request.order_id else not all(by_name):
        raise Malformed("Name the order by its id, or else by its account and client order id.")
    # An account may use a client order id again once the venue has forgotten it, so there may be several.
    ids: set[int] = set()
    async with aclosing(from_start(logs, "risk")) as records:
        async for logged in records:
            events = []
            for received in logged.events((OrderReceived,)):
                if (
                    received.order_id == request.order_id
                    or (received.account, received.terms.client_order_id) == by_name
                ):
                    ids.add(received.order_id)
                    events.append(_received(received, logged.time_ns))
            if ids:
                reports = logged.events((Report,))
                events += [_reported(report, logged.time_ns) for report in reports if report.order_id in ids]
            yield events
    if not ids:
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
