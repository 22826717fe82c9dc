"""The cache of charts. It stands apart, so that looking into the cache needs no Matplotlib."""

from envsim.files.storage import Store

CHART_STORE = Store("charts", version=1)
