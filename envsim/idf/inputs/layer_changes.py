"""A model's constructions with what the bridges file says of their layers."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from envsim.envelope.folded_frame import BuiltAs
from envsim.envelope.ground_contact import CRAWL_SPACE
from envsim.errors import InputError, located
from envsim.files.schema import choose, find_name
from envsim.idf.inputs.build_up import built_up
from envsim.idf.inputs.schema import BridgesFile, ConstructionChange, LayerChange
from envsim.idf.objects.constructions import Constructions, IdfConstruction
from envsim.layers.constructions import LayerSpec, large_wall_joints, resolve_frame, solid_layer
from envsim.layers.fixings import resolve_fixings
from envsim.layers.layers import Layer, Layers, resistance
from envsim.layers.library import LIBRARY
from envsim.layers.materials import Material, find_material, material_warnings
from envsim.layers.resistances import Element
from envsim.layers.vacuum import VacuumPanel

# The thickness at which a massless layer has the model's resistance, by construction and position.
Sizes = Mapping[tuple[str, int], float]

_SOIL = re.compile(rf"soil|\bearth\b|virtual ground|{CRAWL_SPACE}$|fictitious", re.IGNORECASE)
_FRAMED = re.compile(
    r"fram(e|ing)|stud|joist|rafter|bridg|composite|equivalent|effective|consol|typical insulation"
    r"|\bo\.?c\b",
    re.IGNORECASE,
)
# A layer at least this deep may hold a frame [m]. Assumed.
_FRAME_DEPTH = 0.05
# Such a layer that conducts between these is more likely a mixture than insulation [W/(m·K)].
# Assumed.
_MIXED = (0.052, 0.25)
_NEED_A_THICKNESS = ("conductivity", "vacuum", "frame", "fixings", "vapour_factor")


class Use(NamedTuple):
    """Where a construction is used."""

    element: Element = "wall"
    # The construction of the same wall's or floor's other side.
    back: str | None = None
    on_ground: bool = False


_IN_A_WALL = Use()


class LayerChanges:
    """Applies the bridges file's changes to the layers of a model's constructions."""

    def __init__(self, bridges: BridgesFile, constructions: Constructions, sizes: Sizes) -> None:
        self._bridges, self._constructions, self._sizes = bridges, constructions, sizes
        self.notes: dict[str, None] = {}
        self.stated: dict[str, ConstructionChange] = {}
        self._by_position: dict[str, dict[int, LayerChange]] = {}
        names = [entry.name for entry in constructions.entries.values()]
        for typed, change in bridges.constructions.items():
            with located(f"constructions.{typed}"):
                if (name := choose("construction", typed, names)) in self.stated:
                    raise InputError(f"'{name}' is given twice. Remove one.")
                self.stated[name] = change
                if change.build_up or change.built_as:
                    _check_has_layers(constructions[name])
                if change.layers and not change.build_up:
                    self._by_position[name] = _by_position(constructions[name], change)

    @property
    def massless_sizes(self) -> Sizes:
        """The thicknesses that the file gives to layers without one, and no other conductivity."""
        return {
            (name, index): change.thickness
            for name, changes in self._by_position.items()
            for index, change in changes.items()
            if change.thickness and not self._constructions[name].layers[index].thickness
            if not (change.conductivity or change.material)
        }

    @property
    def built_as(self) -> dict[str, BuiltAs]:
        """The kinds that the file states, by construction."""
        return {name: change.built_as for name, change in self.stated.items() if change.built_as}

    def has_layers(self, name: str) -> bool:
        """Whether the file says anything of this construction's layers."""
        with_build_up = (stated for stated, change in self.stated.items() if change.build_up)
        return any(
            stated.upper() == name.upper() for stated in (*self._by_position, *with_build_up)
        )

    def build_up(self, name: str) -> list[LayerSpec] | None:
        change = self.stated.get(self._constructions[name].name)
        return change.build_up if change else None

    def layers(
        self,
        name: str,
        use: Use = _IN_A_WALL,
        joints_per_area: Callable[[VacuumPanel], float] = large_wall_joints,
    ) -> Layers:
        """A construction's layers as the file has them. What it says of one side holds for both."""
        name, back = (self._constructions[side].name for side in (name, use.back or name))
        own, of_back = self.build_up(name), self.build_up(back)
        if not (build_up := own or of_back):
            return self._changed_layers(name, use, joints_per_area)
        owner, other = (name, back) if own else (back, name)
        if other != owner and self.has_layers(other) and (own and own[::-1]) != of_back:
            raise InputError(
                f"constructions.{owner}.build_up: holds for '{other}' too, the other side of the "
                "same wall or floor. Give the layers for one side only."
            )
        with located(f"constructions.{owner}"):
            layers = built_up(
                build_up, self._bridges.materials, self._constructions, use.element, joints_per_area
            )
        return layers if own else layers[::-1]

    def sizable(self, name: str) -> list[str]:
        """The layers' names in the bridges file, with "" for one whose thickness cannot vary."""
        if build_up := self.build_up(name):
            return [layer.label if layer.material else "" for layer in build_up]
        construction = self._constructions[name]
        changes = self._by_position.get(construction.name, {})

        def has_size(layer: Layer, change: LayerChange) -> bool:
            is_air = not change.material and self._constructions.is_air_gap(layer.name)
            return not is_air and bool(
                layer.thickness if change.thickness is None else change.thickness
            )

        return [
            layer.name if has_size(layer, changes.get(index, LayerChange())) else ""
            for index, layer in enumerate(construction.layers)
        ]

    def _changed_layers(
        self, name: str, use: Use, joints_per_area: Callable[[VacuumPanel], float]
    ) -> Layers:
        construction = self._constructions[name]
        count = len(construction.layers)
        changes = dict(self._by_position.get(name, {}))
        owners = {index: (name, index) for index in changes}
        other = self._constructions[use.back or name]
        if other.name != name and len(other.layers) == count:
            for position, change in self._by_position.get(other.name, {}).items():
                index = count - 1 - position
                if change.thickness or index not in owners:
                    owners[index] = other.name, position
                with located(f"constructions.{name}.layers.{construction.layers[index].name}"):
                    changes[index] = _with_other_side(changes.get(index), change, other.name)
        soil = self._soil(construction, changes) if use.on_ground else 0
        layers = []
        for index, layer in enumerate(construction.layers):
            if index in changes:
                if changes[index].thickness == 0:
                    continue
                with located(f"constructions.{owners[index][0]}.layers.{layer.name}"):
                    layer = self._changed(layer, changes[index], owners[index], joints_per_area)
            layers.append(replace(layer, counted=False, soil=True) if index < soil else layer)
        if count and not any(layer.counted for layer in layers):
            raise InputError(f"constructions.{name}: no layer is left that counts. Keep one.")
        return tuple(layers)

    def unmarked_soil(self, name: str) -> float:
        """The resistance of the layers that seem to be soil, and still count as built [m²·K/W]."""
        construction = self._constructions[name]
        if self._guesses_soil or self.build_up(name):
            return 0.0
        _, named = _soil_layers(construction, self._by_position.get(construction.name, {}))
        return resistance(named)

    @property
    def _guesses_soil(self) -> bool:
        """Whether layers are taken for the ground by their names, as only drawing needs that."""
        return self._bridges.computes_junctions or self._bridges.has_frames

    def _soil(self, construction: IdfConstruction, changes: dict[int, LayerChange]) -> int:
        """How many of the outer layers stand for the ground."""
        stated, named = _soil_layers(construction, changes)
        if not self._guesses_soil:
            return stated
        for layer in named:
            self.notes[
                f"'{layer.name}' in '{construction.name}' is taken for the ground, by its "
                "name. Give it soil = true, or false if it is part of the construction."
            ] = None
        return stated + len(named)

    def _changed(
        self,
        layer: Layer,
        change: LayerChange,
        owner: tuple[str, int],
        joints_per_area: Callable[[VacuumPanel], float],
    ) -> Layer:
        original = layer
        layer, material = self._replaced(layer, change.material)
        thickness = change.thickness or (original.thickness if layer.thickness or material else 0)
        thickness = thickness or layer.thickness
        if thickness:
            material = material or self._as_material(layer, thickness, owner, layer is original)
            stated = {
                key: getattr(change, key) for key in ("conductivity", "vacuum", "vapour_factor")
            }
            material = material.model_copy(update={k: v for k, v in stated.items() if v})
            if change.conductivity:
                self._warn_of_conductivity(layer.name, material, owner[0])
            solid = solid_layer(layer.name, thickness, material, joints_per_area)
            layer = replace(solid, material=layer.material, origin=layer.origin, fixed=layer.fixed)
        elif material or any(getattr(change, key) for key in _NEED_A_THICKNESS):
            raise InputError("the model gives this layer no thickness. Add thickness.")
        if layer.fixed and self._constructions.differs(layer):
            raise InputError(
                "it has special properties in the model, which a changed copy would lose. "
                "Change the material itself, under [idf]."
            )
        if layer.name == original.name and not (original.thickness or change.material):
            layer = replace(layer, insulation=original.insulation)
        if change.frame:
            self._warn_if_framed(layer, owner[0])
            frame = resolve_frame(change.frame, layer.thickness, self._bridges.materials, True)
            layer = replace(layer, frame=frame)
        if change.fixings:
            fixings = resolve_fixings(change.fixings, layer.thickness, self._bridges.materials)
            layer = replace(layer, fixings=fixings)
        optional = {key: getattr(change, key) for key in ("insulation", "vapour_thickness")}
        return replace(
            layer,
            counted=change.counted,
            is_stated_structure=change.structure,
            added=change.added,
            **{key: value for key, value in optional.items() if value is not None},
        )

    def _replaced(self, layer: Layer, name: str | None) -> tuple[Layer, Material | None]:
        """The layer with a material of the bridges file, else of the model or the library."""
        if name is None:
            return layer, None
        in_file, in_model = self._bridges.materials, self._constructions.material_names
        if not find_name(name, in_file) and (defined := find_name(name, in_model)):
            return self._constructions.layer(defined), None
        if not find_name(name, in_file):
            name = choose("material", name, [*in_file, *in_model, *LIBRARY])
        return replace(layer, name=name, material=name, fixed=False), find_material(
            name, in_file, need_mass=True
        )

    def _as_material(
        self, layer: Layer, thickness: float, owner: tuple[str, int], is_original: bool
    ) -> Material:
        """A material of the model's figures, which may lie beyond the limits for typed ones."""
        depth = layer.thickness
        if not depth:
            # An air gap's resistance hardly changes with its depth.
            scales = is_original and not self._constructions.is_air_gap(layer.origin)
            depth = self._sizes.get(owner, thickness) if scales else thickness
        return Material.model_construct(
            conductivity=depth / layer.resistance,
            density=layer.density,
            specific_heat=layer.specific_heat,
        )

    def _warn_of_conductivity(self, layer: str, material: Material, construction: str) -> None:
        for path, text in material_warnings({layer: material}):
            if path.endswith("conductivity"):
                self.notes[f"constructions.{construction}.layers.{layer}.conductivity: {text}"] = (
                    None
                )

    def _warn_if_framed(self, layer: Layer, construction: str) -> None:
        if layer.origin != layer.name or self._constructions.is_air_gap(layer.origin):
            return
        if named := _FRAMED.search(layer.name):
            sign = f"its name has '{named[0]}'"
        elif layer.thickness >= _FRAME_DEPTH and _MIXED[0] < layer.conductivity < _MIXED[1]:
            sign = f"its conductivity of {layer.conductivity:.3g} W/(m·K) is high for insulation"
        else:
            return
        self.notes[
            f"'{layer.name}' in '{construction}' is given a frame, but may hold one already: "
            f"{sign}. If so, the frame counts twice; give the layer its insulation's own material, "
            "or the construction its built_as in place of the frame."
        ] = None


