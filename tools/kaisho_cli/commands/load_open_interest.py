"""Report a member's margin open interest from a CSV or Excel file: all of it, or none.

The file needs a `symbol` column, and any of standardized_long, standardized_short, negotiable_long and
negotiable_short, in shares, or their Japanese headings.
"""

import argparse

from kaisho.v1.equities_pb2 import ReportOpenInterestRequest
from kaisho_cli import connection, share_files
from kaisho_files import tables


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("member", metavar="MEMBER")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--complete", action="store_true", help="the member has none in any issue that is left out")
    tables.add_arguments(parser)
    connection.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    reports = share_files.read_open_interest(arguments)
    request = ReportOpenInterestRequest(
        member=arguments.member, issues=[report for report, _ in reports], complete=arguments.complete
    )
    with connection.connect(arguments) as client:
        share_files.send(client, request, [rows for _, rows in reports])
    print(f"Issues reported: {len(reports):,}.")
    return 0
