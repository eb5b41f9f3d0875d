"""What a process makes of its settings, and which of them existing data will not take."""

import pytest

from kaisho_domain.events.risk import Configured
from kaisho_domain.refusals import Malformed
from kaisho_rulebook.expansion import expanded
from kaisho_rulebook.loading import load
from kaisho_runtime.live.leadership.configuration import requested_configuration
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport import network
from runtime import toy

IN_FORCE = Configured(expanded(toy.RULEBOOK), True, 2)


def settings(**options):
    return Settings({}).replacing(options)


def test_a_secret_can_come_from_a_file_saved_by_any_editor(tmp_path):
    (tmp_path / "token").write_bytes(b"\xef\xbb\xbf0123456789abcdef\r\n")
    assert settings(token_file=str(tmp_path / "token")).token == "0123456789abcdef"


def test_one_pattern_gives_every_shard_its_addresses():
    given = settings(matching_addresses="m{shard}-0:1, m{shard}-1:1", matching_1_addresses="odd:2")
    assert (given.addresses("matching-0"), given.addresses("matching-1")) == (["m0-0:1", "m0-1:1"], ["odd:2"])


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("token", "", "Set KAISHO_TOKEN"),
        ("token", "short", "at least 16"),
        ("shard", "1", "from 0 to 0"),
        ("shards", "２", "whole number"),
        ("elect", "maybe", "true or false"),
    ],
)
def test_a_bad_setting_is_named(name, value, message):
    with pytest.raises(Malformed, match=message):
        getattr(settings(**{name: value}), name)


@pytest.mark.parametrize("address", ["0.0.0.0:1", "[::]:1", ":1", "venue.example:1"])
def test_listening_beyond_loopback_without_tls_is_refused_before_any_socket_is_made(address):
    with pytest.raises(Malformed, match="--allow-plaintext"):
        network.bind(None, settings(listen=address))


def test_a_restart_with_nothing_given_keeps_the_rules_the_clock_and_the_shards():
    asked = requested_configuration(settings(), IN_FORCE)
    assert Configured(asked.rulebook, asked.manual_clock, asked.shards) == IN_FORCE


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clock": "wall"}, "runs on a manual clock"),
        ({"shards": "1"}, "has 2 matching shard"),
        ({"venue": "basic"}, "belongs to the venue 'toy'"),
        ({"rulebook": toy.RULEBOOK.replace('"toy"', '"toy", "currency": "JPY"')}, "kept in USD, not JPY"),
        ({"rulebook": toy.RULEBOOK.replace('"spot": {', '"cash": {')}, "has the product 'spot'"),
        ({"rulebook": "{"}, "KAISHO_RULEBOOK is not"),
    ],
)
def test_what_existing_data_depends_on_cannot_change(options, message):
    with pytest.raises(Malformed, match=message):
        requested_configuration(settings(**options), IN_FORCE)


def test_a_product_cannot_change_its_kind():
    old, new = (load("ftx-japan", changes={"products": {"extra": {"kind": kind}}}) for kind in ("spot", "linear"))
    with pytest.raises(Malformed, match="has the product 'extra', of the kind spot"):
        requested_configuration(settings(rulebook=new), Configured(old, True, 1))
