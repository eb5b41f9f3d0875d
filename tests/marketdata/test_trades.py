import random

import pytest

from kaisho.v1.market_data_pb2 import (
    GetMarketRequest,
    ListCandlesRequest,
    ListDailyReportsRequest,
    ListTickersRequest,
    ListTradesRequest,
)
from kaisho.v1.types_pb2 import TRADE_KIND_UNWIND
from kaisho_domain import times
from kaisho_domain.events.matching import Rested, TradeCancelled
from kaisho_domain.events.risk import Delisted
from kaisho_domain.refusals import Malformed
from kaisho_marketdata import trades
from marketdata.harness import SYMBOL, Harness, listed, units

LENGTHS = {"10s": 10 * times.SECOND, "1m": times.MINUTE, "5m": 5 * times.MINUTE, "1h": times.HOUR, "1d": times.DAY}


def figures(row):
    return row.open, row.high, row.low, row.close, row.volume, row.value


def candles(harness, interval, **more):
    return harness.call(ListCandlesRequest(**{"symbol": SYMBOL, **more}, interval=interval, page_size=1000)).candles


def ticker(harness):
    return harness.call(GetMarketRequest(symbol=SYMBOL)).ticker


def test_an_interval_includes_its_start_and_excludes_its_end():
    """C-16."""
    harness = Harness()
    start_ns = harness.now_ns
    for price in (100, 103, 99):
        harness.trade(price, 2)
    harness.advance("59999999999ns")
    harness.trade(101, 1)
    harness.advance("1ns")
    harness.trade(105, 1)
    first, second = ("100", "103", "99", "101", "7", "705"), ("105", "105", "105", "105", "1", "105")
    assert list(map(figures, candles(harness, "1m"))) == [first, second]
    assert list(map(figures, candles(harness, "1m", newest_first=True))) == [second, first]
    assert list(map(figures, candles(harness, "1m", until_time_ns=harness.now_ns))) == [first]
    assert list(map(figures, candles(harness, "1m", since_time_ns=start_ns + 1))) == [second]


def test_a_service_that_is_behind_dates_each_trade_by_when_it_happened():
    harness = Harness()
    made_ns = harness.now_ns
    harness.offer("matching-0", [harness.traded(100, 1)])
    harness.now_ns += times.HOUR
    harness.trade(101, 1)
    [message] = harness.sent("trades")
    assert [trade.time_ns for trade in message.trades] == [made_ns, harness.now_ns]
    assert [candle.close for candle in candles(harness, "1h")] == ["100", "101"]


def test_a_cancelled_trade_gets_a_correction_and_leaves_every_summary():
    """C-15, OD-16, OD-17."""
    harness = Harness()
    harness.trade(100, 1)
    wild = harness.trade(900, 5)
    harness.advance("2h")
    harness.cancel(wild, last=100)
    [correction] = harness.sent("trades")[-1].trades
    assert (correction.trade_id, correction.price, correction.time_ns) == (2, "900", wild[1])
    assert (correction.cancel_time_ns, correction.cancel_rule) == (harness.now_ns, "C-15")
    assert harness.call(ListTradesRequest(symbol=SYMBOL, after_trade_id=1)).trades == [correction]
    without = ("100", "100", "100", "100", "1", "100")
    assert [figures(candle) for candle in harness.sent("candles")[-1].candles] == [without] * 5
    assert [figures(report) for report in harness.call(ListDailyReportsRequest()).reports] == [without]
    assert (harness.sent("ticker")[-1].last, harness.sent("ticker")[-1].high, ticker(harness).volume) == (
        "100",
        "100",
        "1",
    )


