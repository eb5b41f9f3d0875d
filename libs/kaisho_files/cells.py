"""Numbers, dates and yes-or-no as people type them and spreadsheets show them. Nothing ambiguous is guessed."""

import re
import unicodedata
from datetime import date, datetime, tzinfo
from decimal import Decimal
from typing import Final

from kaisho_domain import times
from kaisho_domain.refusals import Malformed, shown

POINT: Final = "."
COMMA: Final = ","
MAX_NUMBER_LENGTH: Final = 64

_SIGNS: Final = str.maketrans("−‐‑–▲△’", "------'")
_NUMBER: Final = re.compile(r"([+-]?) ?[¥\\$€£]? ?([+-]?)([0-9.,' ]*[0-9][.,]?)(?:[eE]([+-]?[0-9]{1,2}))? ?[円株€]?")
_FORMS: Final = {
    POINT: re.compile(r"([0-9]*|[1-9][0-9]{0,2}([,' ])[0-9]{3}(?:\2[0-9]{3})*)(?:\.([0-9]*))?"),
    COMMA: re.compile(r"([0-9]*|[1-9][0-9]{0,2}([.' ])[0-9]{3}(?:\2[0-9]{3})*)(?:,([0-9]+))?"),
}
_YEAR_FIRST: Final = re.compile(r"([0-9]{4}) ?[-/.年] ?([0-9]{1,2}) ?[-/.月] ?([0-9]{1,2})日?")
_COMPACT: Final = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})(?![0-9])")
_YEAR_LAST: Final = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4})")
_MONTHS: Final = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_MONTH: Final = rf"(?P<month>{'|'.join(_MONTHS)})[A-Z]*\.?"
_DAY_MONTH: Final = re.compile(rf"(?P<day>[0-9]{{1,2}})[ -]{_MONTH}[ -](?P<year>[0-9]{{4}})")
_MONTH_DAY: Final = re.compile(rf"{_MONTH} (?P<day>[0-9]{{1,2}}),? (?P<year>[0-9]{{4}})")
_REIWA: Final = re.compile(r"(?:令和|R) ?([0-9]{1,2}|元)(?=[年./])")
_YEAR_BEFORE_REIWA: Final = 2018
_CLOCK: Final = re.compile(r"[T ]*([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]{1,9}))?)? ?(AM|PM)? ?(.*)")
_OFFSET: Final = re.compile(r"Z|[+-][0-9]{2}(:?[0-9]{2})?")
_YES: Final = frozenset(("true", "yes", "y", "1", "on", "○", "〇", "◯", "はい", "有", "あり", "可", "wahr", "vrai"))
_NO: Final = frozenset(("false", "no", "n", "0", "off", "×", "いいえ", "無", "なし", "不可", "falsch", "faux"))


class Exact(str):
    """A workbook's number cell as a plain decimal, which no locale can have touched."""


class Ambiguous(Malformed):
    """A number such as 1,234, whose value depends on the decimal mark."""


def narrow(text: str) -> str:
    """Full-width letters and digits as ASCII, without invisible characters or space at the ends."""
    if text.isascii():
        return text.strip()
    visible = "".join(each for each in text if unicodedata.category(each) != "Cf")
    return unicodedata.normalize("NFKC", visible).strip()


def key(text: str) -> str:
    """What is left of a heading or a keyword without case, width, spaces and punctuation."""
    return "".join(each for each in narrow(text).casefold() if each.isalnum())


def readings(text: str) -> dict[str, str]:
    """The plain decimal that the text is, under each decimal mark that it can be read with."""
    spelled = narrow(text).translate(_SIGNS).removeprefix("'")
    if spelled.startswith("(") and spelled.endswith(")"):
        spelled = "-" + spelled[1:-1]
    match = _NUMBER.fullmatch(spelled) if len(spelled) <= MAX_NUMBER_LENGTH else None
    if match is None or (match[1] and match[2]):
        return {}
    found = {}
    for mark, form in _FORMS.items():
        if parts := form.fullmatch(match[3]):
            whole = re.sub("[^0-9]", "", parts[1])
            value = Decimal(f"{match[1]}{match[2]}0{whole}.{parts[3] or ''}e{match[4] or 0}")
            found[mark] = plain(value)
    return found


