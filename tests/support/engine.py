"""Running the real engine on a model, apart from envsim's runner, to read its own reports."""

import re
import subprocess

from envsim.energyplus.engine import find_engine, weather_folders


def run_engine(content, folder, *, days=None):
    """Returns the error file, and the initialisation report as rows of cells."""
    if days:
        period = b"RunPeriod, short, 1, 1, , 1, %d;" % days
        content = (
            re.sub(rb"(?im)^\s*RunPeriod\s*,[^;]*;", b"", re.sub(rb"!.*", b"", content)) + period
        )
    folder.mkdir(exist_ok=True)
    (folder / "in.idf").write_bytes(content)
    weather = next(weather_folders()[0].glob("*Chicago*.epw"))
    subprocess.run(
        [find_engine().program, "-w", weather, "in.idf"], cwd=folder, capture_output=True
    )
    report = folder / "eplusout.eio"
    lines = report.read_text(errors="replace").splitlines() if report.exists() else []
    rows = [[cell.strip() for cell in line.split(",")] for line in lines]
    return (folder / "eplusout.err").read_text(errors="replace"), rows


def report_rows(rows, kind):
    """One kind of row of the initialisation report, by name, with cells by heading."""
    headings = next(row for row in rows if row[0] == f"! <{kind}>")
    return {row[1]: dict(zip(headings, row, strict=False)) for row in rows if row[0] == kind}


def conductances(rows):
    """[W/(m²·K)], by construction."""
    return {
        name: next(float(cells[key]) for key in cells if "Conductance" in key)
        for name, cells in report_rows(rows, "Construction CTF").items()
    }


def engine_geometry(building, folder):
    """The engine's own gross areas by surface and volumes by zone, and its warnings."""
    model = building.to_idf("none", weather="chicago")
    for zone in model.idfobjects["Zone"]:
        zone.Volume = "autocalculate"
    extra = b"Output:Surfaces:List, Details; Output:Diagnostics, DisplayExtraWarnings;"
    errors, rows = run_engine(model.idfstr().encode() + extra, folder, days=1)
    assert "Completed Successfully" in errors, errors
    areas = {
        name.lower(): float(cells["Area (Gross) {m2}"])
        for name, cells in report_rows(rows, "HeatTransfer Surface").items()
    }
    volumes = {
        name.lower(): float(cells["Volume {m3}"])
        for name, cells in report_rows(rows, "Zone Information").items()
    }
    return areas, volumes, re.findall(r"\*\* (?:Warning|Severe) +\*\* (.*)", errors)
