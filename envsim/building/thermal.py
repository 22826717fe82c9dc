"""A building's envelope in one bridge mode: every surface folded, every junction valued."""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from envsim.building import assemblies
from envsim.building.assemblies import Assembly, given_values
from envsim.building.bridge_values import COMPUTED, BridgeMode, BridgeValues
from envsim.building.computed import Details
from envsim.building.faces import Face, polygon_area
from envsim.building.layout import Layout, lay_out
from envsim.building.losses import Loss, convert_psi, kinds_without_value, share_out
from envsim.building.slab import GroundFloor, building_slab
from envsim.building.spec import BuildingSpec
from envsim.building.takeoff import Junction, take_off
from envsim.details.drawing import Drawn
from envsim.envelope.ground import Slab
from envsim.envelope.layers import thickness
from envsim.envelope.resistances import films
from envsim.errors import located, warn
from envsim.files.schema import choose

_take_off = lru_cache(maxsize=8)(take_off)


@dataclass(frozen=True)
class ThermalModel:
    spec: BuildingSpec
    layout: Layout
    mode: BridgeMode
    assemblies: list[Assembly]
    losses: list[Loss]
    # None where the ground's temperature is fixed.
    slab: Slab | None
    details: dict[Drawn, str]

    @property
    def envelope(self) -> list[Assembly]:
        return [one for one in self.assemblies if one.surface.encloses_heated_space]

    def ground_floor(self, assembly: Assembly) -> GroundFloor | None:
        on_slab = self.slab and assembly.surface.face.exposure == "ground"
        return GroundFloor(self.slab, assembly.folded) if self.slab and on_slab else None

    def air_to_air_u(self, assembly: Assembly) -> float:
        """U as simulated, with ISO 6946 surface resistances and any ground [W/(m²·K)]."""
        if floor := self.ground_floor(assembly):
            return floor.u_value
        face = assembly.surface.face
        assert face.exposure != "interior"
        layers = sum(layer.resistance for layer in assembly.folded)
        return 1 / (films(face.element, face.exposure).total + layers)

    @property
    def transmission(self) -> float:
        """ΣU·A of the heated space's envelope, air to air, with its openings [W/K]."""
        opaque = sum(self.air_to_air_u(one) * one.surface.area for one in self.envelope)
        return opaque + sum(
            self.spec.opening_u(opening.construction, opening.glazed)
            * polygon_area(opening.vertices)
            for one in self.envelope
            for opening in one.surface.face.openings
        )


def thermal_model(spec: BuildingSpec, mode: BridgeMode, folder: Path) -> ThermalModel:
    """`folder` is where the building's relative paths start."""
    layout = lay_out(spec)
    check_operation(spec, layout)
    details = Details(spec, folder)
    details.check_options()
    values = BridgeValues.of(spec, (one.name for one in layout.surfaces), spec.constructions)
    built = [assemblies.plain_assembly(surface, details) for surface in layout.surfaces]
    slab = building_slab(spec, layout, built)
    for one in built:
        if slab and one.surface.face.exposure == "ground":
            # Rounded, so that a change of wall thickness does not redraw the floor's details.
            resistance = GroundFloor(slab, one.layers).ground_resistance
            details.ground_resistance[one.surface.name] = float(f"{resistance:.2g}")
    studs, losses = mode in ("studs", "all"), []
    if studs:
        built = [assemblies.with_studs(one, values, details) for one in built]
    if mode in ("junctions", "all"):
        losses = _losses(layout, built, values, details)
        built = _with_junctions(built, losses, spec)
    built = [assemblies.folded(one, spec, frame_mass=studs) for one in built]
    return ThermalModel(spec, layout, mode, built, losses, slab, details.used)


def check_operation(spec: BuildingSpec, layout: Layout) -> None:
    for zone in layout.zones:
        own = zone.name in spec.zones and spec.zones[zone.name].operation.model_fields_set
        with located(f"zones.{zone.name}.operation" if own else "operation"):
            operation = spec.zone_operation(zone.name)
            operation.check()
            for name in operation.schedule_names:
                choose("schedule", name, spec.schedules)


def _losses(
    layout: Layout, built: list[Assembly], values: BridgeValues, details: Details
) -> list[Loss]:
    spec = details.spec
    by_name = {one.surface.name: one for one in built}
    own = {n for n, one in by_name.items() if given_values(spec, one.surface).gives_junctions}

    def u_value(face: Face) -> float:
        return 1 / (1 / by_name[face.name].clear + details.ground_resistance.get(face.name, 0))

    def depth(face: Face) -> float:
        return values.thickness.get(face.construction, thickness(by_name[face.name].layers))

    def takes(face: Face) -> bool:
        return spec.share_with_ground or face.exposure != "ground" or face.name in own

    def loss(junction: Junction) -> Loss:
        if all(face.name in own for face, _ in junction.shares):
            return Loss(junction, None, "in the surface's ΔU", "", {})
        given = values.of_junction(junction)
        if given is None and spec.method.bridge_values == "given":
            return Loss(junction, None, "none given", "", {})
        if given is None or given == COMPUTED:
            source, (value, detail) = COMPUTED, details.computed(junction)
        elif isinstance(given, str):
            source, (value, detail) = "detail file", details.from_file(junction, given)
        else:
            source, value, detail = "given", given, ""
            if spec.psi_dimensions and len(junction.ends) == 2:
                wanted = spec.geometry.dimensions
                value = convert_psi(given, junction, spec.psi_dimensions, wanted, u_value, depth)
        shares = share_out(junction, value, takes)
        return Loss(junction, value, source, detail, {n: shares[n] for n in shares if n not in own})

    found = _take_off(layout.heated_faces)
    losses = [loss(junction) for junction in (*found.lines, *found.points)]
    if missing := kinds_without_value(losses)["psi"]:
        warn(f"{spec.name}: no ψ is given for {', '.join(missing)}, so they add no loss.")
    return losses


def _with_junctions(
    built: list[Assembly], losses: list[Loss], spec: BuildingSpec
) -> list[Assembly]:
    shares: dict[tuple[str, bool], float] = defaultdict(float)
    for loss in losses:
        for name, share in loss.by_surface.items():
            shares[name, loss.is_line] += share
    return [
        assemblies.with_junctions(
            one,
            given_values(spec, one.surface),
            shares[one.surface.name, True],
            shares[one.surface.name, False],
        )
        for one in built
    ]
