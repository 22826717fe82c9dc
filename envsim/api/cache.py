"""Looking into the cache, and emptying it."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from envsim.details.solved import DETAIL_STORE
from envsim.details.surface_temperatures import TEMPERATURE_STORE
from envsim.energyplus.engine import ENGINE_STORE
from envsim.explore.samples import FIT_STORE
from envsim.files.storage import cache_folder
from envsim.report.chart_store import CHART_STORE
from envsim.study.cache import RESULT_STORE
from envsim.study.climates import YEAR_STORE
from envsim.study.idle_values import IDLE_STORE
from envsim.weather.download import downloaded_files

_UNCOUNTED = TEMPERATURE_STORE, YEAR_STORE, CHART_STORE, ENGINE_STORE, FIT_STORE, IDLE_STORE


@dataclass(frozen=True)
class CacheInfo:
    """What the cache holds, as `cache_info` gives it.

    Attributes
    ----------
    folder
        Where it lies. `ENVSIM_CACHE_DIR` moves it.
    results, details, weather
        How many simulated cases, solutions of details and downloaded years it has.
    megabytes
        The size of it all, with charts and other small entries [MB].

    Examples
    --------
    >>> envsim.cache_info().megabytes >= 0
    True
    """

    folder: Path
    results: int
    details: int
    weather: int
    megabytes: float


def cache_info() -> CacheInfo:
    """Look into the cache.

    Returns
    -------
    A `CacheInfo`.

    Examples
    --------
    >>> print(f"Cached cases: {envsim.cache_info().results}")
    Cached cases: ...
    """
    groups = (
        RESULT_STORE.files(),
        DETAIL_STORE.files(),
        downloaded_files(),
        *(store.files() for store in _UNCOUNTED),
    )
    size = 0
    for path in (path for group in groups for path in group):
        # Another study may be replacing it.
        with suppress(FileNotFoundError):
            size += path.stat().st_size
    return CacheInfo(cache_folder(), len(groups[0]), len(groups[1]), len(groups[2]), size / 1e6)


def clear_cache() -> None:
    """Empty the cache. Downloaded weather stays, as it may not be had again offline.

    Examples
    --------
    >>> envsim.clear_cache()
    >>> envsim.cache_info().results
    0
    """
    for store in (RESULT_STORE, DETAIL_STORE, *_UNCOUNTED):
        for path in store.files():
            path.unlink(missing_ok=True)
