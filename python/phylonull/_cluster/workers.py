"""Shards on the workers of a Dask cluster."""

import asyncio
import uuid
from collections.abc import Iterator
from contextlib import suppress

from distributed import (
    Client,
    Scheduler,
    SchedulerPlugin,
    Worker,
    WorkerPlugin,
    as_completed,
    get_worker,
)

from .._native import VERSION
from .shards import Piece, Work

# A worker that closes withdraws its plugins, which fails the shards that it was doing.
_RETRIES = 3


class _Delivery(WorkerPlugin):  # type: ignore[misc]
    """Brings the input to each worker once.

    The scheduler keeps a plugin for workers that join later, whereas scattered data is lost for
    good with the last worker that holds it.
    """

    def __init__(self, work: Work) -> None:
        self.work, self.version, self.is_withdrawn = work, VERSION, False

    def teardown(self, worker: Worker) -> None:
        self.is_withdrawn = True

    def stop_if_withdrawn(self, _: float) -> None:
        """Dask cannot cancel a task that has begun, so the task looks for itself."""
        if self.is_withdrawn:
            raise RuntimeError("the run was stopped")


class _Watch(SchedulerPlugin):  # type: ignore[misc]
    """Withdraws the delivery if its client goes without doing so, as a killed one does."""

    def __init__(self, name: str, client: str) -> None:
        self.name, self.client = name, client

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self.client:
            # The event loop would not keep the task alive.
            self.task = asyncio.create_task(self._withdraw(scheduler))

    async def _withdraw(self, scheduler: Scheduler) -> None:
        with suppress(Exception):
            await scheduler.unregister_worker_plugin(None, self.name)
        scheduler.remove_plugin(self.name)


def _do_shard(name: str, shard: int) -> Piece:
    delivery = get_worker().plugins[name]
    if delivery.version != VERSION:
        raise RuntimeError(f"a worker has phylonull {VERSION}, and the client {delivery.version}")
    piece: Piece = delivery.work.do(shard, delivery.stop_if_withdrawn)
    return piece


def spread(work: Work, shards: list[int], client: Client) -> Iterator[Piece]:
    """Gives the shards' results as they come, and leaves nothing on the cluster."""
    if "threads" not in work.job.options:
        # Dask already runs a task for each thread of a worker.
        work = work._replace(job=work.job.with_options(threads="1"))
    name, waiting = f"phylonull-{uuid.uuid4().hex}", set()
    try:
        client.register_plugin(_Watch(name, client.id), name=name)
        client.register_plugin(_Delivery(work), name=name)
        keys = [f"{name}-{shard}" for shard in shards]
        waiting = set(
            client.map(_do_shard, [name] * len(shards), shards, key=keys, retries=_RETRIES)
        )
        for future in as_completed(waiting):
            yield future.result()
            waiting.remove(future)
            future.release()
    finally:
        # A cluster that has gone, or a worker that just died, must not hide the outcome.
        with suppress(Exception):
            client.cancel(list(waiting))
        with suppress(Exception):
            client.unregister_worker_plugin(name)
        with suppress(Exception):
            client.unregister_scheduler_plugin(name)
