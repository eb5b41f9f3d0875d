"""List or change issues from CSV or Excel files: all of them, or none.

A file needs a `symbol` column. It may have name, base_price, unit, designated_unit, listed_shares, tick_group,
standardized, loanable, delisting and short_restricted, or their Japanese headings. JPX's list of issues loads as it is.
"""

import argparse

from kaisho.v1.equities_pb2 import LoadIssuesRequest
from kaisho_cli import connection, share_files
from kaisho_files import tables


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a later file adds to, and corrects, an earlier one")
    defaults = parser.add_argument_group("for new issues that the files give none")
    defaults.add_argument("--default-unit", default="100", metavar="SHARES", help="the trading unit (default: 100)")
    defaults.add_argument("--default-base-price", default="", metavar="PRICE", help="(default: orders wait for one)")
    defaults.add_argument("--default-listed-shares", default="", metavar="SHARES", help="(default: no cap on quantity)")
    tables.add_arguments(parser)
    connection.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    issues = share_files.read_issues(arguments)
    request = LoadIssuesRequest(
        issues=[issue for issue, _ in issues],
        default_unit=arguments.default_unit,
        default_base_price=arguments.default_base_price,
        default_listed_shares=arguments.default_listed_shares,
    )
    with connection.connect(arguments) as client:
        loaded = share_files.send(client, request, [rows for _, rows in issues])
    print(f"Issues read: {len(issues):,}. Added: {loaded.added:,}. Changed: {loaded.changed:,}.")
    if loaded.added and (unstated := sum(not issue.unit for issue, _ in issues)):
        print(f"With no trading unit in the files: {unstated:,}. New ones were given {arguments.default_unit}.")
    if loaded.without_base_price:
        print(f"With no base price: {loaded.without_base_price:,}. Their orders are refused until `kaisho load-day`.")
    if loaded.without_listed_shares:
        print(f"With no number of listed shares: {loaded.without_listed_shares:,}. No cap on quantity applies to them.")
    return 0
