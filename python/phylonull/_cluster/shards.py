"""Cuts a job into shards, and puts their results together."""

import operator
from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, NamedTuple

import pandas

from .._inputs.plain import is_a, wrong_type
from .._job import Job, Listener
from .._messages import InputError
from .._native import VERSION
from .._types import FilePath, OnProgress

if TYPE_CHECKING:
    from distributed import Client

# The first of so many shards holds no pair.
_EMPTY_SHARD = f"1/{2**53}"
_SHARDS_PER_THREAD = 4
_FEWEST_SHARDS = 8
_MOST_SHARDS = 1_000_000
# A cluster that is still waiting for its workers is taken to get this many threads.
_AWAITED_THREADS = 64
# The forms of a result that need every pair at once.
_WHOLE_FORMS = ("matrix", "summary")


class Piece(NamedTuple):
    """One shard's result. Its rows are a Parquet file if it is to become a part."""

    shard: int
    rows: pandas.DataFrame | bytes
    # The kind of each warning.
    warnings: dict[str, str]


class Work(NamedTuple):
    """What is the same for all shards. With a fingerprint, they become parts."""

    job: Job
    shards: int
    fingerprint: str | None

    def do(self, shard: int, progress: OnProgress) -> Piece:
        listener = Listener(lambda _: None, progress)
        job = self.job.with_options(shard=f"{shard}/{self.shards}")
        rows, warnings = job.run(listener), listener.kinds
        if self.fingerprint is None:
            return Piece(shard, rows, warnings)
        from .parts import Label, encode

        label = Label(self.fingerprint, shard, self.shards, list(warnings), VERSION, warnings)
        return Piece(shard, encode(rows, label), warnings)


def run_in_shards(
    job: Job,
    listener: Listener,
    client: "Client | None",
    shards: int | None,
    folder: FilePath | None,
) -> pandas.DataFrame:
    """Returns the rows, or the list of parts if there is a folder."""
    _check(job, listener, client, shards, folder)
    whole, parts = job.portable(listener.warn), None
    job = replace(whole, is_part=any(form in whole.options for form in _WHOLE_FORMS))
    if folder is not None:
        from .parts import Parts

        parts = Parts(folder, job, shards)
        shards = parts.shards
    told = _rehearse(job, listener)
    if parts and not parts.is_complete():
        parts.prepare()
    if parts and (warning := parts.version_warning()):
        listener.warn(warning)
    threads = 1 if client is None else sum(client.nthreads().values()) or _AWAITED_THREADS
    shards = shards or max(_SHARDS_PER_THREAD * threads, _FEWEST_SHARDS)
    work = Work(job, int(shards), parts.fingerprint if parts else None)

    frames, warnings = {}, parts.warnings() if parts else {}
    missing = [shard for shard in range(1, shards + 1) if shard not in warnings]

    def progress(of_next: float) -> None:
        listener.progress((len(warnings) + of_next) / work.shards)

    with closing(_pieces(work, missing, client, progress)) as pieces:
        for shard, rows, own_warnings in pieces:
            if isinstance(rows, pandas.DataFrame):
                frames[shard] = rows
            elif parts:
                parts.add(shard, shards, rows)
            warnings[shard] = own_warnings
            progress(0.0)
    for warning in _merged(warnings, told):
        listener.warn(warning)
    if parts:
        return parts.listing(shards)
    rows = _joined([frames.pop(shard) for shard in missing])
    return whole.run(Listener(lambda _: None, lambda _: None), rows) if job.is_part else rows


def _check(
    job: Job, listener: Listener, client: object, shards: int | None, folder: FilePath | None
) -> None:
    if client is None and folder is None:
        raise InputError("`shards` applies only with `client` or `folder`; `shard` does one shard")
    if client is not None and not is_a(client, "distributed", "Client"):
        raise wrong_type("client", "a dask.distributed.Client", client)
    if shards is not None and not 1 <= operator.index(shards) <= _MOST_SHARDS:
        raise InputError(f"`shards` takes a number from 1 to {_MOST_SHARDS:,}, not {shards}")
    if folder is not None and find_spec("pyarrow") is None:
        raise ImportError('Parquet parts need pyarrow: install "phylonull[dask]"')
    given = [*job.options, *(["plot"] if listener.take_figure else [])]
    refusals = {
        "shard": "does one shard alone",
        "output": "writes one run's rows",
        "plot": "needs one whole run",
    }
    if folder is not None:
        refusals |= dict.fromkeys(_WHOLE_FORMS, "needs every pair at once")
    for name, why in refusals.items():
        if name in given:
            other = "client" if folder is None else "folder"
            raise InputError(f"`{name}` {why}, and `{other}` runs many shards; leave one out")


def _rehearse(job: Job, listener: Listener) -> list[str]:
    """Runs the job on no pairs, so that its errors and warnings come before the long wait."""
    told: list[str] = []

    def warn(warning: str) -> None:
        told.append(warning)
        listener.warn(warning)

    job.with_options(shard=_EMPTY_SHARD).run(
        Listener(warn, lambda _: None, summary=listener.summary)
    )
    return told


def _pieces(
    work: Work, shards: list[int], client: "Client | None", progress: OnProgress
) -> Generator[Piece, None, None]:
    if client is None:
        yield from (work.do(shard, progress) for shard in shards)
    elif shards:
        from .workers import spread

        yield from spread(work, shards, client)


def _merged(warnings: dict[int, dict[str, str]], told: list[str]) -> list[str]:
    """The new warnings of all shards, once for each kind. Their counts are of one shard."""
    kinds: dict[str, list[tuple[int, str]]] = {}
    for shard in sorted(warnings):
        for warning, kind in warnings[shard].items():
            if warning not in told:
                kinds.setdefault(kind, []).append((shard, warning))
    merged = []
    for (shard, warning), *others in kinds.values():
        more = f", and likewise {len(others)} more" if others else ""
        merged.append(f"shard {shard} of {len(warnings)}{more}: {warning}")
    return merged


def _joined(frames: list[pandas.DataFrame]) -> pandas.DataFrame:
    rows = pandas.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
    # Each shard holds its pairs for every tree, but a whole run goes tree by tree.
    return rows.sort_values("tree", kind="stable", ignore_index=True) if "tree" in rows else rows
