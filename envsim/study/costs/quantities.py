"""How much of each priced thing a variant holds."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from envsim.details.kinds.catalogue import StatedOptions
from envsim.envelope.input_file import InputFile
from envsim.envelope.model import Envelope, Surface
from envsim.envelope.psi.forms import with_forms
from envsim.envelope.takeoff.faces import opening_areas
from envsim.envelope.takeoff.junctions import Form, Line, LineKind
from envsim.envelope.takeoff.takeoff import take_off
from envsim.errors import InputError, located
from envsim.files.schema import choose, normalise_key
from envsim.layers.layers import Layer, thickness
from envsim.study.costs.schema import UNITS, Costs, Price
from envsim.study.define.schema import DESIGN, is_edit_key


@dataclass(frozen=True)
class Item:
    """One price of the study, on one quantity of a variant."""

    table: str
    name: str
    key: str
    quantity: float
    price: Price
    is_panel: bool = False

    @property
    def unit(self) -> str:
        return UNITS[self.key]

    @property
    def investment(self) -> float:
        return self.quantity * self.price.rates.get(self.key, 0.0)

    @property
    def carbon(self) -> float:
        """The carbon spent each time that it is made [kg CO₂e]."""
        return self.quantity * self.price.carbon.rates.get(self.key, 0.0)


def items_of(costs: Costs, file: InputFile, values: Mapping[str, Any]) -> list[Item]:
    """The priced items of a variant, which has this file and these values."""
    items = []
    for (table, name), price in costs.prices.items():
        with located(f"costs.{table}.{name}"):
            quantities = _quantities(table, name, costs, file, values)
        is_panel = table == "materials" and (
            _is_vacuum(file, name) or any(layer.lost_at_edges for _, layer in _layers(file, name))
        )
        keys = (key for key in price.keys if quantities.get(key))
        items += [Item(table, name, key, quantities[key], price, is_panel) for key in keys]
    return items


def _quantities(
    table: str, name: str, costs: Costs, file: InputFile, values: Mapping[str, Any]
) -> Mapping[str, float]:
    envelope, price = file.envelope, costs.prices[table, name]
    match table:
        case "materials":
            layers = list(_layers(file, name))
            if "per_m3" in price.keys and any(not layer.thickness for _, layer in layers):
                raise InputError("has no thickness in the model. State one, or give per_m2.")
            return {
                "per_m3": sum(area * layer.thickness for area, layer in layers),
                "per_m2": sum(area for area, _ in layers),
            }
        case "glazing" | "doors":
            return {"per_m2": _opening_areas(envelope)[normalise_key(name), table == "glazing"]}
        case "details":
            length = sum(line.quantity for line in charged_lines(name, costs, envelope))
            return {"per_m": length, "fixed": float(length > 0)}
        case "designs" if normalise_key(name) == normalise_key(str(values.get(DESIGN, ""))):
            along = _length(envelope, price.along) if price.along else 0.0
            return {"fixed": 1.0, "per_m2": envelope.floor_area or 0.0, "per_m": along}
        case "values":
            value = values.get(name) if is_edit_key(name) else file.value_at(name)[0]
            if not isinstance(value, float | int | None) and "per_unit" in price.keys:
                raise InputError("is no number. Give it a fixed price, or price a design.")
            number = float(value) if isinstance(value, float | int) else 0.0
            return {"per_unit": number, "fixed": float(bool(value))}
        case "floor_area":
            return {"per_m2": wall_plan_area(envelope)}
    return {}


def make_up(envelope: Envelope) -> dict[tuple[str, str], frozenset[object]]:
    """How each material and opening is used, by the table and the name that would price it."""
    uses: dict[tuple[str, str], set[object]] = defaultdict(set)
    for surface in envelope.surfaces:
        for layer in (layer for layer in surface.layers if layer.material):
            uses["materials", normalise_key(layer.material)].add(
                (surface.face.element, layer.thickness)
            )
    for (name, glazed), area in _opening_areas(envelope).items():
        uses["glazing" if glazed else "doors", name].add(round(area, 6))
    return {key: frozenset(ways) for key, ways in uses.items()}


def _surfaces(envelope: Envelope) -> Iterator[Surface]:
    """The envelope's surfaces, with a wall between two zones only once."""
    backs = set()
    for surface in envelope.surfaces:
        if surface.name not in backs:
            backs |= {surface.back.name} if surface.back else set()
            yield surface


def _layers(file: InputFile, material: str) -> Iterator[tuple[float, Layer]]:
    """Each layer of a material, with its area."""
    for surface in _surfaces(file.envelope):
        for layer in surface.layers:
            if normalise_key(layer.material or layer.name) == normalise_key(material):
                yield surface.area, layer


def _is_vacuum(file: InputFile, name: str) -> bool:
    materials = file.spec.materials
    return any(
        normalise_key(key) == normalise_key(name) and materials[key].vacuum for key in materials
    )


def _opening_areas(envelope: Envelope) -> Mapping[tuple[str, bool], float]:
    areas: dict[tuple[str, bool], float] = defaultdict(float)
    faces = (face for surface in _surfaces(envelope) for face in surface.faces)
    for (construction, is_glazed), area in opening_areas(faces).items():
        areas[normalise_key(construction), is_glazed] += area
    return areas


def _lines(envelope: Envelope, kind: str) -> list[Line]:
    """The junctions of a kind or a form."""
    kind = choose("kind of junction", kind, (*LineKind, *Form))
    lines = with_forms(take_off(envelope.faces).lines, envelope)
    return [line for line in lines if kind in (line.kind, line.form)]


def _heirs(kind: str, option: str, costs: Costs) -> list[str]:
    """Heads and sills take the jamb's options, and so its price unless they have their own."""
    priced = {normalise_key(name) for table, name in costs.prices if table == "details"}
    heirs = (LineKind.HEAD, LineKind.SILL) if normalise_key(kind) == LineKind.JAMB else ()
    return [heir for heir in heirs if normalise_key(f"{heir}.{option}") not in priced]


def _length(envelope: Envelope, kind: str) -> float:
    return sum(line.quantity for line in _lines(envelope, kind))


def option_of(name: str) -> str:
    """The option that a price under `details` names, such as the strip of "corner.strip"."""
    return choose("option", name.partition(".")[2], StatedOptions.model_fields)


def charged_lines(name: str, costs: Costs, envelope: Envelope) -> list[Line]:
    """The junctions that are given the option of a price under `details`."""
    kind, _, typed = name.partition(".")
    option = option_of(name)
    lines = (
        line for each in (kind, *_heirs(kind, typed, costs)) for line in _lines(envelope, each)
    )
    return [line for line in lines if getattr(envelope.options_at(line), option)]


def outer_walls(envelope: Envelope) -> list[Surface]:
    enclosing = (surface for surface in envelope.surfaces if surface.encloses_heated_space)
    return [surface for surface in enclosing if surface.face.element == "wall"]


def wall_plan_area(envelope: Envelope) -> float:
    """The floor area that the outer walls stand on, over all storeys [m²]."""
    if not (envelope.floor_area and envelope.volume > 0):
        return 0.0
    volume = sum(
        sum(face.gross_area * face.multiplier for face in wall.faces) * thickness(wall.layers)
        for wall in outer_walls(envelope)
    )
    return volume / (envelope.volume / envelope.floor_area)
