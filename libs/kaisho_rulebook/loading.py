"""From a preset's name or a file's path to the JSON that a venue runs on."""

import json
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from kaisho_rulebook.documents import MAX_BYTES, PRESETS, Document, RulebookError, chain, presets
from kaisho_rulebook.mistakes import explained
from kaisho_rulebook.rulebook import Rulebook

__all__ = ["PRESETS", "RulebookError", "from_json", "load", "presets"]


def load(venue: str, folder: Path = Path(), changes: dict[str, Any] | None = None) -> str:
    """A preset or a file (relative to `folder`), checked, with what it extends and any `changes` merged in."""
    documents = chain(venue, folder)
    if changes:
        documents.insert(0, Document(f"the changes to {documents[0].name}", changes, {}))
    merged: dict[str, Any] = {}
    for document in reversed(documents):
        merged = _merged(merged, document.tables)
    text = json.dumps(merged, default=str, ensure_ascii=False)
    if len(text.encode()) > MAX_BYTES:
        raise RulebookError(f"{documents[0].name}: With what it extends, it is over the limit of {MAX_BYTES:,} bytes.")
    try:
        from_json(text)
    except ValidationError as error:
        raise RulebookError(explained(error, json.loads(text), documents)) from None
    return text


@lru_cache(maxsize=16)
def from_json(text: str) -> Rulebook:
    return Rulebook.model_validate(json.loads(text))


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Tables merge key by key, and `false` removes one; anything else is replaced. It goes no deeper than `base`."""
    merged = dict(base)
    for key, value in changes.items():
        if isinstance(base.get(key), dict) and value is False:
            del merged[key]
        elif isinstance(base.get(key), dict) and isinstance(value, dict):
            merged[key] = _merged(base[key], value)
        else:
            merged[key] = value
    return merged
