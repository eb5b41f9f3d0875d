"""MT-23: cancelling late on a named ground, and correcting a trade after its contract has expired."""

import pytest

from kaisho.v1 import reviews_pb2
from members.restarting import mtf as members
from members.restarting import traded
from support.mtf import CALL, FUTURE, holds, mtf, trade


def test_a_named_ground_needs_no_consent_and_is_told_to_the_parties():
    story = traded(members())
    story.play("""
    - advance: 7h
    - call: {CancelTrades: {symbol: PF_XBTUSD, trade_id: 1, ground: whim}}
      expect: {status: rejected, rule: MT-23}
    - call: {OpenReview: {symbol: PF_XBTUSD, trade_id: 1}}
    - call: {DecideReview: {review_id: 1, decision: cancel, reason: Ordered}}
      expect: {status: rejected, rule: MT-23}
    - call: {DecideReview: {review_id: 1, decision: reprice, reason: Ordered, ground: regulator}}
      expect: {status: rejected}
    - call: {DecideReview: {review_id: 1, decision: cancel, reason: Ordered, ground: regulator}}
      expect: {review: {status: cancelled}}
    """)
    assert "regulator" in story.venue.call(reviews_pb2.ListReviewsRequest(), member="a").reviews[0].reason


def test_a_ground_serves_without_a_review():
    traded(members()).play("""
    - advance: 7h
    - call: {CancelTrades: {symbol: PF_XBTUSD, trade_id: 1, ground: malfunction}}
    - portfolio: a
      expect: {positions: {PF_XBTUSD: 0}}
    """)


def expired(symbol, price):
    """`a` buys 1 from `b` and sells 0.4 on to `m`. The future then settles at 50,000."""
    asset = "BTC" if symbol.startswith("FI") else "USD"
    story = mtf(symbol, start=f"2026-03-27T{15 if asset == 'BTC' else '07'}:50:00Z", a=20000, b=20000)
    if symbol == CALL:
        story.play(f"[{{list: {{symbol: {CALL}}}}}, {{price: {{asset: BTC, source: volatility, value: 0.6}}}}]")
    size = 10000 if asset == "BTC" else 1
    trade(story, "a", "b", size, price)
    trade(story, "m", "a", size * 4 / 10, 50 if symbol == CALL else 50000)
    story.play("- advance: 30m")
    story.play(f"- call: {{RequestReview: {{account: a, symbol: {symbol}, trade_id: 1, grounds: Mistyped}}}}")
    return story


@pytest.mark.parametrize(
    ("symbol", "price", "left"),
    [(FUTURE, 50400, "USD: 20000"), (CALL, 300, "USD: 20020"), ("FI_XBTUSD_260327", 40000, "BTC: 20000")],
)
def test_cancelling_after_expiry_leaves_what_final_settlement_would_have(symbol, price, left):
    story = expired(symbol, price)
    story.play("- call: {DecideReview: {review_id: 1, decision: cancel, reason: Clear error}}")
    holds(story, "a", f"balances: {{{left}}}, positions: {{{symbol}: 0}}")
    holds(story, "b", f"equity: 20000, positions: {{{symbol}: 0}}")
    story.play(f"- call: {{CancelTrades: {{symbol: {symbol}, since_time_ns: '2026-03-27T00:00:00Z'}}}}")
    holds(story, "a", f"equity: 20000, positions: {{{symbol}: 0}}")
    story.audit()


def test_repricing_after_expiry_pays_the_difference():
    story = expired(FUTURE, 50400)
    story.play("""
    - call: {ProposeRemedy: {review_id: 1, price: 50040}}
    - call: {ConsentToRemedy: {account: a, review_id: 1, price: 50040}}
    - call: {ConsentToRemedy: {account: b, review_id: 1, price: 50040}}
    - call: {DecideReview: {review_id: 1, decision: reprice, reason: Agreed}}
    """)
    holds(story, "a", f"balances: {{USD: 19960}}, positions: {{{FUTURE}: 0}}")
    holds(story, "b", f"balances: {{USD: 20040}}, positions: {{{FUTURE}: 0}}")
    story.audit()


def test_colluders_keep_the_debt_that_a_cancellation_after_expiry_leaves():
    """C-15."""
    story = expired(FUTURE, 50400)
    story.play("""
    - deposit: {account: liquidity-pool, asset: USD, amount: 1000}
    - withdraw: {account: b, asset: USD, amount: 20400}
    - call: {DecideReview: {review_id: 1, decision: cancel, reason: Clear error}}
    """)
    holds(story, "b", "balances: {USD: -400}")
    holds(story, "liquidity-pool", "balances: {USD: 1000}")
