"""MT-1."""

import hashlib

import pytest

from kaisho.internal.access_pb2 import RegisterKeyRequest
from kaisho.internal.log_pb2 import ConfigureRequest
from kaisho.v1 import keys_pb2, members_pb2
from kaisho_domain.refusals import Malformed
from kaisho_risk.members.identity import checked_lei, name_key
from kaisho_rulebook.loading import load
from members.restarting import Restarting, mtf, traded

# The Global LEI Foundation's own.
LEI = "506700GE1G29325QX363"


def test_an_lei_is_read_in_any_case_and_any_one_wrong_digit_is_caught():
    assert checked_lei("5067 00ge 1g29 325q x363") == LEI
    for place in (place for place, character in enumerate(LEI) if character.isdigit()):
        with pytest.raises(Malformed, match="check digits"):
            checked_lei(LEI[:place] + str((int(LEI[place]) + 1) % 10) + LEI[place + 1 :])
    with pytest.raises(Malformed, match="18 letters"):
        checked_lei(LEI[1:])


def test_a_name_matches_whatever_its_case_accents_and_order():
    assert name_key("José O'Neil") == name_key("ONEIL,  Jose") != name_key("Jose Neil")


def test_an_applicant_has_no_account_until_admitted_and_each_change_is_recorded_with_its_reason():
    Restarting("cf-mtf", membership={"admit_on_opening": False}).play(f"""
    - account: {{id: f}}
      expect: {{status: rejected, rule: MT-1}}
    - call: {{ApplyForMembership: {{member: f, legal_name: F Ltd, jurisdiction: gb, lei: {LEI}}}}}
      expect: {{status: rejected, rule: C-3}}
    - call: {{ApplyForMembership: {{member: f, type: corporate, legal_name: F Ltd, jurisdiction: gb, lei: {LEI}}}}}
    - account: {{id: f}}
      expect: {{status: rejected, rule: MT-1}}
    - call: {{AdmitMember: {{member: f, reason: Papers in order}}}}
    - account: {{id: f}}
    - call: {{ApplyForMembership: {{member: f, legal_name: Other, jurisdiction: FR}}}}
      expect: {{status: rejected, rule: MT-1}}
    - suspend: {{member: f, reason: Unpaid}}
    - call: {{ReinstateMember: {{member: f, reason: Paid}}}}
    - call: {{TerminateMember: {{member: f, reason: Insolvent}}}}
    - call: {{ReinstateMember: {{member: f}}}}
      expect: {{status: rejected, rule: MT-1}}
    - call: {{ListMembers: {{state: terminated}}}}
      expect: {{members: [{{member: f, legal_name: F Ltd, jurisdiction: GB, lei: {LEI}}}]}}
    - call: {{ListMemberChanges: {{member: f}}}}
      expect:
        changes:
          [{{change: applied}}, {{change: admitted, reason: Papers in order}}, {{change: suspended, reason: Unpaid}},
           {{change: admitted, reason: Paid}}, {{change: terminated, reason: Insolvent, rule: MT-1}}]
    """)


def test_admission_screens_the_jurisdiction_and_the_register():
    Restarting("cf-mtf", membership={"excluded_jurisdictions": ["AQ"]}).play("""
    - call: {ApplyForMembership: {member: x, legal_name: Applicant X, jurisdiction: AQ}}
    - call: {AdmitMember: {member: x}}
      expect: {status: rejected, rule: MT-1}
    - call: {RejectMember: {member: x}}
    - call: {ListMembers: {member: x}}
      expect: {members: [{state: rejected, reason: The venue does no business in AQ.}]}
    - call: {ApplyForMembership: {member: x, legal_name: Applicant X, jurisdiction: GB}}
    - call: {SetScreening: {kind: name, value: "X, APPLICANT", note: BTC}}
    - call: {AdmitMember: {member: x}}
      expect: {status: rejected, rule: MT-1}
    - call: {SetScreening: {kind: name, value: applicant x, remove: true}}
    - call: {AdmitMember: {member: x}}
    - call: {SetScreening: {kind: jurisdiction, value: gb}}
      expect: {members: [x]}
    - call: {ListScreenings: {}}
      expect: {screenings: [{kind: jurisdiction, value: GB}]}
    """)


