"""CSV that is safe to open: a spreadsheet will not run a user's text as a formula, and numbers stay numbers."""

import csv
import os
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Final, TextIO

from kaisho_files.text import FileError

STANDARD_OUTPUT: Final = "-"

_NUMBER: Final = re.compile(r"-[0-9]+(\.[0-9]+)?")
_FORMULA: Final = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
# Where the list separator is a semicolon, Excel starts a new cell at one, inside quotation marks or not.
_LATER_FORMULA: Final = re.compile(r"([;\t\r\n])(?=[ \"]*[=+\-@＝＋－＠])")


def safe_cell(value: object) -> str:
    """The value as text, behind an apostrophe if a spreadsheet would take it for a formula."""
    if isinstance(value, bool):
        return str(value).lower()
    text = "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)
    if _NUMBER.fullmatch(text):
        return text
    return ("'" if _FORMULA.match(text) else "") + _LATER_FORMULA.sub(r"\1'", text)


def write_rows(file: TextIO, header: Sequence[str], rows: Iterable[Iterable[object]], line_end: str = "\r\n") -> int:
    """Write rows as they come, and return how many there were."""
    writer = csv.writer(_Lines(file, line_end))
    writer.writerow(map(safe_cell, header))
    count = 0
    for row in rows:
        writer.writerow(map(safe_cell, row))
        count += 1
    return count


def write_sheet(path: str | Path | None, header: Sequence[str], rows: Iterable[Iterable[object]]) -> int:
    """To standard output for None or "-". A file appears whole or not at all, with the mark Excel needs for UTF-8."""
    if path is None or str(path) == STANDARD_OUTPUT:
        return write_rows(sys.stdout, header, rows, "\n")
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # A pipe or a device must not be replaced.
            with target.open("w", encoding="utf-8", newline="") as file:
                return write_rows(file, header, rows)
        target = target.resolve()
        partial = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            with partial.open("w", encoding="utf-8-sig", newline="") as file:
                count = write_rows(file, header, rows)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(path, f"It cannot be written: {error.strerror or error}.") from None
    return count


class _Lines:
    """Changes a row's ending afterwards, since `csv` quotes only the line breaks that are in its own terminator."""

    def __init__(self, file: TextIO, line_end: str) -> None:
        self._file = file
        self._line_end = line_end

    def write(self, line: str) -> None:
        self._file.write(line.removesuffix("\r\n") + self._line_end)
