"""`envsim envelope`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import envsim
from envsim.cli.common_flags import with_units
from envsim.cli.options import Bridges, BridgesFile, Design, Json
from envsim.cli.output import print_assumptions, print_json, print_table

if TYPE_CHECKING:
    from envsim.envelope.folding.apply import Bridged

_MOST_SURFACES = 30


@with_units
def envelope(
    building: Annotated[Path, Argument(metavar="BUILDING", help="A building file or an IDF.")],
    bridges_file: BridgesFile = None,
    design: Design = None,
    bridges: Bridges = "all",
    details: Annotated[
        Path | None, Option(metavar="DIR", help="Write each computed detail into this folder.")
    ] = None,
    surfaces: Annotated[
        bool, Option("--surfaces", help="List the surfaces of a large model too.")
    ] = False,
    ashrae: Annotated[
        bool, Option("--ashrae", help="Add the bridges by the kinds of ASHRAE 90.1-2022.")
    ] = False,
    schedule: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Write the junctions for SAP or PHPP work.")
    ] = None,
    json: Json = False,
) -> None:
    """Print each surface's and assembly's U, the junctions, and where the heat goes."""
    from envsim.api.building import file_of
    from envsim.api.injection import records
    from envsim.envelope.ashrae import NOTE, ashrae_table
    from envsim.envelope.by_assembly import assembly_table, ground_note
    from envsim.envelope.heat_loss import wall_area
    from envsim.envelope.schedule import schedule_rows
    from envsim.envelope.tables import (
        bridge_figures,
        heat_loss_table,
        junction_table,
        surface_table,
        users_names,
    )
    from envsim.report.page.tables import bridge_sentence, readable, with_entries

    loaded = envsim.load_building(building, design, bridges=bridges_file)
    # Once for all tables, as a large model takes a while.
    bridged = file_of(loaded).bridged(bridges)
    tables = {"surfaces": surface_table(bridged)}
    tables["assemblies"] = assembly_table(tables["surfaces"])
    assumptions = [] if bridged.mode == "none" else bridged.assumptions
    figures = None
    if bridged.mode in ("junctions", "all"):
        tables["junctions"] = junction_table(bridged)
        figures = bridge_figures(bridged)
    elif ashrae or schedule:
        raise envsim.InputError("--ashrae and --schedule need the junctions. Leave --bridges out.")
    if ashrae:
        tables["ashrae"] = ashrae_table(schedule_rows(bridged), wall_area(bridged))
        assumptions = [*assumptions, NOTE]
    if schedule:
        _write_schedule(bridged, schedule, file_of(loaded).files)
    tables["heat_loss"] = heat_loss_table(bridged)
    written = loaded.write_details(details, bridges) if details else []
    if json:
        rows = {name: records(table) for name, table in tables.items()}
        print_json({"junctions": [], **rows, **(figures or {}), "assumptions": assumptions})
        return
    print(f"{loaded.name}: U-values {loaded.u_values}\n")
    count = len(tables["surfaces"])
    for name, table in tables.items():
        if name == "surfaces" and count > _MOST_SURFACES and not surfaces:
            print(f"The {count:,} surfaces are given by assembly. --surfaces lists each.\n")
            continue
        hidden = ["detail"] if name == "assemblies" else ["boundary", "detail"]
        table = with_entries(table) if name == "junctions" else table
        print_table(readable(table.drop(columns=hidden, errors="ignore")))
        if name == "assemblies" and (note := ground_note(tables["surfaces"])):
            print(f"{note}\n")
    if figures:
        print(f"{bridge_sentence(figures)}\n")
    print_assumptions(assumptions, users_names(bridged))
    if details:
        print(f"Wrote {len(written)} computed details to {details}.")


def _write_schedule(bridged: "Bridged", path: Path, inputs: list[Path]) -> None:
    from envsim.envelope.schedule import schedule_rows, schedule_sheet
    from envsim.files.storage import write_output
    from envsim.files.table import escape_cell

    if path.suffix.lower() != ".csv":
        raise envsim.InputError(f"--schedule: {path} is written as CSV. End its name in .csv.")
    sheet = schedule_sheet(schedule_rows(bridged), bridged.envelope.method.dimensions)
    sheet = sheet.map(lambda cell: escape_cell(cell) if isinstance(cell, str) else cell)
    # With the mark, a spreadsheet reads it as UTF-8.
    write_output(path, sheet.to_csv(index=False, float_format="%.6g").encode("utf-8-sig"), *inputs)
