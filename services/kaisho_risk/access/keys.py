"""API keys: who holds which, and who may make and revoke them. The gateways enforce what is decided here."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from kaisho.internal.access_pb2 import (
    LoadedKey,
    LoadKeysRequest,
    LoadKeysResponse,
    NoteActionRequest,
    NoteActionResponse,
    RegisterKeyRequest,
)
from kaisho.v1 import keys_pb2, types_pb2
from kaisho.v1.options_pb2 import SCOPE_COMPLIANCE, SCOPE_OPERATOR, SCOPE_READ, SCOPE_TRADE, Scope
from kaisho_domain.events.keys import KeyCreated, KeyRevoked
from kaisho_domain.refusals import Malformed, Refusal, Unknown, checked_name, shown
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page

# A gateway loads them all in one message.
MAX_KEYS: Final = 10_000
REMEMBERED_REVOKED: Final = 10_000

# Whether a key may be made on these terms.
KeyCheck = Callable[[keys_pb2.CreateKeyRequest], Refusal | None]


@stored("risk.KeyRing")
@dataclass(slots=True)
class KeyRecords(Stored):
    keys: dict[str, keys_pb2.ApiKey] = field(default_factory=dict)
    # Of the keys in force, by id.
    digests: dict[str, bytes] = field(default_factory=dict)
    # Oldest first. First keys are not here: they are remembered for ever, since gateways offer them at each start.
    revoked: deque[str] = field(default_factory=deque)


class Keys:
    def __init__(self, core: Core, checks: list[KeyCheck]) -> None:
        self._core, self._checks = core, checks
        self._records = core.keep(KeyRecords)
        core.command(RegisterKeyRequest, self._register)
        core.command(keys_pb2.RevokeKeyRequest, self._revoke_on_request)
        core.command(NoteActionRequest, lambda note: NoteActionResponse(target_time_ns=note.target_time_ns))
        core.query(keys_pb2.ListKeysRequest, self._list)
        core.query(LoadKeysRequest, self._load)

    def revoke_person(self, member: str, person: str) -> int:
        """Revoke every key of a member's authorised person, and say how many there were. Emits KeyRevoked for each."""
        held = [key for key in self._in_force() if person and (key.member, key.person) == (member, person)]
        for key in held:
            self._revoke(key)
        return len(held)

    def _in_force(self) -> list[keys_pb2.ApiKey]:
        return [self._records.keys[key_id] for key_id in self._records.digests]

    def _register(self, request: RegisterKeyRequest) -> keys_pb2.CreateKeyResponse:
        refusal = next(filter(None, (check(request.key) for check in self._checks)), None)
        if refusal is None:
            try:
                return keys_pb2.CreateKeyResponse(key=self._create(request))
            except Malformed as error:
                refusal = Refusal(self._core.rulebook.common.form, str(error))
        # The runtime can build a refusal only for a public request, which this is not.
        return keys_pb2.CreateKeyResponse(refusal=types_pb2.Refusal(rule=refusal.rule, reason=refusal.reason))

    def _create(self, request: RegisterKeyRequest) -> keys_pb2.ApiKey:
        records, asked, actor = self._records, request.key, self._core.caller.actor
        key_id = "key-" + request.digest.hex()[:16]
        if key_id in records.keys:
            return records.keys[key_id]
        _check_terms(asked)
        if actor:
            self._check_authority(asked, "make")
            if len(records.digests) >= MAX_KEYS:
                raise Malformed(f"The venue already has {MAX_KEYS:,} keys in force, which is the limit.")
        else:
            # A first key's file is changed because the secret was lost or seen, so the old one must stop working.
            for old in self._in_force():
                if not old.created_by and old.name == asked.name:
                    self._revoke(old)
        key = keys_pb2.ApiKey(
            key_id=key_id,
            name=asked.name,
            scopes=sorted(set(asked.scopes)),
            member=asked.member,
            person=asked.person,
            created_by=actor,
            created_time_ns=self._core.now_ns,
        )
        records.keys[key_id], records.digests[key_id] = key, request.digest
        self._core.emit(KeyCreated(key, request.digest))
        return key

    def _revoke_on_request(self, request: keys_pb2.RevokeKeyRequest) -> keys_pb2.RevokeKeyResponse:
        key = self._records.keys.get(request.key_id)
        if key is None:
            # The text is not repeated, since it may be a secret given by mistake.
            raise Unknown("There is no key with that id. Ids begin with 'key-', and ListKeys gives them.")
        self._check_authority(key, "revoke")
        if request.key_id in self._records.digests:
            key = self._revoke(key)
        return keys_pb2.RevokeKeyResponse(key=key)

    def _revoke(self, key: keys_pb2.ApiKey) -> keys_pb2.ApiKey:
        records = self._records
        # A copy, because an event holds the original.
        records.keys[key.key_id] = revoked = keys_pb2.ApiKey(revoked_time_ns=self._core.now_ns)
        revoked.MergeFrom(key)
        self._core.emit(KeyRevoked(key.key_id, records.digests.pop(key.key_id)))
        if key.created_by:
            records.revoked.append(key.key_id)
            if len(records.revoked) > REMEMBERED_REVOKED:
                del records.keys[records.revoked.popleft()]
        return revoked

    def _check_authority(self, key: keys_pb2.CreateKeyRequest | keys_pb2.ApiKey, verb: str) -> None:
        """Compliance watches the operators, so neither side has a say over the other's keys."""
        actor = self._core.caller.actor
        held = self._records.keys[actor].scopes if actor in self._records.digests else ()
        if SCOPE_COMPLIANCE in key.scopes:
            if SCOPE_COMPLIANCE not in held:
                raise Malformed(f"Only a compliance key can {verb} a key with the compliance scope.")
        elif SCOPE_OPERATOR not in held:
            raise Malformed(f"Only an operator key can {verb} a key without the compliance scope.")

    def _list(self, request: keys_pb2.ListKeysRequest) -> keys_pb2.ListKeysResponse:
        keys = self._records.keys.values() if request.include_revoked else self._in_force()
        chosen = (key for key in keys if request.member in ("", key.member))
        page, token = live_page(chosen, lambda key: key.key_id, request)
        return keys_pb2.ListKeysResponse(keys=page, next_page_token=token)

    def _load(self, _: LoadKeysRequest) -> LoadKeysResponse:
        return LoadKeysResponse(
            keys=[LoadedKey(key=key, digest=self._records.digests[key.key_id]) for key in self._in_force()]
        )


def _check_terms(asked: keys_pb2.CreateKeyRequest) -> None:
    checked_name(asked.name, "key's name")
    scopes = set(asked.scopes)
    if not scopes or not scopes <= set(Scope.values()[1:]):
        raise Malformed("A key needs one or more of the scopes trade, read, price_feed, operator and compliance.")
    if SCOPE_COMPLIANCE in scopes and not scopes <= {SCOPE_COMPLIANCE, SCOPE_READ}:
        raise Malformed("A compliance key can also hold the read scope, and no other.")
    if asked.member:
        checked_name(asked.member, "member")
        if not scopes <= {SCOPE_TRADE, SCOPE_READ}:
            raise Malformed(f"A key bound to the member {shown(asked.member)} can hold only the trade and read scopes.")
    if asked.person:
        checked_name(asked.person, "person")
        if not asked.member:
            raise Malformed(f"Name the member for whom {shown(asked.person)} acts.")
