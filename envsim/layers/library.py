"""A small library of materials. Vapour factors vary too much by product to be listed."""

from typing import Any

_THESIS = "Manolitsis 2015, National Technical University of Athens"
_ASHRAE = "ASHRAE Handbook of Fundamentals 2005, as in EnergyPlus's data sets"
_ASSUMED_MASS = "; density and specific heat assumed"


def _entry(conductivity: float, density: float, heat: float, source: str) -> dict[str, Any]:
    return {
        "conductivity": conductivity,
        "density": density,
        "specific_heat": heat,
        "source": source,
    }


LIBRARY: dict[str, dict[str, Any]] = {
    "vip": {
        "density": 195,
        "specific_heat": 800,
        "vacuum": {},
        "source": f"{_THESIS}; fumed silica, conductivity from its core's physics",
    },
    "aerogel": _entry(0.018, 100, 1000, _THESIS),
    "gas-panel-argon": _entry(0.040, 30, 1000, f"{_THESIS}, as built{_ASSUMED_MASS}"),
    "gas-panel-argon-ideal": _entry(0.020, 30, 1000, f"{_THESIS}, in theory{_ASSUMED_MASS}"),
    "gas-panel-krypton-ideal": _entry(0.012, 30, 1000, f"{_THESIS}, in theory{_ASSUMED_MASS}"),
    "mineral-wool": _entry(0.035, 23, 850, _THESIS),
    "glass-fibre": _entry(0.036, 64, 960, _ASHRAE),
    "eps": _entry(0.036, 20, 1210, _ASHRAE),
    "xps": _entry(0.029, 29, 1210, _ASHRAE),
    "pir": _entry(0.0245, 32, 920, _ASHRAE),
    "cellular-glass": _entry(0.05, 136, 750, _ASHRAE),
    "gypsum-board": _entry(0.27, 1033, 990, _THESIS),
    "cement-board": _entry(0.35, 1150, 1000, _THESIS),
    "plywood": _entry(0.12, 540, 1210, _ASHRAE),
    "brick": _entry(0.89, 1920, 790, _ASHRAE),
    "steel": _entry(50, 7800, 450, f"{_THESIS}; conductivity assumed"),
}