def test_suspension_ends_every_order_of_every_account_and_reinstatement_allows_new_ones():
    mtf().play("""
    - order: {id: o1, account: a, side: buy, qty: 1, price: 49000}
    - order: {id: o2, account: a2, side: buy, qty: 1, stop: 51000}
    - order: {id: o3, account: b, side: buy, qty: 1, price: 49000}
    - call: {RequestSuspension: {member: a}}
    - get_order: o1
      expect: {status: cancelled, rule: MT-1}
    - get_order: o2
      expect: {status: cancelled, rule: MT-1}
    - get_order: o3
      expect: {status: open}
    - order: {id: o4, account: a2, side: buy, qty: 1, price: 49000}
      expect: {status: rejected, rule: MT-1}
    - call: {ReinstateMember: {member: a}}
    - order: {id: o5, account: a2, side: buy, qty: 1, price: 49000}
      expect: {status: open}
    """)


def test_a_suspended_members_money_can_be_frozen_and_its_positions_closed():
    story = traded(mtf())
    story.play("""
    - call: {FreezeBalances: {member: a}}
      expect: {status: rejected, rule: MT-1}
    - call: {CloseMemberPositions: {member: a}}
      expect: {status: rejected, rule: MT-1}
    - suspend: {member: a}
    - withdraw: {account: a2, asset: USD, amount: 1}
    - call: {FreezeBalances: {member: a}}
    - withdraw: {account: a2, asset: USD, amount: 1}
      expect: {status: rejected, rule: MT-1}
    - call: {WithholdDeposits: {member: a}}
    - deposit: {account: a, asset: USD, amount: 1}
      expect: {status: rejected, rule: MT-1}
    - order: {id: c1, account: c, side: buy, qty: 1, price: 49990}
    - call: {CloseMemberPositions: {member: a}}
    - portfolio: a
      expect: {positions: {PF_XBTUSD: 0}, balances: {USD: 999990}}
    - call: {FreezeBalances: {member: a, release: true}}
    - call: {WithholdDeposits: {member: a, release: true}}
    - withdraw: {account: a, asset: USD, amount: 1}
    - deposit: {account: a, asset: USD, amount: 1}
    """)
    story.audit()


def test_a_retail_client_can_only_close_in_an_instrument_closed_to_it():
    traded(mtf()).play("""
    - call: {UpdateMember: {member: a, category: retail}}
    - order: {id: o1, account: a, side: buy, qty: 1, price: 49000}
    - order: {id: o2, account: a, side: sell, qty: 0.6, price: 51000}
    - call: {SetRetailAccess: {symbol: PF_XBTUSD, closed: true}}
    - get_order: o1
      expect: {status: cancelled, rule: MT-1}
    - amend: {id: o2, qty: 0.7}
      expect: {status: open}
    - order: {id: o3, account: a, side: sell, qty: 0.4, price: 51000}
      expect: {status: rejected, rule: MT-1}
    - order: {id: o4, account: a, side: sell, qty: 0.3, price: 51000}
    - order: {id: o5, account: c, side: buy, qty: 1, price: 49000}
    """)


def test_only_a_broker_trades_for_clients_and_it_names_them():
    mtf().play("""
    - order: {id: o1, account: b, side: buy, qty: 1, price: 49000, client: k}
      expect: {status: rejected, rule: MT-1}
    - call: {UpdateMember: {member: a, role: broker}}
      expect: {status: rejected}
    - call: {UpdateMember: {member: b, role: broker}}
    - order: {id: o2, account: b, side: buy, qty: 1, price: 49000, capacity: agency}
      expect: {status: rejected, rule: MT-1}
    - order: {id: o3, account: b, side: buy, qty: 1, price: 49000, capacity: agency, client: k}
    - order: {id: o4, account: b, side: buy, qty: 1, price: 49000}
    """)


