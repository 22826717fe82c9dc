"""Thermal bridges for EnergyPlus: compute them, fold them into layers, run the study.

The public API is the list in `__init__.pyi`. Each name is imported when it is first used.
"""

from importlib.metadata import version as _version

import lazy_loader as _lazy_loader

__version__ = _version("envsim")
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
