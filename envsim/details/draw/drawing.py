"""A detail under construction, which ends as the text of a detail file."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import tomli_w

from envsim.details.draw.overlaps import Box, BoxOverlay, Repeat
from envsim.errors import InputError
from envsim.layers.layers import Frame, Layer, Layers
from envsim.layers.resistances import INSIDE, OUTSIDE, Films

Span = tuple[float, float]
Resistances = tuple[float, float, float]
# How much air is drawn beyond a surface [m].
AIR = 0.1
# The room's air at a window or door, which keeps its usual surface resistance when mould is judged.
AT_OPENING = "at the opening"
# The room beyond a party wall, which is as warm as ours and whose loss is not ours.
NEIGHBOUR = "neighbour"
# ISO 13788's inside surface resistance for mould [m²·K/W].
MOULD_RESISTANCE = 0.25
# The error allowed in a junction's heat flow, as a share of it; assumed.
SECTION_TOLERANCE = 0.004
# The same for a junction that needs a 3D cell.
_CELL_TOLERANCE = 0.008
# A section is solved for its ψ, and its twin for f_Rsi, so its own temperatures need not be as
# exact as its flow; assumed [K].
_SECTION_TEMPERATURE_TOLERANCE = 0.15
# f_Rsi settles to half of this; assumed.
MOULD_TOLERANCE = 0.01
# A roof space between two layers of insulation is drawn this deep; assumed [m].
_VOID_DEPTH = 0.3
FACINGS = ("upright", "facing_up", "facing_down")
_AIRS = ("inside", "outside", AT_OPENING, NEIGHBOUR)


class Solid(NamedTuple):
    """A material as a drawing knows it: by its name and its conductivity [W/(m·K)]."""

    name: str
    conductivity: float

    @classmethod
    def of(cls, part: Layer | Frame) -> "Solid":
        name = part.material or (part.name if isinstance(part, Layer) else "frame")
        return cls(name, part.conductivity)


@dataclass(frozen=True)
class GeneratedDetail:
    """A generated detail: a name for its file, and the file's text."""

    name: str
    text: str
    # The text with the surface resistances for mould; empty where f_Rsi is not solved.
    for_mould: str = field(default="", compare=False)
    # What was chosen for the user, and the options that had nothing to act on.
    assumed: tuple[str, ...] = field(default=(), compare=False)
    unused: tuple[str, ...] = field(default=(), compare=False)
    # The solid that crosses the insulation, if one does.
    cut_by: str = field(default="", compare=False)
    # Whether its ψ is only what is lost on our side of a party wall.
    is_one_sided: bool = field(default=False, compare=False)
    dimensions: int = field(default=2, compare=False)
    # The length of junction that a line's 3D cell stands for; None for a section or a point [m].
    length: float | None = field(default=None, compare=False)


