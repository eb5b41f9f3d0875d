import json
import re
import tomllib
from pathlib import Path

import pytest

from kaisho_rulebook.documents import MAX_BYTES, MAX_FILES, source
from kaisho_rulebook.loading import RulebookError, from_json, load, presets
from kaisho_rulebook.positions import key_lines

BASIC = 'extends = "basic"\n'
LISTED = BASIC + 'title = "大阪の市場"\n[instruments."ABC/USD"]\nproduct = "spot"\nbase = "ABC"\ntick = 0.1\nlot = 1\n'


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


def mistake(text, name="mine.toml"):
    with pytest.raises(RulebookError) as error:
        load(write(name, text))
    return str(error.value)


def test_a_file_extends_another_relative_to_itself_and_tables_merge():
    write("rules/base.toml", LISTED + '[hours]\nrule = "H"\nopen = "09:00"\nclose = "15:00"\n')
    write("rules/mine.toml", 'extends = "base.toml"\nhours = false\ninstruments."ABC/USD".lot = 5\n')
    book = from_json(load("rules/mine.toml"))
    listing = book.instruments["ABC/USD"]
    assert (listing.tick, listing.lot, book.hours, book.name) == (10_000_000, 500_000_000, None, "basic")


def test_a_decimal_never_passes_through_a_float():
    """C-2"""
    loaded = json.loads(load(write("mine.toml", LISTED + "max_quantity = 123456789012.12345678\nmin_quantity = 1e-8")))
    listing = loaded["instruments"]["ABC/USD"]
    assert (listing["max_quantity"], listing["min_quantity"]) == ("123456789012.12345678", "0.00000001")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_file_saved_on_windows_reads_like_a_clean_one(encoding):
    Path("windows.toml").write_bytes(LISTED.replace("\n", "\r\n").encode(encoding))
    assert load("windows.toml") == load(write("clean.toml", LISTED))


