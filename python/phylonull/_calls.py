"""The way from a function's arguments to its result."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import pandas

from . import _native
from ._cluster.shards import run_in_shards
from ._display import Report, notebook_display, progress_bar
from ._job import Job, Listener
from ._messages import input_errors, warn
from ._settings import SETTINGS, as_text

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

# Text that passes for each option whose value may be an object.
_STAND_INS = dict.fromkeys(["bins", "metadata", "rename"], "-") | {
    "pool": "tree",
    "taxon_weights": "occupancy",
}


def command(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Lets a function say why another's option does not apply."""
    own = inspect.signature(function).parameters

    @functools.wraps(function)
    def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        for name in [name for name in kwargs if name in SETTINGS and name not in own]:
            if (value := kwargs.pop(name)) is not None:
                text = _STAND_INS[name] if name in _STAND_INS else as_text(name, value)
                with input_errors():
                    _native.Request(function.__name__).set(name, text)
        return function(*args, **kwargs)

    return checked


def analyse(analysis: str, arguments: dict[str, Any]) -> pandas.DataFrame:
    """Runs an analysis on the arguments of its function."""
    frame, listener = _run(analysis, arguments)
    if arguments.get("matrix"):
        frame = frame.set_index(frame.columns[0])
    frame.attrs["summary"] = listener.summary
    return frame


def page(analysis: str, arguments: dict[str, Any]) -> Report:
    """The same for one that gives a page."""
    return Report(_run(analysis, arguments)[1].report)


def _run(analysis: str, arguments: dict[str, Any]) -> tuple[pandas.DataFrame, Listener]:
    arguments = dict(arguments)
    quiet, progress = arguments.pop("quiet"), arguments.pop("progress")
    spread = [arguments.pop(name, None) for name in ("client", "shards", "folder")]
    take_figure = None
    if arguments.get("plot") is True:
        arguments["plot"] = notebook_display()
    if callable(arguments.get("plot")):
        take_figure = arguments.pop("plot")
    job = Job.of(analysis, arguments)
    with progress_bar(analysis, quiet, progress) as show:
        listener = Listener(warn, show, take_figure)
        if any(given is not None for given in spread):
            return run_in_shards(job, listener, *spread), listener
        return job.run(listener), listener
