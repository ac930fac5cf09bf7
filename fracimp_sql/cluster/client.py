"""Connect to a Dask cluster, or start one on loopback."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Protocol

from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.database import progress
from fracimp_sql.errors import FracimpError, InputError, argument, missing_extra

try:
    import distributed
except ImportError as error:
    raise missing_extra("Running on a cluster", "cluster") from error


class Spread(Protocol):
    """Call `task(partition, *arguments)` on the workers, and give the results in the partitions' order."""

    def __call__(self, task: Callable[..., Any], partitions: Sequence[Any], *arguments: Any) -> list[Any]: ...


def share_of_machine(resources: Resources, workers: int) -> Resources:
    """Local workers divide the cores, and 60% of the memory, unless the user has set either."""
    from dask.system import CPU_COUNT

    memory = f"{int(0.6 * distributed.system.MEMORY_LIMIT / workers) >> 20}MiB"
    return Resources(resources.threads or max(1, CPU_COUNT // workers), resources.memory_limit or memory)


def _local_cluster(workers: int, scratch: Path) -> Any:
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,  # DuckDB keeps its own limit, and spills
        local_directory=str(scratch / "dask"),
        silence_logs=logging.CRITICAL,
    )


@contextmanager
def spreading(workers: int | None, scheduler: str | None, scratch: Path) -> Iterator[Spread]:
    with ExitStack() as stack:
        address = stack.enter_context(_local_cluster(workers, scratch)) if workers else scheduler
        try:
            client = stack.enter_context(distributed.Client(address, timeout=15, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler at {scheduler}: {error}") from error

        def spread(task: Callable[..., Any], partitions: Sequence[Any], *arguments: Any) -> list[Any]:
            futures = [client.submit(task, partition, *arguments, pure=False) for partition in partitions]
            try:
                for done, future in enumerate(distributed.as_completed(futures, loop=client.loop), 1):
                    future.result()
                    progress.info(f"{task.__name__}: {done} of {len(futures)} partitions")
                return list(client.gather(futures))
            except distributed.KilledWorker as error:
                raise FracimpError(
                    f"workers died repeatedly on one partition. Lower {argument('memory_limit')}."
                ) from error

        yield spread
