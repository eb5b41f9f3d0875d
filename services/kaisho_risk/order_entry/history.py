"""Finished orders, fills and notices, as rows of history."""

from collections.abc import Callable, Iterator
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.v1 import accounts_pb2, trading_pb2
from kaisho.v1.orders_pb2 import ExecutionReport, Order
from kaisho_domain import wire
from kaisho_domain.events.risk import Notice, Report
from kaisho_risk.order_entry.messages import order_message
from kaisho_risk.orders.registry import OrderFinished
from kaisho_runtime.history import Row, Span, Table, account_span, span_of
from kaisho_runtime.logged import Logged

ORDERS: Final = Table(
    "orders",
    Order,
    by=("account",),
    time="time_ns",
    filters=("symbol",),
    decimals="price quantity filled fee trigger stop take_profit trail twap_amount trail_percent take_profit_percent"
    " stop_loss_percent amended_trail amended_trail_percent",
)
FILLS: Final = Table(
    "fills", ExecutionReport, by=("account",), time="time_ns", filters=("symbol",), decimals="price quantity filled fee"
)
NOTICES: Final = Table("notices", accounts_pb2.Notice, by=("account",), time="time_ns", filters=("symbol",))
TABLES: Final = (ORDERS, FILLS, NOTICES)
HISTORIES: Final[dict[type[Message], Callable[[Any], Span]]] = {
    trading_pb2.ListOrderHistoryRequest: lambda request: account_span(ORDERS, request),
    trading_pb2.ListFillsRequest: lambda request: account_span(FILLS, request),
    accounts_pb2.ListNoticesRequest: lambda request: span_of(NOTICES, request, request.account),
}


def rows(logged: Logged) -> Iterator[Row]:
    for sequence, event in logged.numbered((Report, OrderFinished, Notice)):
        if isinstance(event, Report):
            if event.fill is not None:
                fill = wire.report_message(event, sequence, logged.time_ns)
                yield Row(FILLS, (event.account,), sequence, fill)
        elif isinstance(event, OrderFinished):
            yield Row(ORDERS, (event.order.account,), sequence, order_message(event.order))
        else:
            yield Row(NOTICES, (event.account,), sequence, wire.notice_message(event, sequence, logged.time_ns))
