"""Watch an instrument's ladder, prices and latest trades, until Ctrl-C.

`kaisho watch reports` follows orders, and `kaisho watch notices` follows margin calls and the like.
"""

import argparse
import sys
import time
from datetime import UTC
from typing import Final

from rich.live import Live
from rich.text import Text

from kaisho import Client
from kaisho.spelling import enum_word
from kaisho.v1.feed_pb2 import PublicTrade
from kaisho.v1.market_data_pb2 import GetBookRequest, GetMarketRequest, ListTradesRequest
from kaisho.v1.types_pb2 import MarketState
from kaisho_cli import connection
from kaisho_cli.api.output import rows_table
from kaisho_cli.api.shortcuts import ladder
from kaisho_cli.terminal import safe
from kaisho_domain.refusals import Malformed

_REFRESH_S: Final = 0.25
_TRADES: Final = 6
_MAX_DEPTH: Final = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("symbol", metavar="SYMBOL")
    parser.add_argument("--depth", type=int, default=6, metavar="LEVELS", help="Levels a side (6).")
    connection.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    if not 0 < arguments.depth <= _MAX_DEPTH:
        raise Malformed(f"--depth must be from 1 to {_MAX_DEPTH}, not {arguments.depth}.")
    shown = ""
    with connection.connect(arguments) as client, Live(auto_refresh=False, redirect_stdout=False) as screen:
        while True:
            picture = _screen_text(client, arguments.symbol, arguments.depth)
            if picture != shown and sys.stdout.isatty():
                screen.update(Text(picture), refresh=True)
            elif picture != shown:
                print(picture, end="\n\n", flush=True)
            shown = picture
            time.sleep(_REFRESH_S)


def _screen_text(client: Client, symbol: str, depth: int) -> str:
    market = client.call(GetMarketRequest(symbol=symbol))
    book = client.call(GetBookRequest(symbol=symbol, depth=depth))
    trades = client.call(ListTradesRequest(symbol=symbol, newest_first=True, page_size=_TRADES)).trades
    figures = {
        "last": market.ticker.last,
        "volume": market.ticker.volume,
        "index": market.prices.index,
        "mark": market.prices.mark,
        "funding": market.prices.funding_rate,
        "indicative": market.status.indicative_price,
        **{f"band {band.rule}": f"{band.low}-{band.high}" for band in market.status.bands},
    }
    state = enum_word(MarketState.DESCRIPTOR, market.status.state)
    heading = "  ".join([symbol, state, *(f"{name} {text}" for name, text in figures.items() if text)])
    tape = rows_table(PublicTrade.DESCRIPTOR, trades, UTC) if trades else ""
    return "\n\n".join(filter(None, (safe(heading), safe(market.status.reason), ladder(book), tape)))
