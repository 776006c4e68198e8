"""A folder of Parquet parts, each of which says what it was made from."""

import hashlib
import json
import os
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import pandas
import pyarrow
import pyarrow.parquet

from .._display import save
from .._inputs.plain import File
from .._inputs.trees import Tree
from .._job import Job
from .._messages import InputError
from .._native import VERSION
from .._settings import path_text
from .._types import FilePath

_KEY = b"phylonull"


class Label(NamedTuple):
    """What a part's footer says of it."""

    fingerprint: str
    shard: int
    shards: int
    warnings: list[str]
    # The first release wrote none.
    version: str = "0.1.0"
    # The kind of each warning, which the first release did not write either.
    kinds: dict[str, str] | None = None


def encode(rows: pandas.DataFrame, label: Label) -> bytes:
    """One part, as the content of its file."""
    table = pyarrow.Table.from_pandas(rows, preserve_index=False)
    # Before pandas 3, a column of text that is all NA has no type.
    fields = [f.with_type(pyarrow.string()) if f.type == "null" else f for f in table.schema]
    metadata = {**table.schema.metadata, _KEY: json.dumps(label._asdict())}
    sink = pyarrow.BufferOutputStream()
    pyarrow.parquet.write_table(table.cast(pyarrow.schema(fields, metadata)), sink)
    return bytes(sink.getvalue())


class Parts:
    """The parts of one job. It refuses a folder that holds any other's, and removes nothing."""

    def __init__(self, folder: FilePath, job: Job, shards: int | None) -> None:
        self.folder, self.shards = Path(path_text(folder)), shards
        self._fingerprint_by = cache(partial(_fingerprint, job))
        self.fingerprint = self._fingerprint_by(VERSION)
        self._labels: list[Label] = []
        if self.folder.exists() and not self.folder.is_dir():
            raise InputError(f"{self.folder}: it is not a folder; give another `folder`")
        for path in sorted(self.folder.glob("[!._]*.parquet")):
            label = _label(path)
            self.shards = self.shards or label.shards
            self._check(path, label)
            self._labels.append(label)
        self._versions = sorted({label.version for label in self._labels})
        self._check_versions()

    def is_complete(self) -> bool:
        return len(self._labels) == self.shards

    def version_warning(self) -> str | None:
        """What to say of a complete folder that another version made."""
        if self._versions in ([], [VERSION]):
            return None
        return (
            f"{self.folder}: these parts were made by phylonull {self._versions[0]}, and are "
            f"returned as they are; results of {VERSION} may differ, so give another `folder` "
            "to compute them anew"
        )

    def warnings(self) -> dict[int, dict[str, str]]:
        """The warnings of each shard that was there at the start, with their kinds."""
        return {
            label.shard: label.kinds or {warning: warning for warning in label.warnings}
            for label in self._labels
        }

    def prepare(self) -> None:
        """Makes the folder, so that a wrong path fails before the long wait."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{self.folder}: cannot be made: {error.strerror}") from None
        if not os.access(self.folder, os.W_OK):
            raise InputError(f"{self.folder}: cannot be written; give another `folder`")

    def add(self, shard: int, shards: int, content: bytes) -> None:
        save(self._path(shard, shards), content)

    def listing(self, shards: int) -> pandas.DataFrame:
        numbers = range(1, shards + 1)
        paths = [str(self._path(shard, shards)) for shard in numbers]
        rows = [pyarrow.parquet.read_metadata(path).num_rows for path in paths]
        return pandas.DataFrame({"shard": numbers, "path": paths, "rows": rows})

    def _path(self, shard: int, shards: int) -> Path:
        return self.folder / f"part-{shard:0{len(str(shards))}}-of-{shards}.parquet"

    def _check(self, path: Path, label: Label) -> None:
        if label.fingerprint != self._fingerprint_by(label.version):
            raise InputError(
                f"{path}: it was made from other input or options; "
                "give another `folder`, or remove the old parts"
            )
        if label.shards != self.shards:
            raise InputError(
                f"{path}: it is one of {label.shards} shards, not of {self.shards}; "
                f"give shards={label.shards} or another `folder`"
            )
        if path != (own := self._path(label.shard, label.shards)):
            raise InputError(f"{path}: it is a copy of {own.name}; remove it, or rename it so")

    def _check_versions(self) -> None:
        """Versions can differ in their results, so one folder never holds the rows of two."""
        if len(self._versions) > 1:
            raise InputError(
                f"{self.folder}: it mixes parts of phylonull {' and '.join(self._versions)}, "
                "whose results may differ; give another `folder`, or remove the old parts"
            )
        if self._versions not in ([], [VERSION]) and not self.is_complete():
            raise InputError(
                f"{self.folder}: phylonull {self._versions[0]} made {len(self._labels)} of its "
                f"{self.shards} parts, and results of {VERSION} may differ; finish it with that "
                "version, or give another `folder`"
            )


def _label(path: Path) -> Label:
    try:
        return Label(**json.loads(pyarrow.parquet.read_schema(path).metadata[_KEY]))
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            f"{path}: it is damaged, or no part that phylonull wrote; "
            "remove it, or give another `folder`"
        ) from None


def _fingerprint(job: Job, version: str) -> str:
    """A digest of all that decides the result, which the names of files and `threads` do not."""
    digest = hashlib.sha256()

    def feed(value: object) -> None:
        if isinstance(value, File):
            feed(value.content)
        elif isinstance(value, Tree):
            feed(value.__getstate__())
        elif isinstance(value, dict):
            feed(sorted(value.items()))
        elif isinstance(value, list | tuple):
            digest.update(b"%d items" % len(value))
            for item in value:
                feed(item)
        else:
            content = value if isinstance(value, bytes) else ascii(value).encode()
            digest.update(b"%d bytes" % len(content))
            digest.update(content)

    options = {name: text for name, text in job.options.items() if name != "threads"}
    feed([version, job.analysis, options, job.tree, job.table, job.metadata, job.pool])
    # Only if given, so that the first release's digests still hold.
    if job.lists:
        feed(job.lists)
    return digest.hexdigest()
