"""Trees, and distance matrices in their place."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import pandas

from .. import _native
from .._messages import InputError, input_errors
from .._types import TreeLike
from .plain import File, Matrix, Nodes, as_file, is_a, names, packed, wrong_type
from .polars import as_pandas


class _Text(NamedTuple):
    file: File
    encoding: str | None


_Origin: TypeAlias = _Text | Nodes | Matrix


class Tree:
    """A tree that is parsed once, to be used in any number of analyses. It can be pickled.

    It is a copy: later changes to the file or object do not reach it. Each analysis applies its
    own `missing_lengths` and `negative_lengths`.

    Parameters
    ----------
    source
        A path or open file (Newick, Nexus, .qza or a distance matrix), Newick or Nexus text, a
        scikit-bio TreeNode or DistanceMatrix, a DendroPy Tree or TreeList, a square DataFrame of
        distances, or a list of trees.
    encoding
        The encoding of a file, such as "windows-1252". By default it is detected.

    Examples
    --------
    >>> Tree("((a:1,b:2):1,c:4);").tip_names
    ['a', 'b', 'c']
    """

    def __init__(self, source: TreeLike, *, encoding: str | None = None) -> None:
        self.__setstate__(list(_origins(source, encoding)))

    @property
    def tip_names(self) -> list[str]:
        """The names of the tips in order; of several trees, those of the first."""
        return self._parsed[0].tip_names()

    @property
    def tree_count(self) -> int:
        """The number of trees that it holds."""
        return sum(map(len, self._parsed))

    def __repr__(self) -> str:
        several = f" in the first of {self.tree_count:,} trees" if self.tree_count > 1 else ""
        return f"<phylonull.Tree: {len(self.tip_names):,} tips{several}>"

    def __getstate__(self) -> list[_Origin]:
        return self._origins

    def __setstate__(self, origins: list[_Origin]) -> None:
        if not origins:
            raise InputError("the list of trees is empty")
        self._origins = origins
        self._parsed = [_parse(origin) for origin in origins]


def as_tree(given: Any, encoding: str | None) -> Tree | File:
    """A file stays a file, so that its trees are read one at a time."""
    if isinstance(given, Tree):
        return given
    return (not _is_text(given) and as_file(given, "the tree")) or Tree(given, encoding=encoding)


def give_tree(request: _native.Request, tree: Tree | File) -> None:
    if isinstance(tree, Tree):
        request.trees(tree._parsed)
    else:
        request.tree_file(tree)


def _is_text(given: object) -> bool:
    if not isinstance(given, str) or os.path.exists(given):
        return False
    text = given.strip()
    return text.startswith(("(", "[", "#")) or text.endswith(";") or "\n" in text


def _origins(source: Any, encoding: str | None) -> Iterator[_Origin]:
    if isinstance(source, Tree):
        yield from source._origins
    elif is_a(source, "skbio", "TreeNode"):
        yield _nodes(source, lambda node: (node.name, node.length, node.children))
    elif is_a(source, "dendropy", "Tree"):
        yield _nodes(source.seed_node, _dendropy_node)
    elif is_a(source, "skbio", "DistanceMatrix"):
        yield Matrix(names(source.ids), packed(source.redundant_form()))
    elif isinstance(source, pandas.DataFrame):
        yield _square(source)
    elif isinstance(frame := as_pandas(source), pandas.DataFrame):
        if len(texts := frame.select_dtypes(exclude="number").columns) == 1:
            frame = frame.set_index(texts[0])
        is_bare = isinstance(frame.index, pandas.RangeIndex) and len(frame) == len(frame.columns)
        yield _square(frame.set_axis(frame.columns) if is_bare else frame)
    elif isinstance(source, list | tuple) or is_a(source, "dendropy", "TreeList"):
        for tree in source:
            yield from _origins(tree, encoding)
    elif _is_text(source):
        yield _Text(File("the tree", source.encode()), None)
    elif file := as_file(source, "the tree"):
        yield _Text(file.loaded(), encoding)
    else:
        wanted = "a path, Newick text, a Tree, a scikit-bio or DendroPy tree, or distances"
        raise wrong_type("tree", wanted, source)


def _nodes(root: Any, describe: Callable[[Any], tuple[Any, Any, Iterable[Any]]]) -> Nodes:
    """Walks a tree of any depth. `describe` gives a node's label, length and children."""
    labels, parents, lengths, nodes = [], [], [], [root]
    for number, node in enumerate(nodes):
        label, length, children = describe(node)
        labels.append("" if label is None else str(label))
        lengths.append(math.nan if length is None else length)
        for child in children:
            nodes.append(child)
            parents.append(number)
    return Nodes(labels, packed(parents, "<u4"), packed(lengths[1:]))


def _dendropy_node(node: Any) -> tuple[Any, Any, Iterable[Any]]:
    label = node.label if node.taxon is None else node.taxon.label
    return label, node.edge.length, node.child_nodes()


def _square(frame: pandas.DataFrame) -> _Origin:
    taxa = names(frame.index)
    if taxa == names(frame.columns) and all(dtype.kind in "iuf" for dtype in frame.dtypes):
        return Matrix(taxa, packed(frame.to_numpy(dtype=float, na_value=math.nan)))
    # The reader of files puts the columns in order, or says what is wrong.
    return _Text(File("the matrix", frame.to_csv(sep="\t").encode()), None)


def _parse(origin: _Origin) -> _native.Trees:
    with input_errors():
        if isinstance(origin, Nodes):
            return _native.Trees.from_nodes(origin)
        if isinstance(origin, Matrix):
            return _native.Trees.from_matrix(origin)
        return _native.Trees.read(*origin)
