"""Materials as a file gives them, and the library behind them."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import model_validator

from envsim.errors import InputError
from envsim.files.dotted import flatten, with_values
from envsim.files.schema import Conductivity, Quantity, Schema, choose
from envsim.layers.library import LIBRARY
from envsim.layers.vacuum import VacuumPanel, centre_conductivity


class Material(Schema):
    conductivity: Conductivity | None = None
    density: Annotated[float, Quantity("kg/m³", high=25_000, positive=True)] | None = None
    # The floor catches kJ typed for J.
    specific_heat: Annotated[float, Quantity("J/(kg·K)", 20, 1e5)] | None = None
    vapour_factor: Annotated[float, Quantity("", 1)] | None = None
    vacuum: VacuumPanel | None = None
    based_on: str | None = None
    source: str = ""

    @model_validator(mode="before")
    @classmethod
    def _fill_from_library(cls, data: Any) -> Any:
        if not isinstance(data, Mapping) or "based_on" not in data:
            return data
        base = LIBRARY[choose("library material", data["based_on"], LIBRARY)]
        return with_values(base, flatten(data))

    @model_validator(mode="after")
    def _has_conductivity(self) -> "Material":
        if self.conductivity is None and self.vacuum is None:
            raise InputError("conductivity is missing. Add it, in W/(m·K).")
        return self

    @property
    def centre_conductivity(self) -> float:
        """Conductivity away from any panel edge [W/(m·K)]."""
        if self.vacuum:
            return centre_conductivity(self.vacuum, self.conductivity)
        assert self.conductivity is not None
        return self.conductivity


def find_material(name: str, own: Mapping[str, Material], *, need_mass: bool) -> Material:
    """The file's own material of that name, or else the library's."""
    found = choose("material", name, dict.fromkeys([*own, *LIBRARY]))
    material = own[found] if found in own else Material.model_validate(LIBRARY[found])
    if need_mass and (material.density is None or material.specific_heat is None):
        raise InputError(
            f"the material '{found}' needs its heat capacity here. "
            f"Add density and specific_heat to materials.{found}."
        )
    return material
