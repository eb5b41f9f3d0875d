"""Under the first release's revision surveillance behaves as it did, and it carries on from that state afterwards."""

import pytest

from kaisho.internal.log_pb2 import ConfigureRequest
from kaisho_domain import revisions
from kaisho_surveillance.activity import Activity
from surveillance.test_detectors import with_book
from surveillance.test_scored_patterns import flip, pump, spoof


@pytest.fixture
def exchange(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(revisions, "CURRENT", 0)
        return with_book()


def upgrade(exchange):
    configured = exchange.venue.machines["risk"].core.configured
    exchange.venue.configure(
        ConfigureRequest(rulebook=configured.rulebook, manual_clock=True, shards=1, revision=revisions.CURRENT)
    )


def test_the_first_revision_has_an_unscored_alert_for_each_spoof_and_none_of_the_later_patterns(exchange):
    for _ in range(2):
        spoof(exchange)
        flip(exchange)
    pump(exchange)
    assert [(each.kind, each.score, each.occurrences) for each in exchange.alerts()] == [("spoofing", 0, 0)] * 2
    activity = exchange.venue.machines["surveillance"].core.keep(Activity)
    assert not any(each.bounce or each.last_aggressor for each in activity.markets.values())
    assert not any(each.two_way_ns or each.occasion_ns or each.offer_changed_ns for each in activity.traders.values())


def test_bait_that_was_shown_before_the_upgrade_raises_a_scored_alert_when_withdrawn_after_it(exchange):
    spoof(exchange)
    bait = exchange.place("s", -300, 10005)
    exchange.take("s", 10, 10000)
    upgrade(exchange)
    exchange.cancel(bait)
    assert [(each.score, each.case_id) for each in exchange.alerts()] == [(0, 1), (50, 1)]
