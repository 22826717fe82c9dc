"""The part of the report that shows one variant: its drawing, sections, junctions and checks."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from envsim.errors import listed
from envsim.files.shown_units import in_shown_units
from envsim.report.charts import fabric
from envsim.report.charts.building import building_caption, plot_building
from envsim.report.charts.heat_loss import HEAT_LOSS_HEIGHT, plot_heat_loss
from envsim.report.charts.profiles import draw_profiles
from envsim.report.factors import Factors
from envsim.report.page.chart_files import Chart, ChartFiles, ChartSpec, source_of
from envsim.report.page.envelope_pages import envelope_page, names_in
from envsim.report.page.inspector import Compared
from envsim.report.page.sheets import CalculationSheets
from envsim.report.page.tables import (
    Table,
    layer_table,
    readable,
    verdict_table,
    water_sentence,
)
from envsim.report.style import style
from envsim.study.define.shown import CheckData, ShownVariant
from envsim.study.results.results import (
    STUDY,
    detail_text,
    emulator_of,
    presented_variants_of,
    shown_variants_of,
)

_MOST_SECTIONS = 8

# Two losses that differ by less than this share need no explaining.
_SAME_LOSS = 0.01


class VariantPages:
    """Shows each variant in turn, and does not repeat what an earlier one has shown."""

    def __init__(self, factors: Factors, charts: ChartFiles, sheets: CalculationSheets) -> None:
        self._sheets = sheets
        self._factors, self._results, self._files = factors, factors.results, charts
        self._seen: list[object] = []
        results, shown = self._results, shown_variants_of(self._results)
        tables = (
            table[table["variant"].isin([variant["variant"] for variant in shown])]
            for table in (results.envelope, results.junctions, results.heat_loss)
            if not table.empty
        )
        self._source = source_of(shown, *tables)

    def describe(self, shown: ShownVariant) -> dict[str, Any]:
        results, number = self._results, shown["variant"]
        envelope, junctions = (
            t[t["variant"] == number] for t in (results.envelope, results.junctions)
        )
        drawing = ranking = None
        if shown["faces"]:
            draw = partial(plot_building, results, number)
            spec = ChartSpec(building_caption(envelope), 3.4, draw)
            drawing = self._files.add(f"building-{number}", self._source, spec)
        if count := len(fabric.junction_losses(results, number)):
            draw = partial(fabric.plot_junctions, results, number)
            spec = ChartSpec("Junctions by their loss", style.bars_height(count), draw)
            ranking = self._files.add(f"junctions-{number}", self._source, spec)
        details = {name: detail_text(results, path) for name, path in shown["details"].items()}
        presented = presented_variants_of(results)
        of_presented = results.envelope["variant"].isin([other["variant"] for other in presented])
        compared = Compared(presented, list(results.envelope["u_total_w_per_m2k"][of_presented]))
        return {
            **envelope_page(shown, envelope, junctions, details, self._sheets, compared),
            "role": self._role(shown),
            "title": self._factors.variant_label(number, shown["values"]),
            "drawing": drawing,
            "sections": list(self._sections(shown)),
            "heat_loss": self._heat_loss(number),
            "differs_from_h_tb": self._differs_from_h_tb(shown),
            "ranking": ranking,
            "check": self._check(shown, shown["check"]) if "check" in shown else None,
        }

    def _role(self, shown: ShownVariant) -> str:
        factors = self._factors
        study = factors.studies[shown["values"][STUDY]] if factors.studies else factors
        if study.fullest["variant"].nunique() < 2:
            return "The building"
        is_first = shown["variant"] == study.fullest["variant"].min() and not (
            study.sampled and not emulator_of(study.results)
        )
        best = study.results.best
        if not (own := best[best["variant"] == shown["variant"]]).empty:
            where = f" in {listed(own['weather'], quoted=False)}" * (len(own) < len(best))
            return f"The baseline, and the best{where}" if is_first else f"The best design{where}"
        return "The baseline" if is_first else "The building"

    def _heat_loss(self, number: int) -> Chart | None:
        table = self._results.heat_loss
        if table.empty or not table["variant"].eq(number).any():
            return None
        draw = partial(plot_heat_loss, self._results, number)
        spec = ChartSpec("Where the heat goes", HEAT_LOSS_HEIGHT, draw)
        return self._files.add(f"heat-loss-{number}", self._source, spec)

    def _differs_from_h_tb(self, shown: ShownVariant) -> bool:
        """Whether the junctions have another figure in the heat loss, which is from air to air."""
        table = self._results.heat_loss
        if table.empty or "figures" not in shown:
            return False
        rows = table[(table["variant"] == shown["variant"]) & (table["part"] == "junctions")]
        h_tb = shown["figures"]["h_tb_w_per_k"]
        return bool(((rows["loss_w_per_k"] - h_tb).abs() > _SAME_LOSS * abs(h_tb)).any())

    def _is_new(self, thing: object) -> bool:
        if new := thing not in self._seen:
            self._seen.append(thing)
        return new

    def _sections(self, shown: ShownVariant) -> Iterator[tuple[Chart, list[Table]]]:
        for section in filter(self._is_new, shown["sections"][:_MOST_SECTIONS]):
            name, number = section["construction"], shown["variant"]
            caption = name if name == section["surface"] else f"{name}, as in {section['surface']}"
            draw = partial(fabric.plot_section, self._results, name, number)
            chart = self._files.add(
                f"section-{number}-{name}", source_of(section), ChartSpec(caption, 2.7, draw), True
            )
            before, after = layer_table(section["before"]), layer_table(section["after"])
            after = after.rename(columns={"resistance_m2k_per_w": "folded_resistance_m2k_per_w"})
            if list(before["layer"]) == list(after["layer"]):
                yield chart, [readable(before.join(after.iloc[:, -1]))]
            else:
                yield chart, [readable(before), readable(after)]

    def _check(self, shown: ShownVariant, check: CheckData) -> dict[str, Any]:
        charts, number, names = [], shown["variant"], names_in(shown)
        for section in check["sections"]:
            if (section["vapour"] or section["steady"]) and self._is_new(section):
                name = f"check-{number}-{section['name']}"
                caption = (
                    f"{section['name']}: {water_sentence(section['water'])}"
                    if section["water"]
                    else section["name"]
                )
                caption = in_shown_units(caption, names)
                spec = ChartSpec(caption, 3.6, partial(draw_profiles, section=section))
                charts.append(self._files.add(name, source_of(section), spec))
        verdicts = verdict_table(check["verdicts"]) if check["verdicts"] else None
        failed = [verdict for verdict in check["verdicts"] if not verdict["passed"]]
        return {
            **check,
            "verdicts": verdicts,
            "failures": verdict_table(failed),
            "charts": charts,
            "notes": [in_shown_units(note, names) for note in check["notes"]],
        }
