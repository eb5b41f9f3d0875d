"""docs/rule-map.md against the presets, the venues' pages, the code and the tests."""

import re
import tomllib
from pathlib import Path

import pytest

from kaisho_rulebook.loading import from_json, load

ROOT = Path(__file__).parents[1]
# Each prefix's preset, and how many rules it has.
FAMILIES = {
    "C": ("basic", 19),
    "BF": ("bitflyer-cfd", 18),
    "OD": ("odx-pts", 17),
    "FX": ("ftx-japan", 17),
    "MT": ("cf-mtf", 25),
}
RULE = re.compile(r"\b[A-Z]{1,3}-[0-9]{1,3}\b")
LINK = re.compile(r"\]\(\.\./([^)]+)\)")
ROWS = re.findall(
    r"^\| ([A-Z]+-[0-9]+) [^|]*\|(.*)\|(.*)\|(.*)\|$", (ROOT / "docs/rule-map.md").read_text("utf-8"), re.M
)
MAPPED = {
    rule: (re.findall("`(.+?)`", keys), LINK.findall(code), LINK.findall(tests)) for rule, keys, code, tests in ROWS
}


def cited(path):
    return set(RULE.findall((ROOT / path).read_text("utf-8")))


def named(table):
    """The ids that a table of TOML gives, at any depth."""
    found = set()
    for key, value in table.items():
        if isinstance(value, dict):
            found |= set(value.values()) if key == "common" else named(value)
        elif key == "rule" or key.endswith("_rule"):
            found.add(value)
    return found


def test_every_rule_has_one_row_in_order():
    rules = [f"{prefix}-{number}" for prefix, (_, count) in FAMILIES.items() for number in range(1, count + 1)]
    assert [row[0] for row in ROWS] == rules


def test_each_row_leads_to_code_that_exists():
    assert [rule for rule, (_, code, _) in MAPPED.items() if not code] == []
    assert [path for _, code, _ in MAPPED.values() for path in code if not (ROOT / path).is_file()] == []


def test_each_row_leads_to_tests_that_cite_its_rule():
    assert [rule for rule, (_, _, tests) in MAPPED.items() if not tests] == []
    assert [(rule, path) for rule, (_, _, tests) in MAPPED.items() for path in tests if rule not in cited(path)] == []


@pytest.mark.parametrize("prefix", FAMILIES)
def test_each_key_is_set_in_its_preset_and_the_venues_page_tells_each_rule(prefix):
    preset = FAMILIES[prefix][0]
    rulebook, rules = from_json(load(preset)), [rule for rule in MAPPED if rule.startswith(f"{prefix}-")]
    for rule in rules:
        for key in MAPPED[rule][0]:
            value = rulebook
            for part in key.split("."):
                value = getattr(value, part)
            assert value, f"{rule}: {preset} has no {key}"
    assert set(rules) - cited(f"docs/venues/{preset}.md") == set()


@pytest.mark.parametrize("path", sorted(ROOT.glob("libs/kaisho_rulebook/presets/*.toml")), ids=lambda path: path.stem)
def test_each_id_that_a_preset_names_is_mapped_to_the_table_that_names_it(path):
    assert path.stem in [preset for preset, _ in FAMILIES.values()]
    for table, value in tomllib.loads(path.read_text("utf-8")).items():
        for rule in named({table: value}):
            assert rule in MAPPED
            if table != "common" and not rule.startswith("C-"):
                assert table in [key.partition(".")[0] for key in MAPPED[rule][0]], f"{rule} is also in [{table}]"
