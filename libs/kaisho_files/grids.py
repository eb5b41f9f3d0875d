"""The cells of a delimited text file or an Excel workbook. Which it is comes from its content, not its name."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Final

from kaisho_domain.refusals import shown
from kaisho_files import cells
from kaisho_files.text import FileError, decode, read_bytes

MAX_UNPACKED_BYTES: Final = 512 << 20
MAX_WORKBOOK_COLUMNS: Final = 256
MAX_WORKBOOK_ROWS: Final = 1 << 20

_XLS: Final = b"\xd0\xcf\x11\xe0"
_ZIP: Final = b"PK\x03\x04"
_DELIMITERS: Final = "\t;,|，"
_SAMPLE_LINES: Final = 60
_DECLARED: Final = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)

Line = tuple[int, list[str]]


@dataclass(slots=True)
class Grid:
    """The lines that are not blank, each with its number. A workbook has a sheet's name and no delimiter."""

    lines: list[Line]
    delimiter: str = ""
    sheet: str = ""

    @property
    def unit(self) -> str:
        return "line" if self.delimiter else "row"


def read_grids(path: str | Path, encoding: str | None = None) -> list[Grid]:
    """One for a text file, and one for each visible sheet of a workbook."""
    data = read_bytes(path)
    if not data.startswith((_XLS, _ZIP)):
        return [_delimited(decode(data, path, encoding), path)]
    try:
        sheets = _xls_sheets(data) if data.startswith(_XLS) else _xlsx_sheets(data, path)
        return [Grid(_workbook_lines(rows, path), sheet=name) for name, rows in sheets]
    except FileError:
        raise
    except Exception as error:  # Neither library has one type of error for a damaged file.
        raise FileError(
            path, f"It is not a workbook that can be read; it may be damaged or have a password ({shown(str(error))})."
        ) from None


def _delimited(text: str, path: str | Path) -> Grid:
    if text.lstrip()[:1] == "<":
        raise FileError(path, "It is HTML or XML, whatever its name says. Save it as CSV or as an Excel workbook.")
    declared = _DECLARED.match(text)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared else _delimiter(text)
    if delimiter == '"':
        raise FileError(path, "A quotation mark cannot separate columns.", 1)
    # Space after a closing quote is harmless, but the strictness that finds an unclosed quote would refuse it.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines = []
    line = 1
    try:
        for values in reader:
            if "".join(values).strip():
                lines.append((line, values))
            line = reader.line_num + 1
    except csv.Error as error:
        raise FileError(path, f"A quotation mark is out of place or never closed ({error}).", line) from None
    return Grid(lines, delimiter)


def _delimiter(text: str) -> str:
    """The one that splits most lines alike. A comma loses a tie, since it is also found inside numbers."""
    unquoted = re.sub(r'"[^"]*"', "", text[: 1 << 16])
    sample = [line for line in unquoted.split("\n") if line.strip()][:_SAMPLE_LINES]

    def agreeing(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in sample if delimiter in line)
        return max(counts.values(), default=0)

    best = max(_DELIMITERS, key=agreeing)
    return best if agreeing(best) else ","


def _xls_sheets(data: bytes) -> Iterator[tuple[str, Iterable[Iterable[object]]]]:
    import xlrd

    def value(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
    for sheet in book.sheets():
        if not sheet.visibility:
            yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _xlsx_sheets(data: bytes, path: str | Path) -> Iterator[tuple[str, Iterable[Iterable[object]]]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as zipped:
        if sum(each.file_size for each in zipped.infolist()) > MAX_UNPACKED_BYTES:
            raise FileError(path, f"It unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes.")
    with warnings.catch_warnings(action="ignore"):  # They are about styles, which are not read.
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # Some writers declare a size that would cut the sheet short.
                yield sheet.title, (row[:MAX_WORKBOOK_COLUMNS] for row in sheet.iter_rows(values_only=True))


def _workbook_lines(rows: Iterable[Iterable[object]], path: str | Path) -> list[Line]:
    lines = []
    for line, row in enumerate(rows, 1):
        if line > MAX_WORKBOOK_ROWS:
            raise FileError(path, f"A sheet has more than the limit of {MAX_WORKBOOK_ROWS:,} rows.")
        values = [_cell_text(value) for value in row]
        if "".join(values).strip():
            lines.append((line, values))
    return lines


def _cell_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        # Excel keeps 15 digits; what a float has beyond them is the noise of binary fractions.
        whole = isinstance(value, int) or value.is_integer()
        return cells.Exact(int(value) if whole else cells.plain(Decimal(f"{value:.15g}")))
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    return "" if value is None else str(value)
