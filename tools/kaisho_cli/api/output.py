"""Any response as tables for people, JSON for scripts or CSV for spreadsheets."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import tzinfo
from typing import Any, Final

from google.protobuf.json_format import MessageToDict

from kaisho_cli.api.values import label, text_of
from kaisho_cli.terminal import safe, table
from kaisho_domain.fields import is_map
from kaisho_files.sheets import STANDARD_OUTPUT, write_sheet

# Too long or too repetitive for a table. JSON has them.
_LEFT_OUT: Final = ("kaisho.v1.Order.terms", "kaisho.v1.GetVenueResponse.rulebook")
# Lists that would make a row many screens wide. JSON and CSV have them.
_TOO_WIDE: Final = ("kaisho.v1.Order.fills", "kaisho.v1.Alert.evidence")
_NOT_CONTENT: Final = ("refusal", "next_page_token")
_BLANK: Final = ("", "0", "0s", "false")


def as_json(message: Any, indent: int | None = 2) -> str:
    """Protobuf's own JSON mapping, with the protos' field names."""
    fields = MessageToDict(message, preserving_proto_field_name=True, always_print_fields_with_no_presence=True)
    text = json.dumps(fields, indent=indent, ensure_ascii=False)
    # JSON itself escapes only the first 32 characters, and a terminal acts on others.
    return re.sub("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]", lambda found: f"\\u{ord(found[0]):04x}", text)


def list_field(response: Any) -> Any:
    """The field that makes a kind of response a list, if it is one."""
    lists = [field for field in response.fields if _is_list(field)]
    return lists[0] if lists and (len(lists) == 1 or "next_page_token" in response.fields_by_name) else None


def as_csv(path: str, kind: Any, items: Iterable[Any], zone: tzinfo) -> None:
    columns = _columns(kind)
    spell: Callable[[str], str] = safe if path == STANDARD_OUTPUT and sys.stdout.isatty() else str
    header = [_heading(column) for column in columns]
    if kind.full_name == "kaisho.v1.Obligation":
        header.insert(header.index("shares"), "symbol")
        rows = (row for item in items for row in _obligation_rows(item, columns, zone))
    else:
        rows = ({_heading(column): _cell(item, column, zone) for column in columns} for item in items)
    write_sheet(path, header, ([spell(row.get(name, "")) for name in header] for row in rows))


def _obligation_rows(obligation: Any, columns: list[tuple[Any, ...]], zone: tzinfo) -> Iterator[dict[str, str]]:
    """Cash, then a row for each issue: thousands would overflow a cell, and could not be summed there."""
    shared = {_heading(each): _cell(obligation, each, zone) for each in columns if not is_map(each[-1])}
    yield shared
    for symbol in sorted(obligation.shares):
        yield shared | {"cash": "", "symbol": symbol, "shares": obligation.shares[symbol]}


def as_tables(response: Any, zone: tzinfo) -> str:
    """Plain fields first, then a table for each list."""
    blocks = []
    content = _content(response.DESCRIPTOR)
    waiting = [("", response)]
    for title, message in waiting:
        pairs = []
        lists = []
        for field in _content(message.DESCRIPTOR):
            if _is_list(field):
                lists.append(field)
            elif field.message_type is not None and not is_map(field):
                if message.HasField(field.name):
                    waiting.append((label(field.name) if len(content) > 1 else "", getattr(message, field.name)))
            elif field.is_repeated and not is_map(field) and field.type == field.TYPE_STRING:
                names = [label(field.name)] + [""] * len(getattr(message, field.name))
                pairs += list(zip(names, getattr(message, field.name), strict=False))
            elif (text := text_of(message, field, zone)) and (text != "false" or _is_verdict(message, field)):
                pairs.append((label(field.name), text))
        if pairs:
            blocks.append((f"{title}:\n" if title else "") + table(pairs, align_numbers=False))
        for field in lists:
            if items := getattr(message, field.name):
                heading = f"{label(field.name)}:\n" if len(_content(message.DESCRIPTOR)) > 1 else ""
                blocks.append(heading + rows_table(field.message_type, items, zone))
            elif len(content) == 1 and message is response:
                blocks.append(f"No {label(field.name).replace('_', ' ')}.")
    return "\n\n".join(blocks)


def rows_table(kind: Any, items: Sequence[Any], zone: tzinfo) -> str:
    """A column with nothing in it is left out, and so is one that is too wide."""
    columns = {
        _heading(column): [_cell(item, column, zone) for item in items]
        for column in _columns(kind)
        if column[-1].full_name not in _TOO_WIDE
    }
    kept = {name: cells for name, cells in columns.items() if any(cell not in _BLANK for cell in cells)} or columns
    return table(list(zip(*kept.values(), strict=True)), [name.upper() for name in kept])


def _is_verdict(message: Any, field: Any) -> bool:
    """A response that leads with a yes or no is about that, so its "no" is worth showing."""
    return bool(field.has_presence or field == _content(message.DESCRIPTOR)[0])


def _is_list(field: Any) -> bool:
    return field.is_repeated and field.message_type is not None and not is_map(field)


def _content(kind: Any) -> list[Any]:
    outer = kind.name.endswith("Response")
    return [
        each for each in kind.fields if each.full_name not in _LEFT_OUT and not (outer and each.name in _NOT_CONTENT)
    ]


def _columns(kind: Any) -> list[tuple[Any, ...]]:
    columns: list[tuple[Any, ...]] = []
    for field in _content(kind):
        if field.message_type is not None and not field.is_repeated:
            columns += [(field, inner) for inner in _content(field.message_type)]
        else:
            columns.append((field,))
    return columns


def _heading(column: tuple[Any, ...]) -> str:
    return "_".join(label(field.name) for field in column)


def _cell(item: Any, column: tuple[Any, ...], zone: tzinfo) -> str:
    if len(column) == 1:
        return text_of(item, column[0], zone)
    return text_of(getattr(item, column[0].name), column[1], zone) if item.HasField(column[0].name) else ""
