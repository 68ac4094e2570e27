"""Opens an executor with the hands that the user asks for."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext

from threadpoolctl import threadpool_limits

from transopt.errors import InputError
from transopt.search.executors.calls import Call, is_inside_a_call
from transopt.search.executors.executor import Executor

_MOST_JOBS = 256
_MOST_MEMORY = 850e6  # bytes in a run and the jobs that nobody asked for; it leaves room for growth between looks


def require_valid(jobs: int | None) -> None:
    if jobs is not None and (not isinstance(jobs, int) or not 1 <= jobs <= _MOST_JOBS):
        raise InputError(f"jobs: must be a whole number from 1 to {_MOST_JOBS}")


@contextmanager
def opened(
    jobs: int | None,
    cluster: str | None,
    *,
    useful_jobs: int,
    first: Call | None = None,
    tell: Callable[[str], None] = lambda _: None,
) -> Iterator[Executor]:
    """An executor of `jobs` local processes, this one among them, and the workers of the cluster at that address.

    Without `jobs` and `cluster` it takes the machine's cores, but at most `useful_jobs`, and keeps within 1 GB. Where
    `useful_jobs` is 1, or inside another executor's call, no process is started. Each hand does `first` before it takes
    an item. `tell` hears of hands that are lost. Raises InputError.
    """
    require_valid(jobs)
    executor = Executor(tell)
    with threadpool_limits(1), ExitStack() as ending:
        if cluster is not None:
            from transopt.search.executors.cluster import cluster_workers

            ending.enter_context(cluster_workers(executor, cluster, first))
            jobs = jobs or 1
        if jobs != 1 and not is_inside_a_call.get():
            from transopt.search.executors.jobs import cores, local_jobs, stop_the_job_ahead

            if useful_jobs > 1 and (others := (jobs or min(cores(), useful_jobs)) - 1):
                ending.enter_context(local_jobs(executor, others, first, None if jobs else _MOST_MEMORY))
            stop_the_job_ahead()
        ending.callback(executor.close)
        yield executor


def head_start(jobs: int | None, cluster: str | None) -> AbstractContextManager[None]:
    """For a command that has yet to load its libraries: a job that it may want loads its own meanwhile."""
    if jobs == 1 or (cluster is not None and jobs is None):
        return nullcontext()
    from transopt.search.executors.jobs import cores, job_ahead

    return job_ahead() if cores() > 1 else nullcontext()
