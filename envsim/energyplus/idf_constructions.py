"""An IDF's constructions as layers, and derated copies of them."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from envsim.energyplus.document import Document, Entry
from envsim.energyplus.engine_layers import LEAST_RESISTANCE
from envsim.energyplus.idf_surfaces import SURFACE_TYPES, by_name, lookup
from envsim.envelope.glazing import Glazing
from envsim.envelope.layers import INSULATION_CONDUCTIVITY, Layer, Layers
from envsim.envelope.resistances import films
from envsim.errors import InputError, located
from envsim.files.schema import validate
from envsim.files.storage import digest

# A derated copy's name holds its original's fingerprint, which outlives editors that drop comments.
_COPY = re.compile(r" envsim-([0-9a-f]{8})-\d+$", re.IGNORECASE)
_NAME_KEPT = 70
_MATERIALS = ("Material", "Material:NoMass", "Material:AirGap", "Material:RoofVegetation")
# A massless layer above this is no carpet or air film [m²·K/W].
_MASSLESS_INSULATION = 0.4
_BOUND_TO_A_CONSTRUCTION = (
    "ConstructionProperty:InternalHeatSource",
    "SurfaceProperty:HeatTransferAlgorithm:Construction",
    "SurfaceProperty:SolarIncidentInside",
)


def _fingerprint(name: str) -> str:
    return digest(name.upper())[:8]


def without_injection(document: Document) -> Document:
    """The model with any earlier injection taken out again."""
    objects = document.entries("Construction", *_MATERIALS)
    copies = [entry for entry in objects if _COPY.search(entry.name)]
    if not copies:
        return document
    originals = {_fingerprint(one.name): one.name for one in document.entries("Construction")}
    edits = [entry.removed(document.text) for entry in copies]
    for kind in document.kinds():
        for user in (
            document.entries(kind) if kind in SURFACE_TYPES or kind == "InternalMass" else ()
        ):
            if not (copy := _COPY.search(user.text("construction_name"))):
                continue
            if copy[1].lower() not in originals:
                raise InputError(
                    f"{user.label}: was derated by envsim before, and its original construction "
                    "has since been removed. Start again from the model as it was before."
                )
            edits += user.changed(construction_name=originals[copy[1].lower()])
    return document.edited(edits)


@dataclass(frozen=True)
class IdfConstruction:
    name: str
    layers: Layers
    # Why it cannot be derated, if it cannot.
    obstacle: str = ""
    is_air: bool = False

    @property
    def thickness(self) -> float | None:
        """[m], or None if a massless layer hides part of it."""
        known = self.layers and all(layer.thickness for layer in self.layers)
        return sum(layer.thickness for layer in self.layers) if known else None


class Constructions:
    """Layers that must stay as they are come out with `counted` false."""

    def __init__(self, document: Document) -> None:
        self._document = document
        kinds = [kind for kind in document.kinds("Construction") if "Property" not in kind]
        self.entries = by_name(document.entries(*kinds))
        self._materials = by_name(document.entries(*_MATERIALS, "Material:InfraredTransparent"))
        self._read: dict[str, IdfConstruction] = {}
        self._copies: dict[tuple[str, object], str] = {}
        self.added = ""

    def __getitem__(self, name: str) -> IdfConstruction:
        if name.upper() not in self._read:
            entry = lookup("construction", name, self.entries)
            with located(entry.label):
                self._read[name.upper()] = self._construction(entry)
        return self._read[name.upper()]

    def derated(self, name: str, layers: Layers) -> str:
        """The name of a construction with these layers, added to the model if it is new."""
        original = self[name]
        known = {(layer.material, layer.resistance) for layer in original.layers}
        materials = [
            layer.material if (layer.material, layer.resistance) in known else self._material(layer)
            for layer in layers
        ]
        return self._copy(self.entries[name.upper()], tuple(materials), materials)

    def opening_u(self, name: str) -> float | None:
        """Of a window or door, air to air [W/(m²·K)]; None for kinds that are not modelled."""
        entry = lookup("construction", name, self.entries)
        names = [value.upper() for value in entry.values[1:] if value]
        if entry.kind != "Construction":
            return None
        if all(material in self._materials for material in names):
            layers = sum(layer.resistance for layer in self[name].layers)
            return 1 / (films("wall", "outside").total + layers)
        parts = [self._window_materials.get(material) for material in names]
        if parts[0] and parts[0].kind.endswith("System"):
            return parts[0].number("u_factor")
        table: dict[str, list[dict[str, Any]]] = {"panes": [], "gaps": []}
        for part in parts:
            if part is None:
                return None
            if part.kind.endswith("Gas"):
                table["gaps"].append(
                    {"gas": part.text("gas_type"), "thickness": part.text("thickness")}
                )
                continue
            emissivities = {
                f"{ours}_emissivity": part.number(
                    f"{side}_side_infrared_hemispherical_emissivity", 0.84
                )
                for ours, side in (("outer", "front"), ("inner", "back"))
            }
            bulk = {
                "thickness": part.number("thickness"),
                "conductivity": part.number("conductivity", 0.9),
            }
            table["panes"].append(bulk | emissivities)
        try:
            return validate(Glazing, table).air_to_air_u
        except InputError:
            return None

    @cached_property
    def _window_materials(self) -> dict[str, Entry]:
        kinds = (f"WindowMaterial:{kind}" for kind in ("SimpleGlazingSystem", "Glazing", "Gas"))
        return by_name(self._document.entries(*kinds))

    @cached_property
    def _special_materials(self) -> set[str]:
        kinds = self._document.kinds("MaterialProperty:")
        values = (value for entry in self._document.entries(*kinds) for value in entry.values[:2])
        return {value.upper() for value in values}

    def _construction(self, entry: Entry) -> IdfConstruction:
        if entry.kind != "Construction":
            return IdfConstruction(entry.name, (), f"it is a {entry.kind}", "Air" in entry.kind)
        materials = [lookup("material", name, self._materials) for name in entry.values[1:] if name]
        if any(material.kind.endswith("Transparent") for material in materials):
            return IdfConstruction(entry.name, (), "it is infrared transparent", is_air=True)
        layers = tuple(self._layer(material) for material in materials)
        for bound in self._document.entries(*_BOUND_TO_A_CONSTRUCTION):
            if bound.text("construction_name").upper() == entry.name.upper():
                return IdfConstruction(entry.name, layers, f"{bound.label} refers to it")
        if not any(layer.counted for layer in layers):
            return IdfConstruction(entry.name, layers, "each layer has properties of its own")
        return IdfConstruction(entry.name, layers)

    def _layer(self, material: Entry) -> Layer:
        name = material.name
        if "thermal_resistance" in material.positions:
            resistance = _positive(material, "thermal_resistance")
            is_insulation = material.kind.endswith("NoMass") and resistance > _MASSLESS_INSULATION
            layer = Layer(name, 0.0, resistance, insulation=is_insulation)
        elif material.kind.endswith("Vegetation"):
            depth = material.number("thickness", 0.1)
            conductivity = material.number("conductivity_of_dry_soil", 0.35)
            layer = Layer(name, depth, depth / conductivity, counted=False)
        else:
            depth, conductivity = (_positive(material, f) for f in ("thickness", "conductivity"))
            mass = material.number("density"), material.number("specific_heat")
            is_insulation = conductivity <= INSULATION_CONDUCTIVITY
            layer = Layer(name, depth, depth / conductivity, *mass, insulation=is_insulation)
        counted = layer.counted and name.upper() not in self._special_materials
        return replace(layer, material=name, counted=counted)

    def _material(self, layer: Layer) -> str:
        entry = self._materials[layer.material.upper()]
        field = "conductivity" if layer.thickness else "thermal_resistance"
        if entry.kind.endswith("NoMass") and layer.resistance < LEAST_RESISTANCE:
            raise InputError(
                f"'{entry.name}' would fall below the engine's least resistance. "
                "Check the bridge values."
            )
        values = entry.values[1:]
        value = f"{layer.conductivity if layer.thickness else layer.resistance:.9g}"
        values[entry.positions[field] - 2] = value
        return self._copy(entry, value, values)

    def _copy(self, original: Entry, difference: object, values: list[str]) -> str:
        key = original.label, difference
        if key not in self._copies:
            tag = f"envsim-{_fingerprint(original.name)}-{len(self._copies) + 1}"
            self._copies[key] = f"{original.name[:_NAME_KEPT].rstrip()} {tag}"
            self.added += self._document.new_object(original.kind, self._copies[key], *values)
        return self._copies[key]


def _positive(material: Entry, field: str) -> float:
    if (value := material.number(field)) <= 0:
        raise InputError(f"{material.label}: {field} is {value:g}. Give a value above 0.")
    return value
