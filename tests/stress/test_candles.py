import pytest

from kaisho_domain import money, times
from kaisho_files.text import FileError
from kaisho_sim.stress.candles import Candle, path_through, read_candles
from support import shared_file

START = times.parse_instant("2020-03-12T00:00:00Z")
EXPECTED = [
    Candle(START, *map(money.parse, ("7934.5", "7954", "7930", "7949"))),
    Candle(START + times.MINUTE, *map(money.parse, ("7949", "7955", "7900", "7910"))),
]


def written(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "candles.csv"
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("header", ["", "Open time,Open,High,Low,Close,Volume\n", "BTC prices\n\nDATE,o,h,l,c,v\n"])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        *((f"1583971200{zeros}", f"1583971260{zeros}") for zeros in ("", ".0", "000", "000000", "000000000")),
        ("2020-03-12 00:00:00", "2020-03-12 00:01:00"),
        ("2020-03-12", "2020/3/12 0:01"),
        ("2020-03-12T09:00:00+09:00", "2020-03-12T00:01:00Z"),
    ],
)
def test_every_way_of_writing_the_time_gives_the_same_candles(tmp_path, header, first, second):
    text = f"{header}{first},7934.5,7954,7930,7949,1\n{second},7949,7955,7900,7910,2\n"
    assert read_candles(written(tmp_path, text)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("close,low,high,open,unix\n7910,7900,7955,7949,1583971260\n7949,7930,7954,7934.5,1583971200\n", "utf-8-sig"),
        ("1583971200;7934,5;7954;7930;7949\r\n1583971260;7949;7955;7900;7910\r\n", "utf-16"),
        ("1583971200,7934.500000000001,7954,7930,7949\n1583971260,7949,7955,7900,7910", "utf-8"),
        (
            "日付,時刻,始値,高値,安値,終値\n"
            "2020/03/12,0:00,7934.5,7954,7930,7949\n2020/03/12,0:01,7949,7955,7900,7910\n",
            "cp932",
        ),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, text, encoding):
    assert read_candles(written(tmp_path, text, encoding)) == EXPECTED


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1583971320,10,12,9,oops", "not a number"),
        ("1583971320,10,12,9", "blank"),
        ("1583971320,10,12,0,11", "not a price"),
        ("1583971320,10,9,12,11", "between the low and the high"),
        ("1583971260,10,12,9,11", "that of line 2"),
        ("1583971230,10,12,9,11", "out of order"),
        ("3,10,12,9,11", "not a time"),
        ("soon,10,12,9,11", "not a date"),
        ("2090-01-01,10,12,9,11", "20 years"),
    ],
)
def test_a_bad_line_is_named_with_its_cause(tmp_path, line, cause):
    text = f"1583971200,10,12,9,11\n1583971260,10,12,9,11\n{line}\n1583971380,10,12,9,11\n"
    with pytest.raises(FileError, match=f"line 3: .*{cause}"):
        read_candles(written(tmp_path, text))


def test_a_header_alone_is_refused(tmp_path):
    with pytest.raises(FileError, match="0 candles"):
        read_candles(written(tmp_path, "time,open,high,low,close\n"))


def test_the_path_visits_each_extreme_that_stands_out_and_ends_each_candle_at_its_close():
    prices = [(1000, 1020, 990, 1010), (1010, 1030, 900, 950), (950, 1001, 950, 1000)]
    candles = [Candle(START + minute * times.MINUTE, *each) for minute, each in enumerate(prices)]
    path = [((time_ns - START) // times.SECOND, price) for time_ns, price in path_through(candles)]
    assert path == [(20, 990), (40, 1020), (60, 1010), (80, 1030), (100, 900), (120, 950), (180, 1000)]


@pytest.mark.parametrize("day", ["2020-03-12", "2020-03-13", "2025-10-10"])
def test_a_real_day_has_a_candle_for_every_minute(day):
    path = shared_file(f"BTCUSDT-1m-{day}.csv")
    midnight_ns = times.parse_instant(f"{day}T00:00:00Z")
    minutes = list(range(midnight_ns, midnight_ns + times.DAY, times.MINUTE))
    assert [candle.time_ns for candle in read_candles(path)] == minutes
