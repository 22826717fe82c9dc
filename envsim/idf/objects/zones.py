"""An IDF's zones: their copies, their sizes, and which have heating or cooling of their own.

A zone's key is its name in capitals.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from envsim.envelope.takeoff.faces import Face, volume_under
from envsim.idf.objects.names import by_name
from envsim.idf.syntax.document import Document

# Equipment that heats or cools a zone without a thermostat in it, by how its type begins.
_NEEDS_NO_THERMOSTAT = (
    "ZONEHVAC:LOWTEMPERATURERADIANT",
    "ZONEHVAC:HIGHTEMPERATURERADIANT",
    "ZONEHVAC:VENTILATEDSLAB",
    "ZONEHVAC:COOLINGPANEL",
    "ZONEHVAC:OUTDOORAIRUNIT",
    "ZONEHVAC:FORCEDAIR:USERDEFINED",
    # These bring the air of a system that another zone controls.
    "ZONEHVAC:AIRDISTRIBUTIONUNIT",
    "AIRTERMINAL:",
)
# Groups of surfaces that one such system heats, which may lie in several zones.
_HEATED_SURFACES = (
    "ZoneHVAC:LowTemperatureRadiant:SurfaceGroup",
    "ZoneHVAC:VentilatedSlab:SlabGroup",
)
# What a building file's model calls its building, and one side of a floor within a zone.
BUILDING_NAME = "envsim"
_FLOOR_AS_MASS = re.compile(r"intermediate floor( \(\d+\))?$")


def is_ours(document: Document) -> bool:
    """Whether envsim wrote the model from a building file."""
    return any(entry.name == BUILDING_NAME for entry in document.entries("Building"))


class Zones:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.entries = by_name(document.entries("Zone"))
        self.spaces = by_name(document.entries("Space"))
        self._lists = {
            entry.name.upper(): entry.values[1:]
            for entry in document.entries("ZoneList", "SpaceList")
        }
        self.multipliers = {key: zone.number("multiplier", 1) for key, zone in self.entries.items()}
        for group in document.entries("ZoneGroup"):
            for key in self.members(group.text("zone_list_name")):
                self.multipliers[key] *= group.number("zone_list_multiplier", 1)

    def names(self, keys: Collection[str]) -> list[str]:
        """The names of these zones, as the model spells and orders them."""
        return [zone.name for key, zone in self.entries.items() if key in keys]

    def members(self, name: str) -> list[str]:
        """The keys of the zones that a name stands for: a zone's, a space's, or a list's."""
        keys = (member.upper() for member in self._lists.get(name.upper(), [name]))
        return list(dict.fromkeys(filter(None, map(self._zone_of, keys))))

    def _zone_of(self, key: str) -> str | None:
        if key not in self.entries and key in self.spaces:
            key = self.spaces[key].text("zone_name").upper()
        return key if key in self.entries else None

    @cached_property
    def plenums(self) -> set[str]:
        """The zones that any object uses as a plenum."""
        return {key for name in _plenum_names(self._document) for key in self.members(name)}

    def conditioned(self, faces: Iterable[Face]) -> set[str]:
        """The zones with a thermostat, or with equipment that runs without one."""
        document = self._document
        controls = document.entries(
            *document.kinds("ZoneControl:Thermostat"), "ZoneBaseboard:OutdoorTemperatureControlled"
        )
        named = [entry.values[1] for entry in controls if len(entry.values) > 1]
        named += [entry.name for entry in document.entries(*document.kinds("HVACTemplate:Zone:"))]
        running = {
            equipment.name.upper()
            for equipment in document.entries("ZoneHVAC:EquipmentList")
            if any(cell.upper().startswith(_NEEDS_NO_THERMOSTAT) for cell in equipment.values[1:])
        }
        named += [
            connections.text("zone_name")
            for connections in document.entries("ZoneHVAC:EquipmentConnections")
            if connections.text("zone_conditioning_equipment_list_name").upper() in running
        ]
        groups = document.entries(*_HEATED_SURFACES)
        heated_surfaces = {cell.upper() for group in groups for cell in group.values[1:]}
        named += [face.zone for face in faces if face.name.upper() in heated_surfaces]
        return {key for name in named for key in self.members(name)}

    def floor_area(self, keys: set[str], faces: Iterable[Face]) -> float | None:
        """The floor area of those of these zones that the model counts, as stated or drawn [m²]."""
        drawn: dict[str, float] = defaultdict(float)
        for face in (face for face in faces if face.element == "floor"):
            drawn[face.zone] += face.gross_area
        for mass in self._document.entries("InternalMass") if is_ours(self._document) else ():
            if _FLOOR_AS_MASS.search(mass.name):
                drawn[mass.values[2].upper()] += mass.number("surface_area", 0)
        of_spaces: dict[str, list[float]] = defaultdict(list)
        for space in self.spaces.values():
            of_spaces[space.text("zone_name").upper()].append(space.number("floor_area", 0))
        total = 0.0
        for key in sorted(keys):
            if (zone := self.entries[key]).text("part_of_total_floor_area").lower() != "no":
                in_spaces = sum(of_spaces[key]) if all(of_spaces[key]) else 0.0
                stated = max(zone.number("floor_area", 0), 0) or in_spaces
                total += (stated or drawn[key]) * self.multipliers[key]
        return total or None

    def volumes(self, faces: Iterable[Face]) -> dict[str, float]:
        """The volume of one copy of each zone, as stated or from its roofs and floors [m³]."""
        drawn: dict[str, float] = defaultdict(float)
        for face in (face for face in faces if face.element != "wall" and face.gross_area):
            drawn[face.zone] += (1 if face.element == "roof" else -1) * volume_under(face.vertices)
        return {
            key: max(zone.number("volume", 0), 0) or drawn[key]
            for key, zone in self.entries.items()
        }


def _plenum_names(document: Document) -> Iterator[str]:
    for kind in document.known_kinds():
        fields = [name for name in document.positions(kind) if "plenum" in f"{kind}{name}".lower()]
        lists = {name: document.field_schema(kind, name).get("object_list", []) for name in fields}
        for field in (name for name in fields if "ZoneNames" in lists[name]):
            yield from (entry.text(field) for entry in document.entries(kind))
