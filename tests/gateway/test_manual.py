"""The API's manual against the code."""

import re
import runpy
from dataclasses import asdict
from pathlib import Path

from kaisho_gateway.limits import Limits

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/api.md").read_text(encoding="utf-8")


def test_the_table_of_calls_is_current():
    current_page = runpy.run_path(str(ROOT / "scripts/api_table.py"))["current_page"]
    assert current_page() == PAGE, "Run scripts/api_table.py."


def test_every_limit_is_stated_with_its_default():
    rows = [f"| {default:,} | `KAISHO_{name.upper()}` |" for name, default in asdict(Limits()).items()]
    assert [row for row in rows if row not in PAGE] == []


def test_every_kind_of_notice_that_risk_names_is_listed():
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "services/kaisho_risk").rglob("*.py"))
    kinds = set(re.findall(r'(?:\.notify|\bNotice)\(\s*[^,]+,\s*"(\w+)"', sources))
    assert "margin_call" in kinds
    assert {kind for kind in kinds if f"`{kind}`" not in PAGE} == set()
