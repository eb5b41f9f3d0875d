"""Finished orders, fills and notices, as rows of history."""

from collections.abc import Callable, Iterator
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.v1 import accounts_pb2, trading_pb2
from kaisho_domain import wire
from kaisho_domain.events.risk import Notice, Report
from kaisho_risk.order_entry.messages import order_message
from kaisho_risk.orders.registry import OrderFinished
from kaisho_runtime.history import Row, Span, account_span
from kaisho_runtime.logged import Logged

HISTORIES: Final[dict[type[Message], Callable[[Any], Span]]] = {
    trading_pb2.ListOrderHistoryRequest: lambda request: account_span("orders", request),
    trading_pb2.ListFillsRequest: lambda request: account_span("fills", request),
    accounts_pb2.ListNoticesRequest: lambda request: Span(
        ("notices", request.account), newest_first=request.newest_first
    ),
}


def rows(logged: Logged) -> Iterator[Row]:
    for sequence, event in logged.numbered((Report, OrderFinished, Notice)):
        if isinstance(event, Report):
            if event.fill is not None:
                fill = wire.report_message(event, sequence, logged.time_ns)
                yield Row(("fills", event.account), sequence, fill, replaces=False)
        elif isinstance(event, OrderFinished):
            yield Row(("orders", event.order.account), sequence, order_message(event.order), replaces=False)
        else:
            yield Row(("notices", event.account), sequence, wire.notice_message(event, sequence, logged.time_ns))
