"""The command's options under their Python names, and values as the text that they take."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from . import _native


class Setting(NamedTuple):
    """One option. A switch has no placeholder."""

    placeholder: str | None
    # The words that it takes beside a path.
    keywords: list[str]
    reads_metadata: bool


SETTINGS = {row[0].replace("-", "_"): Setting(*row[1:]) for row in _native.settings()}
POOLS = SETTINGS["pool"].keywords

_SEPARATORS = {"LIST": ",", "NAMES": ",", "X,Y": ",", "I/N": "/"}


def as_text(name: str, value: object) -> str:
    """The value as the command line would give it, for the compiled part to check."""
    placeholder = SETTINGS[name].placeholder
    if placeholder == "FILE" and isinstance(value, str | os.PathLike):
        return path_text(value)
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    if placeholder not in _SEPARATORS:
        wanted = "the name of a column" if placeholder == "COLUMN" else "one value"
        raise TypeError(f"`{name}` takes {wanted}, not a {type(value).__name__}")
    if placeholder == "LIST" and isinstance(value, range) and value and value.step == 1:
        return f"{value[0]}..{value[-1]}"
    return _SEPARATORS[placeholder].join(map(str, value))


def path_text(path: "str | os.PathLike[str]") -> str:
    return os.path.expanduser(os.fsdecode(path))
