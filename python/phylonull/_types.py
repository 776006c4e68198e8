"""What the arguments accept. The libraries named here are optional, and never imported."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, Union

import pandas

if TYPE_CHECKING:
    import anndata
    import biom
    import dendropy
    import polars
    import skbio

    from ._display import Figure
    from ._inputs.tables import Table
    from ._inputs.trees import Tree

FilePath: TypeAlias = str | PathLike[str]
Readable: TypeAlias = FilePath | IO[str] | IO[bytes]
AnyFrame: TypeAlias = Union[pandas.DataFrame, "polars.DataFrame", "polars.LazyFrame"]
OneTree: TypeAlias = Union[
    Readable, "Tree", "skbio.TreeNode", "dendropy.Tree", "skbio.DistanceMatrix", AnyFrame
]
TreeLike: TypeAlias = Union[OneTree, Sequence[OneTree], "dendropy.TreeList"]
TableLike: TypeAlias = Union[Readable, AnyFrame, "Table", "biom.Table", "anndata.AnnData"]
MetadataLike: TypeAlias = Union[Readable, AnyFrame, "pandas.Series[Any]"]

Pool: TypeAlias = Literal["tree", "table", "observed"] | FilePath | Iterable[str]
Plot: TypeAlias = bool | FilePath | Callable[["Figure"], object]
OnProgress: TypeAlias = Callable[[float], object]
Names: TypeAlias = str | Iterable[str]
Renaming: TypeAlias = Union[Readable, Mapping[str, Any], "pandas.Series[Any]", pandas.DataFrame]
Weights: TypeAlias = Union[
    Literal["occupancy", "abundance"], Readable, Mapping[str, float], "pandas.Series[Any]"
]
Numbers: TypeAlias = int | Iterable[int] | str
Quantiles: TypeAlias = float | Iterable[float]
Shard: TypeAlias = tuple[int, int] | str
