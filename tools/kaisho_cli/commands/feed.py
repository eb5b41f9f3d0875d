"""Print the public feed's messages as they arrive, one line of JSON each.

It needs no API key. A missed message is reported on standard error.
"""

import argparse
import asyncio
import json
import sys

from google.protobuf.json_format import MessageToDict

from kaisho.feed import CHANNELS, Feed, subject
from kaisho_cli import connection
from kaisho_domain.refusals import Malformed, checked_name, shown


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("channel", nargs="?", default="all", help=f"One of {', '.join(CHANNELS)}; or all, the default.")
    parser.add_argument("symbol", nargs="?", default="", help="One instrument; by default, every one.")
    parser.add_argument("--limit", type=int, metavar="COUNT", help="Stop after this many messages.")
    parser.add_argument("--nats-url", metavar="URL", help="The venue's public NATS login ($KAISHO_NATS_URL).")
    parser.add_argument("--data", metavar="DIR", help="Or a local venue's folder ($KAISHO_DATA, or ./kaisho-data).")


def run(arguments: argparse.Namespace) -> int:
    channel = "" if arguments.channel == "all" else arguments.channel
    if channel and channel not in CHANNELS:
        raise Malformed(f"There is no channel {shown(channel)}; there are all, {', '.join(CHANNELS)}.")
    if arguments.limit is not None and arguments.limit < 1:
        raise Malformed(f"--limit must be at least 1, not {arguments.limit}.")
    symbol = arguments.symbol and checked_name(arguments.symbol, "symbol")
    asyncio.run(_print(connection.nats_url(arguments), channel, symbol, arguments.limit))
    return 0


async def _print(nats_url: str, channel: str, symbol: str, limit: int | None) -> None:
    latest: dict[str, int] = {}
    printed = 0
    async with Feed(nats_url) as feed, feed.subscribe(channel, symbol) as messages:
        print(f"Listening to {subject(channel, symbol)}", file=sys.stderr, flush=True)
        async for where, message in messages:
            if sequence := getattr(message, "sequence", 0):
                if (missed := sequence - latest.get(where, sequence - 1) - 1) > 0:
                    print(f"Missed {missed} on {where}.", file=sys.stderr)
                latest[where] = sequence
            print(
                json.dumps({"subject": where, **MessageToDict(message, preserving_proto_field_name=True)}), flush=True
            )
            printed += 1
            if printed == limit:
                return
