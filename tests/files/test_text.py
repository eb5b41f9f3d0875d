import codecs

import pytest

from kaisho_files.text import FileError, read_text

TEXT = "コード,銘柄名\n130A,㈱髙島すずめ\n"


def saved(tmp_path, data):
    path = tmp_path / "file.txt"
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932"])
def test_every_encoding_and_line_end_reads_alike(tmp_path, encoding, line_end):
    assert read_text(saved(tmp_path, TEXT.replace("\n", line_end).encode(encoding))) == TEXT


@pytest.mark.parametrize("text", ["銘柄,基準値段\n", "7203,ﾂﾙｼﾞﾄﾞｳｼｬ\n", "7203,100円\n", "7203,○\n", "７２０３\n"])
def test_short_shift_jis_text_is_recognised(tmp_path, text):
    assert read_text(saved(tmp_path, text.encode("cp932"))) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Société", "cp1252"), ("Müller", "cp1252"), ("it’s", "cp1252"), ("£100", "cp1252"), ("すずめ", "euc_jp")],
)
def test_another_code_page_is_refused_until_named(tmp_path, text, encoding):
    path = saved(tmp_path, f"name\n{text}\n".encode(encoding))
    with pytest.raises(FileError, match=r"file\.txt, line 2: .*name its encoding"):
        read_text(path)
    assert read_text(path, encoding) == f"name\n{text}\n"


def test_a_byte_order_mark_outranks_a_named_encoding(tmp_path):
    assert read_text(saved(tmp_path, codecs.BOM_UTF8 + TEXT.encode()), "shift_jis") == TEXT


def test_shift_jis_by_name_has_the_characters_that_windows_adds(tmp_path):
    assert read_text(saved(tmp_path, TEXT.encode("cp932")), "Shift_JIS") == TEXT


def test_marks_of_joined_files_and_a_final_control_z_are_dropped(tmp_path):
    assert read_text(saved(tmp_path, "a\n".encode("utf-8-sig") * 2 + b"\x1a")) == "a\na\n"


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (b"a" * 11, {"max_bytes": 10}, "larger than the limit of 10 bytes"),
        (b"a" * 50 + b"\nb\0", {}, "line 2: It has a zero byte"),
        (b"a", {"encoding": "klingon"}, "'klingon' is not an encoding"),
        (b"a", {"encoding": "hex"}, "'hex' is not an encoding"),
        (b"a\n\xff", {"encoding": "utf-8"}, "line 2: It is not valid utf-8"),
    ],
)
def test_an_unreadable_file_names_the_cause(tmp_path, data, options, cause):
    with pytest.raises(FileError, match=cause):
        read_text(saved(tmp_path, data), **options)


def test_a_missing_file_or_a_folder_is_a_plain_error(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(FileError, match="It cannot be read"):
            read_text(path)
