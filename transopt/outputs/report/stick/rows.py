"""Gives each axis its height in the stick diagram, and each gear its radius. Both are in pixels, with y downwards."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

from transopt.frozen import frozen
from transopt.results.records import Design, GearPair

_LEAST_RADIUS = 24.0
_LONGEST_DISTANCE = (120.0, 260.0)  # the range in which the longest center distance is drawn
_BETWEEN_UNMESHED = 30.0
_MOST_AXES_TO_PERMUTE = 7


@frozen
class Rows:
    heights: dict[str, float]  # by shaft. That of planets is their sun's
    radii: dict[str, float]  # by gear
    apart: tuple[GearPair, ...]  # the pairs whose gears do not touch, once the shafts are unfolded
    idler_shafts: frozenset[str]  # drawn between their neighbours, without a row of their own


def _lone_idlers(pairs: Sequence[GearPair], design: Design) -> Iterator[tuple[GearPair, GearPair]]:
    """The two pairs of each idler that has its axis to itself, and whose mates mesh with nothing else."""
    mates = Counter(gear.part_name for pair in pairs for gear in pair.gears)
    on_shaft = Counter(gear.shaft for pair in pairs for gear in pair.gears)
    alone = {axis.shafts[0] for axis in design.axes if len(axis.shafts) == 1}
    alone -= {speed.output_shaft for speed in (*design.speeds, *design.takeoffs)}
    for first, second in permutations(pairs, 2):
        driver, idler, driven = *first.gears, second.gears[1]
        is_between = idler.part_name == second.gears[0].part_name and on_shaft[idler.shaft] == 2
        if is_between and idler.shaft in alone and mates[driver.part_name] == mates[driven.part_name] == 1:
            yield first, second


def _order(axes: Sequence[int], links: Sequence[tuple[int, int]]) -> Sequence[int]:
    """The order of the axes in which the meshes skip the fewest rows."""
    if len(axes) > _MOST_AXES_TO_PERMUTE:
        return axes

    def skipped(order: Sequence[int]) -> tuple[int, int]:
        skips = [abs(order.index(first) - order.index(second)) - 1 for first, second in links]
        return sum(skip > 0 for skip in skips), sum(skips)

    return min(permutations(axes), key=skipped)


def _pitch_radii(design: Design) -> tuple[dict[str, float], float]:
    """Each gear's working pitch radius, and the pixels to a millimeter."""
    radii: dict[str, float] = {}
    for pair in design.pairs:
        driver, driven = pair.gears
        if driven.internal:
            radii[driven.part_name] = pair.center_distance + radii[driver.part_name]
            continue
        for gear in pair.gears:
            radii.setdefault(gear.part_name, pair.center_distance * gear.teeth / (driver.teeth + driven.teeth))
    least, most = (pixels / max(pair.center_distance for pair in design.pairs) for pixels in _LONGEST_DISTANCE)
    scale = min(max(_LEAST_RADIUS / min(radii.values()), least), most)
    return {name: scale * radius for name, radius in radii.items()}, scale


def rows(design: Design) -> Rows:
    """Neighbouring rows lie their center distance apart, so that the gears between them touch."""
    axis_of = {shaft: number for number, axis in enumerate(design.axes) for shaft in axis.shafts}
    in_planetaries = {name for stage in design.planetaries for name in stage.pairs}
    pairs = [pair for pair in design.pairs if pair.name not in in_planetaries]
    radii, scale = _pitch_radii(design)

    def link(first: GearPair, last: GearPair) -> tuple[int, int]:
        return axis_of[first.gears[0].shaft], axis_of[last.gears[1].shaft]

    direct = {frozenset(link(pair, pair)): scale * pair.center_distance for pair in pairs}
    idlers = [each for each in _lone_idlers(pairs, design) if frozenset(link(*each)) in direct]
    while True:
        idler_shafts = frozenset(first.gears[1].shaft for first, _ in idlers)
        plain = [pair for pair in pairs if not idler_shafts & {gear.shaft for gear in pair.gears}]
        axes = [
            number
            for number, axis in enumerate(design.axes)
            if not axis.carries_planets and axis.shafts[0] not in idler_shafts
        ]
        order = _order(axes, [*(link(pair, pair) for pair in plain), *(link(*each) for each in idlers)])
        neighbours = set(map(frozenset, pairwise(order)))
        # An idler fits between its mates only where those are neighbours. Any other needs a row.
        fitting = [each for each in idlers if frozenset(link(*each)) in neighbours]
        if len(fitting) == len(idlers):
            break
        idlers = fitting

    def reach(axis: int) -> float:
        gears = (gear for pair in design.pairs for gear in pair.gears if axis_of[gear.shaft] == axis)
        return max((radii[gear.part_name] for gear in gears), default=0.0)

    levels = {order[0]: 0.0}
    for above, below in pairwise(order):
        unmeshed = reach(above) + reach(below) + _BETWEEN_UNMESHED
        levels[below] = levels[above] + direct.get(frozenset((above, below)), unmeshed)
    heights = {shaft: levels[axis] for shaft, axis in axis_of.items() if axis in levels}
    for stage in design.planetaries:
        heights[design.pair(stage.pairs[0]).gears[1].shaft] = heights[stage.shaft_of("sun")]
    for first, second in idlers:
        driver, idler, driven = *first.gears, second.gears[1]
        a_tooth = (heights[driven.shaft] - heights[driver.shaft]) / (driver.teeth + 2 * idler.teeth + driven.teeth)
        radii |= {gear.part_name: abs(a_tooth) * gear.teeth for gear in (driver, idler, driven)}
        heights[idler.shaft] = heights[driver.shaft] + a_tooth * (driver.teeth + idler.teeth)
    apart = tuple(pair for pair in plain if frozenset(link(pair, pair)) not in neighbours)
    return Rows(heights, radii, apart, idler_shafts)
