"""A building's zones, surfaces, openings and constructions as engine objects."""

from collections.abc import Sequence
from dataclasses import replace

from envsim.building.file import BuildingFile
from envsim.building.layout import PlacedSurface
from envsim.building.plan import Prism
from envsim.energyplus.writer import Writer
from envsim.energyplus.written_ground import monthly_fields, wave_names
from envsim.envelope.folding.apply import Bridged
from envsim.envelope.folding.assemblies import Assembly
from envsim.envelope.takeoff.faces import Opening, Polygon
from envsim.errors import warn
from envsim.idf.objects.constructions import LEAST_BETWEEN_ZONES
from envsim.idf.objects.engine_layers import engine_layers
from envsim.layers.glazing import Glazing, Pane
from envsim.layers.layers import Layer, Layers

_TWIN_TYPES = {
    "wall": ("Wall", "Wall"),
    "roof": ("Ceiling", "Floor"),
    "floor": ("Floor", "Ceiling"),
}


def zone_name(writer: Writer, zone: Prism) -> str:
    return writer.name(("zone", zone.name), zone.name)


def opening_name(writer: Writer, opening: Opening) -> str:
    return writer.name(("opening", opening), opening.name)


class FabricWriter:
    """Writes a building's zones and all that encloses them."""

    def __init__(
        self, writer: Writer, file: BuildingFile, bridged: Bridged, outside: Sequence[float] | None
    ) -> None:
        """Prepare to write. `outside` has the monthly air temperatures [°C] for the ground."""
        self.writer, self.bridged, self.outside = writer, bridged, outside
        self.spec, self.layout = file.spec, file.layout

    def write(self) -> None:
        for zone in self.layout.zones:
            self.writer.add(
                "Zone",
                Name=zone_name(self.writer, zone),
                Direction_of_Relative_North=self.spec.geometry.orientation,
                Volume=self.layout.massing.volume(zone),
            )
        for surface, assembly in zip(self.layout.surfaces, self.bridged.assemblies, strict=True):
            if not surface.face.within_zone:
                self._surface(surface, assembly)
            elif self.spec.geometry.interior_mass:
                self._mass(surface, assembly)

    def _surface(self, surface: PlacedSurface, assembly: Assembly) -> None:
        writer, ground = self.writer, self.bridged.ground_contact(assembly)
        layers = engine_layers(ground.with_soil() if ground else assembly.folded)
        if (
            surface.neighbour
            and (total := sum(layer.resistance for layer in layers)) < LEAST_BETWEEN_ZONES
        ):
            warn(
                f"{self.spec.name}: '{surface.face.construction}' is simulated with "
                f"{LEAST_BETWEEN_ZONES:g} m²·K/W. With less between zones, the engine loses heat."
            )
            scale = LEAST_BETWEEN_ZONES / total
            layers = tuple(replace(layer, resistance=layer.resistance * scale) for layer in layers)
        construction = self._construction(surface.name, layers)
        for piece, face in enumerate(surface.faces):
            name = writer.name(("surface", surface.name, piece), surface.name)
            if surface.neighbour:
                twin = writer.name(("twin", surface.name, piece), f"{surface.name} back")
                back = self._construction(f"{surface.name} back", layers[::-1])
                front_type, back_type = _TWIN_TYPES[face.element]
                towards_twin, towards_front = (
                    ("Adiabatic", "") if surface.given.adiabatic else ("Surface", behind)
                    for behind in (twin, name)
                )
                self._face(
                    name, front_type, construction, surface.zone, face.vertices, towards_twin
                )
                self._face(
                    twin, back_type, back, surface.neighbour, face.vertices[::-1], towards_front
                )
            else:
                kind, boundary = face.element.title(), self._boundary(assembly)
                self._face(name, kind, construction, surface.zone, face.vertices, boundary)
            for opening in face.openings:
                self._opening(name, opening)

    def _face(
        self,
        name: str,
        kind: str,
        construction: str,
        zone: Prism,
        vertices: Polygon,
        boundary: tuple[str, str],
    ) -> None:
        """Write one face. `boundary` is its outside condition, and the object behind it."""
        condition, behind = boundary
        self.writer.add_with_vertices(
            "BuildingSurface:Detailed",
            vertices,
            Name=name,
            Surface_Type=kind,
            Construction_Name=construction,
            Zone_Name=zone_name(self.writer, zone),
            Outside_Boundary_Condition=condition,
            Outside_Boundary_Condition_Object=behind,
            Sun_Exposure="SunExposed" if condition == "Outdoors" else "NoSun",
            Wind_Exposure="WindExposed" if condition == "Outdoors" else "NoWind",
        )

    def _boundary(self, assembly: Assembly) -> tuple[str, str]:
        writer, surface = self.writer, assembly.surface
        if not (ground := self.bridged.ground_contact(assembly)):
            kinds = {"outside": "Outdoors", "ground": "Ground", "interior": "Adiabatic"}
            return kinds[surface.face.exposure], ""
        if not writer.knows(key := ("ground", surface.name)):
            name = writer.name(key, f"ground under {surface.name}")
            self._ground(name, None if self.outside is None else ground.temperatures(self.outside))
            for schedule, value in zip(wave_names(name), ground.yearly_wave(), strict=True):
                writer.add(
                    "Schedule:Constant",
                    Name=schedule,
                    Schedule_Type_Limits_Name="Any Number",
                    Hourly_Value=round(value, 6),
                )
        return "OtherSideCoefficients", writer.name(key, "")

    def _ground(self, name: str, monthly: list[float] | None) -> None:
        if monthly is None:
            warn(
                "With no weather named, the ground follows the outside air, which overstates "
                "its yearly swing. Name the weather (--weather) for ISO 13370 temperatures."
            )
        else:
            self.writer.add_schedule(name, monthly_fields(monthly))
        self.writer.add(
            "SurfaceProperty:OtherSideCoefficients",
            Name=name,
            Combined_ConvectiveRadiative_Film_Coefficient=0,
            Constant_Temperature=0,
            Constant_Temperature_Coefficient=1 if monthly else 0,
            External_DryBulb_Temperature_Coefficient=0 if monthly else 1,
            Ground_Temperature_Coefficient=0,
            Wind_Speed_Coefficient=0,
            Zone_Air_Temperature_Coefficient=0,
            Constant_Temperature_Schedule_Name=name if monthly else "",
        )

    def _mass(self, surface: PlacedSurface, assembly: Assembly) -> None:
        """Write an internal mass for each side, as the engine's has one exposed face."""
        layers = engine_layers(assembly.folded)
        for name, side in ((surface.name, layers), (f"{surface.name} back", layers[::-1])):
            self.writer.add(
                "InternalMass",
                Name=self.writer.name(("mass", surface.name, name), name),
                Construction_Name=self._construction(name, side),
                Zone_or_ZoneList_Name=zone_name(self.writer, surface.zone),
                Surface_Area=surface.area,
            )

    def _construction(self, owner: str, layers: Layers) -> str:
        if not self.writer.knows(key := ("construction", layers)):
            materials = [self._material(owner, layer) for layer in layers]
            name = self.writer.name(key, f"{owner} layers")
            self.writer.add_with_list("Construction", "Outside_Layer", materials, Name=name)
        return self.writer.name(key, "")

    def _material(self, owner: str, layer: Layer) -> str:
        if self.writer.knows(key := ("material", layer)):
            return self.writer.name(key, "")
        name, simulation = self.writer.name(key, f"{owner} {layer.name}"), self.spec.simulation
        common = {
            "Name": name,
            "Roughness": simulation.roughness.title().replace("-", ""),
            "Thermal_Absorptance": simulation.emissivity,
            "Solar_Absorptance": simulation.solar_absorptance,
            "Visible_Absorptance": simulation.solar_absorptance,
        }
        if layer.heat_capacity:
            self.writer.add(
                "Material",
                Thickness=layer.thickness,
                Conductivity=layer.conductivity,
                Density=layer.density,
                Specific_Heat=layer.specific_heat,
                **common,
            )
        else:
            self.writer.add("Material:NoMass", Thermal_Resistance=layer.resistance, **common)
        return name

    def _opening(self, host: str, opening: Opening) -> None:
        kind = opening.construction
        if opening.glazed:
            construction = self._glazing(kind, self.spec.glazing[kind])
        else:
            leaf = Layer("leaf", 0.0, self.spec.doors[kind].leaf_resistance)
            construction = self._construction(kind, (leaf,))
        self.writer.add_with_vertices(
            "FenestrationSurface:Detailed",
            opening.vertices,
            Name=opening_name(self.writer, opening),
            Surface_Type="Window" if opening.glazed else "Door",
            Construction_Name=construction,
            Building_Surface_Name=host,
        )

    def _glazing(self, kind: str, glazing: Glazing) -> str:
        writer = self.writer
        if writer.knows(key := ("glazing", kind)):
            return writer.name(key, "")
        layers = []
        if not glazing.panes:
            layers.append(writer.name((key, 0), f"{kind} window"))
            writer.add(
                "WindowMaterial:SimpleGlazingSystem",
                Name=layers[-1],
                UFactor=glazing.u_value,
                Solar_Heat_Gain_Coefficient=glazing.g_value,
            )
        for number, pane in enumerate(glazing.panes):
            if number:
                gap, name = (
                    glazing.gaps[number - 1],
                    writer.name((key, -number), f"{kind} gap {number}"),
                )
                writer.add(
                    "WindowMaterial:Gas",
                    Name=name,
                    Gas_Type=gap.gas.title(),
                    Thickness=gap.thickness,
                )
                layers.append(name)
            layers.append(writer.name((key, number), f"{kind} pane {number + 1}"))
            self._pane(layers[-1], pane)
        writer.add_with_list("Construction", "Outside_Layer", layers, Name=writer.name(key, kind))
        return writer.name(key, "")

    def _pane(self, name: str, pane: Pane) -> None:
        self.writer.add(
            "WindowMaterial:Glazing",
            Name=name,
            Optical_Data_Type="SpectralAverage",
            Thickness=pane.thickness,
            Solar_Transmittance_at_Normal_Incidence=pane.solar_transmittance,
            Front_Side_Solar_Reflectance_at_Normal_Incidence=pane.solar_reflectance,
            Back_Side_Solar_Reflectance_at_Normal_Incidence=pane.solar_reflectance,
            Visible_Transmittance_at_Normal_Incidence=pane.solar_transmittance,
            Front_Side_Visible_Reflectance_at_Normal_Incidence=pane.solar_reflectance,
            Back_Side_Visible_Reflectance_at_Normal_Incidence=pane.solar_reflectance,
            Infrared_Transmittance_at_Normal_Incidence=0,
            Front_Side_Infrared_Hemispherical_Emissivity=pane.outer_emissivity,
            Back_Side_Infrared_Hemispherical_Emissivity=pane.inner_emissivity,
            Conductivity=pane.conductivity,
        )
