"""Drafting an input file from a file that the user already has."""

from pathlib import Path

from envsim.errors import InputError
from envsim.files.storage import write_output


def draft(source: str | Path, out: str | Path | None = None) -> Path:
    """Write a commented detail file for a DXF drawing, to be completed by hand.

    Parameters
    ----------
    source
        The drawing. Reading it needs the extra `cad`.
    out
        The file to write, which must not exist yet. By default it lies beside `source`.

    Returns
    -------
    The file that was written.
    """
    from envsim.details.cad.draft import draft_detail

    source = Path(source)
    path = Path(out) if out else source.with_suffix(".toml")
    if path.exists():
        raise InputError(f"{path}: exists, and may hold your work. Name another, or delete it.")
    write_output(path, draft_detail(source, path.parent).encode())
    return path
