"""The exceptions and the warning that envsim raises."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

_WARNINGS_KEPT = 200


class EnvsimError(Exception):
    """Base of every error that envsim raises on purpose."""


class InputError(EnvsimError, ValueError):
    """Input that cannot be used. The message names the file, the field and the fix."""


class EnvsimWarning(UserWarning):
    """Something the user should know before trusting a figure."""


def warn(message: str) -> None:
    warnings.warn(message, EnvsimWarning, stacklevel=3)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Our warnings inside the block, each given once at its end and then found in the list."""
    texts: dict[str, None] = {}
    found: list[str] = []
    show = warnings.showwarning

    def collect(message: Warning | str, category: type[Warning], *place: Any) -> None:
        if not issubclass(category, EnvsimWarning):
            show(message, category, *place)
        elif len(texts) < _WARNINGS_KEPT:
            texts[str(message)] = None

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", EnvsimWarning)
            warnings.showwarning = collect  # type: ignore[assignment]
            yield found
    finally:
        found += texts
        for text in texts:
            warn(text)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place`, a file or a field, in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{place}: "):
            raise
        raise InputError(f"{place}: {error}") from None


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one and the choices."""
    choices = list(known)
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(str(name).lower(), by_lower, n=1)
    hint = f" Did you mean '{by_lower[nearest[0]]}'?" if nearest else ""
    listed = ", ".join(choices[:40]) + (", …" if len(choices) > 40 else "")
    return InputError(f"unknown {what} '{name}'.{hint} Known: {listed or 'none'}.")
