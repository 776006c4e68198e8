"""Figures, reports and the progress bar, which show themselves in a notebook."""

import html
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from . import _native
from ._messages import InputError, input_errors
from ._settings import path_text
from ._types import FilePath, OnProgress

_SECONDS_BEFORE_BAR = 1.0


class Figure:
    """A drawing of a result, as an analysis gives it to ``plot=function``."""

    def __init__(self, drawn: _native.Figure) -> None:
        self._drawn = drawn

    def svg(self) -> str:
        """The figure as an SVG document."""
        return self._drawn.svg()

    def png(self) -> bytes:
        """The figure as a PNG file, at 300 dots per inch."""
        with input_errors():
            return self._drawn.png()

    def save(self, path: FilePath) -> None:
        """Writes the figure to a file whose name ends in .svg or .png."""
        extension = os.path.splitext(path)[1].lower()
        if extension not in (".svg", ".png"):
            raise InputError(f"a figure's name ends in .svg or .png, unlike {os.fspath(path)!r}")
        save(path, self.png() if extension == ".png" else self.svg().encode())

    def _repr_svg_(self) -> str:
        return self.svg()


class Report:
    """One self-contained page of figures and results, as `report` returns it."""

    def __init__(self, page: str) -> None:
        self._page = page

    def html(self) -> str:
        """The page as an HTML document."""
        return self._page

    def save(self, path: FilePath) -> None:
        """Writes the page to a file."""
        save(path, self._page.encode())

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and scripts apart from the notebook's.
        return (
            '<iframe title="phylonull report" sandbox="allow-scripts allow-downloads" '
            f'style="width:100%;height:80vh;border:0" srcdoc="{html.escape(self._page)}"></iframe>'
        )


def save(path: FilePath, content: bytes) -> None:
    """Writes a file that appears whole or not at all."""
    with input_errors():
        _native.save(path_text(path), content)


def _shell() -> Any:
    """The running IPython shell, if there is one."""
    ipython = sys.modules.get("IPython")
    return ipython and ipython.get_ipython()


def notebook_display() -> Callable[[Figure], object]:
    """The function that shows a figure under the running cell."""
    if not hasattr(_shell(), "kernel"):
        raise InputError(
            "plot=True shows the figure in a notebook, and this is none; "
            "give the name of an .svg or .png file, or a function to take the figure"
        )
    from IPython.display import display

    return lambda figure: display(figure)


@contextmanager
def progress_bar(title: str, quiet: bool, own: OnProgress | None) -> Iterator[OnProgress]:
    """Gives a function to take the share that is done: the user's own, or that of a bar."""
    is_watched = hasattr(_shell(), "kernel") or (sys.stderr is not None and sys.stderr.isatty())
    if own is not None or quiet or not is_watched:
        yield own or (lambda _: None)
        return
    start, bar = time.monotonic(), None

    def show(fraction: float) -> None:
        nonlocal bar
        if bar is None:
            if time.monotonic() - start < _SECONDS_BEFORE_BAR:
                return
            from tqdm import tqdm

            layout = "{l_bar}{bar}| {remaining} left"
            bar = tqdm(desc=title, total=1.0, initial=fraction, leave=False, bar_format=layout)
        if fraction < bar.n:
            bar.reset()
        bar.update(fraction - bar.n)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
