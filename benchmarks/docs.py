"""Putting measured figures into the docs."""

import re
from pathlib import Path

_DOCS = Path(__file__).parent.parent / "docs"


def replace_table(page: str, name: str, rows: list[dict[str, str]]) -> None:
    """Replace what stands between `<!-- name -->` and `<!-- end -->`, and print it."""
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    table = "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
    print(f"{name}\n{table}", flush=True)
    pattern = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    text, count = pattern.subn(
        lambda old: old[1] + table + old[2], (_DOCS / page).read_text("utf-8")
    )
    if count != 1:
        raise ValueError(f"{page} has no place for the table {name}")
    (_DOCS / page).write_text(text, "utf-8")
