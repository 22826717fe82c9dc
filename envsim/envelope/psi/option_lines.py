"""The lines of TOML that would change some junctions."""

from collections.abc import Iterator, Sequence

from envsim.details.draw.options import JunctionOptions
from envsim.envelope.psi.choose_details import DetailSolver
from envsim.envelope.psi.losses import Loss, Source
from envsim.envelope.takeoff.junctions import Junction, Line
from envsim.envelope.takeoff.storeys import Storeys
from envsim.files.toml_text import toml_string

_BOARD = '{ material = "xps", thickness = "50 mm" }'
# An ordinary value for each option that is worth offering.
_EXAMPLES = {
    "frame_position": '"insulation"',
    "lap": '"30 mm"',
    "reveal_insulation": '{ material = "aerogel", thickness = "20 mm" }',
    "edge_insulation": _BOARD,
    "inner_insulation": _BOARD,
    "heel": '"250 mm"',
    "thermal_break": '{ material = "cellular-glass", thickness = "100 mm" }',
    "foundation": '"raft"',
    "decoupled": "true",
    "strip": '{ material = "aerogel", thickness = "15 mm", width = "600 mm" }',
}
_MOST_SURFACES = 12


def option_lines(alike: Sequence[Loss], losses: Sequence[Loss], solver: DetailSolver) -> str:
    """Options and a value for these junctions: for their kind, or by place if it has others."""
    junction, name = alike[0].junction, _name(alike[0].junction)
    table = "psi" if isinstance(junction, Line) else "chi"
    value = f'{name} = "{alike[0].value or 0.0:z.3f} {"W/(m·K)" if table == "psi" else "W/K"}"'
    is_drawn = alike[0].source is Source.COMPUTED
    value += "  # in place of the drawing" if is_drawn else '  # or "computed"'
    value += "; heads and sills take it too, unless they have their own" * (name == "jamb")
    kind = solver.kinds_of_options.get((name, junction.faces[0].name)) if table == "psi" else None
    options = _examples(kind, junction) if kind and is_drawn else []
    own = set(map(id, alike))
    others = [one.junction for one in losses if _name(one.junction) == name and id(one) not in own]
    places = list(dict.fromkeys(_names_at(loss.junction)[0] for loss in alike))
    if (others or solver.envelope.values.overrides_at(junction)) and (
        len(places) <= _MOST_SURFACES
    ):
        lines = ["[[overrides]]", *_choosing(places, alike, others, solver.envelope.values.storeys)]
        lines += (f"# details.{name}.{option}" for option in options)
        return "\n".join([*lines, f"# {table}.{value}"])
    lines = [f"[details.{name}]", *(f"# {option}" for option in options), ""] if options else []
    return "\n".join([*lines, f"[{table}]{_also_taking(others)}", f"# {value}"])


def _choosing(
    places: list[str], alike: Sequence[Loss], others: list[Junction], storeys: Storeys
) -> Iterator[str]:
    """The keys of an override that takes these junctions, and as few of the others as it can."""
    own_storeys = sorted({storeys.of_junction(loss.junction) for loss in alike})
    taken = [other for other in others if set(places).intersection(_names_at(other))]
    still_taken = [other for other in taken if storeys.of_junction(other) in own_storeys]
    yield f"on = [{', '.join(map(toml_string, places))}]{_also_taking(still_taken)}"
    if len(still_taken) < len(taken):
        yield f"storey = {own_storeys}"


def _also_taking(others: Sequence[Junction]) -> str:
    return f"  # this takes {len(others)} more of the kind, from other rows" if others else ""


def _name(junction: Junction) -> str:
    return junction.label if isinstance(junction, Line) else junction.kind.value


def _names_at(junction: Junction) -> list[str]:
    """The names by which an override takes a junction, the narrowest first."""
    opening = junction.its_opening if isinstance(junction, Line) else None
    surfaces = [face.name for face in (*junction.faces, *junction.interior)]
    return [opening.name, *surfaces] if opening else surfaces


def _examples(kind: type[JunctionOptions], junction: Junction) -> list[str]:
    is_partition = bool(junction.interior) and junction.interior[0].element == "wall"
    return [
        f"{key} = {value}"
        for key, value in _EXAMPLES.items()
        if key in kind.model_fields and (key != "decoupled" or is_partition)
    ]
