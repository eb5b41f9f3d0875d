"""The files of a share market's morning, as requests. Headings are in English, or as Japanese firms write them."""

import argparse
import re
from collections.abc import Iterator
from typing import Any, Final

from kaisho.v1.equities_pb2 import Issue, IssueDay, MarginOpenInterest
from kaisho_domain.refusals import Malformed, shown
from kaisho_files import cells, tables
from kaisho_files.tables import Column, Row, Table
from kaisho_gateway.limits import MAX_MESSAGE_BYTES

_SYMBOL: Final = Column("symbol", "code", "local code", "ticker", "コード", "銘柄コード", "証券コード")
_BASE_PRICE: Final = Column("base_price", "基準値段", "基準価格", "基準値", required=False)
_RESTRICTED: Final = Column("short_restricted", "空売り規制", "空売り価格規制", "空売規制", required=False)
_ISSUE_COLUMNS: Final = (
    _SYMBOL,
    _BASE_PRICE,
    _RESTRICTED,
    Column("name", "銘柄名", "銘柄名称", "会社名", required=False),
    Column("unit", "trading unit", "売買単位", "単元株数", "単元株式数", required=False),
    Column("designated_unit", "指定売買単位", required=False),
    Column("listed_shares", "上場株式数", "上場株数", required=False),
    Column("tick_group", "size (new index series)", "規模区分", "呼値区分", required=False),
    Column("standardized", "standardised", "制度信用", "制度信用銘柄", required=False),
    Column("loanable", "貸借", "貸借銘柄", required=False),
    Column("delisting", "整理銘柄", "上場廃止", required=False),
)
_DAY_COLUMNS: Final = (
    _SYMBOL,
    _BASE_PRICE,
    _RESTRICTED,
    Column("date", "日付", "適用日", required=False),
    Column("lower_limit", "下限値段", "値幅下限", required=False),
    Column("upper_limit", "上限値段", "値幅上限", required=False),
    Column("lending_fee", "品貸料", "品貸料率", "逆日歩", required=False),
)
_OPEN_INTEREST_COLUMNS: Final = (
    _SYMBOL,
    Column("standardized_long", "制度信用買残", "制度買残", required=False),
    Column("standardized_short", "制度信用売残", "制度売残", required=False),
    Column("negotiable_long", "一般信用買残", "一般買残", required=False),
    Column("negotiable_short", "一般信用売残", "一般売残", required=False),
)
_FLAGS: Final = ("short_restricted", "standardized", "loanable", "delisting")
# The size classes of JPX's list of issues.
_SIZE_CLASSES: Final = {
    "topixcore30": "topix100",
    "topixlarge70": "topix100",
    "topixmid400": "mid400",
    "topixsmall1": "other",
    "topixsmall2": "other",
    "その他": "other",
    "others": "other",
    "": "other",
}


def read_issues(arguments: argparse.Namespace) -> list[tuple[Issue, list[Row]]]:
    """Each issue with the rows it came from. A later file adds to, and corrects, an earlier one."""
    issues: dict[str, tuple[Issue, list[Row]]] = {}
    for path in arguments.files:
        table = _table(path, _ISSUE_COLUMNS, arguments)
        for row in _each_symbol_once(table):
            fields = _fields(table, row, ("base_price", "unit", "designated_unit", "listed_shares"))
            if row.text("name"):
                fields["name"] = " ".join(row.text("name").splitlines())
            if row.text("unit") and not row.has("unit"):
                fields["unit"] = "1"  # A dash says that the issuer has set none.
            if row.text("tick_group"):
                fields["tick_group"] = _SIZE_CLASSES.get(cells.key(row.text("tick_group")), row.code("tick_group"))
            issue, rows = issues.setdefault(fields["symbol"], (Issue(), []))
            issue.MergeFrom(Issue(**fields))
            rows.append(row)
    return list(issues.values())


def read_day(arguments: argparse.Namespace) -> tuple[list[tuple[IssueDay, list[Row]]], str]:
    """Also the date that the file is for, if it says."""
    table = _table(arguments.file, _DAY_COLUMNS, arguments)
    numbers = ("base_price", "lower_limit", "upper_limit", "lending_fee")
    days = [(IssueDay(**_fields(table, row, numbers)), [row]) for row in _each_symbol_once(table)]
    dated = [row for row in table if row.has("date")]
    for row in dated:
        if row.day("date") != dated[0].day("date"):
            raise row.error(f"It is for {row.day('date')}, but the first row is for {dated[0].day('date')}.")
    return days, dated[0].day("date").isoformat() if dated else ""


def read_open_interest(arguments: argparse.Namespace) -> list[tuple[MarginOpenInterest, list[Row]]]:
    table = _table(arguments.file, _OPEN_INTEREST_COLUMNS, arguments)
    numbers = tuple(column.name for column in _OPEN_INTEREST_COLUMNS[1:])
    return [(MarginOpenInterest(**_fields(table, row, numbers)), [row]) for row in _each_symbol_once(table)]


def send(client: Any, request: Any, sources: list[list[Row]]) -> Any:
    """Make an all-or-nothing call, and trace a refusal back to the rows it is about."""
    if request.ByteSize() > MAX_MESSAGE_BYTES:
        raise Malformed(
            f"These {len(sources):,} issues make a request of {request.ByteSize():,} bytes, and the limit is "
            f"{MAX_MESSAGE_BYTES:,}. Load them in parts. Nothing was changed."
        )
    response = client.call(request)
    if not response.HasField("refusal"):
        return response
    cause = f"{response.refusal.reason} ({response.refusal.rule}) Nothing was changed."
    rows = sources[response.refused_item - 1] if response.refused_item else []
    raise Malformed(f"{' and '.join(row.place for row in rows)}: {cause}" if rows else cause)


def _table(path: str, columns: tuple[Column, ...], arguments: argparse.Namespace) -> Table:
    table = tables.read_table(path, columns, **tables.options(arguments))
    if not len(table):
        raise table.error("It has headings but no rows.")
    if not any(column.name in table for column in columns[1:] if column.name != "date"):
        raise table.error(f"It has none of the columns {', '.join(column.name for column in columns[1:])}.")
    table.refuse_near_misses(columns)
    return table


def _symbol(row: Row) -> str:
    """A securities code such as 130A has only capitals, however it was typed. Any other symbol keeps its case."""
    code = row.code("symbol")
    return code.upper() if re.fullmatch("([0-9][0-9A-Za-z]){2}", code) else code


def _each_symbol_once(table: Table) -> Iterator[Row]:
    seen: dict[str, Row] = {}
    for row in table:
        first = seen.setdefault(_symbol(row), row)
        if first is not row:
            raise row.error(f"The issue {shown(_symbol(row))} is also at {first.place}.")
        yield row


def _fields(table: Table, row: Row, numbers: tuple[str, ...]) -> dict[str, Any]:
    """A blank number is left out. A column of marks has them only where they apply, so there a blank is a no."""
    fields: dict[str, Any] = {name: row.number(name) for name in numbers if row.has(name)}
    flags = [name for name in _FLAGS if name in table.positions and name in table]
    return {"symbol": _symbol(row), **fields, **{name: row.has(name) and row.flag(name) for name in flags}}