def _soil_layers(
    construction: IdfConstruction, changes: dict[int, LayerChange]
) -> tuple[int, list[Layer]]:
    """How many outer layers are stated to be the ground, and the next ones that are named so."""
    stated = max((index + 1 for index, change in changes.items() if change.soil), default=0)
    named = []
    for index, layer in enumerate(construction.layers[stated:-1], stated):
        if (index in changes and changes[index].soil is not None) or not _SOIL.search(layer.name):
            break
        named.append(layer)
    return stated, named


def _with_other_side(
    change: LayerChange | None, other: LayerChange, other_name: str
) -> LayerChange:
    if change is None:
        return other
    for key in change.model_fields_set & other.model_fields_set:
        if getattr(change, key) != getattr(other, key):
            raise InputError(
                f"{key}: differs from that in '{other_name}', the other side of the same wall or "
                "floor. Give it for one side only."
            )
    return change.model_copy(update={key: getattr(other, key) for key in other.model_fields_set})


def _check_has_layers(construction: IdfConstruction) -> None:
    if not construction.layers:
        raise InputError(
            f"has no layers to change, as {construction.why_not_derated}. Remove them."
        )


def _by_position(
    construction: IdfConstruction, change: ConstructionChange
) -> dict[int, LayerChange]:
    """A name stands for every layer of that material, and a position wins over it."""
    _check_has_layers(construction)
    names = [layer.name for layer in construction.layers]
    by_name: dict[int, LayerChange] = {}
    by_number: dict[int, LayerChange] = {}
    for typed, layer_change in change.layers.items():
        if not layer_change.model_fields_set:
            continue
        if typed.isdigit() and typed not in names and 1 <= int(typed) <= len(names):
            by_number[int(typed) - 1] = layer_change
        else:
            name = choose("layer", typed, dict.fromkeys(names))
            by_name |= {index: layer_change for index, layer in enumerate(names) if layer == name}
    for index in by_name.keys() & by_number.keys():
        stated = {key: getattr(by_number[index], key) for key in by_number[index].model_fields_set}
        by_number[index] = by_name[index].model_copy(update=stated)
    return by_name | by_number
