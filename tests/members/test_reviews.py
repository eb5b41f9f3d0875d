from kaisho.v1 import accounts_pb2, reviews_pb2, trading_pb2
from members.restarting import Restarting, mtf, traded

ASK = "- call: {RequestReview: {account: a, symbol: PF_XBTUSD, trade_id: 1, grounds: Wrong size}}"


def reviews_seen(story, member):
    return list(story.venue.call(reviews_pb2.ListReviewsRequest(), member=member).reviews)


def test_a_party_asks_within_six_hours_and_the_counterparty_is_told_but_not_who_asked():
    """MT-23, MT-24."""
    story = traded(mtf())
    story.play(f"""
    - call: {{RequestReview: {{account: c, symbol: PF_XBTUSD, trade_id: 1, grounds: Not mine}}}}
      expect: {{status: rejected}}
    - advance: 5h59m59s
    {ASK}
    {ASK}
      expect: {{review: {{review_id: 1}}}}
    - call: {{WithdrawReview: {{account: b, review_id: 1}}}}
      expect: {{status: rejected, rule: MT-23}}
    - call: {{WithdrawReview: {{account: a, review_id: 1}}}}
    - advance: 1s
    {ASK}
      expect: {{status: rejected, rule: MT-23}}
    """)
    told = story.notices("b", "review_opened", "review_closed")
    assert [each["kind"] for each in told] == ["review_opened", "review_closed"]
    assert [(each.buyer, each.seller) for each in reviews_seen(story, "b")] == [("", "b")]
    assert reviews_seen(story, "c") == []


def test_a_review_begun_in_time_can_cancel_later_without_consent():
    """MT-23."""
    story = traded(mtf())
    story.play(f"""
    {ASK}
    - advance: 7h
    - portfolio: a
      expect: {{positions: {{PF_XBTUSD: 1}}}}
    - call: {{DecideReview: {{review_id: 1, decision: cancel, reason: Clear error}}}}
      expect: {{review: {{status: cancelled}}}}
    - portfolio: a
      expect: {{positions: {{PF_XBTUSD: 0}}}}
    - call: {{DecideReview: {{review_id: 1, decision: cancel, reason: Twice}}}}
      expect: {{status: rejected, rule: MT-23}}
    """)
    story.audit()


def test_after_six_hours_no_way_of_cancelling_works_without_both_consents():
    """MT-23."""
    traded(mtf()).play("""
    - advance: 6h
    - bust: {order: a0}
      expect: {status: rejected, rule: MT-23}
    - call: {OpenReview: {symbol: PF_XBTUSD, trade_id: 1}}
      expect: {review: {late: true}}
    - call: {ProposeRemedy: {review_id: 1}}
    - call: {ConsentToRemedy: {account: a, review_id: 1}}
    - call: {ConsentToRemedy: {account: c, review_id: 1}}
      expect: {status: rejected}
    - call: {DecideReview: {review_id: 1, decision: cancel, reason: R}}
      expect: {status: rejected, rule: MT-23}
    - call: {ConsentToRemedy: {account: b, review_id: 1}}
    - bust: {order: a0}
    - call: {ListReviews: {}}
      expect: {reviews: [{status: cancelled}]}
    """)


def test_repricing_needs_both_to_consent_to_that_very_price():
    """MT-23."""
    story = traded(mtf())
    story.play("""
    - advance: 6h
    - call: {OpenReview: {symbol: PF_XBTUSD, trade_id: 1}}
    - call: {ProposeRemedy: {review_id: 1, price: 49000.5}}
      expect: {status: rejected}
    - call: {ProposeRemedy: {review_id: 1, price: 49000}}
    - call: {ConsentToRemedy: {account: a, review_id: 1, price: 49000}}
    - call: {ProposeRemedy: {review_id: 1, price: 49900}}
    - call: {ConsentToRemedy: {account: b, review_id: 1, price: 49000}}
      expect: {status: rejected, rule: MT-23}
    - call: {ConsentToRemedy: {account: b, review_id: 1, price: 49900}}
    - call: {DecideReview: {review_id: 1, decision: reprice, reason: R}}
      expect: {status: rejected, rule: MT-23}
    - call: {ConsentToRemedy: {account: a, review_id: 1, price: 49900}}
    - call: {DecideReview: {review_id: 1, decision: cancel, reason: R}}
      expect: {status: rejected, rule: MT-23}
    - call: {DecideReview: {review_id: 1, decision: reprice, reason: R}}
    - portfolio: a
      expect: {positions: {PF_XBTUSD: 1}, equity: 1000100}
    - portfolio: b
      expect: {positions: {PF_XBTUSD: -1}, equity: 999900}
    """)
    story.audit()


def test_an_upheld_trade_stands_and_cannot_be_questioned_again():
    """MT-23."""
    traded(mtf()).play(f"""
    {ASK}
    - call: {{DecideReview: {{review_id: 1, decision: uphold, reason: At the market}}}}
    {ASK}
      expect: {{status: rejected, rule: MT-23}}
    - portfolio: a
      expect: {{positions: {{PF_XBTUSD: 1}}}}
    """)


def test_a_counterparty_is_named_only_once_the_operator_discloses_it():
    """MT-24."""
    story = traded(mtf())
    story.play("- call: {UpdateMember: {member: b, legal_name: B Ltd, lei: 506700GE1G29325QX363}}")
    reads = (
        trading_pb2.GetOrderRequest(account="a", client_order_id="a0"),
        accounts_pb2.ListNoticesRequest(account="a"),
    )
    assert [request for request in reads if '"b"' in str(story.venue.call(request, member="a"))] == []
    story.play("""
    - call: {DiscloseCounterparty: {account: c, symbol: PF_XBTUSD, trade_id: 1, purpose: settlement}}
      expect: {status: rejected}
    - call: {DiscloseCounterparty: {account: a, symbol: PF_XBTUSD, trade_id: 1, purpose: settlement}}
    - notices: a
      expect: {notices: [{rule: MT-24, counterparty: b, legal_name: B Ltd, lei: 506700GE1G29325QX363}]}
    """)


def test_a_share_review_is_secret_while_it_runs_and_its_outcome_is_told_to_all():
    """OD-16."""
    story = Restarting("odx-pts", "ACME", start="2026-03-02T10:00:00+09:00")
    story.play("""
    - list: {base_price: 300, unit: 100, listed_shares: 100000000, tick_group: other}
    - account: {id: a}
    - account: {id: b}
    - account: {id: c}
    - order: {id: o1, account: b, side: sell, qty: 100, price: 300}
    - order: {id: o2, account: a, side: buy, qty: 100, price: 300}
    - call: {RequestReview: {account: a, symbol: ACME, trade_id: 1, grounds: Wrong issue}}
    - call: {OpenReview: {symbol: ACME, trade_id: 1}}
    - call: {ProposeRemedy: {review_id: 1, price: 299}}
      expect: {status: rejected, rule: OD-16}
    - notices: b
      expect: {notices: []}
    """)
    assert [len(reviews_seen(story, member)) for member in "abc"] == [1, 0, 0]
    story.play("""
    - call: {DecideReview: {review_id: 2, decision: cancel, reason: Wrong issue}}
    - call: {ListNotices: {}}
      expect: {notices: [{account: "", kind: review_closed, rule: OD-16, figures: {outcome: cancelled}}]}
    - obligations: a
      expect: {due: []}
    - call: {ListReviews: {status: open}}
      expect: {reviews: []}
    """)
    story.audit()
