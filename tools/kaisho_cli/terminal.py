"""Escaping text, and laying out tables, for a terminal."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Final

_NUMBER: Final = re.compile(r"-?[0-9]*\.?[0-9]*")
_UNSAFE_CATEGORIES: Final = ("Cc", "Cf", "Cs", "Zl", "Zp")


def safe(text: str) -> str:
    """A user's text with whatever would steer a terminal, or reorder a line, spelled out."""
    if text.isprintable():
        return text
    return "".join(ascii(each)[1:-1] if unicodedata.category(each) in _UNSAFE_CATEGORIES else each for each in text)


def safe_lines(text: str) -> str:
    return "\n".join(map(safe, text.split("\n")))


def table(rows: Sequence[Sequence[str]], header: Sequence[str] = (), align_numbers: bool = True) -> str:
    """Columns in line, numbers to the right. Nothing is cut short, so that a figure is never misread."""
    cells = [[safe(cell) for cell in row] for row in ([header] if header else []) + list(rows)]
    columns = list(zip(*cells, strict=True))
    widths = [max(map(_width, column)) for column in columns]
    numeric = [align_numbers and all(map(_NUMBER.fullmatch, column[bool(header) :])) for column in columns]

    def padded(cell: str, position: int) -> str:
        space = " " * (widths[position] - _width(cell))
        return space + cell if numeric[position] else cell + space

    return "\n".join("  ".join(padded(cell, position) for position, cell in enumerate(row)).rstrip() for row in cells)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(each) else 1 + (unicodedata.east_asian_width(each) in "WF") for each in text)
