"""Looking into the cache, and emptying it."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from envsim.details.solved import DETAIL_STORE
from envsim.details.surface_temperatures import TEMPERATURE_STORE
from envsim.files.storage import cache_folder
from envsim.study.cache import RESULT_STORE
from envsim.weather.download import downloaded_files


@dataclass(frozen=True)
class CacheInfo:
    """How many entries of each kind the cache holds, and their size together."""

    folder: Path
    results: int
    details: int
    weather: int
    megabytes: float


def cache_info() -> CacheInfo:
    """Where the cache lies, and what it holds."""
    groups = (
        RESULT_STORE.files(),
        DETAIL_STORE.files(),
        downloaded_files(),
        TEMPERATURE_STORE.files(),
    )
    size = 0
    for path in (path for group in groups for path in group):
        # Another study may be replacing it.
        with suppress(FileNotFoundError):
            size += path.stat().st_size
    return CacheInfo(cache_folder(), len(groups[0]), len(groups[1]), len(groups[2]), size / 1e6)


def clear_cache() -> None:
    """Remove the cached results and details. Weather stays, as it may not be had again offline."""
    for path in (*RESULT_STORE.files(), *DETAIL_STORE.files(), *TEMPERATURE_STORE.files()):
        path.unlink(missing_ok=True)
