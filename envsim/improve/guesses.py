"""The other ordinary ways to build what envsim assumed. Every one of them is assumed too."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from envsim.envelope.folding.apply import Bridged
from envsim.envelope.input_file import InputFile
from envsim.files.dotted import flatten
from envsim.improve.targets import JunctionTarget, junction_targets

Ways = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Guess:
    """One assumption, with the dotted paths of each other way to build."""

    target: str
    assumed: str
    ways: Ways
    # The constructions that it is said of, where its options reach others too.
    only_of: frozenset[str] = frozenset()


def _sizes(option: str, words: str, *millimetres: int) -> Ways:
    return {words.format(f"{size} mm"): {option: f"{size} mm"} for size in millimetres}


def _each(option: str, words: str, *choices: object) -> Ways:
    return {words.format(choice): {option: choice} for choice in choices}


def _board(option: str, words: str, *millimetres: int) -> Ways:
    return {f"no {words}": {option: False}, **_sizes(f"{option}.thickness", "{}", *millimetres)}


# By a pattern in what a drawing says that it assumed, the options of the other ways.
OTHER_WAYS: dict[str, Ways] = {
    "the frame (stands|reaches)": {
        "at the structure's outer face": {"frame_position": 0.0},
        "in the middle of the structure": {"frame_position": 0.5},
        "at the structure's inner face": {"frame_position": 1.0},
        "in line with the insulation": {"frame_position": "insulation"},
    },
    "the insulation laps": {"no lap": {"lap": 0}, **_sizes("lap", "a lap of {}", 50)},
    "no foam joint": _sizes("joint", "a joint of {}", 15),
    "a king stud": {"one stud": {"studs": 1}, "three studs": {"studs": 3}},
    "closes the cavity": _each("closer", "a closer of {}", "timber", "masonry"),
    "a header": {"no header": {"lintel": "none"}, "a steel lintel": {"lintel": "steel"}},
    "lintel": _each("lintel", "{} lintel", "insulated", "concrete", "steel"),
    "no shelf angle": {
        "a continuous angle": {"shelf_angle": True},
        "an angle on brackets": {"shelf_angle.bracket_spacing": "1200 mm"},
    },
    "shelf angle has.* sheet": _sizes("shelf_angle.sheet", "a sheet of {}", 6, 13),
    "fills the joists' ends": _board("rim_insulation", "insulation"),
    "the slab's edge has": {
        **_board("edge_insulation", "insulation"),
        "an exposed edge": {"exposed_edge": True},
    },
    "it is .* deep": _sizes("depth", "{} deep", 1000, 2500),
    "it is .* high": _sizes("height", "{} high", 150, 1000),
    "wrapped": _board("inner_insulation", "wrap", 80, 140),
    "rises through the ceiling": {"it ends under the ceiling": {"through": "roof"}},
    "party wall goes down": {"it stands on the floor": {"through": "floor"}},
    "partition stands on the framed": {"it goes down to a footing": {"through": "partition"}},
    "the roof slopes": _each("pitch", "{}°", 20, 45),
    "over the ceiling's edge": _sizes("heel", "a heel of {}", 25, 250),
    "the ground lies": _sizes("ground_level", "{} below", 50, 400),
    "it stands on a": _each("foundation", "a {} foundation", "strip", "raft"),
    "its edge (has|is bare)": _board("edge_insulation", "insulation", 120),
    "insulation ends at the ground": _sizes("edge_insulation.depth", "{} below the ground", 600),
    "edges the floor": _board("perimeter_strip", "strip", 50),
    "what was added .* (stops|ends)": {"carried on": {"carry_on": True}},
    # ISO 13370's clay and rock.
    "the soil has": _each("soil_conductivity", "λ = {} W/(m·K)", 1.5, 3.5),
}
_FRAME_KINDS = ("wood-frame", "steel-frame")


def guesses(file: InputFile, bridged: Bridged) -> list[Guess]:
    """Each assumption of the junctions. One with no entry in `OTHER_WAYS` has no ways."""
    at_junctions: dict[tuple[str, str], Guess] = {}
    for target in junction_targets(bridged):
        hosts = {name for names in target.assumed.values() for name in names}
        for text in (*target.assumed, *_of_soil(target, bridged)):
            ways, own = _ways(target, text), target.assumed.get(text, hosts)
            # Assumptions that one option settles are one guess.
            key = target.label, repr((ways or text, sorted(own)))
            said = f"{at_junctions[key].assumed}, and {text}" if key in at_junctions else text
            at_junctions[key] = Guess(
                target.label, said, ways, frozenset(own if own < hosts else ())
            )
    return [*at_junctions.values(), *_of_folded_frames(file, bridged)]


def _ways(target: JunctionTarget, assumed: str) -> Ways:
    def path(option: str) -> str:
        return target.path(option, "head" if option == "lintel" else "")

    ways = next((ways for text, ways in OTHER_WAYS.items() if re.search(text, assumed)), {})
    return {
        words: flatten({path(option): value for option, value in options.items()})
        for words, options in ways.items()
    }


def _of_soil(target: JunctionTarget, bridged: Bridged) -> list[str]:
    """The soil is the building's assumption, so no drawing tells of it."""
    said = (text for text in bridged.assumptions if text.startswith(f"At {target.name}"))
    return list(dict.fromkeys(re.findall(r"the soil has λ = \S+ W/\(m·K\)", " ".join(said))))


def _of_folded_frames(file: InputFile, bridged: Bridged) -> Iterator[Guess]:
    kinds = {
        surface.face.construction: surface.folded_frame.kind
        for surface in bridged.envelope.surfaces
        if surface.folded_frame and surface.encloses_heated_space
    }
    for name, kind in kinds.items():
        if file.value_at(path := f"constructions.{name}.built_as")[0] is None:
            others = {other: {path: other} for other in _FRAME_KINDS if other != kind}
            yield Guess(name, f"it is built as {kind}", others)
