"""Kaisho as a user installs it: from a wheel, away from the checkout, here with no C compiler."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
NEEDED = ("libs", "services", "tools", "protos", "scripts", "pyproject.toml", "setup.py", "MANIFEST.in", "README.md")


@pytest.mark.live
def test_an_install_without_a_compiler_is_whole_works_and_says_that_it_is_slower(tmp_path):
    source, target = tmp_path / "source", tmp_path / "installed"
    source.mkdir()
    for name in NEEDED:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, source / name, symlinks=True, ignore=shutil.ignore_patterns("__pycache__", "*.egg-info")
            )
        else:
            shutil.copy(ROOT / name, source)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", target, source], env={**os.environ, "CC": "no-such-compiler"}, check=True)

    shipped = {path.relative_to(target) for path in target.rglob("*") if path.is_file()}
    for folder in ("libs", "services", "tools"):
        wanted = (
            path for path in (source / folder).glob("kaisho*/**/*") if path.is_file() and "egg-info" not in str(path)
        )
        assert {path.relative_to(source / folder) for path in wanted} <= shipped
    assert Path("kaisho/protos/trading.proto") in shipped
    shutil.rmtree(source)

    def kaisho(*words):
        environment = {**os.environ, "PYTHONPATH": str(target)}
        return subprocess.run(
            [sys.executable, "-m", "kaisho_cli", *words], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    played = kaisho("scenario", "--live", ROOT / "tests" / "scenarios" / "ftx-twap.yaml")
    assert played.returncode == 0, played.stdout + played.stderr
    measured = kaisho("bench", "liquidations", "--quick", "--json")
    assert json.loads(measured.stdout)["compiled"] is False
    assert "not compiled" in measured.stderr
