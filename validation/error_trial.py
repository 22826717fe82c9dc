"""Random details beside independent answers: can the solver's error estimate be trusted?

`python -m validation.error_trial FIRST LAST` lists the seeds in that range whose estimate fails.
"""

import random
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

import envsim
from validation import random_details as draw

SEEDS = range(1000)
_SECTIONS = (draw.thin_sheets, draw.fin, draw.floor_through_wall, draw.touching_airs, draw.soil)
_SOLIDS = (draw.anchor, draw.room_corner, draw.slab_with_strip)
# A section's reference is solved to this tolerance, and a solid's to this share of its own.
TIGHT, _FINER = 2e-4, 0.1
_MOST_UNKNOWNS = {2: 400_000, 3: 1_000_000}
_SERIES_TERMS = 2000
# Errors below these are rounding: a share of the flow, and kelvin.
_ROUNDING = (1e-6, 1e-5)


@dataclass(frozen=True)
class Answer:
    """Couplings by pair of environments, then probes and each surface's coldest and warmest."""

    couplings: dict[tuple[str, str], float]
    temperatures: list[float]

    @classmethod
    def of(cls, result):
        ends = result.min_surface_temperature, result.max_surface_temperature
        return cls(
            {(a, b): result.coupling[a][b] for a, b in combinations(result.coupling, 2)},
            [*result.probes.values(), *(end[name] for name in result.coupling for end in ends)],
        )

    def flow_error(self, other):
        """As the manual defines it: a weak coupling counts against 5 % of its airs' totals."""

        def total(air):
            return sum(value for pair, value in self.couplings.items() if air in pair)

        return max(
            abs(other.couplings[pair] - value) / max(value, 0.05 * min(map(total, pair)))
            for pair, value in self.couplings.items()
        )

    def temperature_error(self, other):
        return float(np.abs(np.subtract(self.temperatures, other.temperatures)).max())


@dataclass(frozen=True)
class Case:
    kind: str
    detail: dict
    reference: Callable[[], Answer]


@dataclass(frozen=True)
class Outcome:
    seed: int
    kind: str
    converged: bool
    # Each of these three is for heat flow, as a share, and then for temperatures, in kelvin.
    errors: tuple[float, float]
    estimates: tuple[float, float]
    tolerances: tuple[float, float]

    @property
    def within_estimate(self):
        return tuple(np.less_equal(self.errors, np.add(self.estimates, _ROUNDING)).tolist())

    @property
    def share_of_tolerance(self):
        return float(np.divide(self.errors, self.tolerances).max())


def case(seed):
    """Of every 20 seeds, 17 are sections and 3 are solids."""
    chance = random.Random(seed)
    place = seed % 20

    def drawn(*families, tolerances=(0.001, 0.002, 0.005, 0.005, 0.01, 0.02, 0.05)):
        sketch = draw.Sketch(chance)
        chance.choice(families)(sketch)
        return sketch.tables() | {"tolerance": chance.choice(tolerances)}

    def solved(detail, tolerance=TIGHT, dimensions=2):
        tight = detail | {"tolerance": tolerance, "max_unknowns": _MOST_UNKNOWNS[dimensions]}
        return lambda: Answer.of(envsim.solve_detail(tight))

    angle = chance.uniform(5, 85)
    if place < 11:
        section = drawn(*_SECTIONS)
        return Case("2D grid, beside triangles", section, solved(draw.turned(section, angle)))
    if place < 15:
        section = drawn(*_SECTIONS)
        return Case("2D triangles, beside a grid", draw.turned(section, angle), solved(section))
    if place < 17:
        section = drawn(draw.sloping)
        return Case("2D slopes, beside a finer mesh", section, solved(draw.turned(section, angle)))
    if place == 17:
        section = drawn(*_SECTIONS, tolerances=(0.005, 0.01, 0.02))
        reference = solved(draw.turned(section, angle))
        return Case("3D extruded, beside triangles", draw.extruded(section, 1), reference)
    if place == 18:
        slab = drawn(draw.slab_with_equal_films, tolerances=(0.005, 0.01, 0.02, 0.05))
        return Case("3D soil, beside a series", slab, lambda: slab_series(slab))
    solid = drawn(*_SOLIDS, tolerances=(0.02, 0.05))
    reference = solved(solid, _FINER * solid["tolerance"], dimensions=3)
    return Case("3D, beside a finer mesh", solid, reference)


def slab_series(detail):
    """A block under a patch of warm air, with one film over its whole top, by Fourier's method.

    A cosine wave of the air's temperature, of wave number k, reaches the surface weakened by
    1 / (1 + R·λ·k·tanh(k·depth)).
    """
    (_, _, bottom), (*block, _) = detail["shapes"][0]["box"]
    *patch, _ = detail["shapes"][1]["box"][1]
    (conductivity,) = (material["conductivity"] for material in detail["materials"].values())
    inside, outside = detail["environments"].values()
    resistance = inside["surface_resistance"]
    terms = np.arange(_SERIES_TERMS)
    waves = [terms * np.pi / side for side in block]
    integrals = [end * np.sinc(k * end / np.pi) for k, end in zip(waves, patch, strict=True)]
    amplitudes = [
        np.where(terms, 2, 1) * i / side for i, side in zip(integrals, block, strict=True)
    ]
    k = np.hypot(waves[0][:, None], waves[1])
    surface = np.outer(*amplitudes) / (1 + resistance * conductivity * k * np.tanh(-k * bottom))

    def temperature(x, y):
        share = np.cos(waves[0] * x) @ surface @ np.cos(waves[1] * y)
        return outside["temperature"] + share * (inside["temperature"] - outside["temperature"])

    coupling = (np.prod(patch) - integrals[0] @ surface @ integrals[1]) / resistance
    edge = max(temperature(patch[0], 0), temperature(0, patch[1]))
    extremes = [temperature(*patch), temperature(0, 0), temperature(*block), edge]
    return Answer({("inside", "outside"): float(coupling)}, extremes)


def outcome(seed):
    trial = case(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", envsim.EnvsimWarning)
        result, reference = envsim.solve_detail(trial.detail), trial.reference()
    answer = Answer.of(result)
    span = np.ptp([air["temperature"] for air in trial.detail["environments"].values()])
    temperature_estimate = result.temperature_error_estimate
    return Outcome(
        seed,
        trial.kind,
        result.converged,
        (reference.flow_error(answer), reference.temperature_error(answer)),
        (result.error_estimate, np.inf if temperature_estimate is None else temperature_estimate),
        (result.tolerance, result.tolerance / 2 * span),
    )


def summary(outcomes):
    def row(kind, group):
        flows, temperatures = np.sum([one.within_estimate for one in group], axis=0)
        converged = [one for one in group if one.converged]
        return {
            "Details": kind,
            "Count": str(len(group)),
            "Converged": str(len(converged)),
            "Flows within the estimate": f"{100 * flows / len(group):.1f} %",
            "Temperatures within it": f"{100 * temperatures / len(group):.1f} %",
            "Worst error / tolerance": f"{max(one.share_of_tolerance for one in converged):.2f}",
        }

    kinds = dict.fromkeys(one.kind for one in outcomes)
    rows = [row(kind, [one for one in outcomes if one.kind == kind]) for kind in kinds]
    return [*rows, row("All", outcomes)]


def random_details():
    return summary([outcome(seed) for seed in SEEDS])


if __name__ == "__main__":
    for found in map(outcome, range(int(sys.argv[1]), int(sys.argv[2]) + 1)):
        if not (found.converged and all(found.within_estimate)):
            print(found, flush=True)
