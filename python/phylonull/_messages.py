"""Errors and warnings, in Python's terms."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from . import _native
from ._settings import SETTINGS


class InputError(ValueError):
    """A wrong call or unusable input. The message gives the file, place, cause and remedy."""

    __module__ = "phylonull"


class PhylonullWarning(UserWarning):
    """Something to know before trusting a result, such as taxa that the tree lacks."""

    __module__ = "phylonull"


Parts: TypeAlias = list[list[str]]


def spell(parts: Parts) -> str:
    """A message of the compiled part, with ``pool="table"`` for the command's ``--pool table``."""
    return "".join(_spell_part(*part) for part in parts)


def _spell_part(tag: str, text: str, *values: str) -> str:
    name = text.replace("-", "_")
    match tag:
        case "text":
            return text
        case "analysis":
            return name
        case "words":
            return name + "=" + " or ".join(f'"{value}"' for value in values)
        case "number":
            return f"{name}={values[0]}"
        case "at_least":
            return f"leave out `{name}`, or give at least {values[0]}"
        case _:
            return f"{name}=True" if SETTINGS[name].placeholder is None else f"`{name}`"


@contextmanager
def input_errors() -> Iterator[None]:
    """Raises what the compiled part refuses as an `InputError`."""
    try:
        yield
    except _native.Refusal as refusal:
        raise InputError(spell(refusal.args[0])) from None


def warn(message: str) -> None:
    """Warns, naming the line that called into this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("phylonull."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, PhylonullWarning, stacklevel=level)
