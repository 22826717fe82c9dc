"""`envsim explore`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

import envsim
from envsim.cli.common_flags import with_units
from envsim.cli.options import Engine
from envsim.cli.run import (
    Folder,
    Jobs,
    NoPack,
    Scheduler,
    Timeout,
    Years,
    print_findings,
    told_of_interruption,
)


@with_units
def explore(
    study: Annotated[Path, Argument(metavar="STUDY", help="A study file with [explore].")],
    weather: Years = None,
    out: Folder = None,
    jobs: Jobs = None,
    engine: Engine = None,
    scheduler: Scheduler = None,
    timeout: Timeout = 3600,
    no_pack: NoPack = False,
) -> None:
    """Find the best design: fit an emulator to runs, search it, and confirm the answer.

    To resume, run it again.
    """
    from envsim.report.factors import Factors

    loaded, folder = envsim.load_study(study), out or Path("results", study.stem)
    with told_of_interruption():
        results = loaded.explore(
            folder,
            weather=weather or None,
            jobs=jobs,
            engine=engine,
            scheduler=scheduler,
            pack=not no_pack,
            timeout=timeout,
            progress=True,
        )
    print(f"{results.manifest['title']}: {len(results.table):,} cases simulated in full\n")
    print_findings(Factors(results), folder)
    raise Exit(0 if results.failed.empty else 1)
