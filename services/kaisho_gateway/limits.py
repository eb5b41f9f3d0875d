"""The gateway's limits. Each is set by KAISHO_<NAME>, and counts for one replica."""

from dataclasses import dataclass, fields
from typing import Final

from kaisho_domain.refusals import Malformed
from kaisho_runtime.live.process.settings import Settings

MAX_MESSAGE_BYTES: Final = 512 << 10
MAX_REQUEST_ID_LENGTH: Final = 64


@dataclass(frozen=True)
class Limits:
    batch_instructions: int = 1_000
    # Per key. Cancels have a second limit of the same size, which nothing else can use up.
    calls_per_second: int = 5_000
    calls_in_flight: int = 1_000
    instructions_per_second: int = 200_000
    instructions_in_flight: int = 8_000
    streams_per_key: int = 100
    # Commands and instructions that one service has yet to answer, from all keys.
    backlog: int = 32_000
    # What is held for a stream's reader before it is left to catch up from the log.
    reader_bytes: int = 4 << 20
    # How long a call waits for a service.
    patience_s: int = 30

    @staticmethod
    def of(settings: Settings) -> "Limits":
        usual = Limits()
        limits = Limits(
            **{each.name: settings.number(each.name, getattr(usual, each.name), 1, 10**9) for each in fields(usual)}
        )
        if limits.batch_instructions > limits.instructions_in_flight:
            raise Malformed("KAISHO_BATCH_INSTRUCTIONS cannot be more than KAISHO_INSTRUCTIONS_IN_FLIGHT.")
        return limits