def test_only_a_named_person_gets_a_key_and_withdrawal_revokes_it():
    story = mtf()

    def register(person):
        key = keys_pb2.CreateKeyRequest(name=person, scopes=["SCOPE_TRADE"], member="b", person=person)
        envelope = story.venue.envelope(RegisterKeyRequest(key=key, digest=hashlib.sha256(person.encode()).digest()))
        envelope.actor = ""
        return keys_pb2.CreateKeyResponse.FromString(story.venue._command("risk", envelope).payload).refusal.rule

    story.play("""
    - call: {AuthorisePerson: {member: a, person: p}}
      expect: {status: rejected, rule: MT-1}
    - call: {AuthorisePerson: {member: b, person: p}}
    - call: {AuthorisePerson: {member: b, person: q}}
    """)
    assert [register(person) for person in ("p", "q", "stranger")] == ["", "", "MT-1"]
    story.play("""
    - call: {WithdrawPerson: {member: b, person: p}}
      expect: {keys_revoked: 1}
    - call: {ListKeys: {member: b}}
      expect: {keys: [{person: q}]}
    """)


def test_a_resignation_waits_for_orders_and_positions_and_can_be_refused_until_then():
    traded(mtf()).play("""
    - order: {id: o1, account: a2, side: buy, qty: 1, price: 40000}
    - call: {Resign: {member: a}}
      expect: {outstanding: a has a position in PF_XBTUSD.}
    - call: {Resign: {member: b}}
    - call: {RefuseResignation: {member: b}}
    - order: {id: o2, account: b, side: buy, qty: 1, price: 50000}
    - order: {id: o3, account: a, side: sell, qty: 1, price: 50000}
    - call: {ListMembers: {state: resigned}}
      expect: {members: []}
    - cancel: o1
    - call: {ListMembers: {state: resigned}}
      expect: {members: [{member: a, resigning: false}]}
    - order: {id: o4, account: a, side: buy, qty: 1, price: 40000}
      expect: {status: rejected, rule: MT-1}
    - withdraw: {account: a, asset: USD, amount: 1000000}
    """)


def test_180_whole_days_without_a_trade_flag_a_member_until_it_trades():
    assert '"idle_after_days":180' in load("cf-mtf").replace(" ", "")
    story = Restarting("basic", "X", membership={"rule": "MT-1", "idle_after_days": 180})
    story.play("""
    - list: {base: X, quote: USD, tick: 1, lot: 1}
    - account: {id: a, deposit: {USD: 100}}
    - account: {id: b, deposit: {X: 100}}
    - account: {id: c, deposit: {USD: 100}}
    - order: {id: o1, account: b, side: sell, qty: 2, price: 1}
    - advance: 1d
    - order: {id: o2, account: a, side: buy, qty: 1, price: 1}
    - advance: 2026-08-29T23:59:59Z
    - call: {ListMembers: {idle: true}}
      expect: {members: []}
    - advance: 1s
    - call: {ListMembers: {idle: true}}
      expect: {members: [{member: c}]}
    - advance: 1d
    - order: {id: o3, account: c, side: buy, qty: 1, price: 1}
    - call: {ListMembers: {idle: true}}
      expect: {members: [{member: a}]}
    """)


def test_switching_membership_on_admits_those_who_have_accounts():
    story = Restarting("basic")
    story.play("""
    - account: {id: a}
    - suspend: {member: a}
      expect: {status: rejected}
    """)
    rulebook = load("basic", changes={"membership": {"rule": "M-1"}})
    story.venue.configure(ConfigureRequest(rulebook=rulebook, manual_clock=True, shards=1))
    story.play("- suspend: {member: a}")


def test_a_members_key_lists_only_that_member():
    listed = mtf().venue.call(members_pb2.ListMembersRequest(), member="b")
    assert [each.member for each in listed.members] == ["b"]
