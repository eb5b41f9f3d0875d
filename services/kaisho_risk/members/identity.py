"""Reading who someone is: names, countries and Legal Entity Identifiers."""

import re
import unicodedata
from typing import Final

from kaisho_domain.refusals import Malformed, shown

MAX_LEGAL_NAME_LENGTH: Final = 200


def _code(text: str) -> str:
    """Codes are copied from documents in any case and width, and often in groups."""
    return "".join(unicodedata.normalize("NFKC", text[:100]).split()).upper()


def checked_lei(text: str) -> str:
    """ISO 17442: 18 letters or digits, then two check digits by ISO 7064 MOD 97-10."""
    lei = _code(text)
    if not re.fullmatch("[0-9A-Z]{18}[0-9]{2}", lei):
        raise Malformed(f"The LEI {shown(text)} is not 18 letters or digits followed by 2 digits.")
    if int("".join(str(int(character, 36)) for character in lei)) % 97 != 1:
        raise Malformed(f"The check digits of the LEI {lei} do not match; it has a typing mistake.")
    return lei


def checked_country(text: str) -> str:
    country = _code(text)
    if not re.fullmatch("[A-Z]{2}", country):
        raise Malformed(f"The jurisdiction {shown(text)} is not a two-letter ISO 3166 code such as GB.")
    return country


def checked_legal_name(text: str) -> str:
    name = " ".join(text.split())
    if len(name) > MAX_LEGAL_NAME_LENGTH or not name.isprintable() or not name_key(name):
        raise Malformed(f"A legal name is 1 to {MAX_LEGAL_NAME_LENGTH} printable characters, not {shown(text)}.")
    return name


def name_key(name: str) -> str:
    """The same for "José O'Neil" and "ONEIL, Jose"."""
    plain = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    return " ".join(sorted(re.findall(r"\w+", re.sub("['\u2019]", "", plain.casefold()))))
