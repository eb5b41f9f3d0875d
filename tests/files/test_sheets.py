from decimal import Decimal

import pytest

from kaisho_files.sheets import safe_cell, write_sheet
from kaisho_files.text import FileError


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "\tx", "＝1"])
def test_a_formula_is_written_as_text(text):
    assert safe_cell(text) == "'" + text


def test_a_formula_after_a_semicolon_is_text_too():
    assert safe_cell("a;=1") == "a;'=1"


def test_numbers_stay_numbers():
    assert list(map(safe_cell, ["-88000.5", -3, Decimal("-1E+3"), None, True])) == [
        "-88000.5",
        "-3",
        "-1000",
        "",
        "true",
    ]


def test_a_file_has_the_mark_and_line_ends_that_excel_expects(tmp_path):
    assert write_sheet(tmp_path / "out.csv", ["name"], iter([["すずめ, Inc."], ["a\rb"]])) == 2
    assert (tmp_path / "out.csv").read_bytes() == 'name\r\n"すずめ, Inc."\r\n"a\rb"\r\n'.encode("utf-8-sig")


def test_a_failure_part_way_leaves_the_old_file(tmp_path):
    def rows():
        yield ["new"]
        raise RuntimeError("The connection was lost.")

    (tmp_path / "out.csv").write_text("old")
    with pytest.raises(RuntimeError):
        write_sheet(tmp_path / "out.csv", ["name"], rows())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]


def test_a_missing_folder_is_a_plain_error(tmp_path):
    with pytest.raises(FileError, match="It cannot be written"):
        write_sheet(tmp_path / "absent" / "out.csv", ["name"], [])
