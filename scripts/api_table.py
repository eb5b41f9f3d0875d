"""Rewrite the table of calls in docs/api.md from the protos."""

import re
from itertools import groupby
from pathlib import Path
from typing import Final

from kaisho.routes import Route, routes
from kaisho.spelling import enum_word
from kaisho.v1.options_pb2 import Scope

ROOT: Final = Path(__file__).resolve().parent.parent
PAGE: Final = ROOT / "docs" / "api.md"
MARK: Final = "<!-- What follows is written by scripts/api_table.py. -->\n"


def summary(route: Route) -> str:
    """The first sentence of the call's comment."""
    source = (ROOT / "protos" / route.method.containing_service.file.name).read_text(encoding="utf-8")
    comment = re.search(rf"((?:^ *//.*\n)+) *rpc {route.method.name}\(", source, re.MULTILINE)
    assert comment, f"{route.path} has no comment"
    text = " ".join(line.strip().removeprefix("//").strip() for line in comment[1].splitlines())
    return re.split(r"(?<=\.) (?=[A-Z])", text)[0].replace("|", "\\|")


def row(route: Route) -> str:
    kind = "stream" if route.method.server_streaming else "query" if route.read_only else "command"
    scopes = ", ".join(enum_word(Scope.DESCRIPTOR, scope) for scope in route.call.scopes)
    command = f"`{route.call.command}`" if route.call.command else ""
    return f"| `{route.method.name}` | {kind} | {scopes} | {command} | {summary(route)} |\n"


def current_page() -> str:
    page = PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK
    for service, calls in groupby(routes().values(), lambda route: route.method.containing_service):
        page += f"\n### {service.name}\n\n[{service.file.name}](../protos/{service.file.name})\n\n"
        page += "| Call | Kind | Scopes | `kaisho …` | What it does |\n|---|---|---|---|---|\n" + "".join(
            map(row, calls)
        )
    return page


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
