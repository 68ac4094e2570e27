"""The executor and local jobs. What is expected is what the run gives alone."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager

import psutil
import pytest

import transopt
from tests import problems
from tests.search.sharing import layout, leave_most_to_the_others, trials_in, until
from tests.search.test_whole_gearbox import two_speeds
from transopt.config.load import load_problem
from transopt.search.executors import calls, jobs, opening, payload
from transopt.search.executors.executor import Executor

FRONT = {"objectives": ["mass", "safety"], "trials": 4, "relaxation": 0}


def gears_with_a_front():
    return problems.changed(problems.small_search(), {"tradeoffs": FRONT, "optimizer.trials": 2, "output.formats": []})


def gearbox_with_a_front():
    return two_speeds(tradeoffs=FRONT, optimizer__gearbox_trials=3)


def refined_reducer():
    return problems.changed(problems.small_reducer(), {"optimizer.layout_trials": 2, "output.formats": []})


def job_processes(parent=None):
    found = []
    for child in psutil.Process(parent).children():
        try:
            found += [child] if "popen_loky" in " ".join(child.cmdline()) else []
        except psutil.Error:
            continue
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(autouse=True)
def square(monkeypatch):
    monkeypatch.setitem(calls.FUNCTIONS, "square", "tests.search.sharing:square_or_die")


@pytest.fixture
def started(monkeypatch):
    """The counts of jobs that are asked for on a machine of 16 cores. None is really started."""
    counts = []

    @contextmanager
    def counting(executor, count, first, most_memory):
        counts.append(count)
        yield

    monkeypatch.setattr(jobs, "local_jobs", counting)
    monkeypatch.setattr(jobs, "cores", lambda: 16)
    return counts


@pytest.mark.parametrize(
    ("config", "counts", "kinds"),
    [
        pytest.param(lambda: layout(14), [2], {"plans"}, id="layout"),  # the sampler learns after 10
        pytest.param(lambda: layout(28), [2, 4], {"plans"}, id="longer layout", marks=pytest.mark.slow),
        pytest.param(refined_reducer, [2, 4], {"plans"}, id="reducer", marks=pytest.mark.slow),
        pytest.param(gears_with_a_front, [2], {"front"}, id="front", marks=pytest.mark.slow),
        pytest.param(gearbox_with_a_front, [2, 4], {"whole", "whole front"}, id="whole", marks=pytest.mark.slow),
    ],
)
def test_any_number_of_jobs_gives_the_same_trials(config, counts, kinds, tmp_path, monkeypatch):
    alone = transopt.run(config(), tmp_path / "1", jobs=1)
    met = leave_most_to_the_others(monkeypatch)
    for count in counts:
        assert transopt.run(config(), tmp_path / str(count), jobs=count) == alone
        assert trials_in(tmp_path / str(count)) == trials_in(tmp_path / "1")
    assert met == kinds
    assert not job_processes()


def test_a_run_that_is_stopped_inside_a_batch_resumes_with_the_same_trials(tmp_path):
    def stop(doing, _):
        if doing.endswith("trial 14 of 28"):  # the sampler's last, in a batch with the first neighbours
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        transopt.run(layout(28), tmp_path / "resumed", progress=stop)
    assert transopt.run(layout(28), tmp_path / "resumed") == transopt.run(layout(28), tmp_path / "straight")
    assert trials_in(tmp_path / "resumed") == trials_in(tmp_path / "straight")


def test_the_work_of_a_job_that_dies_is_done_by_the_run():
    news, done = [], []

    def once_the_job_is_gone(number):
        until(lambda: done and not job_processes())
        return number * number

    with opening.opened(2, None, useful_jobs=2, tell=news.append) as executor:
        numbers = [1, 2, -3, 4]
        results = executor.map(
            "square", numbers, os.getpid(), here=once_the_job_is_gone, on_done=lambda place, _: done.append(place)
        )
        assert list(results) == [1, 4, 9, 16]
    assert done[0] == 1 and sorted(done) == [0, 1, 2, 3]
    assert [each.partition(" (")[0] for each in news] == ["job 2 has ended"]


def test_a_map_waits_neither_for_a_hand_that_is_not_up_nor_for_one_that_hangs():
    executor, taken = Executor(), threading.Event()

    def hang(_):
        taken.set()
        executor.closed.wait()

    executor.add("never up", executor.closed.wait)
    executor.add("hanging", lambda: hang)
    results = executor.map("square", [1, 2, 3], here=lambda number: taken.wait(60) and number**2, may_repeat=True)
    assert list(results) == [1, 4, 9]
    assert executor.done_elsewhere == 0
    executor.close()


def test_by_default_a_heavy_run_takes_the_cores_up_to_a_batch_and_no_other_takes_any(started, tmp_path):
    transopt.run(problems.changed(problems.published(), {"output.formats": [], "shafts": None}), tmp_path / "light")
    assert started == []
    transopt.run(layout(2), tmp_path / "heavy")
    assert started == [3]


def test_inside_a_mapped_function_no_further_job_starts(started, monkeypatch):
    def nested(*_):
        with opening.opened(4, None, useful_jobs=4):
            return list(started)

    monkeypatch.setattr("tests.search.sharing.square_or_die", nested)
    assert list(Executor().map("square", [0])) == [[]]
    assert nested() == [3]


def test_jobs_that_nobody_asked_for_end_when_memory_is_short(monkeypatch):
    monkeypatch.setattr(jobs, "cores", lambda: 2)
    monkeypatch.setattr(opening, "_MOST_MEMORY", 1)
    with opening.opened(None, None, useful_jobs=2) as executor:
        until(job_processes)
        until(lambda: not job_processes())
        assert list(executor.map("square", [2, 3], os.getpid())) == [4, 9]


def test_a_daemon_which_may_have_no_children_works_alone(monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    news = []
    with opening.opened(2, None, useful_jobs=2, tell=news.append) as executor:
        until(lambda: list(executor.map("square", [2, 3], os.getpid())) == [4, 9] and news)
    assert executor.done_elsewhere == 0


@pytest.mark.skipif(sys.platform == "win32", reason="sends signals to a process group")
@pytest.mark.parametrize("ending", ["Ctrl-C", "killed"])
def test_a_script_needs_no_main_guard_and_leaves_no_process_behind(ending, tmp_path):
    (tmp_path / "script.py").write_text("""
