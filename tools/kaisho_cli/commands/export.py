"""Write order records (RTS 24) or transaction reports (RTS 22) as CSV. It needs a compliance key.

Rows are written as they are read from the venue's logs. A column's number is its field's in the standard. A time with
no offset, or a date, is in the venue's zone.

    kaisho export transactions --since 2026-03-02 --until 2026-03-03 --output monday.csv
"""

import argparse
import sys
from itertools import chain
from typing import Final
from zoneinfo import ZoneInfo

from kaisho import paging
from kaisho.v1 import records_pb2 as pb
from kaisho.v1.venue_pb2 import GetVenueRequest
from kaisho_cli import connection
from kaisho_files import cells, sheets

_REQUESTS: Final = {"orders": pb.ListOrderRecordsRequest, "transactions": pb.ListTransactionReportsRequest}
_FIELDS: Final = {"orders": pb.OrderRecord.DESCRIPTOR.fields, "transactions": pb.TransactionReport.DESCRIPTOR.fields}
# Fields from this number on are Kaisho's own.
_OWN_FIELDS: Final = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("records", choices=list(_REQUESTS), help="What to write.")
    parser.add_argument("--since", metavar="TIME", help="From this time on.")
    parser.add_argument("--until", metavar="TIME", help="Before this time.")
    for name in ("symbol", "member", "account"):
        parser.add_argument(f"--{name}", default="", help=f"Only for this {name}.")
    parser.add_argument("--output", metavar="FILE", help="It appears whole or not at all. By default, standard output.")
    connection.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    fields = _FIELDS[arguments.records]
    header = [f"{each.number:02d}_{each.name}" if each.number < _OWN_FIELDS else each.name for each in fields]
    with connection.connect(arguments) as client:
        zone = ZoneInfo(client.call(GetVenueRequest()).zone)
        wanted = pb.RecordFilter(
            since_time_ns=cells.instant(arguments.since, zone) if arguments.since else 0,
            until_time_ns=cells.instant(arguments.until, zone) if arguments.until else 0,
            symbol=arguments.symbol,
            member=arguments.member,
            account=arguments.account,
        )
        pages = paging.pages(client.call, _REQUESTS[arguments.records](filter=wanted))
        # The first page is asked for at once, so that a refusal comes before any heading.
        records = chain(next(pages), chain.from_iterable(pages))
        rows = ([getattr(record, each.name) for each in fields] for record in records)
        count = sheets.write_sheet(arguments.output, header, rows)
    if arguments.output not in (None, sheets.STANDARD_OUTPUT):
        print(f"Rows written to {arguments.output}: {count:,}.", file=sys.stderr)
    return 0
