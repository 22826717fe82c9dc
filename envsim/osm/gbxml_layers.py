"""Restating a gbXML file's materials and glazing in the one form that OpenStudio reads right.

It takes every number for SI, whatever its unit, and gives what lacks a property next to no
resistance, or no layers.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement

from envsim.errors import InputError, listed, located, unknown
from envsim.files.units import BTU_U_VALUE, FOOT, INCH, to_si
from envsim.layers.resistances import INSIDE, OUTSIDE

_POUND_PER_CUBIC_FOOT = to_si("1 lb/ft³", "kg/m³")
# The schema's units of each property, in SI. The first is SI's own.
_UNITS: dict[str, dict[str, float]] = {
    "Thickness": {"Meters": 1, "Centimeters": 0.01, "Millimeters": 0.001}
    | {"Feet": FOOT, "Inches": INCH},
    "Conductivity": {"WPerMeterK": 1, "WPerCmC": 100, "BtuPerHourFtF": BTU_U_VALUE * FOOT},
    "Density": {"KgPerCubicM": 1, "GramsPerCubicCm": 1e3, "KgPerCubicCm": 1e6}
    | {"LbsPerCubicFt": _POUND_PER_CUBIC_FOOT, "LbsPerCubicIn": _POUND_PER_CUBIC_FOOT * 12**3},
    "SpecificHeat": {"JPerKgK": 1, "BTUPerLbF": to_si("1 Btu/(lb·°F)", "J/(kg·K)")},
    "R-value": {"SquareMeterKPerW": 1, "HrSquareFtFPerBTU": 1 / BTU_U_VALUE},
    "U-value": {"WPerSquareMeterK": 1, "BtuPerHourSquareFtF": BTU_U_VALUE},
}
# A wall's two surface resistances [m²·K/W].
_FILMS = INSIDE["wall"] + OUTSIDE
# The least that the engine takes [m²·K/W].
_LEAST_RESISTANCE = 0.001


def restate_layers(root: Element) -> list[str]:
    """Change the tree in place. What was assumed comes back in words."""
    constructions = _used(root, "Construction", list(root.iter("Campus")))
    layers = _used(root, "Layer", constructions)
    materials, windows = _used(root, "Material", layers), _used(root, "WindowType", [root])
    for thing in (*constructions, *root.findall("Material"), *windows):
        with located(f"{thing.tag} '{_name(thing)}'"):
            _convert(thing, root.get("lengthUnit", "Meters"))
            if thing in materials:
                _give_resistance(thing)
    assumed = {
        f"Each of these has a U-value and no layers, so it is one massless layer, of that U "
        f"with films of {_FILMS:g} m²·K/W": list(_give_layers(root, constructions)),
        "Each of these has no visible transmittance, so its SHGC stands in": list(
            _give_transmittance(windows)
        ),
        "Each of these has materials side by side, which OpenStudio puts one behind the other. "
        "Give the true layers as a build_up": [_name(each) for each in layers if _is_mixed(each)],
    }
    return [f"{what}: {listed(names, most=5)}." for what, names in assumed.items() if names]


def _used(root: Element, tag: str, users: list[Element]) -> list[Element]:
    reference = f"{tag[0].lower()}{tag[1:]}IdRef"
    ids = {part.get(reference) for user in users for part in user.iter()}
    return [thing for thing in root.findall(tag) if thing.get("id", "") in ids]


def _name(thing: Element) -> str:
    return thing.findtext("Name") or thing.get("id", "")


def _convert(thing: Element, length_unit: str) -> None:
    for part in (part for part in thing if part.tag in _UNITS):
        units = _UNITS[part.tag]
        own = next(iter(units))
        unit = part.get("unit", length_unit if part.tag == "Thickness" else own)
        with located(part.tag):
            if unit not in units:
                raise unknown("unit", unit, units)
            part.text = repr(to_si(part.text or "", "") * units[unit])
        part.set("unit", own)


def _number(thing: Element, tag: str) -> float:
    """A property that has been converted, or 0."""
    return float(thing.findtext(tag) or 0)


def _add(thing: Element, tag: str, number: float) -> None:
    SubElement(thing, tag, unit=next(iter(_UNITS[tag]))).text = repr(number)


def _give_resistance(material: Element) -> None:
    thickness, conductivity = _number(material, "Thickness"), _number(material, "Conductivity")
    if material.find("R-value") is not None:
        return
    if not (thickness and conductivity):
        raise InputError("has neither an R-value nor a Thickness and a Conductivity. Give one.")
    _add(material, "R-value", thickness / conductivity)


def _give_layers(root: Element, constructions: list[Element]) -> Iterator[str]:
    for construction in constructions:
        if construction.find("LayerId") is None and (u_value := _number(construction, "U-value")):
            layer, material = (f"{construction.get('id')}-{part}" for part in ("layer", "material"))
            SubElement(construction, "LayerId", layerIdRef=layer)
            SubElement(SubElement(root, "Layer", id=layer), "MaterialId", materialIdRef=material)
            made = SubElement(root, "Material", id=material)
            SubElement(made, "Name").text = f"{_name(construction)} layer"
            _add(made, "R-value", max(1 / u_value - _FILMS, _LEAST_RESISTANCE))
            yield _name(construction)


def _give_transmittance(windows: list[Element]) -> Iterator[str]:
    for window in windows:
        gains = (
            gain
            for gain in window.findall("SolarHeatGainCoeff")
            if gain.get("solarIncidentAngle", "0") in ("0", "0.0")
        )
        gain = next(gains, None)
        if gain is not None and window.find("Transmittance[@type='Visible']") is None:
            unit = gain.get("unit", "Fraction")
            SubElement(window, "Transmittance", unit=unit, type="Visible").text = gain.text
            yield _name(window)


def _is_mixed(layer: Element) -> bool:
    return any(to_si(part.get("percentOfLayer", "100"), "") < 100 for part in layer)
