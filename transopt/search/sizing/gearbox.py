"""Makes a whole gearbox of a choice: places its axes, and sizes its shafts and, for a reducer, its shell."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from transopt.analysis.clearance import envelopes
from transopt.analysis.gears.blank import outer_diameter
from transopt.analysis.margins import ROUNDING, all_met
from transopt.analysis.placement import shell, two_axes
from transopt.analysis.placement.frame import PINNED_CENTER_TOLERANCE, Frame
from transopt.analysis.shafts import ShaftDesign
from transopt.analysis.shafts.loads import ShaftLoads
from transopt.analysis.shafts.shaft_set import WALL_BETWEEN_BEARINGS, ShaftSet
from transopt.analysis.shafts.stepped.shaft_set import SteppedSet
from transopt.analysis.stack import slots, stack_length
from transopt.analysis.with_choice import CutPair, cut_pairs, motions, why_unratable, with_choice
from transopt.config.schema.reducer_tables import ReducerTable
from transopt.errors import NoFeasibleDesignError
from transopt.model.choice import Choice
from transopt.model.gearbox import Gearbox, ShaftSize
from transopt.model.problem import Problem
from transopt.model.stack import Stack, StackItem
from transopt.search.sizing.shaft import size_shaft
from transopt.search.sizing.sleeve_lengths import with_sized_sleeves
from transopt.search.sizing.stepped.all_shafts import distances_needed, sized_shafts
from transopt.standards.arrays import Both


def _sized_shafts(
    problem: Problem,
    loads: ShaftLoads,
    spans: Mapping[str, Both[float]],
    centers: Sequence[complex],
    free_radii: Sequence[float],
) -> tuple[dict[str, ShaftDesign], dict[str, ShaftSize]]:
    """Each on its own first. Where two bearings would overlap, whichever shaft can do with smaller ones takes them."""
    assert problem.shafting
    problems = {name: loads.problem_of(name, span) for name, span in spans.items()}
    greatest = {name: 2 * free_radii[loads.axis_of[name]] for name in spans}
    designs = {name: size_shaft(problems[name], problem.shafting, greatest[name]) for name in spans}
    found = ShaftSet(loads, problems, designs, {name: centers[loads.axis_of[name]] for name in spans})
    for shafts in found.side_by_side:
        for_both = 2 * (abs(found.centers[shafts[0]] - found.centers[shafts[1]]) - WALL_BETWEEN_BEARINGS)
        for name, other in (shafts[::-1], shafts):
            if designs[name].bearing_diameter + designs[other].bearing_diameter > for_both:
                left = min(greatest[name], for_both - designs[other].bearing_diameter)
                smaller = size_shaft(problems[name], problem.shafting, left)
                if all_met(smaller.margins):
                    designs[name], greatest[name] = smaller, left
    sizes = {
        name: ShaftSize(each.diameter, each.end_diameter, each.bearing, spans[name], greatest[name])
        for name, each in designs.items()
    }
    return designs, sizes


def _radii(problem: Problem, pairs: Sequence[CutPair]) -> tuple[float, ...]:
    of_gears = [tuple(float(outer_diameter(pair.mesh, pair.cut.pair, i)) / 2 for i in (0, 1)) for pair in pairs]
    return envelopes(problem).radii([(first, second) for first, second in of_gears])


def why_unplaced(problem: Problem, choice: Choice) -> str:
    named = zip(problem.center_distances, choice.center_distances, strict=True)
    distances = ", ".join(f"{each.name} {a:g} mm" for each, a in named)
    if problem.housing.centers:
        return (
            f"housing.shaft_centers: must keep the center distances within {PINNED_CENTER_TOLERANCE:g} mm ({distances})"
        )
    return f"gearbox: an idler does not reach both its gears, or a ring of shafts cannot close ({distances})"


def _centers(problem: Problem, choice: Choice, radii: Sequence[float]) -> tuple[Both[float], ...]:
    """The roomiest that placing finds anew, or the search's own if those are roomier."""
    frame = Frame(problem, envelopes(problem), choice.center_distances)
    if choice.keeps_its_centers and choice.centers and frame.keeps_the_distances(choice.centers):
        return choice.centers
    found = [frame.roomiest(radii), *([frame.measure(choice.centers, radii)] if choice.centers else [])]
    found = [placement for placement in found if frame.keeps_the_distances(placement.centers)]
    if not found:
        raise NoFeasibleDesignError([why_unplaced(problem, choice)])
    return max(found, key=lambda placement: round(placement.clearance, 3)).centers


def _on_stepped_shafts(choice: Choice, centers: tuple[Both[float], ...], shafts: SteppedSet) -> Gearbox:
    """Keeps the sizes alone. What the sizing found of their strength is worked out again."""
    return Gearbox(
        shafts.forces.problem,
        choice,
        centers,
        tuple(shafts.stack),
        stepped_shafts={name: design.rated.shaft for name, design in shafts.designs.items()},
        pins={name: pin.cages for name, pin in shafts.pins.items()},
        sleeves=dict(shafts.sleeves),
    )


def _placed(problem: Problem, choice: Choice, pairs: Sequence[CutPair]) -> tuple[list[complex], list[float]]:
    """Each axis's center, and its distance from the wall."""
    centers = _centers(problem, choice, _radii(problem, pairs))
    return [complex(*each) for each in centers], two_axes.wall_distance(problem.housing, np.array(centers)).tolist()


