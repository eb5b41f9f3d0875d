"""A user's file as text, however it was saved."""

import codecs
import re
import sys
from pathlib import Path
from typing import Final

from kaisho_domain.refusals import Malformed, shown

MAX_FILE_BYTES: Final = 256 << 20
STANDARD_INPUT: Final = "-"

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE_BYTES: Final = 4096
_END_OF_FILE: Final = "\x1a"  # Ctrl-Z, which COPY and older exports append.
_JAPANESE: Final = "\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e"
_JAPANESE_WORD: Final = re.compile(
    rf"[{_JAPANESE}]{{2}}|[\uff66-\uff9f]{{3}}|(?<![A-Za-z])[\u3000-\u30ff\uff01-\uff5e円株年月日○〇×−](?![A-Za-z])"
)


class FileError(Malformed):
    """What is wrong with a file, and where."""

    def __init__(self, path: str | Path, cause: str, line: int | None = None, unit: str = "line") -> None:
        super().__init__(f"{path}: {cause}" if line is None else f"{path}, {unit} {line}: {cause}")
        self.path = str(path)
        self.cause = cause
        self.line = line


def read_text(path: str | Path, encoding: str | None = None, max_bytes: int = MAX_FILE_BYTES) -> str:
    """The file's text, with no byte-order mark and with "\\n" ending its lines. "-" is standard input."""
    return decode(read_bytes(path, max_bytes), path, encoding)


def read_bytes(path: str | Path, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    try:
        if str(path) == STANDARD_INPUT:
            data = sys.stdin.buffer.read(max_bytes + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(max_bytes + 1)
    except OSError as error:
        raise FileError(path, f"It cannot be read: {error.strerror}.") from None
    if len(data) > max_bytes:
        raise FileError(path, f"It is larger than the limit of {max_bytes:,} bytes.")
    return data


def decode(data: bytes, path: str | Path, encoding: str | None = None) -> str:
    """A byte-order mark outranks `encoding`, which outranks what the bytes suggest."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    text = _decode_as(data, path, known) if known else _decode_unmarked(data, path)
    # Joining files, or saving one twice, leaves marks at the start of later lines too.
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\n\ufeff", "\n")
    if "\0" in text:
        raise FileError(path, "It has a zero byte, so it is not text.", text.count("\n", 0, text.index("\0")) + 1)
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits, separators and line ends put zero bytes on one side of each pair, even in Japanese text."""
    even, odd = data[0:_SAMPLE_BYTES:2].count(0), data[1:_SAMPLE_BYTES:2].count(0)
    if max(even, odd) * 20 < min(len(data), _SAMPLE_BYTES) or min(even, odd) * 2 >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_as(data: bytes, path: str | Path, encoding: str) -> str:
    try:
        # What Windows calls Shift_JIS has characters, such as ㈱ and 髙, that the standard lacks.
        name = "cp932" if codecs.lookup(encoding).name == "shift_jis" else encoding
        return data.decode(name)
    except LookupError:
        raise FileError(path, f"{shown(encoding)} is not an encoding such as utf-8, shift_jis or cp1252.") from None
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(name, "ignore")
        raise FileError(path, f"It is not valid {encoding}.", before.count("\n") + 1) from None


def _decode_unmarked(data: bytes, path: str | Path) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        start = error.start
    text = _as_shift_jis(data)
    if text is None:
        raise FileError(
            path,
            f"Byte 0x{data[start]:02X} is not UTF-8, and the file does not read as Shift_JIS. Save it as UTF-8, or "
            "for a table name its encoding (--encoding, such as cp1252 or euc_jp).",
            data.count(b"\n", 0, start) + 1,
        )
    return text


def _as_shift_jis(data: bytes) -> str | None:
    """Other encodings often decode as Shift_JIS without an error, so the result must also look like Japanese."""
    try:
        text = data.decode("cp932")
    except UnicodeDecodeError:
        return None
    for other, letters in (("euc_jp", "\u3041-\u30ff\u4e00-\u9fff"), ("utf-8", "\u3041-\u30ff")):
        reading = data.decode(other, "replace")
        if len(re.findall(f"[{letters}]", reading)) > 4 * reading.count("\ufffd") and not _is_plain(text):
            return None
    return text if _JAPANESE_WORD.search(text) else None


def _is_plain(text: str) -> bool:
    """Whether it has the full-width kana that misread bytes hardly ever give."""
    return re.search("[\u3041-\u30ff]{2}", text) is not None
