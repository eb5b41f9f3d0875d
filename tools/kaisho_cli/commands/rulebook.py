"""List, show, start and check rulebooks."""

import argparse
import json
import os
from pathlib import Path

from kaisho_cli.terminal import safe, safe_lines, table
from kaisho_domain.refusals import Malformed, checked_name
from kaisho_rulebook.documents import presets, source
from kaisho_rulebook.loading import from_json, load
from kaisho_rulebook.schema import file_schema

_STARTER = """\
# Whatever this file leaves out is inherited: `kaisho rulebook show {shown}` prints it.
# Tables merge key by key, and `name = false` removes one. `kaisho rulebook check` finds mistakes.
extends = {parent}
name = {name}
title = {name}

# An instrument listed from the start:
# [instruments."ABC/{currency}"]
# product = {product}
# base = "ABC"
# tick = 0.01
# lot = 1
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    verbs = parser.add_subparsers(required=True, metavar="{list,show,new,check,schema}")

    def verb(name: str, action: object, summary: str) -> argparse.ArgumentParser:
        added = verbs.add_parser(name, help=summary, description=summary)
        added.set_defaults(action=action)
        return added

    verb("list", _list, "List the presets.").add_argument("--json", action="store_true")
    show = verb("show", _show, "Print a rulebook, comments and all.")
    show.add_argument("venue", metavar="NAME|FILE")
    show.add_argument("--json", action="store_true", help="As a venue runs it, with what it extends merged in.")
    new = verb("new", _new, "Start a rulebook file of your own.")
    new.add_argument("file", type=Path, metavar="FILE")
    new.add_argument("--extends", default="basic", metavar="NAME|FILE", help="What to start from (basic).")
    verb("check", _check, "Find the mistakes in rulebooks.").add_argument("venues", nargs="+", metavar="NAME|FILE")
    verb("schema", _schema, "Print the JSON Schema of a rulebook file, for editors.")


def run(arguments: argparse.Namespace) -> int:
    arguments.action(arguments)
    return 0


def _list(arguments: argparse.Namespace) -> None:
    books = {name: from_json(load(name)) for name in presets()}
    header = ("name", "title", "currency", "zone", "products")
    rows = [(name, book.title, book.currency, str(book.zone), [*book.products]) for name, book in books.items()]
    if arguments.json:
        print(json.dumps([dict(zip(header, row, strict=True)) for row in rows], indent=2))
    else:
        print(table([[*row[:-1], ", ".join(row[-1])] for row in rows], [each.upper() for each in header]))


def _show(arguments: argparse.Namespace) -> None:
    if arguments.json:
        print(json.dumps(json.loads(load(arguments.venue)), indent=2))
    else:
        print(safe_lines(source(arguments.venue).expandtabs(4).rstrip("\n")))


def _new(arguments: argparse.Namespace) -> None:
    path: Path = arguments.file if arguments.file.suffix else Path(f"{arguments.file}.toml")
    inherited = from_json(load(arguments.extends))
    parent = arguments.extends if arguments.extends in presets() else os.path.relpath(arguments.extends, path.parent)
    quoted = {"parent": parent, "name": checked_name(path.stem, "name"), "product": next(iter(inherited.products))}
    spelled = {key: json.dumps(text, ensure_ascii=False) for key, text in quoted.items()}
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(_STARTER.format(shown=safe(parent), currency=inherited.currency, **spelled))
    except FileExistsError:
        raise Malformed(f"{path} exists already, and was left as it is.") from None
    print(safe(f"Wrote {path}. Run it with `kaisho up --venue {path}`."))


def _check(arguments: argparse.Namespace) -> None:
    mistakes = []
    for venue in arguments.venues:
        try:
            book = from_json(load(venue))
        except Malformed as error:
            mistakes.append(str(error))
        else:
            counts = f"products: {len(book.products)}, instruments: {len(book.instruments)}, series: {len(book.series)}"
            print(safe(f"{venue} is a valid rulebook for {book.name} ({counts})."))
    if mistakes:
        raise Malformed("\n".join(mistakes))


def _schema(arguments: argparse.Namespace) -> None:
    print(json.dumps(file_schema(), indent=2))
