"""Counts the candidates that a config's grids span, and refuses more than a search can hold."""

import math
from collections.abc import Iterator

from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.model.mesh import Mesh
from transopt.model.problem import Layout
from transopt.model.ratios import listed_teeth, ratio_bounds

_MOST_TEETH = 1000
_TOOTH_PAIRS = "tooth pairs"
_SECTION = ("module", "helix_angle", "pressure_angle")
_TOOTHING = (*_SECTION, "profile_shift", _TOOTH_PAIRS)
_CANDIDATE = (*_TOOTHING, "face_width", "quality")

# One pair at one center distance is held in memory at once; all of them together cost time.
PAIR_LIMITS = (
    (_SECTION, 100_000, "combinations of module and angles"),
    (_TOOTHING, 40_000_000, "toothings at one center distance"),
    (_CANDIDATE, 5_000_000_000, "candidates at one center distance"),
)
MAX_CANDIDATES = 500_000_000_000


@frozen
class GridSize:
    """Of one pair."""

    key: str
    counts: dict[str, int]  # of each variable's values; tooth pairs at the greatest center distance
    candidates: int  # at all center distances

    def of(self, variables: tuple[str, ...]) -> int:
        return math.prod(self.counts.get(name, 1) for name in variables)

    def advice(self, variables: tuple[str, ...]) -> str:
        widest = sorted(((self.counts.get(name, 1), name) for name in variables), reverse=True)
        listed = " x ".join(f"{name} ({count:,})" for count, name in widest if count > 1)
        teeth = "; tooth pairs fall with a larger least module or a tighter ratio" * (_TOOTH_PAIRS in listed)
        return f"narrow {listed}{teeth}"


def count_tooth_pairs(mesh: Mesh, center_distance: float) -> int:
    """About as many as the search lists: those within the ratio's bounds that the least module has room for."""
    if mesh.grids.teeth:
        return len(mesh.grids.teeth)
    grids, (low, high) = mesh.grids, mesh.ratio_bounds
    greatest_sum = 2 * center_distance / (min(grids.module) * math.cos(math.radians(max(grids.pressure_angle))))
    drivers = min(greatest_sum / (1 + low), _MOST_TEETH)
    within = min((high - low) * drivers**2 / 2, drivers * _MOST_TEETH)
    return math.ceil(max(within, drivers))


def _with_a_ratio(layout: Layout, number: int) -> Mesh:
    """A stage without a ratio gets an even share of what the others leave of its first speed's."""
    stage = layout.stages[number]
    mesh, (low, high) = layout.meshes[stage.meshes[0]], ratio_bounds(layout, stage)
    if low:
        return mesh.within(low, high)
    speed = next(speed for speed in layout.speeds if any(each.stage == number for each in speed.passes))
    stated = [sum(ratio_bounds(layout, layout.stages[each.stage])) / 2 for each in speed.passes]
    known = [ratio for ratio in stated if math.isfinite(ratio)]
    ratio = (speed.ratio / math.prod(known)) ** (1 / (len(stated) - len(known)))
    return mesh.within(ratio * (1 - speed.ratio_tolerance), ratio * (1 + speed.ratio_tolerance))


def grid_sizes(layout: Layout) -> Iterator[GridSize]:
    """The size of each stage's grids. An idler's own and a ring's do not count: the search takes a sample of them."""
    for number, stage in enumerate(layout.stages):
        mesh, listed = _with_a_ratio(layout, number), listed_teeth(layout, stage)
        distances = layout.center_distances[stage.idler.bridges if stage.idler else mesh.distance_index].distances
        counts = {name: len(values) for name, values in vars(mesh.grids).items() if name != "teeth"}
        pairs = [len(listed) or count_tooth_pairs(mesh, a) for a in distances]
        candidates = math.prod(counts.values()) * sum(pairs)
        yield GridSize(mesh.key, counts | {_TOOTH_PAIRS: max(pairs), "center_distance": len(distances)}, candidates)


def check_grid_size(layout: Layout) -> None:
    sizes = list(grid_sizes(layout))
    for variables, limit, what in PAIR_LIMITS:
        count, largest = max(((size.of(variables), size) for size in sizes), key=lambda each: each[0])
        if count > limit:
            raise InputError(
                f"search: {largest.key} has {count:,} {what}, above the limit of {limit:,}; {largest.advice(variables)}"
            )
    total, largest = sum(size.candidates for size in sizes), max(sizes, key=lambda size: size.candidates)
    if total > MAX_CANDIDATES:
        raise InputError(
            f"search: the grids hold {total:,} candidates, above the limit of {MAX_CANDIDATES:,}; "
            f"for {largest.key}, the largest, {largest.advice((*_CANDIDATE, 'center_distance'))}"
        )
