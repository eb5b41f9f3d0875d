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
from kaisho_marketdata import tape
from marketdata.rig import SYMBOL, Rig, listed, units

LENGTHS = {"10s": 10 * times.SECOND, "1m": times.MINUTE, "5m": 5 * times.MINUTE, "1h": times.HOUR, "1d": times.DAY}


def figures(row):
    return row.open, row.high, row.low, row.close, row.volume, row.value


def candles(rig, interval, **more):
    return rig.call(ListCandlesRequest(**{"symbol": SYMBOL, **more}, interval=interval, page_size=1000)).candles


def ticker(rig):
    return rig.call(GetMarketRequest(symbol=SYMBOL)).ticker


def test_an_interval_includes_its_start_and_excludes_its_end():
    """C-16."""
    rig = Rig()
    start_ns = rig.now_ns
    for price in (100, 103, 99):
        rig.trade(price, 2)
    rig.advance("59999999999ns")
    rig.trade(101, 1)
    rig.advance("1ns")
    rig.trade(105, 1)
    first, second = ("100", "103", "99", "101", "7", "705"), ("105", "105", "105", "105", "1", "105")
    assert list(map(figures, candles(rig, "1m"))) == [first, second]
    assert list(map(figures, candles(rig, "1m", newest_first=True))) == [second, first]
    assert list(map(figures, candles(rig, "1m", until_time_ns=rig.now_ns))) == [first]
    assert list(map(figures, candles(rig, "1m", since_time_ns=start_ns + 1))) == [second]


def test_a_service_that_is_behind_dates_each_trade_by_when_it_happened():
    rig = Rig()
    made_ns = rig.now_ns
    rig.offer("matching-0", [rig.traded(100, 1)])
    rig.now_ns += times.HOUR
    rig.trade(101, 1)
    [message] = rig.sent("trades")
    assert [trade.time_ns for trade in message.trades] == [made_ns, rig.now_ns]
    assert [candle.close for candle in candles(rig, "1h")] == ["100", "101"]


def test_a_cancelled_trade_gets_a_correction_and_leaves_every_summary():
    """C-15, OD-16, OD-17."""
    rig = Rig()
    rig.trade(100, 1)
    wild = rig.trade(900, 5)
    rig.advance("2h")
    rig.cancel(wild, last=100)
    [correction] = rig.sent("trades")[-1].trades
    assert (correction.trade_id, correction.price, correction.time_ns) == (2, "900", wild[1])
    assert (correction.cancel_time_ns, correction.cancel_rule) == (rig.now_ns, "C-15")
    assert rig.call(ListTradesRequest(symbol=SYMBOL, after_trade_id=1)).trades == [correction]
    without = ("100", "100", "100", "100", "1", "100")
    assert [figures(candle) for candle in rig.sent("candles")[-1].candles] == [without] * 5
    assert [figures(report) for report in rig.call(ListDailyReportsRequest()).reports] == [without]
    assert (rig.sent("ticker")[-1].last, rig.sent("ticker")[-1].high, ticker(rig).volume) == ("100", "100", "1")


