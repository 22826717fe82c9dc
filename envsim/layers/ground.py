"""Heat loss to the ground by ISO 13370, for both the checks and the simulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from envsim.layers.resistances import OUTSIDE

_YEAR = 3.15e7  # s


@dataclass(frozen=True)
class Slab:
    """A floor on or below the ground, in SI units."""

    area: float
    exposed_perimeter: float
    wall_thickness: float = 0.3
    depth: float = 0.0
    soil_conductivity: float = 2.0
    soil_heat_capacity: float = 2.0e6

    @property
    def characteristic_dimension(self) -> float:
        """B′ = 2A/P [m]"""
        return 2 * self.area / self.exposed_perimeter

    def equivalent_thickness(self, nominal_u: float) -> float:
        """d_t = w + λ·(1/U + R_se) [m], where `nominal_u` holds R_si and the floor's layers."""
        return self.wall_thickness + self.soil_conductivity * (1 / nominal_u + OUTSIDE)


def floor_u(slab: Slab, nominal_u: float) -> float:
    """U of the floor together with the ground, inside air to outside air [W/(m²·K)]."""
    size, soil = slab.characteristic_dimension, slab.soil_conductivity
    thickness = slab.equivalent_thickness(nominal_u) + slab.depth / 2
    if thickness >= size:
        return soil / (0.457 * size + thickness)
    return 2 * soil / (math.pi * size + thickness) * math.log(math.pi * size / thickness + 1)


def basement_wall_u(slab: Slab, nominal_wall_u: float, nominal_floor_u: float) -> float:
    """U of a heated basement's wall together with the ground [W/(m²·K)].

    U = 2λ/(πz)·(1 + 0.5·d/(d + z))·ln(z/d_w + 1), with d the lesser of d_t and d_w
    """
    soil, depth = slab.soil_conductivity, slab.depth
    wall = soil * (1 / nominal_wall_u + OUTSIDE)
    lesser = min(wall, slab.equivalent_thickness(nominal_floor_u))
    shape = 1 + 0.5 * lesser / (lesser + depth)
    return 2 * soil / (math.pi * depth) * shape * math.log(depth / wall + 1)


def virtual_temperatures(slab: Slab, nominal_u: float, outside: Sequence[float]) -> list[float]:
    """Monthly temperatures [°C] that, behind `floor_u`, give a slab on the ground its heat flow.

    The year's swing in `outside` [°C] arrives a month late, damped by H_pe/(A·U), where
    H_pe = 0.37·P·λ·ln(δ/d_t + 1). The inside temperature is taken as steady.
    """
    soil = slab.soil_conductivity
    penetration = math.sqrt(_YEAR * soil / (math.pi * slab.soil_heat_capacity))
    reach = math.log(penetration / slab.equivalent_thickness(nominal_u) + 1)
    damping = 0.37 * slab.exposed_perimeter * soil * reach / (slab.area * floor_u(slab, nominal_u))
    spectrum = np.fft.rfft(outside)
    spectrum[1] *= damping
    spectrum[2:] = 0
    return [float(month) for month in np.roll(np.fft.irfft(spectrum, 12), 1)]
