"""Rewrite the tables of docs/performance.md: `python -m benchmarks [TABLE]...`

BENCHMARK_ROUNDS sets the number of paired rounds, which is 3 otherwise.
"""

import compileall
import sys
import tempfile
import warnings
from pathlib import Path

import envsim
from benchmarks import bridges, exploring, growth, solver, studies
from benchmarks.docs import replace_table

TABLES = [
    *(studies.main_study, studies.batch, studies.computed_walls, studies.scaling),
    *(
        studies.crossed_walls,
        studies.edited_cases,
        studies.beside_the_engine,
        bridges.drafted_office,
    ),
    *(bridges.injection, bridges.details, bridges.improving, solver.freefem, solver.large_models),
    *(exploring.explored_house, exploring.explored_model, growth.tall_block, growth.many_holes),
]

# As pip does on installing. Otherwise each start may compile envsim anew.
compileall.compile_dir(Path(envsim.__file__).parent, quiet=1)
warnings.simplefilter("ignore", envsim.EnvsimWarning)
for table in TABLES:
    if table.__name__ in (sys.argv[1:] or [table.__name__]):
        with tempfile.TemporaryDirectory() as folder:
            replace_table("performance.md", table.__name__, table(Path(folder)))