@dataclass
class DetailBuilder:
    """Gathers the materials, boxes and flanking elements of a detail. Later boxes cover earlier."""

    title: str
    # Surface resistances for upright faces, faces that look up and faces that look down.
    inside: Resistances
    outside: Resistances
    settings: dict[str, Any] = field(default_factory=dict)
    materials: dict[str, dict[str, float]] = field(default_factory=dict)
    boxes: list[Box] = field(default_factory=list)
    flanking: list[dict[str, Any]] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)

    def material(self, name: str, conductivity: float, **mass: float) -> str:
        """Add a material and return the name it got: equal ones share a name."""
        entry = {"conductivity": float(f"{conductivity:.10g}"), **mass}
        unique, count = name, 1
        while unique in _AIRS or self.materials.setdefault(unique, entry) != entry:
            count += 1
            unique = f"{name} {count}"
        return unique

    def fill_with_mass(self, part: Layer | Frame) -> str:
        mass = {"density": part.density, "specific_heat": part.specific_heat}
        name, conductivity = Solid.of(part)
        return self.material(name, conductivity, **(mass if all(mass.values()) else {}))

    def box(self, fill: Solid | str, spans: Sequence[Span], **marks: Any) -> None:
        """Add a box given by its span on each axis, unless it is flat. `marks` are a `Box`'s."""
        ordered = tuple((round(min(span), 9), round(max(span), 9)) for span in spans)
        if all(high - low > 2e-6 for low, high in ordered):
            name = fill if isinstance(fill, str) else self.material(*fill)
            self.boxes.append(Box(name, ordered, **marks))

    def flank(self, name: str, internal: float, external: float, **source: Any) -> None:
        extents = {"internal": round(internal, 9), "external": round(external, 9)}
        self.flanking.append({"name": name, **source, **extents})

    def finish(self, name: str) -> GeneratedDetail:
        """Make the detail of a section that repeats, from the boxes as they are."""
        text = self._text(map(_as_box, self.boxes), self._airs())
        return GeneratedDetail(name, text, dimensions=len(self.boxes[0].spans))

    def finish_junction(
        self,
        name: str,
        place: Callable[[Box], dict[str, Any] | None],
        on_top: Sequence[dict[str, Any]] = (),
    ) -> GeneratedDetail:
        """Make the detail of a junction, and its twin for mould.

        `place` turns a box into a shape of the file, and `on_top` are shapes already.
        """
        drawn = GeneratedDetail(name, "", assumed=tuple(self.assumed), unused=tuple(self.unused))
        boxes, spacing = self.boxes, self._spacing()
        if len(boxes[0].spans) == 2:
            conductivities = {key: entry["conductivity"] for key, entry in self.materials.items()}
            overlay = BoxOverlay([box for box in boxes if not box.repeat], conductivities)
            visible = overlay.visible_boxes()
            boxes = [*(box for box in boxes if box.repeat or box in visible), *overlay.overlaps()]
            drawn = replace(drawn, cut_by=overlay.cut_by(self._least_resistance()))
        if spacing:
            placed = [(place(box), box.repeat) for box in boxes] + [(top, None) for top in on_top]
            shapes = [_extruded(shape, repeat, spacing) for shape, repeat in placed if shape]
            drawn = replace(drawn, dimensions=3, length=spacing / 2)
            self._make_cell(spacing / 2)
        else:
            shapes = [*filter(None, map(place, boxes)), *on_top]
        plain = [shape for shape in shapes if shape["fill"] != AT_OPENING]
        is_section = len(boxes[0].spans) == 2 and not spacing
        looser = {"temperature_tolerance": _SECTION_TEMPERATURE_TOLERANCE} if is_section else {}
        text = replace(self, settings=self.settings | looser)._text(plain, self._airs())
        is_one_sided = any(box.fill == NEIGHBOUR for box in boxes)
        return replace(
            drawn, text=text, for_mould=self._for_mould(shapes), is_one_sided=is_one_sided
        )

    def _spacing(self) -> float | None:
        """The spacing of whatever recurs along the junction, if anything does [m]."""
        spacings = {box.repeat.spacing for box in self.boxes if box.repeat}
        if len(spacings) > 1:
            raise InputError(
                "its brackets and its webs have different spacings, which one cell cannot hold. "
                "Give both the same, or give the junction as a number or a detail file."
            )
        return spacings.pop() if spacings else None

    def _make_cell(self, length: float) -> None:
        """Turn the section's settings and flanking lengths into those of a 3D cell this long."""
        self.title += f"; {millimetres(length)} of its length"
        self.settings = self.settings | {"tolerance": _CELL_TOLERANCE}
        for element in self.flanking:
            element |= {kind: round(element[kind] * length, 9) for kind in ("internal", "external")}

    def _least_resistance(self) -> float:
        """The resistance of the weakest element that meets here, but for the opening [m²·K/W]."""
        return 1 / max(
            float(element["u_value"]) for element in self.flanking if element["name"] != "opening"
        )

    def _airs(self) -> dict[str, Any]:
        return {"inside": _air(20, self.inside), "outside": _air(0, self.outside)}

    def _for_mould(self, shapes: list[dict[str, Any]]) -> str:
        upright, facing_up, facing_down = (max(film, OUTSIDE) for film in self.outside)
        airs = {
            "inside": _air(20, (MOULD_RESISTANCE,) * 3),
            "outside": _air(0, (upright, facing_up, facing_down)),
        }
        if any(shape["fill"] == AT_OPENING for shape in shapes):
            airs[AT_OPENING] = _air(20, (INSIDE["wall"],) * 3)
        settings = self.settings | {"tolerance": MOULD_TOLERANCE}
        return replace(self, settings=settings, flanking=[])._text(shapes, airs)

    def _text(self, shapes: Iterable[dict[str, Any]], airs: dict[str, Any]) -> str:
        shapes = list(shapes)
        fills = {shape["fill"] for shape in shapes}
        materials = {name: entry for name, entry in self.materials.items() if name in fills}
        head = {"title": self.title, **self.settings}
        if NEIGHBOUR in fills:
            head["inside"] = [name for name in airs if name != "outside"]
            airs = airs | {NEIGHBOUR: airs["inside"]}
        head |= {"materials": materials, "environments": airs}
        blocks = [tomli_w.dumps(head)]
        # Coordinates stay on one line, which the library would spread over a dozen.
        for shape in shapes:
            key = "box" if "box" in shape else "polygon"
            fill = tomli_w.dumps({"fill": shape["fill"]})
            blocks.append(f"[[shapes]]\n{fill}{key} = {list(map(_rounded, shape[key]))}\n")
        blocks += [f"[[flanking]]\n{tomli_w.dumps(entry)}" for entry in self.flanking]
        return "\n".join(blocks)


