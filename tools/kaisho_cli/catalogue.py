"""Every command, hand-written or made from the protos, and which one some words ask for.

A module `commands/first_second.py` answers to `first second` and to `first-second`. The longest match wins, and of
two as long, the hand-written one. Nothing is imported until it is needed.
"""

import argparse
import ast
import pkgutil
import sys
from difflib import get_close_matches
from importlib import import_module
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Final, NoReturn

from kaisho_cli import commands
from kaisho_cli.terminal import table
from kaisho_domain.refusals import Malformed, shown

if TYPE_CHECKING:
    from kaisho.routes import Route

_MAX_WORDS: Final = 3


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str | None = None, **options: object) -> None:
        # An abbreviation that works today would stop working when a flag is added.
        settings = {"allow_abbrev": False, "formatter_class": _Formatter, **options}
        super().__init__(prog=prog, description=description, **settings)  # type: ignore[arg-type]

    def error(self, message: str) -> NoReturn:
        raise Malformed(f"{message}\nSee `{self.prog} --help`.")


class _Formatter(argparse.HelpFormatter):
    def _fill_text(self, text: str, width: int, indent: str) -> str:
        """Paragraphs stay apart, and indented ones, which are examples, stay as they are."""
        fill = super()._fill_text
        return "\n\n".join(
            each if each.startswith(" ") else fill(each, width, indent) for each in text.strip("\n").split("\n\n")
        )


def run(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:], "--help"]
    if words == ["--version"]:
        from importlib.metadata import version

        print(f"kaisho {version('kaisho')}")
        return 0
    leading = list(takewhile(lambda word: not word.startswith("-"), words[:_MAX_WORDS]))
    modules = hand_written()
    for length in range(len(leading), 0, -1):
        name, rest = " ".join(words[:length]), words[length:]
        if (module := name.replace(" ", "_").replace("-", "_")) in modules:
            command = import_module(f"{commands.__name__}.{module}")
            parser = Parser(f"kaisho {name}", command.__doc__)
            command.add_arguments(parser)
            return int(command.run(parser.parse_args(rest)))
        if name in generic():
            from kaisho_cli.api.command import Command

            return Command(generic()[name]).run(rest)
    return _list(leading, words)


def hand_written() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(commands.__path__) if not module.name.startswith("_")]


def generic() -> "dict[str, Route]":
    from kaisho.routes import routes

    return {route.call.command: route for route in routes().values() if route.call.command}


def summaries() -> tuple[dict[str, str], dict[str, str]]:
    """A line about each hand-written command, and about each of the API's."""
    from kaisho_cli.api.comments import comment_on

    calls = {name: comment_on(route.method).partition(". ")[0].rstrip(".") + "." for name, route in generic().items()}
    groups = {name.split()[0] for name in calls if " " in name}
    own = {}
    for module in hand_written():
        source = (Path(commands.__path__[0]) / f"{module}.py").read_text(encoding="utf-8")
        name = module.replace("_", "-")
        name = next((f"{each} {name[len(each) + 1 :]}" for each in groups if name.startswith(f"{each}-")), name)
        own[name] = (ast.get_docstring(ast.parse(source)) or "").partition("\n")[0]
    return dict(sorted(own.items())), {name: calls[name] for name in sorted(calls) if name not in own}


def _list(leading: list[str], words: list[str]) -> int:
    """No command matched: list those that the words might have been leading to."""
    own, calls = summaries()
    everything = own | calls
    asked = len(words) == len(leading) or words[len(leading)] in ("-h", "--help")
    if not leading:
        if not asked:
            raise Malformed(f"Put the command before {shown(words[0])}. `kaisho --help` lists the commands.")
        print("Kaisho, an exchange whose rulebook is a file.\n\nusage: kaisho COMMAND [--help]")
        for title, group in (("Tools", own), ("Calls to a running venue", calls)):
            print(f"\n{title}:\n" + table([["", *each] for each in group.items()]))
        return 0
    group = {name: summary for name, summary in everything.items() if name.split()[0] == leading[0]}
    if group and len(leading) == 1:
        listing = table([["", f"kaisho {name}", summary] for name, summary in group.items()])
        helped = asked and len(words) > 1
        print(listing, file=sys.stdout if helped else sys.stderr)
        return 0 if helped else 2
    given = " ".join(leading[:2]) if group else leading[0]
    near = get_close_matches(given, group or {name.split()[0] for name in everything}, 1, 0.6)
    hint = f"Did you mean `kaisho {near[0]}`?" if near else "`kaisho --help` lists the commands."
    raise Malformed(f"There is no command {shown(given)}. {hint}")
