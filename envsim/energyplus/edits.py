"""Changes to a building file's model, and whether the changed case may still join a pack.

A pack puts a tag before each name of a case. That is safe where an edit only changes fields, or
adds and removes objects that act on nothing but the zones that they name.
"""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from envsim.energyplus.edit_warnings import CHANGED_ENVELOPE, edit_warnings, envelope_facts
from envsim.energyplus.engine import Engine
from envsim.energyplus.eppy_models import as_eppy, eppy_text, is_eppy, objects_of
from envsim.energyplus.jobs import Job
from envsim.energyplus.outputs import OPERATIVE_TEMPERATURE
from envsim.energyplus.user_model import TextEdit, user_model_job
from envsim.energyplus.writer import CASE_TAG, object_text
from envsim.errors import warn
from envsim.idf.syntax.document import Document

_ACTS_ON_ITS_ZONES = re.compile(
    r"People|Lights|(Electric|Gas|Other|HotWater|Steam)Equipment|InternalMass|Construction"
    r"|Zone(Infiltration|Ventilation):.*|Material(:NoMass|:AirGap)?|ScheduleTypeLimits"
    r"|WindowMaterial:(SimpleGlazingSystem|Glazing|Gas)|Schedule:(Compact|Constant|Day.*|Week.*|Year)",
    re.IGNORECASE,
)


def edited_in_eppy(function: Callable[[Any], object], engine: Engine, text: str) -> str:
    """A model's text after a function has changed it in eppy, or has returned another model."""
    model = as_eppy(text, engine)
    before = [list(written.obj) for written in objects_of(model)]
    envelope = envelope_facts(objects_of(model))
    result = function(model)
    after = result if is_eppy(result) else model
    fields = [written.obj for written in objects_of(after)]
    if fields == before:
        return text
    for warning in edit_warnings(before, fields):
        warn(f"edit: {warning}")
    if envelope_facts(objects_of(after)) != envelope:
        warn(f"edit: {CHANGED_ENVELOPE}")
    return eppy_text(after)


def with_hourly_steps(job: Job) -> Job:
    """The same job with one step an hour."""
    document = Document(job.shared)
    removals = [entry.removed(document.text) for entry in document.entries("Timestep")]
    return replace(job, shared=document.edited(removals, "Timestep, 1;\n").text)


def edited_job(job: Job, edit: TextEdit, path: Path) -> Job:
    """A building file's job with its model edited. `path` is that file's."""
    if (text := edit(job.text)) == job.text:
        return job
    document = Document(text)
    if packable := _with_tags(job, document):
        return packable
    # It may now have any system, so it is read as a model of the user's.
    alone = user_model_job(document, path, hourly=job.hourly)
    zones = {zone.name.upper() for zone in document.entries("Zone")}
    limits = {
        name: limit
        for tagged, limit in job.overheating_limits.items()
        if (name := tagged.removeprefix(CASE_TAG)).upper() in zones
    }
    asked = f"Output:Variable, *, {OPERATIVE_TEMPERATURE}, Hourly;\n" if limits else ""
    return replace(
        alone, shared=alone.shared + asked, overheating_limits=limits, junctions=job.junctions
    )


class _Record(NamedTuple):
    kind: str
    fields: list[str]

    @property
    def key(self) -> tuple[str, str]:
        return self.kind.upper(), "".join(self.fields[:1]).removeprefix(CASE_TAG).upper()


def _records(text: str) -> Iterator[_Record]:
    for chunk in re.sub(r"!.*", "", text).split(";")[:-1]:
        # Python takes the tag for white space.
        kind, *fields = (cell.strip(" \t\r\n") for cell in chunk.split(","))
        while fields and not fields[-1]:
            fields.pop()
        yield _Record(kind, fields)


def _with_tags(job: Job, document: Document) -> Job | None:
    """The edited model as a job that can be packed, if that is safe."""
    originals: dict[tuple[str, str], deque[tuple[_Record, bool]]] = defaultdict(deque)
    for text, is_shared in ((job.shared, True), (job.per_case, False)):
        for record in _records(text):
            originals[record.key].append((record, is_shared))
    matched: list[tuple[_Record, _Record | None, bool]] = []
    for record in _records(document.text):
        alike = originals[record.key]
        original, is_shared = alike.popleft() if alike else (None, False)
        matched.append((record, original, is_shared))
    added = [record for record, original, _ in matched if original is None]
    removed = [pair for pairs in originals.values() for pair in pairs]
    if any(is_shared for _, is_shared in removed) or not all(
        _ACTS_ON_ITS_ZONES.fullmatch(record.kind) for record in (*added, *(r for r, _ in removed))
    ):
        return None
    own_names = {name.upper() for name in re.findall(f"{CASE_TAG}([^,;]*)", job.per_case)}
    own_names |= {record.key[1] for record in added}
    blocks: dict[bool, list[str]] = {True: [], False: []}
    for record, original, is_shared in matched:
        fields = list(_tagged(record.fields, original.fields if original else [], own_names))
        if is_shared and any(CASE_TAG in field for field in fields):
            return None
        kind = original.kind if original else document.spelt(record.kind)
        labels = [name.replace("_", " ").title() for name in document.positions(kind)]
        blocks[is_shared].append(object_text(kind, fields, labels))
    # Cases share a pack only if this text is the very same.
    is_same = all(
        record.fields == original.fields
        for record, original, is_shared in matched
        if original and is_shared
    )
    shared = job.shared if is_same else "".join(blocks[True])
    return replace(job, shared=shared, per_case="".join(blocks[False]))


def _tagged(fields: list[str], originals: list[str], own_names: set[str]) -> Iterator[str]:
    """Each field as it was if it is unchanged, and otherwise with a tag if it names the case's.

    A number or a choice that is spelt like such a name makes its pack fail, and then runs alone.
    """
    for index, field in enumerate(fields):
        original = "".join(originals[index : index + 1])
        if field == original.removeprefix(CASE_TAG):
            yield original
        else:
            yield CASE_TAG + field if field.upper() in own_names else field
