"""Who may make and revoke which keys, in risk's core."""

import json
from itertools import count

import pytest

from kaisho.internal.access_pb2 import LoadKeysRequest, LoadKeysResponse, NoteActionRequest, RegisterKeyRequest
from kaisho.internal.log_pb2 import ConfigureRequest, Request
from kaisho.routes import routes
from kaisho.v1 import keys_pb2
from kaisho.v1.options_pb2 import SCOPE_COMPLIANCE
from kaisho_domain.refusals import Malformed
from kaisho_gateway import bootstrap_keys
from kaisho_gateway.bootstrap_keys import BOOTSTRAP_SCOPES, digest_of
from kaisho_risk.access import keys, operator_actions
from kaisho_rulebook.loading import load
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import Machine
from kaisho_runtime.service import Service


class Risk:
    """The keys' mechanism alone."""

    def __init__(self):
        self.service = Service("risk", (), lambda core: setattr(self, "keys", keys.Keys(core, [])))
        self.machine = Machine(self.service)
        self.actions = []
        self._ids = count()
        self.send(ConfigureRequest(rulebook=load("basic"), manual_clock=True, start_time_ns=10**18, shards=1))
        self.operator, self.compliance = (self.first(name, name).key.key_id for name in BOOTSTRAP_SCOPES)

    def envelope(self, message, actor=""):
        name = message.DESCRIPTOR.full_name
        return Request(id=str(next(self._ids)), type=name, payload=message.SerializeToString(), actor=actor)

    def send(self, message, actor=""):
        machine = self.machine
        machine.submit(self.envelope(message, actor))
        while batch := machine.work(0):
            machine.commit(machine.position + 1, b"")
            logged = Logged("risk", machine.position, batch.steps, batch.positions, batch.events)
            self.actions += [row.message for row in operator_actions.rows(logged)]
        return machine.take_replies()[0].payload

    def create(self, actor, scopes, name="key", secret=None, **terms):
        key = keys_pb2.CreateKeyRequest(name=name, scopes=[f"SCOPE_{each.upper()}" for each in scopes], **terms)
        request = RegisterKeyRequest(key=key, digest=digest_of(secret or bootstrap_keys.new_secret()))
        return keys_pb2.CreateKeyResponse.FromString(self.send(request, actor))

    def first(self, name, secret):
        return self.create("", BOOTSTRAP_SCOPES[name], name, secret)

    def revoke(self, actor, key_id):
        return keys_pb2.RevokeKeyResponse.FromString(self.send(keys_pb2.RevokeKeyRequest(key_id=key_id), actor))

    def in_force(self):
        loaded = LoadKeysResponse.FromString(self.machine.ask(self.envelope(LoadKeysRequest())).payload)
        return {each.key.key_id for each in loaded.keys}

    def restart(self):
        snapshot, self.machine = self.machine.snapshot(), Machine(self.service)
        self.machine.restore(snapshot)


@pytest.mark.parametrize(
    ("maker", "scopes", "terms", "cause"),
    [
        ("operator", ["compliance"], {}, "Only a compliance key"),
        ("compliance", ["operator"], {}, "Only an operator key"),
        ("compliance", ["read"], {}, "Only an operator key"),
        ("compliance", ["compliance", "operator"], {}, "and no other"),
        ("operator", ["operator"], {"member": "m"}, "only the trade and read"),
        ("operator", ["price_feed"], {"member": "m"}, "only the trade and read"),
        ("compliance", ["compliance"], {"member": "m"}, "only the trade and read"),
        ("operator", [], {}, "one or more of the scopes"),
        ("operator", ["unspecified"], {}, "one or more of the scopes"),
        ("operator", ["read"], {"person": "p"}, "Name the member"),
        ("operator", ["read"], {"name": "x" * 65}, "1 to 64 characters"),
    ],
)
def test_a_key_beyond_its_makers_authority_is_refused(maker, scopes, terms, cause):
    risk = Risk()
    assert cause in risk.create(getattr(risk, maker), scopes, **terms).refusal.reason
    assert risk.in_force() == {risk.operator, risk.compliance}


def test_neither_side_can_revoke_the_others_keys():
    risk = Risk()
    assert "Only a compliance key" in risk.revoke(risk.operator, risk.compliance).refusal.reason
    assert "Only an operator key" in risk.revoke(risk.compliance, risk.operator).refusal.reason
    assert risk.in_force() == {risk.operator, risk.compliance}


