"""Rules of the tree that no linter checks."""

import ast
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SERVICES = sorted(path.parent for path in ROOT.glob("services/*/__init__.py"))


def shared_class_names(package):
    """Each name that more than one class has, with the files of those classes."""
    files = defaultdict(list)
    for path in sorted(package.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ClassDef):
                files[node.name].append(path.relative_to(package).as_posix())
    return {name: paths for name, paths in files.items() if len(paths) > 1}


def test_a_name_that_two_classes_share_is_found(tmp_path):
    (tmp_path / "margin").mkdir()
    (tmp_path / "book.py").write_text("class Market: ...\nclass Book: ...")
    (tmp_path / "margin/prices.py").write_text("class Market: ...")
    assert shared_class_names(tmp_path) == {"Market": ["book.py", "margin/prices.py"]}


@pytest.mark.parametrize("service", SERVICES, ids=lambda path: path.name)
def test_no_two_classes_in_a_service_share_a_name(service):
    assert shared_class_names(service) == {}
