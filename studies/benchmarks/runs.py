"""Times whole commands, start-up included, and reads their peak memory.

python -m studies.benchmarks.runs [--repeats N] [--beside RELEASE] [CONFIG...]

RELEASE is the source folder of another release, whose runs then alternate with ours. Without configs it needs the `cad`
extra. A shared machine's speed drifts, so each line also gives the time that a fixed loop took beside its runs.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from contextlib import suppress
from pathlib import Path

import psutil
import tomli_w

REPEATS = 3
ROOT = Path(__file__).resolve().parents[2]
TRACTOR = ROOT / "configs" / "tractor.toml"
FINE_SHIFTS = {"min": -0.3, "max": 0.88, "step": 0.02}
FINER_GRIDS = {
    "ten times the candidates": {
        "center_distance": {"min": 86, "max": 98.5, "step": 0.5},
        "profile_shift": FINE_SHIFTS,
    },
    "just under the limit on one pair's toothings": {
        "center_distance": [90, 98],
        "helix_angle": {"min": 13, "max": 19, "step": 0.125},
        "profile_shift": {"min": -0.3, "max": 0.8, "step": 0.01},
    },
}


def _megabytes(process: psutil.Popen) -> float:
    """Of the run and its jobs together."""
    with suppress(psutil.Error):
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True))) / 1e6
    return 0.0


def measure(source: Path, *arguments: str) -> tuple[float, float, dict]:
    """Seconds, the peak resident megabytes, and the design."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-P", "-m", "transopt", "run", *arguments, "--out", folder]
        start, peak, environment = time.perf_counter(), 0.0, os.environ | {"PYTHONPATH": str(source)}
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment)
        while process.poll() is None:
            peak = max(peak, _megabytes(process))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.2)
        seconds = time.perf_counter() - start
        if process.returncode:
            raise SystemExit(f"{' '.join(command)} failed")
        return seconds, peak, json.loads(Path(folder, "design.json").read_text())


def yardstick() -> float:
    start = time.perf_counter()
    sum(number * number for number in range(5_000_000))
    return time.perf_counter() - start


def report(label: str, *arguments: str, repeats: int = REPEATS, sources: tuple[Path, ...] = (ROOT,)) -> None:
    rounds = [[(*measure(source, *arguments), yardstick()) for source in sources] for _ in range(repeats)]
    for source, runs in zip(sources, zip(*rounds, strict=True), strict=True):
        seconds, megabytes, designs, loops = zip(*runs, strict=True)
        times = f"{statistics.median(seconds):.1f} s ({min(seconds):.1f} to {max(seconds):.1f})"
        masses = f"gears {designs[0]['mass']:.3f} kg, in all {designs[0].get('total_mass') or 0:.2f} kg"
        result = f"{max(megabytes):.0f} MB, {masses}, loop {statistics.median(loops):.2f} s"
        print(f"{label}{f' in {source}' if source != ROOT else ''}: {times}, {result}", flush=True)


def seconds_of(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "transopt", *arguments], capture_output=True, check=True)
    return time.perf_counter() - start


def report_command(label: str, *arguments: str) -> None:
    print(f"{label}: {statistics.median(seconds_of(*arguments) for _ in range(REPEATS)):.2f} s", flush=True)


def report_exports() -> None:
    """A command of its own also starts Python, so it takes longer than the same files add to a run."""
    with tempfile.TemporaryDirectory() as folder:
        seconds_of("run", str(TRACTOR), "--out", folder)
        report_command("export of the default formats", "export", folder)
        report_command("export of STEP", "export", folder, "--format", "step")
        print(f"report.html: {Path(folder, 'report.html').stat().st_size / 1e6:.1f} MB")


def report_finer_grids() -> None:
    config = tomllib.loads(TRACTOR.read_text(encoding="utf-8"))
    for label, grids in FINER_GRIDS.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "finer.toml")
            path.write_text(tomli_w.dumps(config | {"search": config["search"] | grids}), encoding="utf-8")
            report(f"tractor, {label}", str(path))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("configs", nargs="*", type=Path)
    parser.add_argument("--repeats", type=int, default=REPEATS)
    parser.add_argument("--beside", type=Path)
    asked = parser.parse_args()
    for path in asked.configs or sorted(TRACTOR.parent.glob("*.toml")):
        report(path.stem, str(path), repeats=asked.repeats, sources=(ROOT, *filter(None, [asked.beside])))
    if not asked.configs:
        report("tractor --exact", str(TRACTOR), "--exact")
        report_finer_grids()
        report_exports()
        report_command("--help", "--help")
