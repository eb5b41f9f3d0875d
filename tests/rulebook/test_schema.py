import json
import runpy
import tomllib
from pathlib import Path

import jsonschema
import pytest

from kaisho_cli.main import main
from kaisho_rulebook.documents import source
from kaisho_rulebook.loading import from_json, load, presets
from kaisho_rulebook.schema import file_schema, whole_schema

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def editor():
    jsonschema.Draft202012Validator.check_schema(file_schema())
    return jsonschema.Draft202012Validator(file_schema())


@pytest.mark.parametrize("preset", presets())
def test_an_editor_accepts_every_preset(editor, preset):
    editor.validate(json.loads(json.dumps(tomllib.loads(source(preset)), default=str)))


def test_an_editor_accepts_a_part_of_a_table_and_a_removal_but_no_unknown_key(editor):
    assert editor.is_valid({"extends": "odx-pts", "hours": False, "products": {"shares": {"lot": 1}}})
    assert not editor.is_valid({"products": {"shares": {"lott": 1}}})
    assert not editor.is_valid({"hours": True})


def test_defaults_are_shown_as_a_file_would_spell_them():
    schema = whole_schema()
    assert schema["properties"]["zone"]["default"] == "UTC"
    assert schema["$defs"]["Smoothing"]["properties"]["step"]["default"] == "1s"


def test_the_reference_is_current():
    script = runpy.run_path(str(ROOT / "scripts/rulebook_reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "Run scripts/rulebook_reference.py."


@pytest.mark.parametrize("preset", presets())
def test_a_new_rulebook_is_valid_and_never_overwrites(preset, tmp_path, capsys):
    path = str(tmp_path / "mine.toml")
    assert main(["rulebook", "new", path, "--extends", preset]) == main(["rulebook", "check", path]) == 0
    assert from_json(load(path)).name == "mine"
    assert main(["rulebook", "new", path]) == 2
    assert "exists already" in capsys.readouterr().err


def test_a_preset_that_is_shown_can_be_saved_and_run(tmp_path, capsys):
    assert main(["rulebook", "show", "odx-pts"]) == 0
    (tmp_path / "copy.toml").write_text(capsys.readouterr().out, encoding="utf-8")
    assert load("copy.toml", tmp_path) == load("odx-pts")


def test_checking_reports_every_bad_file_and_exits_2(tmp_path, capsys):
    (tmp_path / "bad.toml").write_text('extends = "basic"\n"\\u001b[2J" = 1')
    assert main(["rulebook", "check", str(tmp_path / "bad.toml"), "basic", "odx"]) == 2
    out, err = capsys.readouterr()
    assert "basic is a valid rulebook" in out
    assert "bad.toml, line 2" in err and "Did you mean odx-pts?" in err and "\x1b" not in err
