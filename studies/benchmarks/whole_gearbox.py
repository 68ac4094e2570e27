"""Holds the search of the whole gearbox against brute force, and against itself with one variable pinned.

python -m studies.benchmarks.whole_gearbox brute COUNT
python -m studies.benchmarks.whole_gearbox pins COUNT [READY_CONFIG...]

COUNT is the number of seeded random problems. The searches with pins share the machine's cores.
"""

import math
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import transopt
from tests.problems import changed, designed, ready
from tests.whole_brute_force import lightest_gearbox, random_gearbox
from transopt import Design, InputError, NoFeasibleDesignError
from transopt.config.load import load_problem
from transopt.results.folder import load_exploration

Config = dict[str, Any]


def _objective(design: Design) -> float:
    if design.reducer:
        return design.reducer.volume
    assert design.weighted_mass
    return design.weighted_mass


def _designed(config: Config, folder: str | None = None) -> Design | None:
    """One that is kept in a folder uses all cores."""
    config = changed(config, {"optimizer.trials": 2, "output.formats": []})
    try:
        return transopt.run(config, folder) if folder else designed(config, jobs=1)
    except (InputError, NoFeasibleDesignError):  # a pin may contradict the config
        return None


def against_brute_force(count: int) -> None:
    for seed in range(count):
        config = random_gearbox(seed)
        (least, sized), design = lightest_gearbox(config), _designed(config)
        found = design and design.total_mass
        excess = f"{100 * (found / least - 1):+.2f} %" if found and least else "no excess to give"
        print(f"seed {seed}: search {found} kg, brute force {least} kg in {sized} gearboxes, {excess}", flush=True)


def _beside(values: tuple[float, ...], own: float) -> list[float]:
    """The value of the free design, and its neighbours on the grid."""
    place = min(range(len(values)), key=lambda each: abs(values[each] - own))
    return list(values[max(place - 1, 0) : place + 2])


def _shaft_sizes(free: Design, folder: str) -> dict[str, float]:
    """The sizes that a config could pin. A stepped shaft's collars and cut gears are thicker than its size."""
    if free.reducer:
        return {shaft.name: shaft.diameter for shaft in free.shafts}
    study, exploration = next(step for step in free.steps if step.code == "gearbox"), load_exploration(Path(folder))
    assert exploration
    figures = exploration.trials[study.study][study.decisions[0].trial].figures
    return {each.name: figures[key] for each in free.shafts if (key := f"diameter [{each.name}]") in figures}


def _pins(config: Config, free: Design, shaft_sizes: dict[str, float]) -> Iterator[dict[str, Any]]:
    problem, pair = load_problem(config), free.pairs[0]
    offered = problem.center_distances[problem.meshes[0].distance_index].distances
    listed = "stages" if problem.reducer else "meshes" if "meshes" in config else "speeds"
    first = f"{listed}.0"
    key = f"{first}.center_distance" if "center_distance" in config[listed][0] else "search.center_distance"
    yield from (
        {key: distance} for distance in _beside(offered, pair.center_distance) if distance != pair.center_distance
    )
    for variable in ("module", "helix_angle"):
        values = _beside(getattr(problem.meshes[0].grids, variable), getattr(pair, variable))
        yield from ({f"{first}.{variable}": value} for value in values if value != getattr(pair, variable))
    if problem.searches_stack:
        yield {"housing.stack": "derived"}
    assert problem.shafting
    for shaft, own in list(shaft_sizes.items())[:2]:
        sizes = _beside(problem.shafting.diameters(shaft), own)
        yield from ({f"shafts.pinned.{shaft}.diameter": size} for size in sizes if size != own)


def _value(config: Config) -> float | None:
    design = _designed(config)
    return design and _objective(design)


def against_pins(name: str, config: Config) -> None:
    with tempfile.TemporaryDirectory() as folder:
        if (free := _designed(config, folder)) is None:
            print(f"{name}: no design")
            return
        shaft_sizes = _shaft_sizes(free, folder)
    if free.reducer:
        config = {"stages": [{} for _ in free.pairs]} | config
    pins = list(_pins(config, free, shaft_sizes))
    with ProcessPoolExecutor() as pool:
        values = list(pool.map(_value, (changed(config, pin) for pin in pins)))
    gains = [100 * (1 - value / _objective(free)) if value else -math.inf for value in values]
    beating = sum(gain > 0.5 for gain in gains)
    print(f"{name}: {_objective(free):.3f}; {beating} of {len(pins)} pins gain over 0.5 %, at most {max(gains):.2f} %")
    for pin, gain in zip(pins, gains, strict=True):
        print(f"  {pin}: {f'{gain:+.2f} %' if math.isfinite(gain) else 'no design'}", flush=True)


if __name__ == "__main__":
    mode, count, *names = sys.argv[1:]
    if mode == "brute":
        against_brute_force(int(count))
    else:
        for seed in range(int(count)):
            against_pins(f"seed {seed}", random_gearbox(seed, **{"housing.stack": "search"}))
        for name in names:
            against_pins(name, ready(name))
