"""A rulebook with nothing left to a default or a library, which is how the log holds it."""

import json
from functools import lru_cache
from typing import Any

from pydantic import BaseModel

from kaisho_rulebook.calendars import Calendar, holidays_of
from kaisho_rulebook.loading import from_json
from kaisho_rulebook.schema import written_defaults


@lru_cache(maxsize=16)
def expanded(text: str) -> str:
    """Every default is written out as a file would spell it, and each calendar gets its country's holidays."""
    document = json.loads(text)
    pending: list[tuple[Any, Any]] = [(from_json(text), document)]
    for value, written in pending:
        if isinstance(value, BaseModel):
            for key, default in written_defaults(type(value)).items():
                written.setdefault(key, json.loads(default))
            if isinstance(value, Calendar) and value.country and value.public_holidays is None:
                written["public_holidays"] = sorted(map(str, holidays_of(value.country)))
            pending += [(getattr(value, key), each) for key, each in written.items()]
        elif isinstance(value, dict) and isinstance(written, dict):
            pending += zip(value.values(), written.values(), strict=False)
        elif isinstance(value, tuple):
            pending += zip(value, written, strict=True)
    return json.dumps(document, ensure_ascii=False)
