"""The search against the smallest known reducers: python -m studies.papers.reducer_smallest [NAME ...] [--seeds 0 1]

Each known design is pinned in its ready config and must pass the final check. The exit code is 1 if one does not, or
if a search ends above it. With a bare --seeds, only the known designs are checked.
"""

import argparse
import time
from typing import Any, NamedTuple

from studies.papers.reducer_common import ready, solved, stages_text, volume
from transopt.config.load import load_problem
from transopt.search import pipeline

TOLERANCE = 1 + 1e-6  # for rounding


class Stage(NamedTuple):
    teeth: tuple[int, int]
    module: float
    face_width: float
    center_distance: float
    profile_shift: float


# By config, and by whether the gears are rated on their shafts. Each is the smallest that any run has found.
SMALLEST_KNOWN = {
    ("reducer_5kw", False): (Stage((19, 66), 1.75, 25, 76, 0.3), Stage((26, 81), 1.75, 27, 96, 0.5)),
    ("reducer_5kw", True): (Stage((18, 70), 1.75, 26, 79, 0.4), Stage((25, 70), 2, 31, 97, 0.5)),
    ("reducer_14hp", False): (Stage((21, 123), 25.4 / 12, 38.1, 152.4, 0.6), Stage((28, 92), 2.54, 86.36, 152.4, 0.6)),
    ("reducer_14hp", True): (
        Stage((17, 85), 25.4 / 8, 41.91, 161.925, 0.6),
        Stage((21, 81), 25.4 / 8, 95.25, 161.925, 0.6),
    ),
    ("baja_reducer", False): (Stage((20, 72), 1.5875, 19.304, 73.66, 0.6), Stage((18, 49), 2.54, 32.512, 86.36, 0.6)),
    ("baja_reducer", True): (Stage((15, 49), 2.54, 16.764, 81.28, 0.6), Stage((15, 45), 3.175, 28.448, 96.52, 0.6)),
}


def free(name: str, on_shafts: bool, seed: int = 0) -> dict[str, Any]:
    config = ready(name)
    config["shafts"]["feed_misalignment"], config["optimizer"]["seed"] = on_shafts, seed
    return config


def pinned(name: str, on_shafts: bool) -> dict[str, Any]:
    """The config with the known stages. Shafts, bearings and the fold follow from them."""
    config = free(name, on_shafts)
    config["search"] = {key: config["search"][key] for key in ("quality", "helix_angle")}
    stages = zip(config.get("stages", [{}, {}]), SMALLEST_KNOWN[name, on_shafts], strict=True)
    config["stages"] = [table | stage._asdict() | {"teeth": list(stage.teeth)} for table, stage in stages]
    return config


def is_matched(name: str, on_shafts: bool, seeds: list[int]) -> bool:
    known = solved(pipeline.check_pinned, load_problem(pinned(name, on_shafts)))
    model, verdict = "on their shafts" if on_shafts else "apart", "holds" if known.feasible else "DOES NOT HOLD"
    print(f"{name}, gears rated {model}: {volume(known):,.1f} cm3 {verdict} ({stages_text(known)})", flush=True)
    matched = known.feasible
    for seed in seeds:
        start = time.process_time()
        found = solved(pipeline.optimize, load_problem(free(name, on_shafts, seed)))
        figures = f"{volume(found):,.1f} cm3, {volume(found) / volume(known) - 1:+.2%}"
        print(f"  seed {seed}: {figures}, {time.process_time() - start:.0f} s ({stages_text(found)})", flush=True)
        matched &= volume(found) <= TOLERANCE * volume(known)
    return matched


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="of ready configs; all by default")
    parser.add_argument("--seeds", nargs="*", type=int, default=[0, 1, 2, 3])
    asked = parser.parse_args()
    cases = [case for case in SMALLEST_KNOWN if case[0] in asked.names or not asked.names]
    matched = [is_matched(*case, asked.seeds) for case in cases]
    raise SystemExit(not all(matched))
