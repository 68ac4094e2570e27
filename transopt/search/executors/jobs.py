"""Local processes, from loky. Unlike those of `multiprocessing`, they never run the user's script again."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from multiprocessing import resource_tracker
from threading import Lock, Thread

import loky
import psutil

from transopt.search.executors import job_process
from transopt.search.executors.calls import FUNCTIONS, Call, Hand, carry_out
from transopt.search.executors.executor import Executor

_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",  # loky would take a job's tables for a leak, and start it afresh
    "PYTHONSAFEPATH": "1",  # a file in the working folder must not stand in for a library
}
_SWITCH_INTERVAL = 2e-4  # seconds. At Python's 5 ms, a job idles while the threads that feed it wait for the run
_MEMORY_INTERVAL = 0.25  # seconds
_OWN_LIBRARIES = 150e6  # bytes that a run holds before it searches


class _Job:
    """A pool of one process, since loky gives up a whole pool when one of its processes is killed."""

    def __init__(self) -> None:
        self._changing = Lock()
        self._ending = ExitStack()
        self._process: psutil.Process | None = None
        self._launched: tuple[loky.ProcessPoolExecutor, Future[int]] | None = None
        self.is_stopped = False

    def launch(self) -> "tuple[loky.ProcessPoolExecutor, Future[int]]":
        """Starts the process unless it runs, and gives its pool and its coming id. Needs a thread of its own."""
        with self._changing:
            if self.is_stopped:
                raise ChildProcessError("the job was stopped before it began")
            if self._launched is None:
                lifeline, _ = map(self._ending.enter_context, multiprocessing.Pipe(duplex=False))
                pool = loky.ProcessPoolExecutor(
                    1, initializer=job_process.begin, initargs=(lifeline,), env=_ENVIRONMENT
                )
                self._ending.callback(pool.shutdown, kill_workers=True)
                if sys.platform != "win32":
                    # The job inherits this thread's mask, so Ctrl-C prints no traceback while it starts.
                    resource_tracker.ensure_running()  # its start would lift the mask
                    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
                self._launched = pool, pool.submit(os.getpid)
            return self._launched

    def start(self, first: Call | None) -> Hand:
        """Returns once the process has done the first call."""
        pool, started = self.launch()
        self._process = psutil.Process(started.result())
        if first:
            pool.submit(carry_out, first).result()
        return lambda call: pool.submit(carry_out, call).result()

    def memory(self) -> int:
        with suppress(psutil.Error):
            return int(self._process.memory_info().rss) if self._process else 0
        return 0

    def stop(self) -> None:
        with self._changing:
            self.is_stopped = True
            self._ending.close()


def cores() -> int:
    """How many cores this process may use, by its affinity, its cgroup and LOKY_MAX_CPU_COUNT."""
    return int(loky.cpu_count())


_ahead: list[_Job] = []


@contextmanager
def job_ahead() -> Iterator[None]:
    """Starts a job that loads the search while this process does. The next `local_jobs` takes it over."""

    def load() -> None:
        with suppress(Exception):  # a run that needs the job hears of it then
            job.launch()[0].submit(job_process.load, FUNCTIONS["prepare"])

    job = _Job()
    _ahead.append(job)
    Thread(target=load, name="transopt job ahead", daemon=True).start()
    try:
        yield
    finally:
        stop_the_job_ahead()


def stop_the_job_ahead() -> None:
    """Unless `local_jobs` has taken it over."""
    while _ahead:
        _ahead.pop().stop()


def _keep_within(most_memory: float, jobs: list[_Job], callers_memory: float) -> None:
    """Stops the last job if the run and its jobs together hold too much."""
    running = [job for job in jobs if not job.is_stopped]
    held = psutil.Process().memory_info().rss - callers_memory + sum(job.memory() for job in running)
    if running and held > most_memory:
        running[-1].stop()


@contextmanager
def local_jobs(executor: Executor, count: int, first: Call | None, most_memory: float | None) -> Iterator[None]:
    """Adds `count` processes to the executor. Where none can be started, as in a daemon, the run does without."""
    jobs = [_ahead.pop() if _ahead else _Job() for _ in range(count)]
    with ExitStack() as ending:
        ending.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_INTERVAL)
        for number, job in enumerate(jobs, 2):
            ending.callback(job.stop)
            executor.add(f"job {number}", partial(job.start, first))
        if most_memory:
            callers_memory = max(psutil.Process().memory_info().rss - _OWN_LIBRARIES, 0)
            executor.watch(partial(_keep_within, most_memory, jobs, callers_memory), _MEMORY_INTERVAL)
        yield
