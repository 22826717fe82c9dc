"""Adding the report to a results folder."""

from pathlib import Path

from envsim.study.folder import is_report, replacing
from envsim.study.results import load_results


def write_report(folder: str | Path) -> Path:
    """Rebuild a results folder's page, workbook and charts. Returns the page's path."""
    from envsim.report import page

    results = load_results(folder)
    with replacing(Path(folder)) as staging:
        staging.keeps = lambda name: not is_report(name)
        page.write_report(results, staging.path)
    return Path(folder) / "report.html"
