"""The calls that are answered from the logs."""

from collections.abc import Callable, Mapping
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.v1 import records_pb2 as pb
from kaisho_runtime.service import Host
from kaisho_surveillance.records import order_lifecycle, orders, past_book, transactions
from kaisho_surveillance.records.paging import Logs, Pager, Reading

READINGS: Final[Mapping[type[Message], Callable[[Logs, Any], Reading]]] = {
    pb.ListOrderEventsRequest: order_lifecycle.read,
    pb.ListPastBookRequest: past_book.read,
    pb.ListOrderRecordsRequest: orders.read,
    pb.ListTransactionReportsRequest: transactions.read,
}


async def serve(host: Host) -> None:
    for kind, read in READINGS.items():
        host.answer(kind, Pager(host, read).page)
