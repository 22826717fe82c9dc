"""Adding the report to a results folder."""

from pathlib import Path

from envsim.study.folder import Staging, replacing
from envsim.study.results import load_results


def _is_report(name: str) -> bool:
    return name in ("report.html", "results.xlsx") or name.startswith("charts/")


def add_report(staging: Staging) -> None:
    """Drawing takes seconds, so a report of the very same results is left as it is."""
    same = staging.hashes() == {
        n: known for n, known in staging.earlier.items() if not _is_report(n)
    }
    if same and "report.html" in staging.earlier and staging.is_intact(_is_report):
        staging.keeps = _is_report
        return
    from envsim.report import page

    page.write_report(load_results(staging.path), staging.path)


def write_report(folder: str | Path) -> Path:
    """Rebuild a results folder's page, workbook and charts. Returns the page's path."""
    from envsim.report import page

    results = load_results(folder)
    with replacing(Path(folder)) as staging:
        staging.keeps = lambda name: not _is_report(name)
        page.write_report(results, staging.path)
    return Path(folder) / "report.html"