def plain(value: Decimal) -> str:
    text = f"{value:f}" if value else "0"
    return text.rstrip("0").removesuffix(".") if "." in text else text


def number(text: str, mark: str | None = None) -> str:
    """A plain decimal. Without a mark, the text must mean the same under both."""
    if isinstance(text, Exact):
        return text
    found = readings(text)
    if not found:
        raise Malformed(f"{shown(text)} is not a number.")
    if mark is None:
        if len(set(found.values())) > 1:
            raise Ambiguous(
                f"{shown(text)} may be {found[POINT]} or {found[COMMA]}, and nothing in the file says which. "
                "Name the decimal mark, or save numbers without thousands separators and with commas between columns."
            )
        return next(iter(found.values()))
    if mark not in found:
        raise Malformed(f"{shown(text)} is not a number with {mark!r} as its decimal mark.")
    return found[mark]


def flag(text: str) -> bool:
    spelled = narrow(text).casefold()
    if spelled not in _YES and spelled not in _NO:
        raise Malformed(f"{shown(text)} is not yes or no (or true, false, 1, 0, ○, ×).")
    return spelled in _YES


def day(text: str) -> date:
    found, rest = _leading_day(text)
    if not re.fullmatch(r"( ?\(.\))?([T ]0?0:00(:00(\.0+)?)?)?", rest):
        raise Malformed(f"{shown(text)} is not a date such as 2026-03-02.")
    return found


def instant(text: str, zone: tzinfo | None = None) -> int:
    """A date and a time of day, in nanoseconds. One with no offset from UTC needs a zone."""
    found, rest = _leading_day(text)
    clock = _CLOCK.fullmatch(rest or "0:00")
    offset = "" if clock is None else re.sub("^(UTC|GMT)$", "Z", clock[6]).removeprefix("UTC")
    if clock is None or (offset and not _OFFSET.fullmatch(offset)):
        raise Malformed(f"{shown(text)} is not a time such as 2026-03-02T10:00:00+09:00.")
    hour = int(clock[1]) % 12 + 12 * (clock[5] == "PM") if clock[5] else int(clock[1])
    if not offset and zone is not None and hour < 24:
        offset = datetime(found.year, found.month, found.day, hour, tzinfo=zone).strftime("%z")
    return times.parse_instant(f"{found}T{hour:02d}:{clock[2]}:{clock[3] or '00'}.{clock[4] or '0'}{offset}")


def _leading_day(text: str) -> tuple[date, str]:
    spelled = narrow(text).upper()
    if era := _REIWA.match(spelled):
        spelled = f"{_YEAR_BEFORE_REIWA + int(era[1].replace('元', '1'))}{spelled[era.end() :]}"
    if match := _YEAR_FIRST.match(spelled) or _COMPACT.match(spelled):
        year, month, day_of_month = map(int, match.groups())
    elif match := _YEAR_LAST.match(spelled):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if first != second and max(first, second) <= 12:
            raise Malformed(f"{shown(text)} may have its day or its month first. Write the year first: 2026-03-02.")
        month, day_of_month = sorted((first, second))
    elif match := _DAY_MONTH.match(spelled) or _MONTH_DAY.match(spelled):
        year, month, day_of_month = int(match["year"]), _MONTHS.index(match["month"]) + 1, int(match["day"])
    elif re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", spelled):
        raise Malformed(f"{shown(text)} looks like a spreadsheet's count of days. Format the column as dates.")
    else:
        raise Malformed(f"{shown(text)} is not a date such as 2026-03-02.")
    try:
        return date(year, month, day_of_month), spelled[match.end() :]
    except ValueError:
        raise Malformed(f"{shown(text)} is not a day of the calendar.") from None
