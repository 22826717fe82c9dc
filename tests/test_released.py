"""A program written against any release keeps working. Never edit the lists in `released/`."""

from tests.support.files import ROOT
from tests.support.interface import interface


def test_every_released_name_argument_flag_column_and_key_is_still_there(tmp_path):
    lists = sorted((ROOT / "tests" / "released").glob("*.txt"))
    released = {line for path in lists for line in path.read_text("utf-8").splitlines()}
    assert len(released) > 500
    assert released - interface(tmp_path) == set()
