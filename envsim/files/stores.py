"""Everything that the cache holds, but for downloaded weather."""

from envsim.files.storage import Store

# Raise a version whenever the store's answers change, as when a result is corrected.
RESULT_STORE = Store("results", version=5)
DETAIL_STORE = Store("details", version=3)
TEMPERATURE_STORE = Store("surface-temperatures", version=4)
ENGINE_STORE = Store("engines", version=1, is_minor=True)

# These save a second or so each. Their keys hold envsim's own code, so no version needs raising.
YEAR_STORE = Store("years", version=1, is_minor=True)
IDLE_STORE = Store("idle-values", version=1, is_minor=True)
FIT_STORE = Store("fits", version=1, is_minor=True)
OFFERED_STORE = Store("offered-outputs", version=1, is_minor=True)
CHART_STORE = Store("charts", version=1, is_minor=True)

ALL_STORES = (
    *(RESULT_STORE, DETAIL_STORE, TEMPERATURE_STORE, ENGINE_STORE),
    *(YEAR_STORE, IDLE_STORE, FIT_STORE, OFFERED_STORE, CHART_STORE),
)