@pytest.mark.parametrize(
    ("text", "line", "said"),
    [
        (BASIC + 'Title = "x"', 2, "Did you mean `title`?"),
        ('extend = "basic"', 1, "Did you mean `extends`?"),
        ('\nextends = "bitflyer"', 2, "Did you mean bitflyer-cfd?"),
        ('extends = ["basic"]', 1, "takes one preset or file"),
        (BASIC + '[products.x]\n\nknd = "spot"', 4, "products.x has no key `knd`. Did you mean `kind`?"),
        (BASIC + "[products.x]\ntick = 1", 2, "products.x needs `kind`."),
        (BASIC + '[products.spot]\nkind = "Linear"', 3, 'Did you mean "linear"?'),
        (BASIC + '[products.spot]\ncurrency = "JPY"', 3, "belongs at the top of the file"),
        (BASIC + "[products.spot]\ntick = 1e999999", 3, "not a plain decimal"),
        (BASIC + "[products.spot]\ntick = nan", 3, "not a plain decimal"),
        (BASIC + "[products.spot]\ntick = 0,5", 3, "decimal point"),
        (BASIC + "[products.spot]\ntick = 0x" + "f" * 9000, 3, "longer than 200"),
        (BASIC + 'waive_fees = "sometimes"', 2, "must be true or false"),
        (BASIC + "hours = false", 2, "none of that name is inherited"),
        (BASIC + "title = “x”", 2, "curly quotation marks"),
        (BASIC + "[fees]\nmaker = 1%", 3, "go in quotes"),
        (BASIC + "[instruments.ABC/USD]", 2, "slash goes in quotes"),
        (BASIC + 'title = "a"\ntitle = "b"\n', 3, "overwrite"),
        (BASIC + '[calendars.c]\nrule = "R"\nweekend = [\n"sunday",\n"fryday"]', 6, 'Did you mean "friday"?'),
        (BASIC + 'calendars = { c = { rule = "R", contry = "JP" } }', 2, "Did you mean `country`?"),
        (LISTED.replace('"spot"', '"spott"'), 4, 'Did you mean "spot"?'),
        (BASIC + "x = " + "[" * 5000, 2, "nested more than 16"),
        (BASIC + "x = " + "{a=" * 5000, 2, "nested more than 16"),
        (BASIC + "a . " * 20_000 + "a = 1", 2, "nested more than 16"),
        (BASIC + 'x = "' + '\\"' * 100_000, 2, "not TOML"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_mistake_is_given_with_its_line_and_what_was_meant(text, line, said):
    lines = [each for each in mistake(text).splitlines() if said in each]
    assert [each.partition(":")[0] for each in lines] == [f"mine.toml, line {line}"]


def test_a_misspelt_key_is_one_mistake_not_also_a_missing_one():
    assert len(mistake(BASIC + '[products.x]\nknd = "spot"').splitlines()) == 1


def test_a_mistake_in_an_extended_file_is_blamed_on_that_file():
    write("base.toml", BASIC + "[products.spot]\n\nlot = -1\ntick = -1")
    places = re.findall(r"(?m)^(.*?):", mistake('extends = "base.toml"\nproducts.spot.tick = -2'))
    assert places == ["mine.toml, line 2", "base.toml, line 4"]


def test_files_that_extend_each_other_are_refused():
    write("other.toml", '# Back again.\nextends = "./mine.toml"')
    assert mistake('extends = "other.toml"').startswith("other.toml, line 2: The files go round in a circle")


def test_a_chain_or_a_file_over_its_limit_is_refused():
    for number in range(MAX_FILES):
        write(f"{number}.toml", f'extends = "{number + 1}.toml"' if number < MAX_FILES - 1 else BASIC)
    assert from_json(load("1.toml")).name == "basic"
    assert f"More than {MAX_FILES} files" in mistake('extends = "1.toml"')
    assert "larger than the limit" in mistake(BASIC + "#" * MAX_BYTES)


def test_a_missing_file_is_reported_with_the_nearest_one():
    write("mine.toml", BASIC)
    with pytest.raises(RulebookError, match=r"Did you mean mine\.toml\?"):
        load("mien.toml")


def leaves(value, path=()):
    if isinstance(value, dict | list) and value:
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(each, (*path, key))
    else:
        yield path, value


TRICKY = """a = '''
b = 1 # [not.a.table]
'''
"q.\\u0072" . 'x' = [[1, 2], # ] "
  [{ y = "]", z.w = 1979-05-27 07:32:00 }], ]
[[t]]
[[t.u]]
[[t]]
[[t.u]]
[[t.u]]
v = {}
"""


def test_lines_are_found_through_strings_comments_and_nested_arrays():
    assert {path: key_lines(TRICKY)[path] for path, _ in leaves(tomllib.loads(TRICKY))} == {
        ("a",): 1,
        ("q.r", "x", 0, 0): 4,
        ("q.r", "x", 0, 1): 4,
        ("q.r", "x", 1, 0, "y"): 5,
        ("q.r", "x", 1, 0, "z", "w"): 5,
        ("t", 0, "u", 0): 7,
        ("t", 1, "u", 0): 9,
        ("t", 1, "u", 1, "v"): 11,
    }


@pytest.mark.parametrize("preset", presets())
def test_misspelling_any_key_of_a_preset_names_its_line_and_the_right_key(preset):
    rows = source(preset).split("\n")
    first_uses = {found[1]: number for number, row in enumerate(rows) if (found := re.match(r"([a-z_]{4,}) = ", row))}
    corrected = 0
    for key, number in list(first_uses.items())[::4]:
        text = "\n".join([*rows[:number], key[0] + rows[number], *rows[number + 1 :]])
        try:
            load(write("mine.toml", text))
        except RulebookError as error:
            # Some keys are names of the author's choosing, for which nothing can be suggested.
            if "has no key" in str(error):
                assert re.search(rf"line {number + 1}: .* Did you mean `{key}`\?", str(error))
                corrected += 1
    assert corrected > len(first_uses) // 8
