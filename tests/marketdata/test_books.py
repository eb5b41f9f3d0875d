import random
import tracemalloc
from collections import Counter
from decimal import Decimal, localcontext

import pytest

from kaisho import subjects
from kaisho.local_book import LocalBook
from kaisho.v1 import feed_pb2
from kaisho.v1.market_data_pb2 import GetBookRequest, GetMarketRequest, ListRestingOrdersRequest
from kaisho.v1.types_pb2 import MARKET_STATE_CONTINUOUS, SIDE_BUY, SIDE_SELL
from kaisho_domain import money
from kaisho_domain.events.matching import Reduced, Removed, Rested
from kaisho_domain.instruments import BUY, SELL
from kaisho_marketdata import publisher, queries
from kaisho_sim.venue import CallFailed
from marketdata.harness import SYMBOL, Harness, listed, units


def rested(order_id, side, price, quantity, symbol=SYMBOL):
    return Rested(symbol, order_id, side, units(price), units(quantity))


def pairs(levels):
    return [(level.price, level.quantity) for level in levels]


def joined(harness, by_order):
    book = LocalBook(by_order)
    if by_order:
        page = harness.call(ListRestingOrdersRequest(symbol=SYMBOL, page_size=1000))
        book.load_orders(page.orders, page.orders_sequence)
    else:
        book.load_levels(harness.call(GetBookRequest(symbol=SYMBOL)))
    return book


def test_the_book_sums_orders_by_level_best_first():
    harness = Harness()
    harness.matching(rested(1, BUY, 99, 5), rested(2, BUY, 100, 1), rested(3, BUY, 99, 2), rested(4, SELL, 101.5, 3))
    harness.trade(100, 1, buy=2, sell=9)
    book = harness.call(GetBookRequest(symbol=SYMBOL))
    assert (pairs(book.bids), pairs(book.asks)) == ([("99", "7")], [("101.5", "3")])
    assert (book.state, book.last, book.sequence, book.truncated) == (MARKET_STATE_CONTINUOUS, "100", 2, False)


def test_a_depth_cuts_the_book_and_says_so():
    harness = Harness()
    harness.matching(rested(1, BUY, 99, 5), rested(2, BUY, 100, 1))
    book = harness.call(GetBookRequest(symbol=SYMBOL, depth=1))
    assert (pairs(book.bids), book.truncated) == ([("100", "1")], True)


@pytest.mark.parametrize("kind", [GetBookRequest, ListRestingOrdersRequest, GetMarketRequest])
def test_an_unknown_symbol_is_not_found(kind):
    with pytest.raises(CallFailed, match="no instrument 'XYZ'") as failure:
        Harness().call(kind(symbol="XYZ"))
    assert failure.value.code == "NOT_FOUND"


def test_a_step_makes_one_message_a_subject_with_each_level_once():
    harness = Harness()
    harness.matching(
        rested(1, BUY, 99, 5),
        rested(1, BUY, 98, 5),
        Reduced(SYMBOL, 1, units(4)),
        rested(2, SELL, 101, 3),
        harness.traded(101, 1, buy=7, sell=2),
        Removed(SYMBOL, 2),
    )
    header = {"sequence": 1, "time_ns": harness.now_ns, "symbol": SYMBOL}
    assert harness.sent("levels") == [feed_pb2.LevelChanges(**header, bid_prices=["98"], bid_quantities=["4"])]
    assert harness.sent("best") == [feed_pb2.BestQuotes(**header, bid="98", bid_quantity="4")]
    assert harness.sent("orders") == [
        feed_pb2.OrderChanges(
            **header,
            changes=[f"ORDER_CHANGE_{name}" for name in ["RESTED", "RESTED", "REDUCED", "RESTED", "TRADED", "REMOVED"]],
            order_ids=[1, 1, 1, 2, 2, 2],
            sides=[SIDE_BUY] * 3 + [SIDE_SELL] * 3,
            prices=["99", "98", "98", "101", "101", "101"],
            quantities=["5", "5", "4", "3", "2", "0"],
        )
    ]


def test_a_change_behind_the_best_sends_no_best_quotes():
    harness = Harness()
    harness.matching(rested(1, BUY, 99, 5))
    harness.matching(rested(2, BUY, 98, 5))
    assert (len(harness.sent("levels")), len(harness.sent("best"))) == (2, 1)


def test_a_market_order_in_an_auction_is_in_no_level():
    """C-13."""
    harness = Harness()
    harness.matching(rested(1, BUY, 0, 5))
    assert harness.sent("levels") == []
    assert harness.sent("orders")[0].prices == [""]
    assert joined(harness, by_order=True).orders() == [(1, SIDE_BUY, None, 5)]


