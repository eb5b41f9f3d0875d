"""A user's table, from CSV or Excel, as rows of named and typed values.

    columns = [Column("symbol", "code", "コード"), Column("price"), Column("name", required=False)]
    for row in read_table(path, columns):
        print(row.line, row.code("symbol"), row.number("price"), row.text("name"))

Every error is a `FileError` that names the file, the line and the cause.
"""

import argparse
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date, tzinfo
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any, Final, TypeVar

from kaisho_domain import money
from kaisho_domain.refusals import Malformed, shown
from kaisho_files import cells
from kaisho_files.grids import Grid, Line, read_grids
from kaisho_files.text import FileError

T = TypeVar("T")

MAX_TITLE_LINES: Final = 30

# Most cells: a plain decimal that could not be a number with one thousands separator.
_PLAIN: Final = re.compile(r"(?!-?[0-9]{1,3}\.[0-9]{3}$)(?!-0$)-?(?:0|[1-9][0-9]{0,30})(?:\.[0-9]{0,30}[1-9])?")
_NOTHING: Final = frozenset(("", "-", "―", "—", "–", "ー", "−"))
_TOTALS: Final = frozenset(("total", "totals", "grandtotal", "合計", "総計", "計"))
_SPLIT_NUMBER: Final = re.compile(r"(^|,)[0-9]{1,3},[0-9]{3}(?![0-9])")
_BRACKETED: Final = re.compile(r"[(\[][^()\[\]]*[)\]]$")
_JAPANESE: Final = re.compile("[\u3041-\u30ff\u4e00-\u9fff\uff01-\uff5e]")


class Column:
    """A heading matches the name or an alias whatever its case, width, punctuation or bracketed unit."""

    def __init__(self, name: str, *aliases: str, required: bool = True) -> None:
        self.name = name
        self.aliases = aliases
        self.required = required
        self.keys = [cells.key(each) for each in (name, *aliases)]


class Row:
    """Reading a blank cell as anything but text is an error: ask `has` first where a value is optional."""

    __slots__ = ("_table", "_values", "line")

    def __init__(self, table: "Table", line: int, values: list[str]) -> None:
        self._table = table
        self._values = values
        self.line = line

    @property
    def place(self) -> str:
        return f"{self._table.path}, {self._table.unit} {self.line}"

    def error(self, cause: str) -> FileError:
        return self._table.error(cause, self.line)

    def has(self, name: str) -> bool:
        """Whether the cell has more in it than space or a dash."""
        return cells.narrow(self._cell(name)) not in _NOTHING

    def text(self, name: str) -> str:
        return self._cell(name).strip()

    def code(self, name: str) -> str:
        """An identifier, in ASCII where it was typed full-width, without what marks it as text for a spreadsheet."""
        code = self._read(name, cells.narrow)
        return code[2:-1] if code.startswith('="') and code.endswith('"') else code.removeprefix("'")

    def number(self, name: str) -> str:
        """A plain decimal, as the API takes it."""
        value = self._cell(name)
        return value if _PLAIN.fullmatch(value) else self._read(name, self._table.number)

    def units(self, name: str) -> int:
        """A number as a count of 1e-8."""
        return self._read(name, lambda value: money.parse(self._table.number(value)))

    def integer(self, name: str) -> int:
        number = self.number(name)
        if "." in number:
            raise self.error(f"{self._table.heading(name)}: {number} is not a whole number.")
        return int(number)

    def flag(self, name: str) -> bool:
        return self._read(name, cells.flag)

    def day(self, name: str) -> date:
        return self._read(name, cells.day)

    def instant(self, name: str, zone: tzinfo | None = None) -> int:
        """A date and time in nanoseconds. One with no offset from UTC is an error unless a zone is given."""
        return self._read(name, lambda value: cells.instant(value, zone))

    def _cell(self, name: str) -> str:
        position = self._table.positions[name]
        return self._values[position] if position is not None and position < len(self._values) else ""

    def _read(self, name: str, read: Callable[[str], T]) -> T:
        value = self._cell(name)
        if not cells.narrow(value):
            raise self.error(f"{self._table.heading(name)} is blank.")
        try:
            return read(value)
        except Malformed as error:
            raise self.error(f"{self._table.heading(name)}: {error}") from None


