from kaisho.v1 import members_pb2
from members.restarting import mtf


def test_an_algorithmic_order_needs_its_members_id_and_revoking_that_cancels_it():
    """MT-2."""
    mtf().play("""
    - call: {IssueAlgorithmId: {member: a}}
      expect: {algorithm_id: algo-1}
    - order: {id: o1, account: a, side: buy, qty: 1, price: 49000, algorithmic: true}
      expect: {status: rejected, rule: MT-2}
    - order: {id: o2, account: b, side: buy, qty: 1, price: 49000, algorithmic: true, algorithm_id: algo-1}
      expect: {status: rejected, rule: MT-2}
    - order: {id: o3, account: a2, side: buy, qty: 1, price: 49000, algorithmic: true, algorithm_id: algo-1}
    - order: {id: o4, account: a2, side: buy, qty: 1, price: 49000}
    - call: {ListAlgorithmIds: {}}
      expect: {algorithms: [{member: a}]}
    - call: {RevokeAlgorithmId: {algorithm_id: algo-1}}
    - get_order: o3
      expect: {status: cancelled, rule: MT-2}
    - get_order: o4
      expect: {status: open}
    - order: {id: o5, account: a, side: buy, qty: 1, price: 49000, algorithmic: true, algorithm_id: algo-1}
      expect: {status: rejected, rule: MT-2}
    """)


def test_the_dead_mans_switch_is_put_off_by_setting_it_and_fires_once_on_the_whole_member():
    """MT-7."""
    mtf().play("""
    - order: {id: o1, account: a2, side: buy, qty: 1, stop: 60000}
    - order: {id: o2, account: b, side: buy, qty: 1, price: 49000}
    - dead_man: {account: a, timeout: 8d}
      expect: {status: rejected, rule: MT-7}
    - dead_man: {account: a, timeout: 10s}
    - dead_man: {account: b, timeout: 10s}
    - advance: 9s
    - dead_man: {account: a, timeout: 10s}
    - dead_man: {account: b, timeout: 0}
    - call: {GetDeadManSwitch: {account: a2}}
      expect: {due_time_ns: "2026-03-02T10:00:19Z"}
    - advance: 9s
    - get_order: o1
      expect: {status: waiting}
    - advance: 1s
    - get_order: o1
      expect: {status: cancelled, rule: MT-7}
    - order: {id: o3, account: a, side: buy, qty: 1, price: 49000}
    - advance: 1m
    - book: {}
      expect: {bids: [[49000, 2]]}
    """)


def test_each_sanction_does_what_it_says_and_the_member_is_not_shown_the_case():
    """MT-4."""
    story = mtf()
    story.play("""
    - order: {id: o1, account: a, side: buy, qty: 1, price: 49000}
    - call: {IssueSanction: {member: a, kind: warning}}
      expect: {status: rejected}
    - call: {IssueSanction: {member: a, kind: warning, reason: Layering, case_id: 7}}
      expect: {sanction: {case_id: 7}}
    - get_order: o1
      expect: {status: open}
    - call: {IssueSanction: {member: a, kind: cancel_orders, reason: Again}}
    - get_order: o1
      expect: {status: cancelled, rule: MT-4}
    - order: {id: o2, account: a, side: buy, qty: 1, price: 49000}
    - call: {IssueSanction: {member: a, kind: suspension, reason: And again}}
    - order: {id: o3, account: a, side: buy, qty: 1, price: 49000}
      expect: {status: rejected, rule: MT-4}
    """)
    kinds = [each["sanction_kind"] for each in story.notices("a", "sanction")]
    assert kinds == ["warning", "cancel_orders", "suspension"]
    seen = {name: story.venue.call(members_pb2.ListSanctionsRequest(), member=name).sanctions for name in "ab"}
    assert ([each.case_id for each in seen["a"]], len(seen["b"])) == ([0, 0, 0], 0)


def test_appeals_and_answers_are_counted_in_business_days():
    """MT-4: Good Friday, 3 April, is not one."""
    mtf(
        start="2026-03-20T23:00:00Z",
        sanctions={"answer_within_days": 1},
        calendars={"london": {"dates": ["2026-04-06"]}},
    ).play("""
    - call: {IssueSanction: {member: a, kind: warning, reason: R}}
      expect: {sanction: {appeal_by_time_ns: "2026-04-08T00:00:00Z"}}
    - call: {IssueSanction: {member: b, kind: warning, reason: R}}
    - advance: 2026-04-07T23:59:59Z
    - call: {AppealSanction: {member: b, sanction_id: 1, grounds: G}}
      expect: {status: rejected}
    - call: {AppealSanction: {member: a, sanction_id: 1, grounds: G}}
      expect: {sanction: {status: appealed, answer_by_time_ns: "2026-04-09T00:00:00Z"}}
    - advance: 1s
    - call: {AppealSanction: {member: b, sanction_id: 2, grounds: G}}
      expect: {status: rejected, rule: MT-4}
    - advance: 1d
    - call: {ListSanctions: {}}
      expect: {sanctions: [{status: answer_overdue}, {status: uncontested}]}
    - call: {DecideAppeal: {sanction_id: 1, reason: It stands}}
      expect: {sanction: {status: confirmed}}
    - call: {DecideAppeal: {sanction_id: 1, overturn: true, reason: Second thoughts}}
      expect: {status: rejected, rule: MT-4}
    """)


def test_an_appeal_undoes_only_its_own_sanction():
    """MT-4."""
    mtf().play("""
    - call: {IssueSanction: {member: a, kind: suspension, reason: R}}
    - call: {IssueSanction: {member: a, kind: termination, reason: R}}
    - call: {IssueSanction: {member: b, kind: suspension, reason: R}}
    - suspend: {member: b}
    - call: {AppealSanction: {member: a, sanction_id: 1, grounds: G}}
    - call: {AppealSanction: {member: a, sanction_id: 2, grounds: G}}
    - call: {AppealSanction: {member: b, sanction_id: 3, grounds: G}}
    - call: {DecideAppeal: {sanction_id: 1, overturn: true, reason: R}}
    - call: {ListMembers: {member: a}}
      expect: {members: [{state: terminated}]}
    - call: {DecideAppeal: {sanction_id: 2, overturn: true, reason: R}}
    - order: {id: o1, account: a, side: buy, qty: 1, price: 49000}
    - call: {DecideAppeal: {sanction_id: 3, overturn: true, reason: R}}
    - call: {ListMembers: {member: b}}
      expect: {members: [{state: suspended}]}
    """)
