from datetime import date
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from kaisho_domain.refusals import Malformed
from kaisho_domain.times import parse_instant
from kaisho_files import cells
from kaisho_files.tables import Column, read_table
from kaisho_files.text import FileError

COLUMNS = [Column("symbol", "コード"), Column("base_price", "基準値段"), Column("name", required=False)]
EXPECTED = [("0130", "2850.5"), ("130A", "1234")]


def table_of(tmp_path, text, *arguments, **options):
    path = tmp_path / "file.csv"
    path.write_text(text, encoding="utf-8")
    return read_table(path, COLUMNS, *arguments, **options)


def prices(table):
    return [(row.code("symbol"), row.number("base_price")) for row in table]


@pytest.mark.parametrize(
    "text",
    [
        "symbol,base_price\n0130,2850.5\n130A,1234",
        'Base Price (JPY) , SYMBOL\n"2,850.50" , 0130\n"1,234",130A\n',
        "symbol;base_price\n0130;2.850,5\n130A;1.234\n",
        "symbol\tbase_price\n0130\t2850.5\n130A\t1,234\n",
        "sep=|\nsymbol|base-price\n0130|2850.5\n130A|1 234\n",
        "Prices, by issue\n\n,,\nsymbol,base_price,\n0130,2850.5,\n,,\n130A,1234,\n※ A note\n",
        "ｺｰﾄﾞ,基準値段（円）\n０１３０,２，８５０．５\n１３０Ａ,￥１２３４\n",
        'symbol,base_price\n="0130",2.8505E+03\n\'130A,1234円\n',
        "symbol,base_price\n0130,2850.5\nsymbol,base_price\n130A,1234\n",
        "```csv\nsymbol,base_price\n0130\u200b,2850.5\n130A,1\u00a0234\n```\n",
        "A title\n0130,2850.5\n130A,1234\n",
    ],
)
def test_a_table_as_people_save_it_reads_like_a_clean_one(tmp_path, text):
    assert prices(table_of(tmp_path, text, ["symbol", "base_price"])) == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "It is empty"),
        ("symbol;base_price\nA;1,234\n", r"line 2: Column 'base_price': '1,234' may be 1234 or 1\.234"),
        ("symbol;base_price\nA;1.5\nB;1,5\nC;1.234\n", "line 4: .* may be"),
        ("symbol,base_price\nA,1,234\n", "line 2: It has 3 values where the header has 2"),
        ("symbol,base_price,name\nA,12,\nB,1,234,\n", "line 3: It has 4 values where the header has 3"),
        ('symbol,base_price\nA,"1\nB,2\n', "line 2: A quotation mark"),
        ('symbol,name,base_price\nA,"two\nlines",1\nB,,NaN\n', "line 4: .* 'NaN' is not a number"),
        ("symbol,base_price\nA,\n", "line 2: Column 'base_price' is blank"),
        (
            "symbol,price\nA,1\n",
            "line 1: No column is headed base_price or 基準値段. The headings are 'symbol', 'price'",
        ),
        ("symbol,base_price,Base Price\nA,1,2\n", "2 columns are headed 'base_price'"),
        ("symbol,base_price\nA,1\nTotal,1\n", "line 3: It looks like a row of totals"),
        ("<html><table>", "It is HTML or XML"),
        ("PK\x03\x04 and no more", "It is not a workbook that can be read"),
    ],
)
def test_a_bad_or_ambiguous_table_names_the_line_and_the_cause(tmp_path, text, cause):
    with pytest.raises(FileError, match=cause):
        prices(table_of(tmp_path, text))


@pytest.mark.parametrize(("mark", "value"), [("point", "1234"), ("comma", "1.234")])
def test_a_named_decimal_mark_settles_an_ambiguous_number(tmp_path, mark, value):
    assert prices(table_of(tmp_path, "symbol;base_price\nA;1,234\n", decimal_mark=mark)) == [("A", value)]


def test_a_misspelt_optional_heading_is_not_ignored(tmp_path):
    with pytest.raises(FileError, match=r"'names' is not known\. Is it name\?"):
        table_of(tmp_path, "symbol,base_price,names\nA,1,x\n").refuse_near_misses(COLUMNS)


def test_a_workbook_is_known_by_its_content_and_its_numbers_are_exact(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for name in ("Monday", "Tuesday"):
        sheet = book.create_sheet(name)
        for values in (["Prices"], [], ["コード", "基準値段"], [7203, 0.1 + 0.2], ["130A", 1.234]):
            sheet.append(values)
    book.save(tmp_path / "misnamed.csv")
    with pytest.raises(FileError, match="2 of its sheets have these columns"):
        read_table(tmp_path / "misnamed.csv", COLUMNS)
    table = read_table(tmp_path / "misnamed.csv", COLUMNS, sheet="tuesday")
    assert prices(table) == [("7203", "0.3"), ("130A", "1.234")]
    assert next(iter(table)).place.endswith("misnamed.csv, row 4")


@pytest.mark.parametrize(
    ("text", "value"),
    [("▲1,200.5", "-1200.5"), ("(12)", "-12"), ("−0.50", "-0.5"), ("-0", "0"), (".5", "0.5"), ("0,125", "0.125")],
)
def test_a_number_is_read_however_its_sign_is_written(text, value):
    assert cells.number(text) == value


@pytest.mark.parametrize("text", ["1,23,4", "1.2.3", "--1", "1e400", "5%", "inf", "9" * 100])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(Malformed, match="is not a number"):
        cells.number(text)


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-23",
        "2026/3/23(月)",
        "20260323",
        "２０２６年３月２３日",
        "令和8年3月23日",
        "23.03.2026",
        "3/23/2026",
        "23 Mar 2026",
        "March 23, 2026",
        "2026-03-23T00:00:00",
    ],
)
def test_a_date_is_read_in_any_unambiguous_form(text):
    assert cells.day(text) == date(2026, 3, 23)


@pytest.mark.parametrize(
    ("text", "cause"), [("2/3/2026", "day or its month first"), ("46083", "count of days"), ("2026-02-30", "not a day")]
)
def test_a_doubtful_date_is_refused(text, cause):
    with pytest.raises(Malformed, match=cause):
        cells.day(text)


def test_a_time_needs_an_offset_or_a_zone():
    expected = parse_instant("2026-03-02T13:05:00+09:00")
    assert cells.instant("2026/3/2 1:05 PM", ZoneInfo("Asia/Tokyo")) == expected
    assert cells.instant("2026-03-02 04:05:00.000000001 UTC") == expected + 1
    with pytest.raises(Malformed, match="no offset"):
        cells.instant("2026-03-02 13:05")