@pytest.mark.parametrize("seed", range(6))
def test_candles_equal_those_of_the_trades_left_however_many_are_forgotten(seed, monkeypatch):
    """C-15."""
    monkeypatch.setattr(trades, "REMEMBERED_TRADES", 8)
    chance, harness, uncancelled, made = random.Random(seed), Harness(), [], 0
    for _ in range(50):
        harness.now_ns += chance.choice([0, 3, 40, 2000, 40_000]) * times.SECOND
        oldest = made - 8
        for _ in range(chance.randint(1, 4)):
            recent = [each for each in uncancelled if each[0].trade_id > oldest]
            if recent and chance.random() < 0.35:
                uncancelled.remove(gone := chance.choice(recent))
                last = uncancelled[-1][0].price if uncancelled else 0
                harness.offer("matching-0", [TradeCancelled(*gone, last, "C-15", "")])
            else:
                uncancelled.append((harness.traded(chance.randint(90, 110), chance.randint(1, 9)), harness.now_ns))
                harness.offer("matching-0", [uncancelled[-1][0]])
                made += 1
        harness.run()
        before = [trade.price for trade, time_ns in uncancelled if time_ns // times.DAY < harness.now_ns // times.DAY]
        assert units(ticker(harness).previous_close or 0) == (before or [0])[-1]
    for interval, length_ns in LENGTHS.items():
        groups = {}
        for trade, time_ns in uncancelled:
            groups.setdefault(time_ns - time_ns % length_ns, []).append((trade.price // 10**8, trade.quantity // 10**8))
        expected = {
            start_ns: (
                *(group[0][0], max(group)[0], min(group)[0], group[-1][0]),
                *(sum(size for _, size in group), sum(price * size for price, size in group)),
            )
            for start_ns, group in groups.items()
        }
        found = {
            each.start_time_ns: tuple(map(int, figures(each))) for each in candles(harness, interval) if each.trades
        }
        assert found == expected
    assert len(harness.machine.core.keep(trades.Charts).by_symbol[SYMBOL].recent) == 8


def test_a_day_whose_only_trade_is_cancelled_has_no_prices():
    """C-15, OD-17."""
    harness = Harness()
    harness.cancel(harness.trade(100, 1), last=0)
    assert [figures(report) for report in harness.call(ListDailyReportsRequest()).reports] == [
        ("", "", "", "", "0", "0")
    ]
    assert ticker(harness).last == ""


def test_a_trade_off_the_book_is_published_but_in_no_candle():
    harness = Harness()
    harness.trade(100, 1, kind="unwind")
    assert harness.sent("trades")[0].trades[0].kind == TRADE_KIND_UNWIND
    assert (harness.sent("candles"), harness.sent("ticker"), ticker(harness).last) == ([], [], "")


def test_the_daily_report_goes_by_the_venues_own_day():
    """OD-17. The session opens at 08:20 in Tokyo, which is the day before in UTC."""
    harness = Harness("odx-pts", "2026-03-02T08:20:00+09:00")
    harness.risk(listed("130A", base="130A", quote="JPY", name="見本商事"))
    harness.trade(300, 100, "130A")
    harness.advance("7h")
    harness.trade(310.5, 200, "130A")
    harness.trade(1, 1)
    harness.advance("17h")
    harness.trade(290, 100, "130A")
    first = harness.call(ListDailyReportsRequest(date="2026-03-02")).reports
    assert [report.symbol for report in first] == [SYMBOL, "130A"]
    assert (first[1].name, figures(first[1])) == ("見本商事", ("300", "310.5", "300", "310.5", "300", "92100"))
    both = harness.call(ListDailyReportsRequest(date="2026-03-02", last_date="2026-03-03")).reports
    assert [report.date for report in both] == ["2026-03-02", "2026-03-02", "2026-03-03"]


def test_a_trading_day_rolls_over_when_the_rulebook_says():
    harness = Harness("ftx-japan", "2026-03-03T08:59:59+09:00")
    harness.trade(100, 1)
    harness.advance("1s")
    harness.trade(101, 1)
    reports = harness.call(ListDailyReportsRequest()).reports
    assert [(report.date, report.close) for report in reports] == [("2026-03-02", "100"), ("2026-03-03", "101")]


def test_a_day_when_the_clocks_change_has_23_hours():
    harness = Harness(start="2026-03-29T00:00:00Z", changes={"zone": "Europe/London"})
    harness.trade(100, 1)
    harness.advance("23h")
    harness.trade(101, 1)
    first, second = candles(harness, "1d")
    assert second.start_time_ns - first.start_time_ns == 23 * times.HOUR


def test_values_are_exact_beyond_64_bits_and_in_the_settlement_asset():
    """C-2."""
    harness = Harness()
    harness.risk(listed("INVERSE", "inverse"))
    for _ in range(3):
        harness.trade(3, 1, "INVERSE")
        harness.trade("99999999999.5", 10**9)
    assert candles(harness, "1d", symbol="INVERSE")[0].value == "1"
    assert candles(harness, "1d")[0].value == "299999999998500000000"


def test_a_new_day_starts_the_ticker_afresh_without_a_message():
    harness = Harness()
    harness.trade(100, 1)
    sent = len(harness.published)
    harness.advance("30d")
    now = ticker(harness)
    assert (now.date, now.last, now.previous_close, now.open, now.volume) == ("2026-04-01", "100", "100", "", "0")
    assert (len(harness.published), harness.machine.next_due()) == (sent, 0)


def test_tickers_leave_out_the_delisted_and_if_asked_the_untraded():
    harness = Harness()
    harness.risk(listed("GONE"), listed("QUIET"), Delisted("GONE"))
    harness.trade(100, 1)
    assert [each.symbol for each in harness.call(ListTickersRequest()).tickers] == [SYMBOL, "QUIET"]
    assert [each.symbol for each in harness.call(ListTickersRequest(traded=True)).tickers] == [SYMBOL]


def test_nothing_published_names_an_account():
    """MT-24."""
    harness = Harness()
    harness.matching(Rested(SYMBOL, 1, 1, units(100), units(5)))
    harness.cancel(harness.trade(100, 1, buy=1), last=0)
    assert harness.sent("trades")
    assert not any(name in each.payload for each in harness.published for name in (b"the-buyer", b"the-seller"))


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (ListCandlesRequest(symbol=SYMBOL, interval="2m"), "'2m' is not one of 10s, 1m, 5m, 1h, 1d"),
        (ListCandlesRequest(symbol=SYMBOL, until_time_ns=-1), "before 1970"),
        (ListTradesRequest(), "symbol must have 1 to 64 characters"),
        (ListDailyReportsRequest(date="2/3/2026"), "not a date such as 2026-03-02"),
        (ListDailyReportsRequest(date="2026-03-02", last_date="2026-03-01"), "before the first"),
    ],
)
def test_a_bad_history_query_is_told_why(request_, message):
    with pytest.raises(Malformed, match=message):
        Harness().call(request_)