def test_a_revoked_key_makes_no_more_even_if_its_call_was_already_on_the_way():
    risk = Risk()
    risk.revoke(risk.operator, risk.operator)
    assert risk.create(risk.operator, ["operator"]).HasField("refusal")


def test_a_revoked_bootstrap_key_stays_revoked_however_many_follow(monkeypatch):
    monkeypatch.setattr(keys, "REMEMBERED_REVOKED", 2)
    risk = Risk()
    deputy = risk.create(risk.operator, ["operator"]).key.key_id
    risk.revoke(deputy, risk.operator)
    for _ in range(5):
        risk.revoke(deputy, risk.create(deputy, ["read"]).key.key_id)
    risk.restart()
    assert risk.first("operator", "operator").key.revoked_time_ns == 10**18
    assert risk.in_force() == {deputy, risk.compliance}
    listed = risk.machine.ask(risk.envelope(keys_pb2.ListKeysRequest(include_revoked=True)))
    assert len(keys_pb2.ListKeysResponse.FromString(listed.payload).keys) == 3 + 2


def test_a_changed_key_file_revokes_the_key_it_replaces_and_no_other():
    risk = Risk()
    namesake = risk.create(risk.operator, ["read"], name="operator").key.key_id
    new = risk.first("operator", "another secret").key.key_id
    assert risk.in_force() == {new, namesake, risk.compliance}


def test_withdrawing_a_person_revokes_only_their_keys():
    risk = Risk()
    holders = [("m", "p"), ("m", "p"), ("m", "q"), ("m", ""), ("n", "p")]
    made = [
        risk.create(risk.operator, ["trade"], member=member, person=person).key.key_id for member, person in holders
    ]
    assert (risk.keys.revoke_person("m", "p"), risk.keys.revoke_person("m", "")) == (2, 0)
    assert risk.in_force() == {risk.operator, risk.compliance, *made[2:]}


def test_at_the_limit_no_more_keys_are_made(monkeypatch):
    monkeypatch.setattr(keys, "MAX_KEYS", 2)
    risk = Risk()
    assert "2 keys in force" in risk.create(risk.operator, ["read"]).refusal.reason


def test_the_operators_log_shows_a_new_keys_terms_and_not_its_hash():
    risk = Risk()
    risk.create(risk.operator, ["read"], member="m")
    action = risk.actions[-1]
    assert (action.key_id, action.call) == (risk.operator, "CreateKey")
    assert json.loads(action.request) == {"name": "key", "scopes": ["SCOPE_READ"], "member": "m"}


def test_the_operators_log_shows_that_compliance_acted_and_not_on_whom():
    risk = Risk()
    name, route = next(each for each in routes().items() if list(each[1].call.scopes) == [SCOPE_COMPLIANCE])
    risk.send(NoteActionRequest(id="1", type=name, refusal={"rule": "C-3", "reason": "About alice."}), risk.compliance)
    action = risk.actions[-1]
    assert (action.key_id, action.call, action.refusal.rule) == (risk.compliance, route.method.name, "C-3")
    assert (action.request, action.refusal.reason) == ("", "")


def test_bootstrap_keys_are_private_to_the_user_and_kept_across_starts(tmp_path):
    made = bootstrap_keys.ensure(tmp_path / "keys")
    assert bootstrap_keys.ensure(tmp_path / "keys") == made != bootstrap_keys.ensure(tmp_path / "other")
    modes = {path.name: path.stat().st_mode & 0o777 for path in (tmp_path / "keys").iterdir()}
    assert modes == {"operator.key": 0o600, "compliance.key": 0o600}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_key_file_reads_alike_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "operator.key").write_bytes(("k" * 32 + " \r\n").encode(encoding))
    assert bootstrap_keys.ensure(tmp_path)["operator"] == "k" * 32


@pytest.mark.parametrize("text", ["", "short", "k" * 32 + "\n" + "k" * 32, "鍵" * 32])
def test_a_key_file_with_no_usable_key_is_named(tmp_path, text):
    (tmp_path / "operator.key").write_text(text, encoding="utf-8")
    with pytest.raises(Malformed, match=r"operator\.key must hold one key"):
        bootstrap_keys.ensure(tmp_path)
