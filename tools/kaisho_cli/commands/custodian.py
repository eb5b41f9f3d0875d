"""Fund the stand-in custodian's accounts, read them, or make it misbehave."""

import argparse
import contextlib
import json
import os
from pathlib import Path
from typing import Any

import grpc

from kaisho.custodian.v1 import stand_in_pb2, stand_in_pb2_grpc
from kaisho_cli.connection import DEFAULT_DATA
from kaisho_domain import times
from kaisho_domain.refusals import Malformed
from kaisho_files.text import FileError, read_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    fund = actions.add_parser("fund", help="add to an account's balance; a negative amount takes from it")
    for name in ("account", "asset", "amount"):
        fund.add_argument(name)
    balances = actions.add_parser("balances", help="list every balance")
    behave = actions.add_parser("behave", help="set its faults; with no flag it is sound again")
    behave.add_argument("--delay", default="0", metavar="DURATION", help="wait this long before acting")
    behave.add_argument("--refuse", action="store_true", help="refuse every instruction")
    behave.add_argument("--repeat", action="store_true", help="give each outcome more than once")
    behave.add_argument("--away", action="store_true", help="answer no call")
    behave.add_argument("--lose-answers", action="store_true", help="act, and then fail to answer")
    for action in (fund, balances, behave):
        where = action.add_mutually_exclusive_group()
        where.add_argument("--data", metavar="DIR", help=f"a local venue's folder ($KAISHO_DATA, or ./{DEFAULT_DATA})")
        where.add_argument(
            "--custodian",
            metavar="HOST:PORT",
            help="its address ($KAISHO_CUSTODIAN); a token comes from $KAISHO_CUSTODIAN_TOKEN",
        )


def run(arguments: argparse.Namespace) -> int:
    address = _address(arguments)
    with grpc.insecure_channel(address, (("grpc.enable_http_proxy", 0),)) as channel:
        try:
            holdings = _call(stand_in_pb2_grpc.StandInServiceStub(channel), arguments)  # type: ignore[no-untyped-call]
        except grpc.RpcError as error:
            if error.code() in (grpc.StatusCode.INVALID_ARGUMENT, grpc.StatusCode.UNAUTHENTICATED):
                raise Malformed(error.details()) from None
            raise Malformed(f"No stand-in custodian answers at {address}.") from None
    for holding in holdings:
        print(holding.account, holding.asset, holding.balance, sep="\t")
    return 0


def _address(arguments: argparse.Namespace) -> str:
    if named := arguments.custodian or (not arguments.data and os.environ.get("KAISHO_CUSTODIAN")):
        return str(named)
    folder = Path(arguments.data or os.environ.get("KAISHO_DATA") or DEFAULT_DATA)
    with contextlib.suppress(FileError, ValueError, KeyError, TypeError, RecursionError):
        if address := json.loads(read_text(folder / "connection.json"))["custodian_address"]:
            return str(address)
    raise Malformed(f"No venue with a stand-in custodian is running in {folder}. Give --data or --custodian.")


def _call(stand_in: Any, arguments: argparse.Namespace) -> list[stand_in_pb2.Holding]:
    token = os.environ.get("KAISHO_CUSTODIAN_TOKEN")
    options = {"timeout": 10, "metadata": (("authorization", f"Bearer {token}"),) if token else ()}
    if arguments.action == "fund":
        request = stand_in_pb2.FundRequest(account=arguments.account, asset=arguments.asset, amount=arguments.amount)
        return [stand_in.Fund(request, **options).holding]
    if arguments.action == "balances":
        return list(stand_in.ListHoldings(stand_in_pb2.ListHoldingsRequest(), **options).holdings)
    faults = {name: getattr(arguments, name) for name in ("refuse", "repeat", "away", "lose_answers")}
    stand_in.Behave(stand_in_pb2.BehaveRequest(delay_ns=times.parse_duration(arguments.delay), **faults), **options)
    return []
