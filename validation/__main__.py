"""Rewrite the tables of docs/validation.md: `python -m validation [TABLE]...`

The README's figures of trust are then taken from them.
The tables of loads need the four cities' years, downloaded or in ENVSIM_WEATHER_DIR.
The table `random_details` takes about half an hour. `older_engines` needs ENVSIM_OLD_ENGINES.
"""

import sys
import warnings

import envsim
from benchmarks.docs import replace_table
from validation import (
    as_built,
    ashrae_140,
    bay,
    bridges,
    catalogues,
    cells,
    checks,
    conduction,
    drafted_models,
    error_trial,
    folded_frames,
    house,
    improvements,
    masonry_room,
    measuring,
    other_tools,
    room,
    steady,
    stud_walls,
    user_models,
)
from validation.headlines import write_headlines

TABLES = [
    *(
        house.u_values,
        house.panels_and_frames,
        house.annual_loads,
        house.computed_loads,
        house.vip_savings,
        house.upgrades,
    ),
    *(house.generated_weather, house.generated_means, conduction.iso_10211, conduction.sections),
    *(ashrae_140.ashrae_140, steady.control_in_steady_weather),
    *(user_models.real_models, user_models.upgraded_twin, user_models.older_engines),
    *(other_tools.tbd_take_off, other_tools.therm_samples),
    *(improvements.stated_savings, improvements.published_measures),
    *(folded_frames.folded_frames, drafted_models.drafted_models),
    *(conduction.fin, conduction.bestest_ground, error_trial.random_details),
    *(stud_walls.stud_walls, stud_walls.stud_walls_daily, stud_walls.federal_walls),
    *(catalogues.catalogues, catalogues.sp_230, catalogues.swiss_catalogue),
    *(catalogues.iso_14683, catalogues.shelf_angle, cells.typed_cells),
    *(
        bridges.studs,
        bridges.aisi_walls,
        bridges.junction_sums,
        bridges.trends,
        bridges.dynamic_wall,
    ),
    *(
        room.both_rooms,
        bay.framed_bays,
        measuring.both_dimensions,
        masonry_room.masonry_room,
        as_built.as_built,
        as_built.corners_on_the_ground,
        checks.layered_walls,
        checks.ground_table,
        checks.condensation,
        checks.periodic,
    ),
]

warnings.simplefilter("ignore", envsim.EnvsimWarning)
for table in TABLES:
    if table.__name__ in (sys.argv[1:] or [table.__name__]):
        rows = [row if isinstance(row, dict) else row.row() for row in table()]
        replace_table("validation.md", table.__name__, rows)
write_headlines()
