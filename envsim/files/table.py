"""The one reader for every CSV file that users write, and safe cells for those we write."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from envsim.errors import InputError
from envsim.files.text import MEGABYTE, read_text

SIZE_LIMIT = 100 * MEGABYTE
_HEADER_SEARCH_ROWS = 20
_FORMULA_START = re.compile(r"'*\s*[=+\-@\t\r]")


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]


def read_table(path: Path, is_heading: Callable[[str], bool], expected: str) -> list[Row]:
    """The rows below the header, which is the first row with the most known headings."""
    text = read_text(path, SIZE_LIMIT)
    delimiter, header_line = _find_header(text, is_heading)
    if not header_line:
        raise InputError(f"{path}: no header row was found. It should name {expected}.")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    header: list[str] = []
    rows = []
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            if reader.line_num == header_line:
                header = cells
                _refuse_repeats(path, header)
            elif header and any(cells) and cells != header and not cells[0].startswith("#"):
                rows.append(_row(path, reader.line_num, header, cells, delimiter))
    except csv.Error as error:
        raise InputError(f"{path}: line {reader.line_num}: {error}. Save it as CSV.") from None
    if not rows:
        raise InputError(f"{path}: has no rows below its header. Add some.")
    return rows


def _find_header(text: str, is_heading: Callable[[str], bool]) -> tuple[str, int]:
    best, found = 0, (",", 0)
    for number, line in enumerate(text.split("\n", _HEADER_SEARCH_ROWS)[:_HEADER_SEARCH_ROWS], 1):
        for delimiter in ",;\t|":
            cells = [cell.strip().strip('"').strip() for cell in line.split(delimiter)]
            known = [c for c in cells if c and not re.search(r"[,;\t|]", c) and is_heading(c)]
            if len(known) > best:
                # With one column, a comma can only be a decimal comma.
                best, found = len(known), (delimiter if len(cells) > 1 else ";", number)
    return found


def _refuse_repeats(path: Path, header: list[str]) -> None:
    names = [name.casefold() for name in header if name]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{path}: the column '{name}' stands twice. Remove one.")


def _row(path: Path, line: int, header: list[str], cells: list[str], delimiter: str) -> Row:
    names = header + [""] * (len(cells) - len(header))
    cells = cells + [""] * (len(header) - len(cells))
    if any(cell and not name for name, cell in zip(names, cells, strict=True)):
        raise InputError(
            f"{path}: line {line}: has a value in a column with no heading. "
            "Name the column, or quote numbers that hold a decimal comma."
        )
    if delimiter == ";" and any(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell) for cell in cells):
        _refuse_mixed_marks(path, line, cells)
    return Row(line, {name: cell for name, cell in zip(names, cells, strict=True) if name})


def _refuse_mixed_marks(path: Path, line: int, cells: list[str]) -> None:
    if any(re.fullmatch(r"-?\d+,\d+", cell) for cell in cells):
        raise InputError(
            f"{path}: line {line}: mixes decimal commas with a point that may mark thousands. "
            "Write numbers without thousands separators."
        )


def escape_cell(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def unescape_cell(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text
