"""One JSON object to a line of stderr, with anything that looks like a credential blanked."""

import json
import logging
import os
import re
from datetime import UTC, datetime
from typing import Any, Final

from kaisho_domain.refusals import Malformed, shown

# An API key, a bearer token, and the login in a URL.
_CREDENTIAL: Final = re.compile(r"kaisho_sk_\w+|(?<=[Bb]earer )[^\s\"']+|(?<=://)[^/\s]+(?=@)")
_STANDARD: Final = frozenset(vars(logging.makeLogRecord({}))) | {"message", "asctime"}
_LEVELS: Final = ("debug", "info", "warning", "error")


def redacted(text: str) -> str:
    return _CREDENTIAL.sub("[hidden]", text)


class JsonLines(logging.Formatter):
    """Whatever a caller passes as `extra` becomes fields."""

    def __init__(self, service: str) -> None:
        super().__init__()
        self._service = service

    def format(self, record: logging.LogRecord) -> str:
        fields: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "service": self._service,
            "message": record.getMessage(),
        }
        fields.update((name, value) for name, value in vars(record).items() if name not in _STANDARD)
        if record.exc_info:
            fields["exception"] = self.formatException(record.exc_info)
        return json.dumps(
            {name: value if isinstance(value, int) else redacted(str(value)) for name, value in fields.items()}
        )


def configure_logging(service: str) -> None:
    level = os.environ.get("KAISHO_LOG_LEVEL", "").lower() or "info"
    if level not in _LEVELS:
        raise Malformed(f"KAISHO_LOG_LEVEL is {shown(level)}; it can be {', '.join(_LEVELS)}.")
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines(service))
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