class Table:
    """The rows under the header. `name in table` tells whether the file has that column."""

    def __init__(
        self, path: str | Path, grid: Grid, positions: dict[str, int | None], header: list[str], lines: list[Line]
    ) -> None:
        self.path = path
        self.positions = positions
        self.header = header
        self.decimal_mark: str | None = None
        self.unit = grid.unit
        self._delimiter = grid.delimiter
        self._lines = lines

    def __iter__(self) -> Iterator[Row]:
        return (Row(self, line, values) for line, values in self._lines)

    def __len__(self) -> int:
        return len(self._lines)

    def __contains__(self, name: str) -> bool:
        return self.positions[name] is not None

    def error(self, cause: str, line: int | None = None) -> FileError:
        return FileError(self.path, cause, line, self.unit)

    def heading(self, name: str) -> str:
        position = self.positions[name]
        return f"Column {shown(self.header[position].strip() if self.header and position is not None else name)}"

    def refuse_near_misses(self, columns: Sequence[Column]) -> None:
        """Other columns are ignored, which would make a misspelt heading of an optional one a silent loss."""
        absent = {key: column.name for column in columns if column.name not in self for key in column.keys}
        for position, heading in enumerate(self.header):
            near = get_close_matches(cells.key(heading), absent, 1, 0.85)
            if near and position not in self.positions.values():
                raise self.error(f"The heading {shown(heading)} is not known. Is it {absent[near[0]]}?")

    def number(self, value: str) -> str:
        try:
            return cells.number(value, self.decimal_mark)
        except cells.Ambiguous:
            return cells.number(value, self._evident_mark)

    @cached_property
    def _evident_mark(self) -> str | None:
        """What the file's other numbers show; failing that, a point if its delimiter or its language implies one."""
        positions = [each for each in self.positions.values() if each is not None]
        values = {values[each] for _, values in self._lines for each in positions if each < len(values)}
        found = (cells.readings(each) for each in values if not each.isdigit() and not isinstance(each, cells.Exact))
        marks = {mark for each in found if len(each) == 1 for mark in each}
        if marks:
            return marks.pop() if len(marks) == 1 else None
        japanese = any(_JAPANESE.search(each) for each in (*self.header, *values))
        return cells.POINT if self._delimiter == "," or japanese else None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options that settle what a file leaves open. Pass them on as `read_table(..., **options(arguments))`."""
    group = parser.add_argument_group("reading the file")
    group.add_argument("--encoding", help="if it is not UTF-8, UTF-16 or Shift_JIS: cp1252, euc_jp, ...")
    group.add_argument("--decimal-mark", choices=("point", "comma"), help="if numbers such as 1,234 leave it in doubt")
    group.add_argument("--sheet", help="which sheet of a workbook, if several have the columns")


def options(arguments: argparse.Namespace) -> dict[str, Any]:
    return {"encoding": arguments.encoding, "decimal_mark": arguments.decimal_mark, "sheet": arguments.sheet}


def read_table(
    path: str | Path,
    columns: Sequence[Column],
    headerless: Sequence[str] = (),
    *,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    sheet: str | None = None,
) -> Table:
    """`headerless` is the order of the columns in a file with no header ("" skips one); without it, one is needed."""
    grids = read_grids(path, encoding)
    if sheet is not None:
        names = ", ".join(shown(each.sheet) for each in grids if each.sheet) or "none"
        grids = [each for each in grids if each.sheet and cells.key(each.sheet) == cells.key(sheet)]
        if not grids:
            raise FileError(path, f"It has no sheet {shown(sheet)}; it has {names}.")
    grids = [each for each in grids if each.lines]
    if not grids:
        raise FileError(path, "It is empty.")
    tables = [table for grid in grids if (table := _under_header(path, grid, columns)) is not None]
    if not tables and headerless:
        tables = [table for grid in grids if (table := _by_position(path, grid, columns, headerless)) is not None]
    if not tables:
        raise _no_header(path, grids[0], columns)
    if len(tables) > 1:
        raise FileError(path, f"{len(tables)} of its sheets have these columns. Name the sheet to read.")
    tables[0].decimal_mark = {None: None, "point": cells.POINT, "comma": cells.COMMA}[decimal_mark]
    return tables[0]


def _matches(values: list[str], column: Column) -> list[int]:
    """Where the column's most preferred name is found."""
    exact = [cells.key(each) for each in values]
    bare = [cells.key(_BRACKETED.sub("", cells.narrow(each))) for each in values]
    for headings in (exact, bare):
        for key in column.keys:
            if key in headings:
                return [position for position, each in enumerate(headings) if each == key]
    return []


