"""The elements that meet in a junction, and the options for how they meet."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal

from envsim.files.schema import Fraction, Quantity, Schema, Thickness
from envsim.layers.layers import Layer, Layers, thickness
from envsim.layers.resistances import Element, Films

# Outer linings, core and inner linings; then the place within that band; then a tie-break.
Rank = tuple[int, float, int]
# The least that can carry a floor [kg/m³ and m].
_MASONRY_DENSITY, _LEAF = 400.0, 0.075


class StripSpec(Schema):
    material: str
    thickness: Thickness
    width: Annotated[float, Quantity("m", 0, 2, bare_high=1.5)]
    layer: str | None = None


class JointSpec(Schema):
    through: Literal["wall", "roof", "floor", "partition"] | None = None
    tracks: bool = True
    decoupled: bool = False
    strip: StripSpec | None = None
    frame_depth: Annotated[float, Quantity("m", 0.01, 0.5, bare_high=0.5)] = 0.07
    frame_position: Fraction = 0.5


@dataclass(frozen=True)
class Joint:
    """A junction's options, with the strip's material looked up."""

    options: JointSpec
    strip_conductivity: float = 0.0


@dataclass(frozen=True)
class Part:
    """A construction in a junction. Depths are measured outward from its inner face [m]."""

    name: str
    element: Element
    layers: Layers
    films: Films
    # A partition or an intermediate floor, with the inside on both of its faces.
    interior: bool = False

    @cached_property
    def thickness(self) -> float:
        return thickness(self.layers)

    @cached_property
    def core_index(self) -> int:
        """The structural layer: as stated, or else the thickest framed one, or the heaviest."""
        return max(
            range(len(self.layers)),
            key=lambda index: (
                self.layers[index].structure,
                self.layers[index].thickness if self.layers[index].frame else 0,
                self.layers[index].thickness * self.layers[index].density,
            ),
        )

    @property
    def core(self) -> Layer:
        return self.layers[self.core_index]

    @property
    def rival_core_index(self) -> int | None:
        """Of masonry that may be the structure in place of a guessed core.

        That is an inner leaf behind insulation, or a wall that is thicker than the battens on it.
        """
        if self.core.structure:
            return None
        for index, layer in enumerate(self.layers):
            if layer.frame or layer.density < _MASONRY_DENSITY or layer.thickness < _LEAF:
                continue
            behind_insulation = any(one.insulation for one in self.layers[self.core_index : index])
            if layer.thickness > self.core.thickness if self.core.frame else behind_insulation:
                return index
        return None

    def depths(self, index: int) -> tuple[float, float]:
        inner = thickness(self.layers[index + 1 :])
        return inner, inner + self.layers[index].thickness

    def rank(self, index: int, tie_break: int) -> Rank:
        """Where a layer stands from outside to inside, comparable between constructions."""
        inner, outer = self.depths(self.core_index)
        middle = sum(self.depths(index)) / 2
        if index < self.core_index:
            return 0, round((self.thickness - middle) / (self.thickness - outer), 9), tie_break
        if index > self.core_index:
            return 2, round((inner - middle) / inner, 9), tie_break
        return 1, 0.0, tie_break
