"""Tables of abundances, metadata, and lists about taxa."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy
import pandas
from numpy.typing import ArrayLike, NDArray

from .._messages import InputError, warn
from .plain import Cells, File, Sheet, Sparse, as_file, is_a, names, wrong_type
from .polars import as_pandas

if TYPE_CHECKING:
    from scipy.sparse import sparray, spmatrix

_NUMERIC_KINDS = "biuf"
# Beyond this a float would change a whole number, which is then a name rather than a count.
_LARGEST_EXACT = 2**53


class Table:
    """An array of abundances with its names. It keeps a copy of the cells that are not zero.

    Parameters
    ----------
    abundances
        A NumPy array or a SciPy sparse array or matrix, with a row for each sample.
    samples
        The names of the rows.
    taxa
        The names of the columns.

    Examples
    --------
    >>> Table([[3, 0, 1], [0, 2, 2]], samples=["north", "south"], taxa=["a", "b", "c"])
    <phylonull.Table: 2 samples, 3 taxa>
    """

    def __init__(
        self,
        abundances: "ArrayLike | sparray | spmatrix",
        *,
        samples: Iterable[object],
        taxa: Iterable[object],
    ) -> None:
        if isinstance(abundances, pandas.DataFrame):
            raise TypeError("a DataFrame has its own names; give it to the analysis as it is")
        is_sparse = hasattr(abundances, "tocsr")
        array: Any = abundances if is_sparse else numpy.asanyarray(abundances)
        rows, columns = names(samples), names(taxa)
        if array.shape != (len(rows), len(columns)):
            is_turned = array.shape == (len(columns), len(rows))
            raise InputError(
                f"the array's shape is {array.shape}, but there are {len(rows)} samples and "
                f"{len(columns)} taxa; " + ("give its .T" if is_turned else "name each once")
            )
        if array.dtype.kind not in _NUMERIC_KINDS:
            raise InputError(f"abundances must be real numbers, not {array.dtype}")
        if is_sparse:
            array = array.tocsr()
            cells = Cells.of(array.indptr, array.indices, array.data)
        elif numpy.ma.is_masked(array):
            raise InputError("the array has masked cells; say what they are, as with .filled(0)")
        else:
            cells = _compressed(numpy.asarray(array))
        self._sparse = Sparse(rows, columns, cells, lines_are_columns=False)

    def __repr__(self) -> str:
        samples, taxa = map(len, self._sparse[:2])
        return f"<phylonull.Table: {samples:,} samples, {taxa:,} taxa>"


def as_table(given: Any) -> tuple[File | Sheet | Sparse, bool]:
    """The table, and whether its rows are known to be the samples."""
    given = as_pandas(given)
    if is_a(given, "biom", "Table"):
        given = Table(given.matrix_data.T, samples=given.ids(), taxa=given.ids("observation"))
    if is_a(given, "anndata", "AnnData"):
        given = _of_anndata(given)
    if isinstance(given, Table):
        return _without_gaps(given._sparse), True
    if isinstance(given, pandas.DataFrame):
        if any(isinstance(dtype, pandas.SparseDtype) for dtype in set(given.dtypes)):
            return _without_gaps(_sparse(given)), False
        return _sheet(given, _NUMERIC_KINDS), False
    if file := as_file(given, "the table"):
        return file, False
    wanted = (
        "a path, a DataFrame, an AnnData, a biom.Table or phylonull.Table(array, samples=…, taxa=…)"
    )
    raise wrong_type("table", wanted, given)


def own_metadata(table: Any) -> dict[str, pandas.DataFrame]:
    """The argument `metadata`, if the table brings it."""
    return {"metadata": table.obs} if is_a(table, "anndata", "AnnData") else {}


def _of_anndata(study: Any) -> Table:
    if (cells := study.X) is None:
        raise InputError("the AnnData has no X; set it to the layer that holds the abundances")
    if hasattr(cells, "to_memory"):
        cells = cells.to_memory()
    return Table(cells, samples=study.obs_names, taxa=study.var_names)


def _without_gaps(table: Sparse) -> Sparse:
    """NA is 0, with a warning, as it is in a file."""
    values = numpy.frombuffer(table.cells.values, "<f8")
    gaps = numpy.flatnonzero(numpy.isnan(values))
    if not len(gaps):
        return table
    line = numpy.searchsorted(numpy.frombuffer(table.cells.starts, "<u8"), gaps[0], "right") - 1
    place = numpy.frombuffer(table.cells.places, "<u4")[gaps[0]]
    cells = "1 cell" if len(gaps) == 1 else f"{len(gaps):,} cells"
    first = f"{table.line_names[line]!r} and {table.place_names[place]!r}"
    warn(f"the table: NA counts as 0 in {cells}, such as that of {first}")
    filled = numpy.where(numpy.isnan(values), 0.0, values).astype("<f8").tobytes()
    return table._replace(cells=table.cells._replace(values=filled))


def as_metadata(given: Any) -> File | Sheet:
    given = as_pandas(given)
    if isinstance(given, pandas.Series | pandas.DataFrame):
        # All but floats are read as text, so that a group is called True and not 1.
        return _sheet(pandas.DataFrame(given), "f")
    if file := as_file(given, "the metadata"):
        return file
    raise wrong_type("metadata", "a path or a DataFrame", given)


def as_list(option: str, given: Any) -> File:
    """Names, each with a new name, a weight or a bin."""
    if isinstance(given, pandas.DataFrame):
        return File(f"`{option}`", given.to_csv(sep="\t", index=False).encode())
    if isinstance(given, Mapping | pandas.Series):
        rows = list(given.items())
        if option == "bins":
            rows = [row for row in rows if not pandas.isna(row[1])]
        else:
            # An exponent keeps 1.234 from looking like a thousand.
            rows = [(k, f"{v:.17e}" if isinstance(v, float) else v) for k, v in rows]
        pairs = pandas.DataFrame(map(names, rows), columns=["name", option])
        return File(f"`{option}`", pairs.to_csv(sep="\t", index=False).encode())
    if file := as_file(given, f"`{option}`"):
        return file
    raise wrong_type(option, "a path, a dict or a Series", given)


def _compressed(array: NDArray[Any]) -> Cells:
    lines, places = numpy.nonzero(array)
    starts = numpy.searchsorted(lines, numpy.arange(len(array) + 1))
    return Cells.of(starts, places, array[lines, places])


def _flat_names(labels: "pandas.Index[Any]", margin: str) -> list[str]:
    if labels.nlevels > 1:
        raise InputError(f"the DataFrame's {margin} have several levels of names; keep one")
    if labels.hasnans:
        raise InputError(f"one of the DataFrame's {margin} has no name; name it, or remove it")
    return names(labels)


def _texts(cells: "pandas.Series[Any] | pandas.Index[Any]") -> list[str | None]:
    texts = names(cells.astype(object).tolist())
    return [None if gap else text for text, gap in zip(texts, cells.isna().tolist(), strict=True)]


def _sheet(frame: pandas.DataFrame, numeric_kinds: str) -> Sheet:
    """The frame as it would be written to a file, with its index first."""
    headers, index = _flat_names(frame.columns, "columns"), frame.index
    row_names, levels = None, range(index.nlevels)
    if index.nlevels == 1 and (index.name is None or str(index.name) in headers):
        row_names, levels = [name or "" for name in _texts(index)], range(0)
    corner = ["" if index.names[level] is None else str(index.names[level]) for level in levels]
    texts = {level: _texts(index.get_level_values(level)) for level in levels}

    if any(dtype == numpy.dtype(object) for dtype in set(frame.dtypes)):
        frame = frame.infer_objects()
    kinds = [dtype.kind for dtype in frame.dtypes]
    numeric = [place for place, kind in enumerate(kinds) if kind in numeric_kinds]
    block = frame if len(numeric) == len(kinds) else frame.iloc[:, numeric]
    numbers = block.to_numpy(dtype=float, na_value=math.nan).T
    is_large = numbers.max(axis=1, initial=0) >= _LARGEST_EXACT
    is_name = is_large & numpy.array([kinds[place] != "f" for place in numeric], dtype=bool)
    if is_name.any():
        numeric, numbers = numpy.array(numeric)[~is_name].tolist(), numbers[~is_name]
    for place in sorted(set(range(len(kinds))).difference(numeric)):
        texts[len(corner) + place] = _texts(frame.iloc[:, place])
    return Sheet(len(frame), row_names, corner + headers, texts, _compressed(numbers))


def _sparse(frame: pandas.DataFrame) -> Sparse:
    rows, columns = _flat_names(frame.index, "rows"), _flat_names(frame.columns, "columns")
    places, values = [], []
    for name, column in frame.items():
        if column.dtype.kind not in _NUMERIC_KINDS:
            raise InputError(
                f"the sparse DataFrame's column {str(name)!r} holds no numbers; "
                "make it the index, or drop it"
            )
        array: Any = column.array
        # pandas leaves NaN for the zeros of a SciPy matrix of floats.
        fill = getattr(array, "fill_value", math.inf)
        if pandas.isna(fill) or fill == 0:
            places.append(array.sp_index.indices)
            values.append(array.sp_values)
        else:
            cells = column.to_numpy(dtype=float, na_value=math.nan)
            places.append(numpy.flatnonzero(cells))
            values.append(cells[places[-1]])
    starts = numpy.cumsum([0, *map(len, places)])
    cells_of_columns = Cells.of(starts, numpy.concatenate(places), numpy.concatenate(values))
    return Sparse(columns, rows, cells_of_columns, lines_are_columns=True)
