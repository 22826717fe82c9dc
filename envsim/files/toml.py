"""The one reader for every TOML file."""

import re
import tomllib
from pathlib import Path
from typing import Any

from envsim.errors import InputError
from envsim.files.text import MEGABYTE, read_text

SIZE_LIMIT = 5 * MEGABYTE
NESTING_LIMIT = 32
FORMAT_VERSION = 1

_STRING_OR_COMMENT = re.compile(r"\"(?:[^\"\\\n]|\\.)*\"|'[^'\n]*'|#.*")
# A path in double quotes: TOML would read the \t of "sites\tampa.epw" as a tab.
_WINDOWS_PATH = re.compile(r'"([^"\'\n]*\\[^"\'\n]*\.(?:epw|zip|toml|csv|idf|dxf))"', re.IGNORECASE)
_UNICODE_ESCAPE = re.compile(r"\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}")
_LONG_KEY = re.compile(rf"(?<![\w.-])(?:[\w-]++[ \t]*+\.[ \t]*+){{{NESTING_LIMIT}}}")


def read_toml(path: Path) -> dict[str, Any]:
    """The tables of a TOML file, less its `format` version, which is checked here."""
    text = _STRING_OR_COMMENT.sub(_keep_backslashes, read_text(path, SIZE_LIMIT))
    if _too_deep(_STRING_OR_COMMENT.sub("s", text)):
        raise InputError(f"{path}: nested deeper than the limit of {NESTING_LIMIT}. Flatten it.")
    try:
        data = tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"{path}: not valid TOML: {error}.{_hint(text, str(error))}") from None
    version = data.pop("format", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path}: format: this envsim reads format {FORMAT_VERSION}, not {version!r}. "
            "Upgrade envsim."
        )
    return data


def _keep_backslashes(token: re.Match[str]) -> str:
    path = _WINDOWS_PATH.fullmatch(token[0])
    if not path or "\\\\" in path[1] or "\\" not in _UNICODE_ESCAPE.sub("", path[1]):
        return token[0]
    return f"'{path[1]}'"


def _too_deep(bare: str) -> bool:
    depth = 0
    for bracket in re.findall(r"[\[\]{}]", bare):
        depth += 1 if bracket in "[{" else -1
        if depth > NESTING_LIMIT:
            return True
    return bool(_LONG_KEY.search(bare))


def _hint(text: str, message: str) -> str:
    number = re.search(r"line (\d+)", message)
    if not number:
        return ""
    line = text.split("\n")[int(number[1]) - 1].strip()
    if re.search(r"=\s*-?\d+,\d", line):
        fix = 'Write a decimal point, or quote the number: "0,035".'
    elif re.search(r"=\s*-?[\d.]+ *[a-zA-Z%°]", line):
        fix = 'Quote a number that has a unit: "150 mm".'
    elif re.search("[“”‘’]", line):
        fix = "Use straight quotes."
    elif "\\" in line:
        fix = "Write paths with forward slashes."
    else:
        fix = "Text, and keys in letters other than A to Z, need quotes."
    return f" The line is: {line[:120]}\n{fix}"
