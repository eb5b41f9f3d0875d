"""Alerts gather into cases, which compliance works through (MT-25, MT-4)."""

import pytest

from kaisho.routes import routes
from kaisho.v1 import surveillance_pb2 as pb
from kaisho.v1.members_pb2 import IssueSanctionRequest
from kaisho.v1.options_pb2 import SCOPE_COMPLIANCE
from kaisho_sim.venue import CallFailed
from kaisho_surveillance import cases
from surveillance.exchange import Exchange, member_rules


def wash(exchange, account):
    exchange.take(account, 1, 100, maker=account)


def test_alerts_about_one_party_share_a_case_until_it_is_closed_or_stale():
    exchange = Exchange()
    for account in "aba":
        wash(exchange, account)
    exchange.call(pb.CloseCaseRequest(case_id=1, reason="A faulty algorithm."))
    wash(exchange, "a")
    exchange.wait("31d")
    wash(exchange, "b")
    assert [alert.case_id for alert in exchange.alerts()] == [1, 2, 1, 3, 4]
    assert [alert.alert_id for alert in exchange.alerts(case_id=1)] == [1, 3]
    assert [alert.alert_id for alert in exchange.alerts(party="a", after_alert_id=1, newest_first=True)] == [4, 3]
    open_cases = exchange.call(pb.ListCasesRequest(status=pb.CASE_STATUS_OPEN, party="b")).cases
    assert [(case.case_id, case.alert_count, case.kinds) for case in open_cases] == [
        (2, 1, ["wash_trade"]),
        (4, 1, ["wash_trade"]),
    ]


def test_everything_done_to_a_case_is_in_its_history():
    exchange = Exchange()
    wash(exchange, "a")
    exchange.call(pb.AssignCaseRequest(case_id=1, assignee="desk-2"))
    exchange.call(pb.AnnotateCaseRequest(case_id=1, note="Asked the member."))
    exchange.call(pb.CloseCaseRequest(case_id=1, reason="Explained."))
    exchange.call(pb.ReopenCaseRequest(case_id=1, reason="It was not."))
    exchange.call(pb.EscalateCaseRequest(case_id=1, reason="Deliberate."))
    entries = exchange.call(pb.ListCaseHistoryRequest(case_id=1)).entries
    assert [(entry.action, entry.key_id, entry.text) for entry in entries] == [
        ("opened", "", exchange.alerts()[0].summary),
        ("assigned", "simulator", "desk-2"),
        ("noted", "simulator", "Asked the member."),
        ("closed", "simulator", "Explained."),
        ("reopened", "simulator", "It was not."),
        ("escalated", "simulator", "Deliberate."),
    ]
    case = exchange.call(pb.GetCaseRequest(case_id=1)).case
    assert (case.status, case.assignee) == (pb.CASE_STATUS_ESCALATED, "desk-2")


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (pb.CloseCaseRequest(case_id=9, reason="x"), "There is no case 9."),
        (pb.CloseCaseRequest(case_id=1), "The reason is empty."),
        (pb.ReopenCaseRequest(case_id=1, reason="x"), "Case 1 is open, so it cannot be reopened."),
        (pb.AnnotateCaseRequest(case_id=1, note="x" * 1001), "The note has 1001 characters; the limit is 1000."),
    ],
)
def test_a_step_that_makes_no_sense_is_refused_and_leaves_no_trace(call, reason):
    exchange = Exchange()
    wash(exchange, "a")
    assert exchange.venue.call(call).refusal.reason == reason
    assert len(exchange.call(pb.ListCaseHistoryRequest(case_id=1)).entries) == 1


@pytest.mark.parametrize(
    ("wanted", "words"),
    [({"kind": "wash"}, "the kinds are"), ({"party": "a", "case_id": 1}, "one"), ({"min_score": 55}, "one of 50, 60")],
)
def test_a_faulty_filter_is_an_error_and_not_an_empty_list(wanted, words):
    with pytest.raises(CallFailed, match=words):
        Exchange().alerts(**wanted)


def test_at_the_limit_a_decided_case_makes_way_and_an_open_one_never_does(monkeypatch):
    monkeypatch.setattr(cases, "MAX_CASES", 2)
    exchange = Exchange()
    for account in "abc":
        wash(exchange, account)
    exchange.call(pb.CloseCaseRequest(case_id=1, reason="Explained."))
    wash(exchange, "d")
    assert [case.parties for case in exchange.call(pb.ListCasesRequest()).cases] == [["b", "c"], ["d"]]
    assert len(exchange.alerts(case_id=1)) == 1


def test_only_a_members_own_figures_are_open_to_other_keys_than_compliance():
    ours = [route for route in routes().values() if route.call.owner == "surveillance"]
    wider = {route.method.name for route in ours if list(route.call.scopes) != [SCOPE_COMPLIANCE]}
    assert wider == {"ListOrderRatios", "ListMarketMakerScores", "DeclareMarketMaking"}


def test_a_sanction_that_names_an_escalated_case_decides_it():
    exchange = Exchange(**member_rules())
    wash(exchange, "a")
    exchange.call(pb.EscalateCaseRequest(case_id=1, reason="Deliberate."))
    exchange.call(IssueSanctionRequest(member="a", kind="SANCTION_KIND_WARNING", reason="Wash trading.", case_id=1))
    assert exchange.call(pb.GetCaseRequest(case_id=1)).case.status == pb.CASE_STATUS_SANCTIONED
    last = exchange.call(pb.ListCaseHistoryRequest(case_id=1)).entries[-1]
    assert (last.action, last.text) == ("sanctioned", "Sanction 1 on a under MT-4, warning: Wash trading.")
