"""docs/rulebooks.md: its files are the example's, and its commands work."""

import re
import shlex
from pathlib import Path

import pytest

from kaisho_cli.main import main

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "examples" / "harbour"


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / "rulebooks.md").read_text(), re.DOTALL)


def test_the_page_shows_the_whole_rulebook_and_a_real_scenario():
    assert "\n".join(blocks("toml")) == (EXAMPLE / "harbour.toml").read_text()
    assert blocks("yaml") == [(EXAMPLE / "liquidation.yaml").read_text()]


@pytest.mark.parametrize("command", blocks("sh")[0].splitlines())
def test_each_command_succeeds(command, monkeypatch):
    monkeypatch.chdir(ROOT)
    words = [
        found for word in shlex.split(command)[1:] for found in (map(str, Path().glob(word)) if "*" in word else [word])
    ]
    assert main(words) == 0