import os, time
from transopt.search.executors import calls, opening
calls.FUNCTIONS["power"] = "builtins:pow"
print("started", flush=True)
try:
    with opening.opened(2, None, useful_jobs=2) as executor:
        while not executor.done_elsewhere:
            list(executor.map("power", [1, 2], 2, here=lambda _: time.sleep(0.02)))
        print("shared", flush=True)
        time.sleep(60)
except KeyboardInterrupt:
    print("stopped")
""")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "script.py"], cwd=tmp_path, text=True, start_new_session=True, **pipes
    ) as run:
        assert [run.stdout.readline(), run.stdout.readline()] == ["started\n", "shared\n"]
        children = psutil.Process(run.pid).children()
        assert len(job_processes(run.pid)) == 1
        if ending == "killed":
            run.kill()
        else:
            os.killpg(run.pid, signal.SIGINT)
            assert run.communicate(timeout=60) == ("stopped\n", "")
        until(lambda: all(map(has_ended, children)))


def test_a_payload_carries_the_files_and_opens_no_path_that_it_names(tmp_path):
    spectrum = tmp_path / "duty.csv"
    spectrum.write_text("torque,speed,hours\n200,2000,10\n100,1800,90\n")
    changes = {"speeds.0.spectrum_file": str(spectrum), "speeds.0.life": None}
    problem = payload.with_seed(load_problem(problems.changed(problems.small_search(), changes)), 7)
    packed = json.loads(json.dumps(payload.pack(problem, tmp_path)))
    spectrum.write_text("torque,speed,hours\n1,1,1\n")
    again = payload.unpack(packed)
    assert (again.origin.spectra, again.optimizer.seed) == (problem.origin.spectra, 7)
    assert spectrum.read_text().endswith("1,1,1\n")
    with pytest.raises(transopt.InputError, match="lacks a file"):
        payload.unpack(packed | {"files": {}})


def test_a_job_with_a_head_start_is_taken_over_or_else_stopped(monkeypatch):
    monkeypatch.setattr(jobs, "cores", lambda: 2)
    with opening.head_start(None, None):
        until(job_processes)
        early = job_processes()
        with opening.opened(None, None, useful_jobs=2) as executor:
            until(lambda: list(executor.map("square", [2, 3] * 50, os.getpid())) and executor.done_elsewhere)
            assert job_processes() == early
    with opening.head_start(None, None):
        until(job_processes)
        with opening.opened(None, None, useful_jobs=1):
            until(lambda: not job_processes())
