"""A detail under construction, which ends as the text of a detail file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import tomli_w

from envsim.errors import InputError
from envsim.layers.layers import Frame, Layer, Layers

Span = tuple[float, float]
# How much air is drawn beyond a surface [m].
AIR = 0.1


@dataclass(frozen=True)
class Drawn:
    """A generated detail: a name for its file, and the file's text."""

    name: str
    text: str


@dataclass
class Drawing:
    title: str
    # Surface resistances for upright faces, faces that look up and faces that look down.
    inside: tuple[float, float, float]
    outside: tuple[float, float, float]
    settings: dict[str, Any] = field(default_factory=dict)
    # Maps the plane of a 2D drawing, for corners that are not square.
    skew: Callable[[float, float], tuple[float, float]] | None = None
    materials: dict[str, dict[str, float]] = field(default_factory=dict)
    shapes: list[dict[str, Any]] = field(default_factory=list)
    flanking: list[dict[str, Any]] = field(default_factory=list)

    def material(self, name: str, conductivity: float, **mass: float) -> str:
        """Add a material and return the name it got: equal ones share a name."""
        entry = {"conductivity": float(f"{conductivity:.10g}"), **mass}
        unique, count = name, 1
        while unique in ("inside", "outside") or self.materials.setdefault(unique, entry) != entry:
            count += 1
            unique = f"{name} {count}"
        return unique

    def fill_of(self, part: Layer | Frame, *, with_mass: bool = False) -> str:
        name = part.material or (part.name if isinstance(part, Layer) else "frame")
        if with_mass and part.density:
            mass = {"density": part.density, "specific_heat": part.specific_heat}
            return self.material(name, part.conductivity, **mass)
        return self.material(name, part.conductivity)

    def box(self, fill: str, spans: Sequence[Span]) -> None:
        """Add a box given by its span on each axis, unless it is flat."""
        spans = [(min(span), max(span)) for span in spans]
        if any(high - low < 2e-6 for low, high in spans):
            return
        if self.skew:
            (left, right), (bottom, top) = spans
            corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
            points = [_rounded(self.skew(*corner)) for corner in corners]
            self.shapes.append({"fill": fill, "polygon": points})
        else:
            low, high = zip(*spans, strict=True)
            self.shapes.append({"fill": fill, "box": [_rounded(low), _rounded(high)]})

    def flank(self, name: str, internal: float, external: float, **source: Any) -> None:
        extents = {"internal": round(internal, 9), "external": round(external, 9)}
        self.flanking.append({"name": name, **source, **extents})

    def finish(self, name: str) -> Drawn:
        head = {
            "title": self.title,
            **self.settings,
            "materials": self.materials,
            "environments": {"inside": _air(20, self.inside), "outside": _air(0, self.outside)},
        }
        blocks = [tomli_w.dumps(head)]
        # Coordinates stay on one line, which the library would spread over a dozen.
        for shape in self.shapes:
            key = "box" if "box" in shape else "polygon"
            fill = tomli_w.dumps({"fill": shape["fill"]})
            blocks.append(f"[[shapes]]\n{fill}{key} = {shape[key]}\n")
        blocks += [f"[[flanking]]\n{tomli_w.dumps(entry)}" for entry in self.flanking]
        return Drawn(name, "\n".join(blocks))


def drawable(name: str, layers: Layers) -> Layers:
    """The layers that a section shows: those that count towards U and resist heat."""
    shown = tuple(layer for layer in layers if layer.counted and layer.resistance > 0)
    for layer in shown:
        if layer.thickness <= 0:
            raise InputError(
                f"the construction '{name}' cannot be drawn: its layer '{layer.name}' has no "
                "thickness. Give it one, or give the bridge as a number or a detail file."
            )
    return shown


def cut_off(*thicknesses: float) -> float:
    """How far ISO 10211 puts a cut from the bridge [m]."""
    return max(1.0, 3 * max(thicknesses))


def _rounded(point: Sequence[float]) -> list[float]:
    return [round(float(value), 9) + 0.0 for value in point]


def _air(temperature: float, resistances: tuple[float, float, float]) -> dict[str, Any]:
    table = dict(zip(("upright", "facing_up", "facing_down"), _rounded(resistances), strict=True))
    same = len(set(resistances)) == 1
    return {"temperature": temperature, "surface_resistance": table["upright"] if same else table}
