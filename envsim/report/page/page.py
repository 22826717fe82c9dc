"""The report page and the workbook, made from a results folder alone."""

import itertools
import re
from pathlib import Path

import pandas as pd

from envsim.files.dotted import flatten
from envsim.files.shown_units import in_shown_units, shown_in, warning_in_shown_units
from envsim.report.factors import Factors
from envsim.report.page.cases import case_table
from envsim.report.page.chart_files import ChartFiles
from envsim.report.page.envelope_pages import names_in
from envsim.report.page.findings import answer, further_findings
from envsim.report.page.rendering import rendered_page
from envsim.report.page.sheets import CalculationSheets
from envsim.report.page.sliders import slider_data
from envsim.report.page.study_charts import StudyCharts
from envsim.report.page.tables import CASE_FIGURES, Table, readable
from envsim.report.page.variant_pages import VariantPages
from envsim.report.page.workbook import write_workbook
from envsim.report.weather_names import with_shown_weather
from envsim.study.build.climates import WeatherSummary
from envsim.study.results.manifest import Manifest
from envsim.study.results.results import Results, presented_variants_of, shown_variants_of
from envsim.workers import Workers

_MOST_CASES = 5000
_MOST_FAILURES = 50
_LEAST_FOR_CONTENTS = 4
_COSTS_IN_FRONT = 2
_SETTINGS = {
    "method.u_values": "U-values are quoted {}.",
    "method.folding": "Bridges are folded by the method '{}'.",
    "method.bridge_values": "Bridge values are {}.",
    "operation.heating_setpoint": "Heating holds {:g} °C.",
    "operation.heating_setback": "Its setback is {:g} °C.",
    "operation.cooling_setpoint": "Cooling holds {:g} °C.",
    "operation.infiltration.air_changes": (
        "Infiltration is {:g} air changes an hour, before any wind and stack terms."
    ),
    "operation.ventilation.air_changes": "Ventilation is {:g} air changes an hour.",
    "operation.ventilation.heat_recovery": "Its heat recovery is {:.0%}.",
    "operation.blinds.sun_above": "Blinds close above {:g} W/m² of sun on a window.",
    "operation.blinds.room_above": "They do so only in a room above {:g} °C.",
    "operation.blinds.position": "They hang {}.",
    "operation.blinds.transmittance": "They let {:.0%} of the sun through.",
    "operation.window_opening.air_changes": "Open windows give {:g} air changes an hour.",
    "operation.window_opening.room_above": "They open above {:g} °C inside, if it is cooler out.",
    "operation.window_opening.outside_above": "They stay shut below {:g} °C outside.",
    "operation.radiant_share": "Set points are operative, with a radiant share of {:g}.",
    "overheating_limit": "Hours above an operative {:g} °C count as overheating.",
    "ground.temperature": "The ground is held at {:g} °C.",
}


def write_report(results: Results, folder: Path, workers: Workers) -> None:
    """Write `report.html`, `results.xlsx` and `charts/` into `folder`."""
    with shown_in(results.manifest.get("units")):
        _write(results, folder, workers)


def _write(stored: Results, folder: Path, workers: Workers) -> None:
    results = with_shown_weather(stored)
    factors, manifest = Factors(results), results.manifest
    files, sheets = ChartFiles(folder / "charts"), CalculationSheets(folder / "charts")
    presented = presented_variants_of(results)
    names = {name for shown in presented for name in names_in(shown)}
    assumed = [in_shown_units(text, names) for text in _assumptions(factors)]
    first, others = list(answer(factors)), list(further_findings(factors))
    charts, pages = StudyCharts(factors, files), VariantPages(factors, files, sheets)
    costs = list(charts.costs())
    parts = {
        "costs": costs[:_COSTS_IN_FRONT],
        "more_costs": costs[_COSTS_IN_FRONT:],
        "comparisons": list(charts.comparisons()),
        "effects": list(charts.effects()),
        "u_values": list(charts.u_values()),
        "pages": list(map(pages.describe, presented)),
        "monthly": list(charts.monthly()),
    }
    files.draw(workers)
    sheets.draw(workers)
    page = rendered_page(
        "report.html",
        manifest=manifest,
        answer=first,
        further=others,
        sliders=slider_data(factors),
        variants=results.table["variant"].nunique(),
        **parts,
        sheets=sheets.all,
        cases=case_table(
            factors, _MOST_CASES, CASE_FIGURES[: 3 if len(factors.keys) > 3 else None]
        ),
        failures=_failures(results),
        assumptions=assumed,
        warnings=list(map(warning_in_shown_units, manifest["warnings"])),
        weather=_weather(manifest["weather"]),
        degree_days=in_shown_units("Degree days are to 18 °C."),
    )
    (folder / "report.html").write_text(_with_contents(page), "utf-8", "replace")
    notes = [
        ("title", manifest["title"]),
        ("date", manifest["date"]),
        ("envsim", manifest["envsim"]),
        ("engine", manifest["engine"]),
        *(("selection", condition) for condition in manifest.get("selection", [])),
    ]
    for item, texts in (
        ("finding", [*first, *others]),
        ("assumption", assumed),
        ("warning", manifest["warnings"]),
    ):
        notes += [(item, text) for text in texts]
    write_workbook(stored, notes, folder / "results.xlsx")


