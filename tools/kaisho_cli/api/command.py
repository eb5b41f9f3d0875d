"""One call of the API as a command."""

import argparse
from collections.abc import Iterator
from datetime import UTC, tzinfo
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from kaisho import Client, Refused
from kaisho.paging import MAX_PAGE_SIZE
from kaisho.routes import Route
from kaisho_cli import connection
from kaisho_cli.api import arguments, output
from kaisho_cli.api.comments import comment_on
from kaisho_cli.api.shortcuts import SHORTCUTS, Shortcut
from kaisho_cli.api.values import line_of
from kaisho_cli.catalogue import Parser
from kaisho_cli.terminal import safe
from kaisho_domain.refusals import shown


class Command:
    def __init__(self, route: Route) -> None:
        self._route = route
        self._shortcut = SHORTCUTS.get(route.call.command, Shortcut())
        self._list = output.list_field(route.method.output_type)
        self._paged = "page_token" in route.method.input_type.fields_by_name
        about = (comment_on(route.method), comment_on(route.method.input_type), f"  {self._shortcut.example}")
        self.parser = Parser(f"kaisho {route.call.command}", "\n\n".join(each for each in about if each.strip()))
        self._add_output_flags()
        connection.add_arguments(self.parser)
        positions = self._shortcut.positions or route.call.arguments
        self._arguments = arguments.add_arguments(self.parser, route, positions)
        placed = (each.spelling for each in self._arguments[: len(positions)])
        self.parser.usage = " ".join(("%(prog)s", *placed, "[options]"))

    def parse(self, words: list[str]) -> tuple[Any, argparse.Namespace]:
        parsed = self.parser.parse_intermixed_args(words) if "--" not in words else self.parser.parse_args(words)
        request = arguments.request_of(self._route, self._arguments, parsed)
        if self._shortcut.complete:
            self._shortcut.complete(request)
        return request, parsed

    def run(self, words: list[str]) -> int:
        request, parsed = self.parse(words)
        with connection.connect(parsed) as client:
            if self._route.method.server_streaming:
                self._follow(client, request, parsed)
                return 0
            responses = self._pages(client, request, parsed.limit) if self._paged else iter([client.call(request)])
            return self._show(responses, parsed)

    def _add_output_flags(self) -> None:
        group = self.parser.add_argument_group("output")
        formats = group.add_mutually_exclusive_group()
        streamed = self._route.method.server_streaming
        self.parser.set_defaults(csv=None, limit=None)
        formats.add_argument("--json", action="store_true", help="JSON, a line each." if streamed else "JSON.")
        if self._list is not None and self._route.read_only and not streamed:
            formats.add_argument("--csv", nargs="?", const="-", metavar="FILE", help="CSV, printed or to a file.")
        if self._paged or streamed:
            group.add_argument("--limit", type=_count, metavar="COUNT", help="Stop after this many.")
        group.add_argument("--time-zone", type=_zone, default=UTC, metavar="ZONE", help="Show times in it, not UTC.")

    def _pages(self, client: Client, request: Any, limit: int | None) -> Iterator[Any]:
        while True:
            request.page_size = MAX_PAGE_SIZE if limit is None else min(limit, MAX_PAGE_SIZE)
            response = client.call(request)
            yield response
            request.page_token = response.next_page_token
            if limit is not None:
                limit -= len(getattr(response, self._list.name))
            if not request.page_token or (limit is not None and limit <= 0):
                return

    def _show(self, responses: Iterator[Any], parsed: argparse.Namespace) -> int:
        if parsed.csv is not None:
            items = (item for response in responses for item in getattr(response, self._list.name))
            output.as_csv(parsed.csv, self._list.message_type, items, parsed.time_zone)
            return 0
        whole = next(responses)
        for response in responses:
            getattr(whole, self._list.name).extend(getattr(response, self._list.name))
            whole.next_page_token = response.next_page_token
        if parsed.json:
            print(output.as_json(whole))
        if hasattr(whole, "refusal") and whole.HasField("refusal"):
            raise Refused(whole.refusal.rule, whole.refusal.reason)
        if not parsed.json:
            show = self._shortcut.show
            nothing = "Nothing to show." if self._route.read_only else "Done."
            print((show(whole) if show else output.as_tables(whole, parsed.time_zone)) or nothing)
        # A script must not take an audit that found breaks for a success.
        return 0 if getattr(whole, "balanced", True) else 1

    def _follow(self, client: Client, request: Any, parsed: argparse.Namespace) -> None:
        with client.stream(request) as responses:
            listed = self._list
            items = (item for each in responses for item in (getattr(each, listed.name) if listed else [each]))
            for item in islice(items, parsed.limit):
                print(output.as_json(item, None) if parsed.json else safe(line_of(item, parsed.time_zone)), flush=True)


def _count(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 16 and int(text)):
        raise argparse.ArgumentTypeError(f"{shown(text)} is not a whole number above 0.")
    return int(text)


def _zone(text: str) -> tzinfo:
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        raise argparse.ArgumentTypeError(f"{shown(text)} is not a time zone such as Asia/Tokyo.") from None