@pytest.mark.parametrize("seed", range(6))
def test_candles_equal_those_of_the_trades_left_however_many_are_forgotten(seed, monkeypatch):
    """C-15."""
    monkeypatch.setattr(tape, "REMEMBERED_TRADES", 8)
    chance, rig, standing, made = random.Random(seed), Rig(), [], 0
    for _ in range(50):
        rig.now_ns += chance.choice([0, 3, 40, 2000, 40_000]) * times.SECOND
        oldest = made - 8
        for _ in range(chance.randint(1, 4)):
            recent = [each for each in standing if each[0].trade_id > oldest]
            if recent and chance.random() < 0.35:
                standing.remove(gone := chance.choice(recent))
                last = standing[-1][0].price if standing else 0
                rig.offer("matching-0", [TradeCancelled(*gone, last, "C-15", "")])
            else:
                standing.append((rig.traded(chance.randint(90, 110), chance.randint(1, 9)), rig.now_ns))
                rig.offer("matching-0", [standing[-1][0]])
                made += 1
        rig.run()
        before = [trade.price for trade, time_ns in standing if time_ns // times.DAY < rig.now_ns // times.DAY]
        assert units(ticker(rig).previous_close or 0) == (before or [0])[-1]
    for interval, length_ns in LENGTHS.items():
        groups = {}
        for trade, time_ns in standing:
            groups.setdefault(time_ns - time_ns % length_ns, []).append((trade.price // 10**8, trade.quantity // 10**8))
        expected = {
            start_ns: (
                *(group[0][0], max(group)[0], min(group)[0], group[-1][0]),
                *(sum(size for _, size in group), sum(price * size for price, size in group)),
            )
            for start_ns, group in groups.items()
        }
        found = {each.start_time_ns: tuple(map(int, figures(each))) for each in candles(rig, interval) if each.trades}
        assert found == expected
    assert len(rig.machine.core.keep(tape.Charts).by_symbol[SYMBOL].recent) == 8


def test_a_day_whose_only_trade_is_cancelled_has_no_prices():
    """C-15, OD-17."""
    rig = Rig()
    rig.cancel(rig.trade(100, 1), last=0)
    assert [figures(report) for report in rig.call(ListDailyReportsRequest()).reports] == [("", "", "", "", "0", "0")]
    assert ticker(rig).last == ""


def test_a_trade_off_the_book_is_on_the_tape_but_in_no_candle():
    rig = Rig()
    rig.trade(100, 1, kind="unwind")
    assert rig.sent("trades")[0].trades[0].kind == TRADE_KIND_UNWIND
    assert (rig.sent("candles"), rig.sent("ticker"), ticker(rig).last) == ([], [], "")


def test_the_daily_report_goes_by_the_venues_own_day():
    """OD-17. The session opens at 08:20 in Tokyo, which is the day before in UTC."""
    rig = Rig("odx-pts", "2026-03-02T08:20:00+09:00")
    rig.risk(listed("130A", base="130A", quote="JPY", name="見本商事"))
    rig.trade(300, 100, "130A")
    rig.advance("7h")
    rig.trade(310.5, 200, "130A")
    rig.trade(1, 1)
    rig.advance("17h")
    rig.trade(290, 100, "130A")
    first = rig.call(ListDailyReportsRequest(date="2026-03-02")).reports
    assert [report.symbol for report in first] == [SYMBOL, "130A"]
    assert (first[1].name, figures(first[1])) == ("見本商事", ("300", "310.5", "300", "310.5", "300", "92100"))
    both = rig.call(ListDailyReportsRequest(date="2026-03-02", last_date="2026-03-03")).reports
    assert [report.date for report in both] == ["2026-03-02", "2026-03-02", "2026-03-03"]


def test_a_trading_day_turns_when_the_rulebook_says():
    rig = Rig("ftx-japan", "2026-03-03T08:59:59+09:00")
    rig.trade(100, 1)
    rig.advance("1s")
    rig.trade(101, 1)
    reports = rig.call(ListDailyReportsRequest()).reports
    assert [(report.date, report.close) for report in reports] == [("2026-03-02", "100"), ("2026-03-03", "101")]


def test_a_day_when_the_clocks_change_has_23_hours():
    rig = Rig(start="2026-03-29T00:00:00Z", changes={"zone": "Europe/London"})
    rig.trade(100, 1)
    rig.advance("23h")
    rig.trade(101, 1)
    first, second = candles(rig, "1d")
    assert second.start_time_ns - first.start_time_ns == 23 * times.HOUR


def test_values_are_exact_beyond_64_bits_and_in_the_settlement_asset():
    """C-2."""
    rig = Rig()
    rig.risk(listed("INVERSE", "inverse"))
    for _ in range(3):
        rig.trade(3, 1, "INVERSE")
        rig.trade("99999999999.5", 10**9)
    assert candles(rig, "1d", symbol="INVERSE")[0].value == "1"
    assert candles(rig, "1d")[0].value == "299999999998500000000"


def test_a_new_day_starts_the_ticker_afresh_without_a_message():
    rig = Rig()
    rig.trade(100, 1)
    sent = len(rig.published)
    rig.advance("30d")
    now = ticker(rig)
    assert (now.date, now.last, now.previous_close, now.open, now.volume) == ("2026-04-01", "100", "100", "", "0")
    assert (len(rig.published), rig.machine.next_due()) == (sent, 0)


def test_tickers_leave_out_the_delisted_and_if_asked_the_untraded():
    rig = Rig()
    rig.risk(listed("GONE"), listed("QUIET"), Delisted("GONE"))
    rig.trade(100, 1)
    assert [each.symbol for each in rig.call(ListTickersRequest()).tickers] == [SYMBOL, "QUIET"]
    assert [each.symbol for each in rig.call(ListTickersRequest(traded=True)).tickers] == [SYMBOL]


def test_nothing_published_names_an_account():
    """MT-24."""
    rig = Rig()
    rig.matching(Rested(SYMBOL, 1, 1, units(100), units(5)))
    rig.cancel(rig.trade(100, 1, buy=1), last=0)
    assert rig.sent("trades")
    assert not any(name in each.payload for each in rig.published for name in (b"the-buyer", b"the-seller"))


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
def test_a_bad_question_about_history_is_told_why(request_, message):
    with pytest.raises(Malformed, match=message):
        Rig().call(request_)