def upright(signs: Sequence[int], *, swapped: bool = False) -> Callable[[Box], dict[str, Any]]:
    """A function that places a box square to the axes, with each axis turned by its sign."""

    def place(box: Box) -> dict[str, Any]:
        spans = [
            (min(sign * low, sign * high), max(sign * low, sign * high))
            for sign, (low, high) in zip(signs, box.spans, strict=True)
        ]
        return _as_box(replace(box, spans=tuple(spans[::-1] if swapped else spans)))

    return place


def _extruded(shape: dict[str, Any], repeat: Repeat | None, spacing: float) -> dict[str, Any]:
    """A section's box in a cell, which reaches from what recurs half-way to the next one."""
    if "box" not in shape:
        raise InputError(
            "webs and brackets can be drawn only where nothing slopes. Leave them out, or give the "
            "junction as a number or a detail file."
        )
    (left, bottom), (right, top) = shape["box"]
    length = (repeat.width if repeat else spacing) / 2
    return {"fill": shape["fill"], "box": [(left, 0.0, bottom), (right, length, top)]}


def _as_box(box: Box) -> dict[str, Any]:
    return {"fill": box.fill, "box": list(zip(*box.spans, strict=True))}


def drawable(name: str, layers: Layers, films: Films) -> tuple[Layers, Films]:
    """The layers that a section shows, which count towards U and resist heat, and their films.

    A cold roof space has no size, so it joins the outside film with all that lies beyond it.
    """
    shown = [layer for layer in layers if layer.counted and layer.resistance > 0]
    for index, layer in reversed(list(enumerate(shown))):
        if layer.is_roof_space and index < len(shown) - 1:
            if any(outer.insulation for outer in shown[:index]):
                shown[index] = replace(layer, thickness=_VOID_DEPTH)
                continue
            beyond = sum(outer.resistance for outer in shown[: index + 1])
            shown, films = shown[index + 1 :], replace(films, outside=films.outside + beyond)
            break
    for layer in shown:
        if layer.thickness <= 0:
            raise InputError(
                f"the construction '{name}' cannot be drawn: its layer '{layer.name}' has no "
                "thickness. Give it one, or give the bridge as a number or a detail file."
            )
    return tuple(shown), films


def cut_off(*thicknesses: float) -> float:
    """How far ISO 10211 puts a cut from the bridge [m]."""
    return max(1.0, 3 * max(thicknesses))


def millimetres(length: float) -> str:
    return f"{1000 * length:.0f} mm"


def _rounded(point: Sequence[float]) -> list[float]:
    return [round(float(value), 9) + 0.0 for value in point]


def _air(temperature: float, resistances: Resistances) -> dict[str, Any]:
    table = dict(zip(FACINGS, _rounded(resistances), strict=True))
    same = len(set(resistances)) == 1
    return {"temperature": temperature, "surface_resistance": table["upright"] if same else table}
