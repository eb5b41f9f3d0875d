"""What any service writes when it has contained a failure of its own, and what risk writes to end a quarantine."""

from dataclasses import dataclass
from typing import Final

from kaisho_domain.stored import Stored, stored

# What a failure can be blamed on. A quarantine lasts until it is lifted; the others are one input each.
INSTRUMENT: Final = "instrument"
ACCOUNT: Final = "account"
TASK: Final = "task"
QUARANTINES: Final = (INSTRUMENT, ACCOUNT, TASK)
COMMAND: Final = "command"
INSTRUCTION: Final = "instruction"
EVENT: Final = "event"


@stored("domain.Contained", wording="error")
@dataclass(slots=True)
class Contained(Stored):
    """The subject is in quarantine from here on or, if it is one input, has been set aside."""

    kind: str
    subject: str
    log: str
    error: str
    time_ns: int


@stored("domain.Lifted")
@dataclass(slots=True)
class Lifted(Stored):
    kind: str
    subject: str
    cancel_orders: bool = False
