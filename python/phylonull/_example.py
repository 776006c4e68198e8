"""The study that the docs use."""

from io import StringIO

import pandas

from . import _native
from ._inputs.trees import Tree


def example() -> tuple[Tree, pandas.DataFrame, pandas.DataFrame]:
    """A small simulated study: its tree, its table of samples by taxa, and its metadata."""
    newick, *sheets = _native.EXAMPLE
    table, metadata = (pandas.read_table(StringIO(text), index_col=0) for text in sheets)
    return Tree(newick), table, metadata
