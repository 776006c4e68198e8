"""polars' frames, as those of pandas."""

from typing import Any

import pandas

from .plain import is_a


def as_pandas(given: Any) -> Any:
    """Anything but a polars frame is returned as it is. polars' own conversion needs pyarrow."""
    if is_a(given, "polars", "LazyFrame"):
        given = given.collect()
    if not is_a(given, "polars", "DataFrame"):
        return given
    columns = given.get_columns()
    frame = pandas.DataFrame({column.name: _cells(column) for column in columns})
    # polars has no index, so its names lead the other columns, as a file's do.
    has_names = len(columns) > 1 and not columns[0].dtype.is_numeric()
    return frame.set_index(columns[0].name) if has_names else frame


def _cells(column: Any) -> Any:
    if column.dtype.is_integer() and column.null_count():
        # NumPy would make these floats, and a group called 1 would become 1.0.
        return pandas.array(column.to_list(), dtype="Int64")
    if column.dtype.is_decimal():
        return column.cast(float).to_numpy()
    return column.to_numpy() if column.dtype.is_numeric() else column.to_list()
