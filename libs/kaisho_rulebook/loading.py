"""From a preset's name or a file's path to the JSON that a venue runs on."""

import json
import tomllib
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any, Final

from kaisho_domain.refusals import Malformed
from kaisho_rulebook.rulebook import Rulebook

PRESETS: Final = Path(__file__).parent / "presets"


class RulebookError(Malformed):
    """A message for the file's author."""


def presets() -> list[str]:
    return sorted(path.stem for path in PRESETS.glob("*.toml") if "." not in path.stem)


def load(venue: str, folder: Path = Path(), changes: dict[str, Any] | None = None) -> str:
    """A preset or a file (relative to `folder`), checked, with what it extends and any `changes` merged in."""
    text = json.dumps(_merged(_document(venue, folder), changes or {}), default=str, ensure_ascii=False)
    from_json(text)
    return text


@lru_cache(maxsize=16)
def from_json(text: str) -> Rulebook:
    return Rulebook.model_validate(json.loads(text))


def _document(venue: str, folder: Path) -> dict[str, Any]:
    if venue in presets():
        text = "\n".join(
            path.read_text() for path in [PRESETS / f"{venue}.toml", *sorted(PRESETS.glob(f"{venue}.*.toml"))]
        )
    else:
        text = (folder / venue).read_text()
    document = tomllib.loads(text, parse_float=lambda number: f"{Decimal(number):f}")
    parent = document.pop("extends", None)
    return _merged(_document(parent, folder), document) if parent else document


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Tables merge key by key, and `false` removes one; anything else is replaced."""
    merged = dict(base)
    for key, value in changes.items():
        if isinstance(base.get(key), dict) and value is False:
            del merged[key]
        elif isinstance(base.get(key), dict) and isinstance(value, dict):
            merged[key] = _merged(base[key], value)
        else:
            merged[key] = value
    return merged
