"""Looking into the cache, and emptying it."""

import itertools
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from envsim.files.storage import cache_folder
from envsim.files.stores import (
    ALL_STORES,
    DETAIL_STORE,
    RESULT_STORE,
)
from envsim.weather.download import downloaded_files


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
    files = {store: store.files() for store in ALL_STORES}
    years, size = downloaded_files(), 0
    for path in itertools.chain(years, *files.values()):
        # Another study may be replacing it.
        with suppress(FileNotFoundError):
            size += path.stat().st_size
    return CacheInfo(
        cache_folder(), len(files[RESULT_STORE]), len(files[DETAIL_STORE]), len(years), size / 1e6
    )


def clear_cache() -> None:
    """Empty the cache. Downloaded weather stays, as it may not be had again offline.

    Examples
    --------
    >>> envsim.clear_cache()
    >>> envsim.cache_info().results
    0
    """
    for store in ALL_STORES:
        for path in store.files():
            path.unlink(missing_ok=True)
