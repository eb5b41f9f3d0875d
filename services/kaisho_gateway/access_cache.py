"""Who holds which key, and which member owns which account: a copy of risk's, kept current from its log."""

import asyncio
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Final

from grpc import StatusCode

from kaisho.internal.access_pb2 import LoadKeysRequest, LoadKeysResponse
from kaisho.paging import MAX_PAGE_SIZE
from kaisho.v1.accounts_pb2 import ListAccountsRequest, ListAccountsResponse
from kaisho.v1.keys_pb2 import ApiKey
from kaisho_domain.events.keys import KeyCreated, KeyRevoked
from kaisho_domain.events.risk import AccountOpened
from kaisho_domain.refusals import shown
from kaisho_gateway.bootstrap_keys import digest_of
from kaisho_gateway.errors import CallError
from kaisho_gateway.limits import Limits
from kaisho_gateway.rate_limiter import RateLimiter
from kaisho_gateway.risk_log import RiskLogReader
from kaisho_gateway.router import Router
from kaisho_runtime.logged import Logged

_EVENTS: Final = (KeyCreated, KeyRevoked, AccountOpened)


class Caller:
    """An API key in force, with its rate limiters and its open streams on this gateway."""

    def __init__(self, key: ApiKey, limits: Limits) -> None:
        self.key_id = key.key_id
        self.member = key.member
        self.scopes = frozenset(key.scopes)
        self.calls = RateLimiter("calls", limits.calls_per_second, limits.calls_in_flight)
        self.cancel_calls = RateLimiter("cancels", limits.calls_per_second, limits.calls_in_flight)
        self.instructions = RateLimiter("instructions", limits.instructions_per_second, limits.instructions_in_flight)
        self.cancel_instructions = RateLimiter("cancels", limits.instructions_per_second, limits.instructions_in_flight)
        self._revoked = False
        self._max_streams = limits.streams_per_key
        self._streams: list[Callable[[CallError], None]] = []

    @contextmanager
    def streaming(self, end: Callable[[CallError], None]) -> Iterator[None]:
        """Count a stream as open. `end` is called if it must stop."""
        self.check_in_force()
        if len(self._streams) >= self._max_streams:
            reason = f"This key has {self._max_streams} streams open, which is the limit."
            raise CallError(StatusCode.RESOURCE_EXHAUSTED, reason)
        self._streams.append(end)
        try:
            yield
        finally:
            self._streams.remove(end)

    def check_in_force(self) -> None:
        if self._revoked:
            raise _revoked()

    def end_streams(self, error: CallError) -> None:
        for end in self._streams:
            end(error)

    def revoke(self) -> None:
        self._revoked = True
        self.end_streams(_revoked())


class AccessCache:
    def __init__(self, router: Router, risk_log: RiskLogReader, limits: Limits) -> None:
        # The member of each account. It is complete for the members in `_loaded`.
        self.members: dict[str, str] = {}
        self._router = router
        self._risk_log = risk_log
        self._limits = limits
        self._callers: dict[bytes, Caller] = {}
        self._loaded: set[str] = set()
        self._loading = asyncio.Lock()

    async def load(self) -> None:
        """Load the keys in force. The log may then be read from any earlier position: its events are idempotent."""
        payload = await self._router.ask("risk", self._router.envelope(LoadKeysRequest()))
        for loaded in LoadKeysResponse.FromString(payload).keys:
            self._callers[loaded.digest] = Caller(loaded.key, self._limits)

    def read(self, logged: Logged) -> None:
        for event in logged.events(_EVENTS):
            if isinstance(event, AccountOpened):
                self.members[event.account] = event.member
            elif isinstance(event, KeyCreated):
                self._callers.setdefault(event.digest, Caller(event.key, self._limits))
            elif caller := self._callers.pop(event.digest, None):
                caller.revoke()

    def end_streams(self, error: CallError) -> None:
        for caller in self._callers.values():
            caller.end_streams(error)

    def knows(self, secret: str) -> bool:
        return digest_of(secret) in self._callers

    async def authenticate(self, authorization: str) -> Caller:
        scheme, _, secret = authorization.strip().partition(" ")
        if scheme.lower() != "bearer" or not secret:
            raise CallError(StatusCode.UNAUTHENTICATED, "Send an API key, as the metadata 'authorization: Bearer KEY'.")
        digest = digest_of(secret.strip())
        if digest not in self._callers:
            # Another replica may have made it a moment ago.
            await self._risk_log.catch_up()
            if digest not in self._callers:
                raise CallError(StatusCode.UNAUTHENTICATED, "This venue has no such API key, or it was revoked.")
        return self._callers[digest]

    async def check_owns(self, member: str, accounts: Iterable[str]) -> None:
        """Another member's account and one that does not exist get the same answer."""
        if unconfirmed := [account for account in accounts if self.members.get(account) != member]:
            await self.load_accounts(member)
            await self._risk_log.catch_up()
            for account in sorted(unconfirmed):
                if self.members.get(account) != member:
                    reason = f"This key reaches the accounts of {shown(member)}, and {shown(account)} is not one."
                    raise CallError(StatusCode.PERMISSION_DENIED, reason)

    async def load_accounts(self, member: str) -> None:
        if member in self._loaded:
            return
        async with self._loading:
            request = ListAccountsRequest(member=member, page_size=MAX_PAGE_SIZE)
            while member not in self._loaded:
                page = ListAccountsResponse.FromString(await self._router.ask("risk", self._router.envelope(request)))
                self.members.update((each.account, each.member) for each in page.accounts)
                request.page_token = page.next_page_token
                if not request.page_token:
                    self._loaded.add(member)


def _revoked() -> CallError:
    return CallError(StatusCode.UNAUTHENTICATED, "This API key was revoked.")
