"""The README's figures of trust, which are read from the tables of docs/validation.md."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
_BLOCK = re.compile(r"(<!-- headlines -->\n).*?(<!-- end -->)", re.DOTALL)


def _table(name: str) -> dict[str, dict[str, str]]:
    """A table's rows, by their first cell."""
    page = (ROOT / "docs" / "validation.md").read_text("utf-8")
    text = page.partition(f"<!-- {name} -->\n")[2].partition("<!-- end -->")[0]
    head, _, *rows = (line[2:-2].split(" | ") for line in text.splitlines())
    return {row[0]: dict(zip(head, row, strict=True)) for row in rows}


def _largest_difference(name: str, start: str = "") -> float:
    rows = (row for label, row in _table(name).items() if label.startswith(start))
    return max(abs(float(row["Difference"].removesuffix(" %"))) for row in rows)


def headlines() -> str:
    given = float(_table("annual_loads")["median size of the difference [%]"]["envsim"])
    computed = _table("computed_loads")["all 32 cases"]["Median size of the difference"]
    covered = _table("random_details")["All"]["Flows within the estimate"]
    boxes = [row["Difference"] for label, row in _table("stud_walls").items() if "Hot box" in label]
    agreeing, published = (
        sum(int(row[column]) for row in _table("catalogues").values())
        for column in ("Agree", "Figures")
    )
    items = [
        f"A published house's 32 annual loads are met to {given:.1f} % at the median. That takes "
        "the published figures for its bridges (ΔU) as inputs, and one input is fitted. With the "
        f"bridges computed by envsim, for frames that had to be assumed, it is {computed}.",
        "On a thousand random details, the true error of the heat flow is within the solver's "
        f"estimate in {covered}.",
        "The R of seven stud walls of ASHRAE 1145-RP is met to "
        f"{_largest_difference('stud_walls', '1145-RP')} %. Against three hot-box measurements, it "
        f"differs by {', '.join(boxes[:-1])} and {boxes[-1]}.",
        f"Of {published} published values of ψ, {agreeing} are met. Many window jambs are not.",
        "A framed bay with every stud, summed from its parts, is within "
        f"{_largest_difference('framed_bays')} % of one 3D solution of the whole.",
    ]
    return "".join(f"- {item}\n" for item in items)


def write_headlines() -> None:
    readme = ROOT / "README.md"
    text = _BLOCK.sub(lambda old: old[1] + headlines() + old[2], readme.read_text("utf-8"))
    readme.write_text(text, "utf-8")
