"""A rulebook's files: the one named, and those that it extends."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Final

from kaisho_domain.refusals import Malformed, shown
from kaisho_files.text import FileError, read_text
from kaisho_rulebook.positions import KeyPath, OutOfBounds, key_lines

PRESETS: Final = Path(__file__).parent / "presets"
# A rulebook is written to the log as one message.
MAX_BYTES: Final = 256 << 10
MAX_FILES: Final = 8

_LOOK_ALIKES: Final = {
    "“”„‘’": 'It has curly quotation marks; TOML takes only straight ones (").',
    "\u00a0\u3000\u200b": "It has a no-break, full-width or zero-width space; TOML takes only plain ones.",
}


class RulebookError(Malformed):
    """A message for the file's author."""


@dataclass(frozen=True)
class Document:
    name: str
    tables: dict[str, Any]
    lines: dict[KeyPath, int]

    def place(self, path: KeyPath) -> str:
        return f"{self.name}, line {self.lines[path]}" if path in self.lines else self.name


def presets() -> list[str]:
    return sorted(path.stem for path in PRESETS.glob("*.toml"))


def nearest(word: str, known: Iterable[str]) -> str | None:
    spellings = {_plain(each): each for each in known}
    found = get_close_matches(_plain(word[:200]), spellings, 1, 0.6)
    return spellings[found[0]] if found else None


def chain(venue: str, folder: Path) -> list[Document]:
    """The named document first, then what it extends, and so on."""
    documents: list[Document] = []
    seen: list[Path] = []
    while True:
        blamed = f"{documents[-1].place(('extends',))}: " if documents else ""
        path = _find(venue, folder, blamed)
        if path.resolve() in seen:
            circle = " extends ".join([*(each.name for each in documents), venue])
            raise RulebookError(f"{blamed}The files go round in a circle: {circle}.")
        if len(documents) == MAX_FILES:
            raise RulebookError(f"{blamed}More than {MAX_FILES} files extend one another.")
        seen.append(path.resolve())
        documents.append(_parse(f"preset {venue}" if venue in presets() else str(path), source(venue, folder)))
        parent = documents[-1].tables.pop("extends", None)
        if parent is None:
            return documents
        if not isinstance(parent, str):
            raise RulebookError(f"{documents[-1].place(('extends',))}: `extends` takes one preset or file, in quotes.")
        venue, folder = parent, path.parent


def source(venue: str, folder: Path = Path()) -> str:
    """One file's text, comments and all."""
    path = _find(venue, folder)
    try:
        return read_text(path, max_bytes=MAX_BYTES)
    except FileError as error:
        raise RulebookError(str(error).partition(", or name its encoding")[0].rstrip(".") + ".") from None


def _plain(word: str) -> str:
    return unicodedata.normalize("NFKC", word).casefold().replace("-", "_").replace(" ", "_")


def _find(venue: str, folder: Path, blamed: str = "") -> Path:
    if venue in presets():
        return PRESETS / f"{venue}.toml"
    path = folder / venue
    try:
        if path.exists() and not path.is_dir():
            return path
        beside = [str(Path(venue).with_name(each.name)) for each in path.parent.glob("*.toml")]
    except (OSError, ValueError):
        beside = []
    near = nearest(venue, [*presets(), *beside])
    hint = f"Did you mean {near}? " if near else ""
    raise RulebookError(
        f"{blamed}There is no preset or file {shown(venue)}. {hint}The presets are {', '.join(presets())}."
    )


def _parse(name: str, text: str) -> Document:
    try:
        lines = key_lines(text)
        return Document(name, tomllib.loads(text, parse_float=_exact), lines)
    except OutOfBounds as error:
        raise RulebookError(f"{name}, line {error.line}: {error}") from None
    except RecursionError:
        raise RulebookError(f"{name}: Tables and arrays are nested too deep.") from None
    except tomllib.TOMLDecodeError as error:
        cause, _, where = str(error).rpartition(" (at ")
        rows = text.rstrip("\n").split("\n")
        line = min(int(found[1]), len(rows)) if (found := re.match(r"line ([0-9]+)", where)) else len(rows)
        row = rows[line - 1]
        message = f"{name}, line {line}: {shown(row.strip(' '))} is not TOML: {cause}. {_hint(row)}"
        raise RulebookError(message.strip()) from None


def _hint(row: str) -> str:
    for characters, hint in _LOOK_ALIKES.items():
        if any(each in row for each in characters):
            return hint
    if re.search(r"=\s*(True|False|TRUE|FALSE|yes|no)\s*(#|$)", row):
        return "Write true or false."
    if re.search(r"=\s*[0-9]+,[0-9]", row):
        return "Write a number with a decimal point and no thousands separators."
    if re.search(r"=\s*([A-Za-z]|[0-9.:]+(%|bp|[smhd]\b|:[0-9]{2}\s*(#|$)))", row) and "true" not in row:
        return 'Names, percentages, durations and times go in quotes: "15%".'
    if re.match(r"\s*\[[^\"'\]]*/", row):
        return 'A name with a slash goes in quotes: [instruments."ABC/USD"].'
    return ""


def _exact(number: str) -> str:
    """A TOML float as its digits, never through binary. One that is absurd stays as it is, to be refused by its key."""
    if re.search("[eE][+-]?[0-9_]{3}|inf|nan", number):
        return number
    return f"{Decimal(number):f}"
