"""A throwaway venue, and what a test most often wants of it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, Final

from kaisho import Client, Refused, build
from kaisho.spelling import Number, nanoseconds
from kaisho.v1.keys_pb2 import CreateKeyRequest
from kaisho_domain.times import parse_instant
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load

# A Monday morning in Tokyo, when every preset is open.
DEFAULT_START: Final = "2026-03-02T10:00:00+09:00"


class Venue:
    def __init__(self, processes: LocalVenue, cleanup: ExitStack) -> None:
        # To kill and restart them.
        self.processes = processes
        self.address = processes.address
        self.nats_url = processes.nats_url
        self._cleanup = cleanup
        self.operator = self.client(processes.keys["operator"])
        self.compliance = self.client(processes.keys["compliance"])

    def client(self, key: str) -> Client:
        """It is closed with the venue."""
        return self._cleanup.enter_context(Client(self.address, key))

    def member_key(self, member: str) -> str:
        """A new key that trades and reads for one member."""
        request = build(CreateKeyRequest, name="test", scopes=["trade", "read"], member=member)
        response = self.operator.call(request)
        if response.HasField("refusal"):
            raise Refused(response.refusal.rule, response.refusal.reason)
        return str(response.secret)

    def broker(self, account: str, **deposits: Number) -> Client:
        """Open an account as a member of its own, fund it, and return a client that reaches only it."""
        self.operator.open_account(account)
        for asset, amount in deposits.items():
            self.operator.deposit(account, asset, amount)
        return self.client(self.member_key(account))

    def advance(self, time: timedelta | datetime | None = None) -> int:
        """Advance the clock by or to a time, or only wait until every service has caught up."""
        return self.operator.advance(time)


@contextmanager
def throwaway_venue(
    rulebook: str | Path = "basic", *, start: str | datetime = DEFAULT_START, folder: Path = Path(), **options: Any
) -> Iterator[Venue]:
    """For a fixture of wider scope. `rulebook` is a preset, or a file relative to `folder`."""
    start_ns = parse_instant(start) if isinstance(start, str) else nanoseconds(start)
    processes = LocalVenue(load(str(rulebook), folder), manual_clock=True, start_ns=start_ns, **options)
    with processes, ExitStack() as cleanup:
        yield Venue(processes, cleanup)
