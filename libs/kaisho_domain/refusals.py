"""The two ways of saying no: a rule's refusal, and input that makes no sense."""

import unicodedata
from dataclasses import dataclass
from typing import Final

MAX_NAME_LENGTH: Final = 64
MAX_TEXT_LENGTH: Final = 1000


@dataclass(slots=True)
class Refusal:
    """A rule's id, and a sentence with the figures."""

    rule: str
    reason: str


class Malformed(ValueError):
    """Raised while reading a request, before anything has changed. A command's caller sees a refusal of form."""


class Unknown(Malformed):
    """The request names something that does not exist."""


def shown(text: str) -> str:
    """A user's text, quoted and cut short for a message."""
    return repr(text if len(text) <= MAX_NAME_LENGTH else text[:MAX_NAME_LENGTH] + "...")


def checked_name(text: str, what: str) -> str:
    """An id, symbol or asset. Names beginning with "@" are the venue's own."""
    if not 0 < len(text) <= MAX_NAME_LENGTH:
        raise Malformed(f"The {what} must have 1 to {MAX_NAME_LENGTH} characters, not {len(text)}.")
    if not text.isprintable() and any(unicodedata.category(each) in ("Cc", "Cf", "Zl", "Zp") for each in text):
        raise Malformed(f"The {what} {shown(text)} has a control character.")
    if text[0] == "@":
        raise Malformed(f"The {what} {shown(text)} begins with '@', which marks the venue's own names.")
    return text


def checked_text(text: str, what: str) -> str:
    """Free text, such as a reason."""
    if len(text) > MAX_TEXT_LENGTH:
        raise Malformed(f"The {what} has {len(text)} characters; the limit is {MAX_TEXT_LENGTH}.")
    return text
