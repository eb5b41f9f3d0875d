"""The line on which each key of a TOML text is set, which `tomllib` does not tell."""

import re
import tomllib
from collections.abc import Iterator
from typing import Final

from kaisho_domain.refusals import Malformed

# The way to a value: keys, and places in arrays.
KeyPath = tuple[str | int, ...]

MAX_NESTING: Final = 16
MAX_WORD_LENGTH: Final = 200

_STRINGS: Final = (
    r'"""(?:[^\\]|\\.)*?(?:"{3,5}|\\?\Z)',
    r"'''.*?(?:'{3,5}|\Z)",
    r'"(?:[^"\\\n]|\\.)*+"?',
    r"'[^'\n]*+'?",
)
# A string, a comment, a word or a mark. A string need not end, or each open quote would be searched from afresh.
_TOKEN: Final = re.compile("|".join((*_STRINGS, r"#[^\n]*+", r"""[^\s\[\]{},=#"']++""", r"[^ \t]")), re.DOTALL)


class OutOfBounds(Malformed):
    def __init__(self, cause: str, line: int) -> None:
        super().__init__(cause)
        self.line = line


def key_lines(text: str) -> dict[KeyPath, int]:
    """It takes any text, so it can go first and turn away what would be slow to parse."""
    lines: dict[KeyPath, int] = {}
    for path, line in _paths(text):
        if len(path) > MAX_NESTING:
            raise OutOfBounds(f"Tables and arrays are nested more than {MAX_NESTING} deep.", line)
        for length in range(1, len(path) + 1):
            lines.setdefault(path[:length], line)
    return lines


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    line = 1
    for token in _TOKEN.findall(text):
        if token[0] not in "\"'#" and len(token) > MAX_WORD_LENGTH:
            raise OutOfBounds(f"A key or number is longer than {MAX_WORD_LENGTH} characters.", line)
        if token[0] != "#":
            yield token, line
        line += token.count("\n")


def _paths(text: str) -> Iterator[tuple[KeyPath, int]]:
    table: KeyPath = ()
    # The latest place in each array of tables.
    latest: dict[KeyPath, int] = {}
    # The arrays and inline tables that are open: an array's path ends in its current place.
    inside: list[tuple[str, KeyPath]] = []
    key: list[str] = []
    value: KeyPath | None = None
    header = 0
    for token, line in _tokens(text):
        if token == "\n":
            if not inside:
                key, value, header = [], None, 0
        elif token == "," and inside:
            bracket, path = inside.pop()
            value = (*path[:-1], int(path[-1]) + 1) if bracket == "[" else None
            inside.append((bracket, value or path))
        elif token in ("]", "}") and inside:
            inside.pop()
            value = ()
        elif value is not None:
            yield value, line
            if token in ("[", "{"):
                inside.append((token, (*value, 0) if token == "[" else value))
                value = (*value, 0) if token == "[" else None
                yield ("",) * len(inside) if len(inside) > MAX_NESTING else (), line
        elif token == "[":
            header += 1
        elif token == "]" and header:
            table = _header(key, latest, header > 1)
            yield table, line
            key, header = [], 0
        elif token == "=":
            value, key = (*(inside[-1][1] if inside else table), *key), []
            yield value, line
        else:
            key += [_unquoted(token)] if token[0] in "\"'" else filter(None, token.split("."))
            yield tuple(key) if len(key) > MAX_NESTING else (), line


def _header(key: list[str], latest: dict[KeyPath, int], is_array: bool) -> KeyPath:
    path: KeyPath = ()
    for depth, part in enumerate(key, 1):
        path = (*path, part)
        if is_array and depth == len(key):
            latest[path] = latest.get(path, -1) + 1
        if path in latest:
            path = (*path, latest[path])
    return path


def _unquoted(token: str) -> str:
    try:
        return str(tomllib.loads(f"key = {token}")["key"]) if "\\" in token else token[1:-1]
    except tomllib.TOMLDecodeError:
        return token
