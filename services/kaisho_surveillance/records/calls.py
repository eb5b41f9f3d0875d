"""The calls that are answered from the logs and the archive."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.v1 import records_pb2 as pb
from kaisho_runtime.service import Host, Past
from kaisho_surveillance.records import exports, order_lifecycle, past_book
from kaisho_surveillance.records.orders import ORDER_RECORDS
from kaisho_surveillance.records.paging import Pager, Reading
from kaisho_surveillance.records.transactions import TRANSACTION_REPORTS

READINGS: Final[Mapping[type[Message], Callable[[Past, Any], Reading]]] = {
    pb.ListOrderEventsRequest: order_lifecycle.read,
    pb.ListPastBookRequest: past_book.read,
    pb.ListOrderRecordsRequest: partial(exports.read, ORDER_RECORDS),
    pb.ListTransactionReportsRequest: partial(exports.read, TRANSACTION_REPORTS),
}


async def serve(host: Host) -> None:
    for kind, read in READINGS.items():
        host.answer(kind, Pager(host.past, read).page)
