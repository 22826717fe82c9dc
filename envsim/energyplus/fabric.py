"""A thermal model's zones, surfaces, openings and constructions as engine objects."""

from collections.abc import Sequence

from envsim.building.assemblies import Assembly
from envsim.building.faces import Face, Opening
from envsim.building.layout import Surface
from envsim.building.plan import Prism
from envsim.building.thermal import ThermalModel
from envsim.energyplus.engine_layers import engine_layers
from envsim.energyplus.writer import Writer
from envsim.envelope.glazing import Glazing
from envsim.envelope.layers import Layer, Layers
from envsim.errors import warn
from envsim.weather.year import MONTH_DAYS

_TWIN_TYPES = {
    "wall": ("Wall", "Wall"),
    "roof": ("Ceiling", "Floor"),
    "floor": ("Floor", "Ceiling"),
}


def zone_name(writer: Writer, zone: Prism) -> str:
    return writer.name(("zone", zone.name), zone.name)


class Fabric:
    def __init__(
        self, writer: Writer, model: ThermalModel, outside: Sequence[float] | None
    ) -> None:
        """`outside` holds the monthly mean air temperatures [°C] that the ground follows."""
        self.writer, self.model, self.outside = writer, model, outside
        self.simulation = model.spec.simulation
        self.roughness = self.simulation.roughness.title().replace("-", "")

    def write(self) -> None:
        layout = self.model.layout
        for zone in layout.zones:
            self.writer.add(
                "Zone",
                zone_name(self.writer, zone),
                Direction_of_Relative_North=self.model.spec.geometry.orientation,
                Volume=layout.volume(zone),
            )
        for assembly in self.model.assemblies:
            if not assembly.surface.face.within_zone:
                self._surface(assembly)
            elif self.model.spec.geometry.interior_mass:
                self._mass(assembly)

    def _surface(self, assembly: Assembly) -> None:
        writer, surface = self.writer, assembly.surface
        floor = self.model.ground_floor(assembly)
        layers = engine_layers(floor.with_soil() if floor else assembly.folded)
        construction = self._construction(surface.name, layers)
        for piece, face in enumerate(surface.faces):
            name = writer.name(("surface", surface.name, piece), surface.name)
            if surface.neighbour:
                twin = writer.name(("twin", surface.name, piece), f"{surface.name} back")
                back = self._construction(f"{surface.name} back", layers[::-1])
                own, other = _TWIN_TYPES[face.element]
                self._face(name, own, construction, surface.zone, face, "Surface", twin)
                self._face(twin, other, back, surface.neighbour, face, "Surface", name, True)
            else:
                boundary = self._boundary(assembly)
                self._face(name, face.element.title(), construction, surface.zone, face, *boundary)
            for number, opening in enumerate(face.openings):
                self._opening(surface, name, number, opening)

    def _face(
        self,
        name: str,
        kind: str,
        construction: str,
        zone: Prism,
        face: Face,
        boundary: str,
        behind: str,
        reverse: bool = False,
    ) -> None:
        outdoors = boundary == "Outdoors"
        self.writer.add_with_vertices(
            "BuildingSurface:Detailed",
            face.vertices[::-1] if reverse else face.vertices,
            *(name, kind, construction, zone_name(self.writer, zone)),
            Outside_Boundary_Condition=boundary,
            Outside_Boundary_Condition_Object=behind,
            Sun_Exposure="SunExposed" if outdoors else "NoSun",
            Wind_Exposure="WindExposed" if outdoors else "NoWind",
        )

    def _boundary(self, assembly: Assembly) -> tuple[str, str]:
        writer, surface = self.writer, assembly.surface
        if not (floor := self.model.ground_floor(assembly)):
            kinds = {"outside": "Outdoors", "ground": "Ground", "interior": "Adiabatic"}
            return kinds[surface.face.exposure], ""
        if not writer.knows(key := ("ground", surface.name)):
            name = writer.name(key, f"ground under {surface.name}")
            if self.outside is None:
                warn(
                    "With no weather named, the ground follows the outside air, which overstates "
                    "its yearly swing. Name the weather (--weather) for ISO 13370 temperatures."
                )
                writer.add("SurfaceProperty:OtherSideCoefficients", name, 0, 0, 0, 1, 0, 0, 0)
            else:
                fields = [
                    field
                    for month, value in enumerate(floor.temperatures(self.outside), 1)
                    for field in (
                        f"Through: {month}/{MONTH_DAYS[month - 1]}",
                        *("For: AllDays", "Until: 24:00", round(value, 3)),
                    )
                ]
                writer.add("Schedule:Compact", name, "Any Number", *fields)
                writer.add("SurfaceProperty:OtherSideCoefficients", name, 0, 0, 1, 0, 0, 0, 0, name)
        return "OtherSideCoefficients", writer.name(key, "")

    def _mass(self, assembly: Assembly) -> None:
        """The engine's internal mass has one exposed face, so each side is an object."""
        surface, layers = assembly.surface, engine_layers(assembly.folded)
        for name, side in ((surface.name, layers), (f"{surface.name} back", layers[::-1])):
            self.writer.add(
                "InternalMass",
                self.writer.name(("mass", id(surface), name), name),
                self._construction(name, side),
                zone_name(self.writer, surface.zone),
                Surface_Area=surface.area,
            )

    def _construction(self, owner: str, layers: Layers) -> str:
        if not self.writer.knows(key := ("construction", layers)):
            materials = [self._material(owner, layer) for layer in layers]
            self.writer.add("Construction", self.writer.name(key, f"{owner} layers"), *materials)
        return self.writer.name(key, "")

    def _material(self, owner: str, layer: Layer) -> str:
        if self.writer.knows(key := ("material", layer)):
            return self.writer.name(key, "")
        name = self.writer.name(key, f"{owner} {layer.name}")
        sun = self.simulation.solar_absorptance
        finish = self.simulation.emissivity, sun, sun
        if layer.heat_capacity:
            bulk = layer.thickness, layer.conductivity, layer.density, layer.specific_heat
            self.writer.add("Material", name, self.roughness, *bulk, *finish)
        else:
            self.writer.add("Material:NoMass", name, self.roughness, layer.resistance, *finish)
        return name

    def _opening(self, surface: Surface, host: str, number: int, opening: Opening) -> None:
        spec, kind = self.model.spec, opening.construction
        if opening.glazed:
            construction = self._glazing(kind, spec.glazing[kind])
        else:
            leaf = Layer("leaf", 0.0, spec.doors[kind].leaf_resistance)
            construction = self._construction(kind, (leaf,))
        self.writer.add_with_vertices(
            "FenestrationSurface:Detailed",
            opening.vertices,
            self.writer.name(("opening", surface.name, number), opening.name),
            *("Window" if opening.glazed else "Door", construction, host),
        )

    def _glazing(self, kind: str, glazing: Glazing) -> str:
        writer = self.writer
        if writer.knows(key := ("glazing", kind)):
            return writer.name(key, "")
        layers = []
        if not glazing.panes:
            layers.append(writer.name((key, 0), f"{kind} window"))
            figures = glazing.u_value, glazing.g_value
            writer.add("WindowMaterial:SimpleGlazingSystem", layers[-1], *figures)
        for number, pane in enumerate(glazing.panes):
            if number:
                gap = glazing.gaps[number - 1]
                layers.append(writer.name((key, -number), f"{kind} gap {number}"))
                writer.add("WindowMaterial:Gas", layers[-1], gap.gas.title(), gap.thickness)
            layers.append(writer.name((key, number), f"{kind} pane {number + 1}"))
            light = pane.solar_transmittance, pane.solar_reflectance, pane.solar_reflectance
            writer.add(
                "WindowMaterial:Glazing",
                *(layers[-1], "SpectralAverage", "", pane.thickness, *light, *light, 0),
                *(pane.outer_emissivity, pane.inner_emissivity, pane.conductivity),
            )
        writer.add("Construction", writer.name(key, kind), *layers)
        return writer.name(key, "")
