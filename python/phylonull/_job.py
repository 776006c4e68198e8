"""An analysis with its input and options, and one run of it in this process."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy
import pandas

from . import _native
from ._display import Figure
from ._inputs.plain import File, Sheet, Sparse, names, wrong_type
from ._inputs.tables import as_list, as_metadata, as_table, own_metadata
from ._inputs.trees import Tree, as_tree, give_tree
from ._messages import InputError, Parts, input_errors, spell
from ._settings import POOLS, SETTINGS, as_text, path_text
from ._types import OnProgress


@dataclass
class Listener:
    """Takes what a run has to say beside its rows."""

    warn: Callable[[str], object]
    progress: OnProgress
    take_figure: Callable[[Figure], object] | None = None
    summary: list[str] = field(default_factory=list)
    report: str = ""
    # The kind of each warning so far.
    kinds: dict[str, str] = field(default_factory=dict)

    def on_summary(self, line: Parts) -> None:
        self.summary.append(spell(line))

    def on_warning(self, kind: str, parts: Parts) -> None:
        warning = spell(parts)
        self.kinds[warning] = kind
        self.warn(warning)

    def on_status(self, fraction: float | None) -> None:
        self.progress(fraction or 0.0)

    def on_figure(self, figure: _native.Figure) -> None:
        if self.take_figure is not None:
            self.take_figure(Figure(figure))

    def on_report(self, page: str) -> None:
        self.report = page


@dataclass(frozen=True)
class Job:
    """An analysis with its input, and its options as text. It can be pickled."""

    analysis: str
    options: dict[str, str]
    tree: Tree | File | None
    table: File | Sheet | Sparse | None
    metadata: File | Sheet | None
    pool: list[str] | None
    # The files of two columns, by their options.
    lists: dict[str, File]
    # Whether it gives plain rows, of which `run` later makes a matrix or a summary.
    is_part: bool = False

    @classmethod
    def of(cls, analysis: str, arguments: dict[str, Any]) -> "Job":
        """Takes the arguments of the analysis's function. None and False are not given."""
        given = {k: v for k, v in arguments.items() if v is not None and v is not False}
        tree = table = metadata = pool = None
        if "metadata" not in given and any(map(_names_a_column, given)):
            given |= own_metadata(given.get("table"))
        if "metadata" in given:
            metadata = as_metadata(given.pop("metadata"))
        if "pool" in given:
            pool = _pool(given.pop("pool"))
        lists: dict[str, File] = {
            name: as_list(name, given.pop(name))
            for name in ("bins", "rename", "taxon_weights")
            if name in given and not _is_keyword(name, given[name])
        }
        options = {name: as_text(name, given[name]) for name in SETTINGS if name in given}
        if isinstance(pool, str):
            options["pool"], pool = pool, None
        if "tree" in given:
            tree = as_tree(given["tree"], options.get("encoding"))
        if "table" in given:
            table, is_by_sample = as_table(given["table"])
            if is_by_sample and "orientation" in options:
                raise InputError(
                    "this table says which its samples are, so leave `orientation` out; "
                    "if it lies the wrong way, transpose it (an AnnData has `.T`)"
                )
            if is_by_sample:
                options["orientation"] = "samples-in-rows"
        return cls(analysis, options, tree, table, metadata, pool, lists)

    def with_options(self, **options: str) -> "Job":
        return replace(self, options=self.options | options)

    def portable(self, warn: Callable[[str], object]) -> "Job":
        """The same job with its files read into memory."""
        options, pool = dict(self.options), self.pool
        if options.get("pool", POOLS[0]) not in POOLS:
            with input_errors():
                file = File(options.pop("pool"))
                pool, warnings = _native.read_names(file, options.get("encoding"))
            for warning in warnings:
                warn(spell(warning))
        loaded: dict[str, Any] = {name: file.loaded() for name, file in self._files().items()}
        lists = {name: file.loaded() for name, file in self.lists.items()}
        return replace(self, options=options, pool=pool, lists=lists, **loaded)

    def run(self, listener: Listener, gathered: pandas.DataFrame | None = None) -> pandas.DataFrame:
        """Computes the rows, or only gives those that its parts have `gathered` their form."""
        with input_errors():
            request = self._request()
            if self.is_part:
                request.as_part()
            if gathered is not None:
                request.gathered_rows([(str(name), *_cells(own)) for name, own in gathered.items()])
            if listener.take_figure is not None:
                request.draw_figure()
            columns = request.run(listener)
        return pandas.DataFrame({name: _column(*rest) for name, *rest in columns}, copy=False)

    def _files(self) -> dict[str, File]:
        return {name: given for name, given in vars(self).items() if isinstance(given, File)}

    def _request(self) -> _native.Request:
        request = _native.Request(self.analysis)
        for name, text in self.options.items():
            request.set(name, text)
        if self.tree is not None:
            give_tree(request, self.tree)
        match self.table:
            case File():
                request.table_file(self.table)
            case Sheet():
                request.table_sheet(self.table)
            case Sparse(lines_are_columns=False):
                # A `Table`, which says what its samples and taxa are.
                request.table_of_samples(self.table)
            case Sparse():
                request.table_sparse(self.table)
        match self.metadata:
            case File():
                request.metadata_file(self.metadata)
            case Sheet():
                request.metadata_sheet(self.metadata)
        if self.pool is not None:
            request.pool_names(self.pool)
        for name, file in self.lists.items():
            getattr(request, name)(file)
        return request


def _names_a_column(name: str) -> bool:
    return name in SETTINGS and SETTINGS[name].reads_metadata


def _is_keyword(name: str, given: object) -> bool:
    return isinstance(given, str) and given in SETTINGS[name].keywords


def _pool(given: Any) -> str | list[str]:
    """A keyword or a path, or else the names."""
    if isinstance(given, str | os.PathLike):
        path = path_text(given)
        is_misread = path == "-" or (path in POOLS and not isinstance(given, str))
        return os.path.join(os.curdir, path) if is_misread else path
    if not isinstance(given, Iterable) or isinstance(given, pandas.DataFrame):
        raise wrong_type("pool", '"tree", "table", "observed", a path or names', given)
    # A set's order differs between processes, and a rerun must be seen to be the same.
    return sorted(names(given)) if isinstance(given, set | frozenset) else names(given)


def _column(dtype: Any, cells: Any, texts: Any) -> Any:
    """Its type never depends on its values. Among counts and numbers of texts, -1 is NA."""
    array = numpy.frombuffer(cells, dtype=dtype)
    if dtype == "float64":
        return array
    if dtype == "int64":
        return pandas.arrays.IntegerArray(array, array < 0)
    return pandas.Index(texts, dtype=str).array.take(array, allow_fill=True)


def _cells(column: "pandas.Series[Any]") -> tuple[str, bytes, list[str]]:
    """The reverse of `_column`."""
    if column.dtype.kind == "f":
        return "float64", column.to_numpy(dtype="float64").tobytes(), []
    if column.dtype.kind == "i":
        return "int64", column.to_numpy(dtype="int64", na_value=-1).tobytes(), []
    places, texts = column.factorize()
    return "int32", places.astype("int32").tobytes(), list(texts)
