"""Copying the shipped studies."""

from pathlib import Path

from envsim.errors import InputError
from envsim.files.storage import write_output
from envsim.shipped import shipped_folder


def copy_examples(folder: str | Path) -> list[Path]:
    """Copy the shipped buildings, studies, details and checks, as `envsim init` does.

    The examples in these docstrings expect them in a folder `studies`.

    Parameters
    ----------
    folder
        Where to put them. No file is overwritten.

    Returns
    -------
    The copies.

    Examples
    --------
    >>> "house.toml" in [path.name for path in envsim.copy_examples("studies")]
    True
    """
    shipped = shipped_folder("studies")
    sources = sorted(path for kind in ("toml", "csv", "idf") for path in shipped.rglob(f"*.{kind}"))
    copies = {Path(folder) / path.relative_to(shipped): path.read_bytes() for path in sources}
    for target, content in copies.items():
        if target.exists() and not (target.is_file() and target.read_bytes() == content):
            raise InputError(f"{target}: is there already, and differs. Name another folder.")
    for target, content in copies.items():
        write_output(target, content)
    return list(copies)