def _with_contents(page: str) -> str:
    """Add a link to each section of a long page. Its headings are escaped already."""
    headings, numbers = re.findall("<h2>(.*?)</h2>", page, re.DOTALL), itertools.count(1)
    if len(headings) < _LEAST_FOR_CONTENTS:
        return page
    # A variant's role is enough, unless two have the same.
    roles = [heading.partition(": ")[0] for heading in headings]
    names = roles if len(set(roles)) == len(roles) else headings
    links = "".join(f'<a href="#part-{n}">{text}</a>' for n, text in enumerate(names, 1))
    page = re.sub("<h2>", lambda _: f'<h2 id="part-{next(numbers)}">', page)
    return page.replace("</header>", f'<nav aria-label="Contents">{links}</nav></header>', 1)


def _costs_assumed(manifest: Manifest) -> list[str]:
    if not (costs := manifest.get("costs")):
        return []
    energies = [
        f" {use} costs {energy['price']:g} a kWh, at an efficiency of {energy['efficiency']:g}, "
        f"and rises by {100 * energy['escalation']:g} % a year."
        for use, energy in (("Heating", costs["heating"]), ("Cooling", costs["cooling"]))
        if energy
    ]
    return [
        f"Global cost is by EN 15459-1, over {costs['years']} years at a real discount rate of "
        f"{100 * costs['discount_rate']:g} %, and holds only what has a price. A thing with no "
        f"stated life lasts just those years.{''.join(energies)} Payback is against the first "
        "of each choice; in an exploration, against the building as it is given."
        + " That is so in the whole study, whichever cases are selected here."
        * bool(manifest.get("selection"))
    ]


def _assumptions(factors: Factors) -> list[str]:
    if factors.studies:
        by_study = {label: _assumptions(study) for label, study in factors.studies.items()}
        first, *others = by_study.values()
        shared = [text for text in first if all(text in texts for texts in others)]
        own = (
            f"{label}: {t}" for label, texts in by_study.items() for t in texts if t not in shared
        )
        return [*own, *shared]
    shown = shown_variants_of(factors.results)
    settings = flatten(shown[0].get("settings", {})) if shown else {}
    off = [use for use in ("heating", "cooling") if settings.get(f"operation.{use}") is False]
    idle = [f"operation.{use}_set" for use in off]
    idle += ["operation.radiant"] if settings.get("operation.control") != "operative" else []
    settings = {key: value for key, value in settings.items() if not key.startswith(tuple(idle))}
    sentences = [f"There is no {use}." for use in off if f"operation.{use}" not in factors.keys]
    sentences += [
        sentence.format(settings[key]).replace("iso-6946", "with ISO 6946 surface resistances")
        for key, sentence in _SETTINGS.items()
        if settings.get(key) and key not in factors.keys
    ]
    if settings.get("ground.temperature", "the model's own") is None:
        sentences.append("The ground follows ISO 13370.")
    if factors.quantity == "load":
        sentences.append(
            "Figures are ideal zone loads, with no plant efficiency; cooling includes a "
            "latent part."
        )
    if sentences and shown and factors.results.table["variant"].nunique() > 1:
        is_first = not factors.results.manifest.get("selection")
        sentences.append(f"These are the first {'' if is_first else 'drawn '}variant's settings.")
    return [
        *([" ".join(sentences)] if sentences else []),
        *_costs_assumed(factors.results.manifest),
        "Each bridge is spread over the surfaces that it touches. That gives the energy it costs, "
        "and not its local temperatures.",
    ]


def _failures(results: Results) -> Table | None:
    if results.failed.empty:
        return None
    groups = results.failed.groupby("message", sort=False)["case"]
    cases = groups.agg(lambda cases: ", ".join(map(str, cases[:12])) + ", …" * (len(cases) > 12))
    table = cases.reset_index().head(_MOST_FAILURES)
    return readable(
        table[["case", "message"]].rename(columns={"case": "cases", "message": "reason"})
    )


def _weather(years: list[WeatherSummary]) -> Table:
    return readable(
        pd.DataFrame(
            {
                "weather": year["name"],
                "name": year.get("file_name", ""),
                "source": year["site"]["source"],
                "latitude": year["site"]["latitude"],
                "longitude": year["site"]["longitude"],
                "heating_degree_days": year["heating_degree_days"],
                "cooling_degree_days": year["cooling_degree_days"],
                "fingerprint": year["sha256"][:10],
            }
            for year in years
        )
    )
