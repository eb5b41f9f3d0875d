"""Load a trading day's base prices and restrictions from a CSV or Excel file: all of them, or none.

The file needs a `symbol` column. It may have base_price, short_restricted, lower_limit, upper_limit, lending_fee and
date, or their Japanese headings. It applies to the session that is running or, after the close, to the next.
"""

import argparse

from kaisho.v1.equities_pb2 import LoadDayRequest
from kaisho_cli import connection, share_files
from kaisho_files import cells, tables


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--date", help="load nothing unless it would apply to this day (default: the file's date)")
    tables.add_arguments(parser)
    connection.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    days, date = share_files.read_day(arguments)
    request = LoadDayRequest(
        issues=[day for day, _ in days], date=cells.day(arguments.date).isoformat() if arguments.date else date
    )
    with connection.connect(arguments) as client:
        loaded = share_files.send(client, request, [rows for _, rows in days])
    print(f"Issues loaded for {loaded.date}: {len(days):,}.")
    if loaded.not_priced:
        print(f"Listed issues with no base price in the file: {loaded.not_priced:,}. Their last one stands.")
    return 0
