"""Studs and joists: their cross-sections, and their share of a layer's volume and mass."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import model_validator

from envsim.errors import InputError
from envsim.files.schema import Fraction, Quantity, Schema

Profile = Literal["C", "I", "U", "CW", "timber"]
SpecificHeatRule = Literal["mass", "volume"]
# From and to through the layer, then from and to along it [m].
Rectangle = tuple[float, float, float, float]

_Size = Annotated[float, Quantity("m", high=2, positive=True, bare_high=1)]


class FrameSpec(Schema):
    material: str = "steel"
    profile: Profile | None = None
    spacing: Annotated[float, Quantity("m", high=5, positive=True, bare_high=3)] | None = None
    depth: _Size | None = None
    flange: _Size | None = None
    lip: Annotated[float, Quantity("m", 0, 0.2, bare_high=0.1)] | None = None
    sheet: Annotated[float, Quantity("m", high=0.05, positive=True, bare_high=0.02)] | None = None
    staggered: bool = False
    fraction: Fraction | None = None

    @model_validator(mode="after")
    def _complete(self) -> "FrameSpec":
        if self.profile is None:
            return self
        needed = ["spacing", "flange"]
        needed += ["sheet"] if self.profile != "timber" else []
        needed += ["lip"] if self.profile == "C" else []
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise InputError(f"a {self.profile} profile needs {' and '.join(missing)}. Add it.")
        if self.fraction is not None:
            raise InputError("the fraction follows from the profile. Remove one of them.")
        if self.lip and self.profile in ("U", "CW", "timber"):
            raise InputError(f"a {self.profile} profile has no lip. Remove it, or use profile C.")
        if self.profile == "timber" and "material" not in self.model_fields_set:
            raise InputError("timber framing needs its material. Add material = NAME.")
        return self


@dataclass(frozen=True)
class Stud:
    """One member's cross-section and how it repeats, all in m."""

    profile: Profile
    spacing: float
    depth: float
    flange: float
    lip: float
    sheet: float
    staggered: bool

    @property
    def width(self) -> float:
        return 2 * self.flange if self.profile == "I" else self.flange

    def channel(self, *, lipped: bool = True) -> list[Rectangle]:
        """One channel as rectangles that do not overlap, with its web at 0."""
        depth, flange, lip, sheet = self.depth, self.flange, self.lip, self.sheet
        if self.profile == "timber":
            return [(0, depth, 0, flange)]
        parts = [
            (0, depth, 0, sheet),
            (0, sheet, sheet, flange),
            (depth - sheet, depth, sheet, flange),
        ]
        if lipped and lip > sheet:
            parts.append((sheet, lip, flange - sheet, flange))
            parts.append((depth - lip, depth - sheet, flange - sheet, flange))
        return list(parts)

    def rectangles(self) -> list[Rectangle]:
        """The whole member, centred on 0 along the layer."""
        parts = self.channel()
        if self.profile == "I":
            return parts + [(a, b, -d, -c) for a, b, c, d in parts]
        return [(a, b, c - self.flange / 2, d - self.flange / 2) for a, b, c, d in parts]

    def volume_fraction(self, layer_thickness: float) -> float:
        area = sum((b - a) * (d - c) for a, b, c, d in self.rectangles())
        return area / (self.spacing * layer_thickness)


def fit_stud(frame: FrameSpec, layer_thickness: float) -> Stud | None:
    """The frame's member in a layer of this thickness [m]; None if it has no profile."""
    if frame.profile is None:
        return None
    assert frame.spacing and frame.flange
    depth, lip, sheet = frame.depth or layer_thickness, frame.lip or 0.0, frame.sheet or 0.0
    stud = Stud(frame.profile, frame.spacing, depth, frame.flange, lip, sheet, frame.staggered)
    if depth > layer_thickness + 1e-9:
        raise InputError(
            f"a frame {depth * 1000:g} mm deep does not fit its {layer_thickness * 1000:g} mm "
            "layer. Thicken the layer, or leave depth out so that the frame fills it."
        )
    if stud.width >= stud.spacing:
        raise InputError("the studs overlap. Give a spacing above their width.")
    if 2 * max(lip, sheet) >= depth or 2 * sheet >= stud.flange:
        raise InputError(
            "the lips or sheets meet inside the profile. Give a lip and a sheet under half "
            "the depth, and a sheet under half the flange."
        )
    return stud


def composite_properties(
    fill: tuple[float, float], frame: tuple[float, float], fraction: float, rule: SpecificHeatRule
) -> tuple[float, float]:
    """Density [kg/m³] and specific heat [J/(kg·K)] of a framed layer, from those of its parts.

    ρ = Σφ·ρ. By mass, c = Σφ·ρ·c/ρ, which conserves heat capacity; by volume, c = Σφ·c, as
    in Manolitsis (2015) equation 6.16.
    """
    density = (1 - fraction) * fill[0] + fraction * frame[0]
    weight = fraction * frame[0] / density if rule == "mass" and density else fraction
    return density, (1 - weight) * fill[1] + weight * frame[1]
