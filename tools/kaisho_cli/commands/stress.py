"""Run a file of candles through a simulated venue, and report its halts, margin calls and liquidations.

It exits with 1 if the books do not balance at the end.
"""

import argparse
import json
import sys
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from kaisho_domain import money
from kaisho_domain.refusals import Malformed
from kaisho_files import tables
from kaisho_rulebook.loading import load
from kaisho_sim.stress.settings import MAX_ACCOUNTS, Settings

_MAX_AMOUNT = 10**9


def _between(low: str, high: int | str) -> Callable[[str], Fraction]:
    def number(text: str) -> Fraction:
        try:
            value = money.parse_rate(text.removesuffix("%"), "number") / (100 if text.endswith("%") else 1)
        except Malformed as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        if not Fraction(low) <= value <= Fraction(high):
            raise argparse.ArgumentTypeError(f"{text} is not from {low} to {high}.")
        return value

    return number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    defaults = Settings()
    parser.add_argument("--venue", required=True, metavar="NAME|FILE", help="a preset, or a rulebook file")
    parser.add_argument("--prices", required=True, metavar="FILE", help="candles: time, open, high, low, close")
    parser.add_argument("--accounts", type=int, default=defaults.accounts, metavar="N", help="traders (%(default)s)")
    parser.add_argument("--seed", type=int, default=defaults.seed, metavar="S", help="the same seed gives the same run")
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of the table")
    parser.add_argument("--html", type=Path, metavar="FILE", help="also write a self-contained page with the chart")
    market = parser.add_argument_group("the market (amounts are in the file's currency)")
    market.add_argument(
        "--symbol", action="append", default=[], help="an instrument to trade; may be repeated (one asset's perpetuals)"
    )
    for flag, kind, default, meaning in (
        ("scale", _between("0.000001", 100_000), None, "one of the file's currency in the venue's (150 for yen, or 1)"),
        ("leverage", _between("1", 1000), None, "the most a trader takes (the venue's; 50 if margin is tiered)"),
        ("long-share", _between("0", 1), defaults.long_share, "the share of new positions that are long"),
        ("spread", _between("0", "0.02"), defaults.spread, "between the makers' best quotes, as a share of the price"),
        ("depth", _between("0", _MAX_AMOUNT), Fraction(defaults.depth, money.ONE), "what makers offer on each side"),
        (
            "pool",
            _between("0", _MAX_AMOUNT),
            Fraction(defaults.insurance_fund, money.ONE),
            "what the liquidity pool starts with",
        ),
        ("assignment", _between("0", _MAX_AMOUNT), Fraction(defaults.assignment, money.ONE), "what a backstop takes"),
    ):
        shown = "" if default is None else f" ({money.rate_text(default)})"
        market.add_argument(f"--{flag}", type=kind, default=default, metavar="X", help=meaning + shown)
    tables.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    # Imported here so that listing the commands does not load every service.
    from kaisho_sim.stress.candles import read_candles
    from kaisho_sim.stress.page import page
    from kaisho_sim.stress.run import run_stress

    settings = _settings(arguments)
    html: Path | None = arguments.html
    if html and (html.is_dir() or not html.parent.is_dir()):
        raise Malformed(f"{html} cannot be written: it is a folder, or its folder does not exist.")
    if html and html.resolve() in (Path(arguments.prices).resolve(), Path(arguments.venue).resolve()):
        raise Malformed(f"{html} is one of the run's inputs; give the page another name.")
    rulebook = load(arguments.venue)
    candles = read_candles(arguments.prices, **tables.options(arguments))
    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("Trading")
        outcome = run_stress(rulebook, candles, settings, lambda done, of: bar.update(task, completed=done, total=of))
    print(json.dumps(outcome.as_json(), ensure_ascii=False) if arguments.json else outcome.as_text())
    if html:
        try:
            html.write_text(page(outcome), encoding="utf-8")
        except OSError as error:
            raise Malformed(f"{html} cannot be written: {error.strerror}.") from None
    return 0 if outcome.balanced else 1


def _settings(arguments: argparse.Namespace) -> Settings:
    if not 1 <= arguments.accounts <= MAX_ACCOUNTS:
        raise Malformed(f"--accounts must be from 1 to {MAX_ACCOUNTS:,}, not {arguments.accounts}.")
    return Settings(
        accounts=arguments.accounts,
        seed=arguments.seed,
        symbols=tuple(dict.fromkeys(arguments.symbol)),
        scale=arguments.scale,
        leverage=arguments.leverage,
        long_share=arguments.long_share,
        depth=int(arguments.depth * money.ONE),
        spread=arguments.spread,
        insurance_fund=int(arguments.pool * money.ONE),
        assignment=int(arguments.assignment * money.ONE),
    )
