"""Where junctions lie and what meets there, in words."""

import itertools
from collections.abc import Iterable, Sequence

from envsim.envelope.model import Envelope
from envsim.envelope.takeoff.faces import COMPASS
from envsim.envelope.takeoff.junctions import Junction, Line
from envsim.errors import listed

# For a list of names, in letters.
_ROOM = 42


def place_of(junctions: Iterable[Junction], envelope: Envelope) -> str:
    """Such as "wall meets roof, at south, east, storey 2"."""
    junctions = list(junctions)
    what = few_of(map(_what_meets, junctions))
    return f"{what}, {where(junctions, envelope)}"


def where(junctions: Sequence[Junction], envelope: Envelope) -> str:
    surfaces = few_of(map(_surfaces, junctions)) + _facing(junctions, envelope)
    storeys = envelope.values.storeys
    numbers = sorted({storeys.of_junction(junction) for junction in junctions})
    if len(storeys.levels) == 1:
        return f"at {surfaces}"
    if len(numbers) == 1:
        return f"at {surfaces}, storey {numbers[0]}"
    is_run = len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1
    text = f"{numbers[0]} to {numbers[-1]}" if is_run else " and ".join(map(str, numbers))
    return f"at {surfaces}, storeys {text}"


def few_of(texts: Iterable[str]) -> str:
    """As many different ones as fit a table's cell, and the number of the rest."""
    names = list(dict.fromkeys(texts))
    fitting = sum(length <= _ROOM for length in itertools.accumulate(map(len, names)))
    return listed(names, quoted=False, most=max(fitting, 1))


def _what_meets(junction: Junction) -> str:
    faces = sorted(junction.faces, key=lambda face: (face.element != "wall", face.construction))
    first, *others = dict.fromkeys(face.construction for face in (*faces, *junction.interior))
    if isinstance(junction, Line):
        if opening := junction.its_opening:
            return f"{opening.construction} in {first}"
        if junction.is_at_party and not others:
            return f"{first} meets the party {junction.party_element} {junction.interior[0].name}"
    return f"{first} meets {' and '.join(others)}" if others else first


def _surfaces(junction: Junction) -> str:
    """The walls that meet in it, which tell the side of the building; or else its other faces."""
    walls = [face for face in junction.faces if face.element == "wall"]
    return "/".join(sorted({face.name for face in walls or junction.faces}))


def _facing(junctions: Sequence[Junction], envelope: Envelope) -> str:
    """The directions of the walls, unless their names tell them. A model's are often only codes."""
    walls = {face.name: face for one in junctions for face in one.faces if face.element == "wall"}
    directions = {
        (name, direction)
        for name, face in walls.items()
        for label in envelope.surface_of(face).labels
        if (direction := label.removesuffix(" buried")) in COMPASS
    }
    if all(direction in name.lower() for name, direction in directions):
        return ""
    found = sorted({direction for _, direction in directions}, key=COMPASS.index)
    return ", on all sides" if len(found) == len(COMPASS) else f", facing {'/'.join(found)}"