@pytest.mark.parametrize("seed", range(4))
def test_subscribers_who_join_at_any_time_hold_the_obvious_book(seed, monkeypatch):
    """C-1: order by order, they hold its queues too."""
    monkeypatch.setattr("kaisho_marketdata.books.MAX_ROWS", 3)
    monkeypatch.setattr(publisher, "MAX_ROWS", 3)
    chance, harness, queue, books = random.Random(seed), Harness(), [], []
    for step in range(40):
        events = []
        for order_id in range(step * 20 + 1, step * 20 + chance.randrange(2, 20)):
            act, order = chance.random(), chance.choice(queue or [None])
            if order is None or act < 0.4:
                queue.append([order_id, chance.choice([BUY, SELL]), chance.randrange(12), chance.randrange(2, 9)])
                events.append(rested(*queue[-1]))
            elif act < 0.6:
                queue.remove(order)
                queue.append([*order[:2], chance.randrange(1, 12), chance.randrange(2, 9)])
                events.append(rested(*queue[-1]))
            elif act < 0.7:
                queue.remove(order)
                events.append(Removed(SYMBOL, order[0]))
            else:
                taken = chance.randint(1, order[3])
                order[3] -= taken
                if order[3] and act < 0.8:
                    events.append(Reduced(SYMBOL, order[0], units(order[3])))
                else:
                    events.append(harness.traded(5, taken, **{"buy" if order[1] == BUY else "sell": order[0]}))
                queue = [each for each in queue if each[3]]
        harness.matching(*events)
        if step % 13 == 0:
            books += [joined(harness, by_order=False), joined(harness, by_order=True)]
        totals = {BUY: Counter(), SELL: Counter()}
        for _, side, price, quantity in queue:
            totals[side] += {price: quantity} if price else Counter()
        for book in books:
            assert all(map(book.apply, harness.sent("orders" if book.by_order else "levels")))
            assert book.bids() == sorted(totals[BUY].items(), reverse=True)
            assert book.asks() == sorted(totals[SELL].items())
            if book.by_order:
                assert [(each.order_id, each.quantity) for each in book.orders()] == [(o[0], o[3]) for o in queue]


def test_a_local_book_reports_a_gap_and_shows_no_half_step(monkeypatch):
    monkeypatch.setattr(publisher, "MAX_ROWS", 1)
    harness, book = Harness(), LocalBook(by_order=True)
    harness.matching(rested(1, BUY, 99, 5), rested(2, BUY, 98, 5))
    first, second = harness.sent("orders")
    assert not book.apply(second)
    assert book.apply(first)
    assert (book.sequence, book.bids()) == (0, [])
    assert book.apply(second)
    assert (book.sequence, book.bids()) == (2, [(99, 5), (98, 5)])


def test_a_local_book_is_exact_under_a_coarse_decimal_context():
    harness = Harness()
    harness.matching(rested(1, BUY, 1, "123456789012345678.00000001"), rested(2, BUY, 1, "0.00000001"))
    with localcontext(prec=5):
        assert joined(harness, by_order=True).bids() == [(1, Decimal("123456789012345678.00000002"))]


def test_expiring_a_hundred_thousand_orders_fits_messages_of_under_a_mebibyte():
    """OD-2."""
    harness, wide = Harness(restore=False), units("123456789012345678.12345678")
    harness.matching(*(Rested(SYMBOL, 2**62 + each, BUY, wide + each, wide) for each in range(100_000)))
    harness.published.clear()
    harness.matching(*(Removed(SYMBOL, 2**62 + each) for each in range(100_000)))
    assert max(len(each.payload) for each in harness.published) < 900_000
    for channel, column in (("orders", "order_ids"), ("levels", "bid_prices")):
        sent = harness.sent(channel)
        assert sum(len(getattr(message, column)) for message in sent) == 100_000
        assert [message.more for message in sent] == [True] * (len(sent) - 1) + [False]


def test_a_resting_order_takes_under_500_bytes():
    harness = Harness(restore=False)
    tracemalloc.start()
    harness.matching(
        *(Rested(SYMBOL, 10**9 + each, BUY, units(each % 900 + 1), 10**12 + each) for each in range(20_000))
    )
    harness.published.clear()
    harness.records.clear()
    money._SPELLED.clear()
    used, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert used / 20_000 < 500


def test_the_pages_of_a_snapshot_are_of_one_instant():
    harness = Harness(restore=False)
    harness.matching(*(rested(each, BUY, 99, 1) for each in (1, 2, 3)))
    first = harness.call(ListRestingOrdersRequest(symbol=SYMBOL, page_size=2))
    harness.matching(Removed(SYMBOL, 1), Removed(SYMBOL, 3))
    second = harness.call(ListRestingOrdersRequest(symbol=SYMBOL, page_size=2, page_token=first.next_page_token))
    assert [order.order_id for page in (first, second) for order in page.orders] == [1, 2, 3]
    assert (second.orders_sequence, second.levels_sequence, second.next_page_token) == (1, 1, "")


def test_a_snapshot_no_longer_kept_says_to_start_again(monkeypatch):
    monkeypatch.setattr(queries, "MAX_FROZEN_BOOKS", 1)
    harness = Harness(restore=False)
    harness.matching(rested(1, BUY, 99, 1), rested(2, BUY, 99, 1))
    token = harness.call(ListRestingOrdersRequest(symbol=SYMBOL, page_size=1)).next_page_token
    harness.matching(rested(3, BUY, 99, 1))
    harness.call(ListRestingOrdersRequest(symbol=SYMBOL, page_size=1))
    with pytest.raises(CallFailed, match="start from the first page"):
        harness.call(ListRestingOrdersRequest(symbol=SYMBOL, page_token=token))
    with pytest.raises(CallFailed, match="not one that this call gave"):
        harness.call(ListRestingOrdersRequest(symbol=SYMBOL, page_token="1-x"))


@pytest.mark.parametrize("symbol", ["A.B", "A B", "*", ">", "50%2E", "トヨタ", "BTC-CFD/JPY", "𠮷" * 64])
def test_any_symbol_is_one_token_of_its_subject_and_comes_back(symbol):
    harness = Harness()
    harness.risk(listed(symbol))
    harness.matching(rested(1, BUY, 1, 1, symbol))
    subject = harness.published[-1].subject
    assert subjects.parts(subject) == ("best", symbol)
    assert subject.isascii() and subject.count(".") == 3 and not set(subject) & set(" *>") and len(subject) < 800
