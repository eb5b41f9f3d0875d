"""A process's deployment settings, which come from KAISHO_* environment variables."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final

from kaisho_domain import times
from kaisho_domain.refusals import Malformed, shown

MAX_SHARDS: Final = 64
MIN_TOKEN_LENGTH: Final = 16
_FLAGS: Final = {"": False, "0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}


@dataclass(frozen=True)
class Settings:
    """Each is KAISHO_<NAME>, or the contents of the file that KAISHO_<NAME>_FILE names, which suits a secret."""

    environment: Mapping[str, str] = field(default_factory=lambda: dict(os.environ), repr=False)

    def option(self, name: str, default: str = "") -> str:
        variable = _variable(name)
        path = self.environment.get(f"{variable}_FILE")
        if self.environment.get(variable) or not path:
            return self.environment.get(variable) or default
        try:
            return Path(path).read_text(encoding="utf-8-sig").strip() or default
        except (OSError, UnicodeError) as error:
            raise Malformed(f"{variable}_FILE names {path}, which cannot be read: {error}.") from None

    def required(self, name: str) -> str:
        value = self.option(name)
        if not value:
            raise Malformed(f"Set {_variable(name)}; `kaisho serve --help` lists the settings.")
        return value

    def number(self, name: str, default: int, least: int, most: int) -> int:
        text = self.option(name, str(default))
        if not (text.isascii() and text.isdecimal() and len(text) < 20 and least <= int(text) <= most):
            raise Malformed(f"{_variable(name)} must be a whole number from {least} to {most}, not {shown(text)}.")
        return int(text)

    def flag(self, name: str) -> bool:
        text = self.option(name)
        if text.lower() not in _FLAGS:
            raise Malformed(f"{_variable(name)} must be true or false, not {shown(text)}.")
        return _FLAGS[text.lower()]

    def replacing(self, options: Mapping[str, str]) -> "Settings":
        return Settings({**self.environment, **{_variable(name): value for name, value in options.items()}})

    @property
    def nats_urls(self) -> list[str]:
        return _items(self.required("nats_url"))

    @property
    def redis_url(self) -> str:
        return self.required("redis_url")

    @property
    def listen(self) -> str:
        """The host and port that this process serves on."""
        return self.required("listen")

    @property
    def token(self) -> str:
        """The secret that the venue's own processes show each other."""
        token = self.required("token")
        if len(token) < MIN_TOKEN_LENGTH or not (token.isascii() and token.isprintable()):
            raise Malformed(f"KAISHO_TOKEN must have at least {MIN_TOKEN_LENGTH} printable ASCII characters.")
        return token

    @property
    def shards(self) -> int:
        return self.number("shards", 1, 1, MAX_SHARDS)

    @property
    def shard(self) -> int:
        return self.number("shard", 0, 0, self.shards - 1)

    @property
    def replicas(self) -> int:
        """How many JetStream servers hold each stream."""
        return self.number("replicas", 1, 1, 5)

    @property
    def segment_bytes(self) -> int:
        """How much of a log the archive takes at a time."""
        return self.number("archive_segment_bytes", 4 << 20, 1 << 10, 256 << 20)

    @property
    def archive_interval_s(self) -> float:
        """How often the archive takes what is less than a segment."""
        return self.number("archive_interval_ms", 600_000, 10, 86_400_000) / 1000

    @property
    def elect(self) -> bool:
        """Whether the service has standbys, and so must win a lease before it leads."""
        return self.flag("elect")

    @property
    def ordinal(self) -> int:
        """Which of its service's processes this is."""
        return self.number("ordinal", 0, 0, 1000)

    @property
    def lease_ms(self) -> int:
        """How long a standby waits for this process, once it has stopped renewing its lease."""
        return self.number("lease_ms", 2000, 500, 600_000)

    @property
    def rolling_upgrade(self) -> bool:
        """Whether processes of the version before may still be running. With standbys, they may by default."""
        return self.flag("rolling_upgrade") if self.option("rolling_upgrade") else self.elect

    @property
    def manual_clock(self) -> bool | None:
        """None leaves it as it is, and gives a new venue the wall's clock."""
        clock = self.option("clock").lower()
        if clock not in ("", "wall", "manual"):
            raise Malformed(f"KAISHO_CLOCK must be wall or manual, not {shown(clock)}.")
        return clock == "manual" if clock else None

    @property
    def start_ns(self) -> int:
        """Where a new manual clock starts; 0 for now."""
        start = self.option("start")
        return times.parse_instant(start) if start else 0

    def addresses(self, log: str) -> list[str]:
        """Where a service's leader and standbys listen. KAISHO_MATCHING_ADDRESSES may stand for every {shard}."""
        service, _, shard = log.partition("-")
        text = self.option(f"{log}_addresses") or self.required(f"{service}_addresses")
        return _items(text.replace("{shard}", shard))


def _variable(name: str) -> str:
    return "KAISHO_" + name.upper().replace("-", "_")


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]