def _under_header(path: str | Path, grid: Grid, columns: Sequence[Column]) -> Table | None:
    best: dict[str, list[int]] = {}
    start = 0
    for index, (_, values) in enumerate(grid.lines[:MAX_TITLE_LINES]):
        found = {column.name: where for column in columns if (where := _matches(values, column))}
        if len(found) > len(best) and all(column.name in found for column in columns if column.required):
            best, start = found, index
    if not best:
        return None
    line, header = grid.lines[start]
    for where in best.values():
        if len(where) > 1:
            raise FileError(path, f"{len(where)} columns are headed {shown(header[where[0]])}.", line, grid.unit)
    # Joined exports repeat their header.
    lines = [each for each in grid.lines[start + 1 :] if each[1] != header and not _is_comment(each[1])]
    _check_width(path, grid, lines, header, "the header")
    if lines and cells.key(next(each for each in lines[-1][1] if each.strip())) in _TOTALS:
        raise FileError(
            path, "It looks like a row of totals. Delete it or, if it is data, move it up.", lines[-1][0], grid.unit
        )
    positions = {column.name: best[column.name][0] if column.name in best else None for column in columns}
    return Table(path, grid, positions, header, lines)


def _by_position(path: str | Path, grid: Grid, columns: Sequence[Column], order: Sequence[str]) -> Table | None:
    """Data begins at the first line with a number in it; above that are titles."""
    for start, (_, values) in enumerate(grid.lines[:MAX_TITLE_LINES]):
        if sum(bool(_matches(values, column)) for column in columns) > 1:
            return None  # A header that lacks a column: the order cannot be assumed.
        if _width(values) >= min(len(order), 2) and any(cells.readings(each) for each in values):
            lines = [each for each in grid.lines[start:] if not _is_comment(each[1])]
            _check_width(path, grid, lines, [""] * max(len(values), len(order)), "the first")
            positions = {each.name: order.index(each.name) if each.name in order else None for each in columns}
            return Table(path, grid, positions, [], lines)
    return None


def _is_comment(values: list[str]) -> bool:
    return values[0].startswith(("# ", "※", "```"))


def _width(values: list[str]) -> int:
    return max((position for position, each in enumerate(values, 1) if each.strip()), default=0)


def _check_width(path: str | Path, grid: Grid, lines: list[Line], header: list[str], model: str) -> None:
    """An unquoted 1,234 moves every later value one column along, which shows even if the last ones are blank."""
    if not grid.delimiter:
        return
    width = _width(header) or len(header)
    usual = max(len(header), min((len(values) for _, values in lines), default=0))
    for line, values in lines:
        if len(values) > width and (
            _width(values) > width or (len(values) > usual and _SPLIT_NUMBER.search(grid.delimiter.join(values)))
        ):
            raise FileError(
                path,
                f"It has {len(values)} values where {model} has {width}. Put quotation marks round a value that "
                f"contains {grid.delimiter!r}, and give every column a heading.",
                line,
            )


def _no_header(path: str | Path, grid: Grid, columns: Sequence[Column]) -> FileError:
    line, values = max(
        grid.lines[:MAX_TITLE_LINES], key=lambda each: sum(bool(_matches(each[1], column)) for column in columns)
    )
    wanted = [column for column in columns if column.required] or columns
    missing = [" or ".join((each.name, *each.aliases)) for each in wanted if not _matches(values, each)]
    seen = ", ".join(shown(each) for each in values[:12])
    return FileError(path, f"No column is headed {'; nor '.join(missing)}. The headings are {seen}.", line, grid.unit)
