"""A file however it was saved must equal its clean twin."""

import pytest

from envsim import InputError
from envsim.files import toml
from envsim.files.storage import Store, digest, file_stem
from envsim.files.table import escape_cell, read_table, unescape_cell
from envsim.files.toml import read_toml

pytestmark = pytest.mark.filterwarnings("ignore:.*not Unicode")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1253"])
def test_greek_toml_in_any_encoding(tmp_path, encoding, line_end):
    path = tmp_path / "τοίχος με κενά.toml"
    path.write_bytes(f'name = "Πετροβάμβακας"{line_end}size = 2{line_end}'.encode(encoding))
    assert read_toml(path) == {"name": "Πετροβάμβακας", "size": 2}


def test_western_code_page(tmp_path):
    (path := tmp_path / "a.toml").write_bytes('name = "Wärmedämmung"'.encode("cp1252"))
    assert read_toml(path) == {"name": "Wärmedämmung"}


def test_backslashes_in_a_path_are_no_escapes(tmp_path):
    (path := tmp_path / "a.toml").write_text(r'weather = "sites\tampa.epw"')
    assert read_toml(path) == {"weather": r"sites\tampa.epw"}


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        ("a = 0,035", "decimal point"),
        ("a = 150 mm", "Quote a number"),
        ("a = " + "[" * 5000 + "]" * 5000, "nested deeper"),
        ("format = 2", "Upgrade envsim"),
        ("#" * (toml.SIZE_LIMIT + 1), "limit of 5 MB"),
    ],
    ids=range(5),
)
def test_bad_toml_names_the_file_and_the_fix(tmp_path, text, fix):
    (path := tmp_path / "bad.toml").write_text(text)
    with pytest.raises(InputError, match=f"(?s)bad.toml.*{fix}"):
        read_toml(path)


@pytest.mark.parametrize(
    "text",
    [
        'name,size\n"a, b",2\n',
        "My table\n\n name ; size \r\n;\r\na, b ;2\r\n",
        "name\tsize\t\na, b\t2\t\n\n",
    ],
)
def test_tables_as_spreadsheets_save_them(tmp_path, text):
    (path := tmp_path / "a.csv").write_text(text, "utf-16")
    rows = read_table(path, {"name", "size"}.__contains__, "")
    assert [row.cells for row in rows] == [{"name": "a, b", "size": "2"}]


def test_unquoted_decimal_commas_are_refused(tmp_path):
    (path := tmp_path / "a.csv").write_text("name,size\na,0,035\n")
    with pytest.raises(InputError, match=r"line 2.*decimal comma"):
        read_table(path, {"name", "size"}.__contains__, "")


@pytest.mark.parametrize("text", ["=1+1", "+a", "-a", "@a", "'=a", "plain", "'quoted'"])
def test_cells_are_no_formulas_and_come_back(text):
    assert escape_cell(text)[0] not in "=+-@"
    assert unescape_cell(escape_cell(text)) == text


@pytest.mark.parametrize("name", ["../../up", "/root", "a\\b", "..", "C:x"])
def test_names_stay_in_their_folder(tmp_path, name):
    assert (tmp_path / file_stem(name)).resolve().parent == tmp_path.resolve()


def test_an_entry_of_another_version_is_absent(empty_cache):
    Store("things", 1).put(key := digest("a"), [1])
    assert (Store("things", 1).get(key), Store("things", 2).get(key)) == ([1], None)