def _as_points(centers: Sequence[complex]) -> tuple[Both[float], ...]:
    return tuple((center.real, center.imag) for center in centers)


def _stepped_in_its_housing(problem: Problem, choice: Choice, pairs: Sequence[CutPair]) -> Gearbox:
    """Axes are placed before their parts are known. Where those then collide, the axes are placed once more."""
    points, to_the_wall = _placed(problem, choice, pairs)
    shafts = sized_shafts(problem, pairs, points, to_the_wall)
    needed = distances_needed(shafts)
    is_crowded = any(abs(points[one] - points[other]) < distance - ROUNDING for one, other, distance in needed)
    if is_crowded and not (choice.keeps_its_centers or problem.housing.centers):
        spread = replace(problem, housing=replace(problem.housing, axes_apart=needed))
        points, to_the_wall = _placed(spread, choice, pairs)
        shafts = sized_shafts(problem, pairs, points, to_the_wall)
    return _on_stepped_shafts(choice, _as_points(points), shafts)


def _in_its_housing(problem: Problem, choice: Choice, pairs: Sequence[CutPair]) -> Gearbox:
    points, to_the_wall = _placed(problem, choice, pairs)
    centers = _as_points(points)
    problem, sleeves = with_sized_sleeves(
        problem, pairs, motions(problem, choice) if problem.synchronizers else (), {}, {}
    )
    stack = slots(problem, [pair.face_width for pair in pairs])
    if problem.shafting is None:
        return Gearbox(problem, choice, centers, stack, sleeves=sleeves)
    end_gap = problem.shafting.shafts.end_gap
    loads = ShaftLoads(problem, pairs, points, stack)
    spans = dict.fromkeys(loads.axis_of, (-end_gap, stack_length(stack) + end_gap))
    return Gearbox(problem, choice, centers, stack, _sized_shafts(problem, loads, spans, points, to_the_wall)[1])


def _with_gaps(problem: Problem, at_the_ends: float, between: float) -> Problem:
    planes = [item for item in problem.stack.items if item.kind == "pair"]
    gaps = [StackItem("gap", "gap", length) for length in (at_the_ends, *[between] * (len(planes) - 1), at_the_ends)]
    items = (*(item for two in zip(gaps, planes, strict=False) for item in two), gaps[-1])
    return replace(problem, stack=Stack.in_one_row(items))


def _stepped_in_its_shell(problem: Problem, spec: ReducerTable, choice: Choice, pairs: Sequence[CutPair]) -> Gearbox:
    chain = shell.axes(choice.center_distances, choice.fold_angle)
    shafts = sized_shafts(_with_gaps(problem, spec.gap, spec.gap), pairs, chain.tolist(), [math.inf] * len(chain))
    radii = [tip + spec.clearance for tip in _radii(problem, pairs)]
    for bearing in (each for each in shafts.envelopes if each.kind == "bearing"):
        radii[bearing.axis] = max(radii[bearing.axis], bearing.radius)
    box = shell.shell(spec, chain, radii, shafts.stack[-1].end)
    gearbox = _on_stepped_shafts(choice, box.centers, shafts)
    return replace(gearbox, problem=replace(gearbox.problem, housing=box.housing), shell=box)


def _in_its_shell(problem: Problem, spec: ReducerTable, choice: Choice, pairs: Sequence[CutPair]) -> Gearbox:
    """In a coaxial reducer the gap between the stages grows until it holds the inner bearings of input and output."""
    chain, between = shell.axes(choice.center_distances, choice.fold_angle), spec.gap
    first, last = problem.speeds[0].input, problem.speeds[0].output
    while True:
        problem = _with_gaps(problem, spec.gap, between)
        stack = slots(problem, [pair.face_width for pair in pairs])
        loads = ShaftLoads(problem, pairs, chain.tolist(), stack)
        spans = dict.fromkeys(loads.axis_of, (0.0, stack[-1].end))
        if spec.arrangement == "coaxial":
            spans |= {first: (0.0, stack[1].end + spec.gap), last: (stack[3].start - spec.gap, stack[-1].end)}
        designs, sizes = _sized_shafts(problem, loads, spans, chain.tolist(), [math.inf] * len(chain))
        overlap = designs[first].end - designs[last].start
        if spec.arrangement != "coaxial" or overlap <= 0:
            break
        between = max(between + overlap, designs[first].bearing_widths[1] + designs[last].bearing_widths[0]) + 1
    radii = [tip + spec.clearance for tip in _radii(problem, pairs)]
    for name, axis in loads.axis_of.items():
        radii[axis] = max(radii[axis], designs[name].bearing_diameter / 2)
    box = shell.shell(spec, chain, radii, stack[-1].end)
    return Gearbox(replace(problem, housing=box.housing), choice, box.centers, stack, sizes, box)


def sized(stated: Problem, choice: Choice) -> Gearbox:
    """Raises NoFeasibleDesignError for gears that cannot mesh or be placed at all."""
    problem = with_choice(stated, choice)
    pairs = cut_pairs(problem, choice)
    if reasons := list(filter(None, map(why_unratable, pairs))):
        raise NoFeasibleDesignError(reasons)
    is_stepped = problem.shafting is not None and problem.shafting.is_stepped
    if problem.reducer:
        return (_stepped_in_its_shell if is_stepped else _in_its_shell)(problem, problem.reducer, choice, pairs)
    return (_stepped_in_its_housing if is_stepped else _in_its_housing)(problem, choice, pairs)
