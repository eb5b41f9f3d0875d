"""Which venue a command talks to, and with which key."""

import argparse
import os

from kaisho import Client
from kaisho_domain.refusals import Malformed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--address", default=os.environ.get("KAISHO_ADDRESS"))
    parser.add_argument("--key", default=os.environ.get("KAISHO_KEY"))


def connect(arguments: argparse.Namespace) -> Client:
    if not arguments.address or not arguments.key:
        raise Malformed("Give --address and --key.")
    return Client(arguments.address, arguments.key)
