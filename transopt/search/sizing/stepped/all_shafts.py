"""Sizes all stepped shafts, pins and synchronizers of a gearbox, and lengthens its stack where bearings need it."""

import math
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from transopt.analysis.clearance import distance_between
from transopt.analysis.margins import ROUNDING, all_met
from transopt.analysis.shafts.gear_forces import GearForces
from transopt.analysis.shafts.stepped import workshop
from transopt.analysis.shafts.stepped.carried import carried_by_shaft, gears_of
from transopt.analysis.shafts.stepped.clearance import Envelope, axis_distances
from transopt.analysis.shafts.stepped.parts import turned_parts
from transopt.analysis.shafts.stepped.pins import pin_duty
from transopt.analysis.shafts.stepped.rating import RatedShaft
from transopt.analysis.shafts.stepped.shaft_set import SteppedDesign, SteppedSet, rated_pins
from transopt.analysis.stack import slots, stack_length
from transopt.analysis.with_choice import CutPair
from transopt.errors import NoFeasibleDesignError
from transopt.model.bearings import Cages
from transopt.model.problem import Problem
from transopt.model.sleeves import SleeveSize
from transopt.model.stack import Slot
from transopt.search.sizing.needles import choose_cages
from transopt.search.sizing.sleeve_lengths import with_sized_sleeves
from transopt.search.sizing.stepped.arrangement import Arrangement, arrangements, end_gap, wall_items
from transopt.search.sizing.stepped.axis import AxisSizer, Progress, ShortWallError, own_margins
from transopt.search.sizing.stepped.contour import bearing_name
from transopt.search.sizing.stepped.hub_lengths import longer_hubs
from transopt.search.sizing.stepped.setbacks import Setbacks

_MOST_PASSES, _MOST_LONGER_WALLS = 12, 100
_NARROWEST_BEARING = 12.0
_TIGHT_RIM = 0.85  # of a gear's greatest bore
LENGTH_FOR_HUBS = 0.97  # of the housing's. The rest is kept for walls and sleeves that may still grow
LEAST_PIN = 0.4  # in the root diameters of its gear


def _with_longer_planes(problem: Problem, more: Mapping[int, float]) -> Problem:
    items = (replace(item, length=item.length + more.get(n, 0.0)) for n, item in enumerate(problem.stack.items))
    return replace(problem, stack=replace(problem.stack, items=tuple(items)))


def _with_more_length(problem: Problem, more: Mapping[int, float]) -> Problem:
    items = (
        replace(item, lead=item.lead + math.ceil(more.get(n, 0.0) - ROUNDING))
        for n, item in enumerate(problem.stack.items)
    )
    return replace(problem, stack=replace(problem.stack, items=tuple(items)))


def _pins(forces: GearForces, stack: Sequence[Slot]) -> dict[str, Cages]:
    assert forces.problem.shafting
    table, pins = forces.problem.shafting.bearings, forces.problem.pins
    return {
        shaft: choose_cages(LEAST_PIN * teeth.root, math.inf, face[1] - face[0], pin_duty(forces, gear), table)
        for gear, shaft, _, face, teeth in gears_of(forces, stack)
        if shaft in pins
    }


def _lengths_needed(shafts: SteppedSet, cannot_shrink: Container[tuple[str, str]]) -> dict[int, float]:
    """Where a shaft's end runs into a part of a later or an earlier plane, the later one moves back.

    Bearings side by side do so only if neither can shrink.
    """
    before, found = shafts.forces.problem.stack.before, defaultdict[int, float](float)
    for gap in shafts.gaps:
        can_shrink = any((each.shaft, each.name) not in cannot_shrink for each in (gap.first, gap.second))
        are_side_by_side = gap.between_bearings and gap.first.axis != gap.second.axis
        if gap.size < gap.least - ROUNDING and not (are_side_by_side and can_shrink):
            for first, second in ((gap.first, gap.second), (gap.second, gap.first)):
                if first.item is not None and second.item is not None and first.item in before[second.item]:
                    found[second.item] = max(found[second.item], first.end + workshop.RUNNING_GAP - second.start)
    return dict(found)


def distances_needed(shafts: SteppedSet, with_gears: bool = True) -> tuple[tuple[int, int, float], ...]:
    """Two axes that no mesh holds together, and how far apart their parts need them."""
    problem, distances = shafts.forces.problem, axis_distances(shafts.forces)
    found: dict[tuple[int, int], float] = {}
    for gap in shafts.gaps:
        one, other = sorted((gap.first.axis, gap.second.axis))
        counts = with_gears or "gear" not in (gap.first.kind, gap.second.kind)
        is_free = one != other and distance_between(problem, one, other) is None
        if counts and is_free and not any(problem.axes[axis].carries_planets for axis in (one, other)):
            needed = float(distances[one, other]) - gap.size + gap.least
            found[one, other] = max(found.get((one, other), 0.0), math.ceil(10 * needed) / 10)
    return tuple((*axes, needed) for axes, needed in sorted(found.items()))


@dataclass
class _Sizing:
    """What the passes carry on: how far each shaft has risen, and how large each bearing may be."""

    to_the_wall: Sequence[float]
    progress: dict[str, Progress]
    greatest: dict[tuple[str, str], float]
    ignores_rims: set[int]  # the axes whose gears are too small for any shaft that holds
    cannot_shrink: set[tuple[str, str]] = field(default_factory=set)
    setbacks: Setbacks = field(default_factory=Setbacks)
    hopeless: set[int] = field(default_factory=set)  # the axes that no size makes strong enough

    def axis(self, forces: GearForces, stack: Sequence[Slot], own: Sequence[Arrangement]) -> dict[str, RatedShaft]:
        own = [self.setbacks.applied(each) for each in own]
        axis, start = (
            own[0].carried.shaft.axis,
            {name: each.copy() for name, each in self.progress.items()},
        )
        greatest = {
            each.carried.name: [
                min(2 * self.to_the_wall[axis], self.greatest.get((each.carried.name, bearing_name(n)), math.inf))
                for n in range(len(each.sites))
            ]
            for each in own
        }
        sizer = AxisSizer(forces, stack, own, self.progress, greatest, axis not in self.ignores_rims)
        rated = sizer.sized(may_rise=axis not in self.hopeless)
        if axis in self.ignores_rims | self.hopeless or _hold(rated):
            return rated
        if any(map(_is_held_back_by_a_rim, rated.values())):
            roomy = AxisSizer(forces, stack, own, start, greatest, keeps_rims=False).sized()
            if _hold(roomy):
                self.ignores_rims.add(axis)
                self.progress |= {name: start[name] for name in roomy}
                return roomy
        if not all(all_met(each.strength_margins()) for each in rated.values()):
            self.hopeless.add(axis)
        return rated

    def shrink_bearings(self, shafts: SteppedSet) -> bool:
        """Of two bearings that leave no wall between them, the bulkier gives way, and the other if that one cannot.

        A bearing also gives way to a pin or a shaft that passes it.
        """
        before = dict(self.greatest)
        for name, design in shafts.designs.items():
            for each in design.rated.shaft.bearings:
                key = (name, each.name)
                if (
                    each.mounted.bearing.outer_diameter > self.greatest.get(key, math.inf)
                    and key not in self.cannot_shrink
                ):
                    self.cannot_shrink.add(key)
                    del self.greatest[key]

        def bulk(envelope: Envelope) -> tuple[bool, float]:
            bearing = next(
                each for each in shafts.designs[envelope.shaft].rated.shaft.bearings if each.name == envelope.name
            )
            return (
                envelope.shaft,
                envelope.name,
            ) not in self.cannot_shrink, envelope.radius / bearing.mounted.bearing.bore

        for gap in shafts.gaps:
            if gap.between_bearings and gap.first.axis != gap.second.axis and gap.size < gap.least - ROUNDING:
                larger = max((gap.first, gap.second), key=bulk)
                if bulk(larger)[0]:
                    self.greatest[larger.shaft, larger.name] = 2 * (larger.radius + gap.size - gap.least)
            elif gap.first.axis != gap.second.axis and gap.size < gap.least - ROUNDING:
                for own, other in ((gap.first, gap.second), (gap.second, gap.first)):
                    if (
                        own.kind == "bearing"
                        and (other.item in (None, own.item) or own.item is None)
                        and (own.shaft, own.name) not in self.cannot_shrink
                    ):
                        self.greatest[own.shaft, own.name] = 2 * (own.radius + gap.size - gap.least)
        return self.greatest != before


def _is_held_back_by_a_rim(rated: RatedShaft) -> bool:
    """Whether a gear with a bore has little room for a thicker seat."""
    bored = ((part.teeth, seat) for part, seat in rated.seats if part.teeth and seat.held != "cut on the shaft")
    return any(teeth and 2 * seat.bore_radius > _TIGHT_RIM * teeth.greatest_bore for teeth, seat in bored)


def _hold(rated: Mapping[str, RatedShaft]) -> bool:
    return all(all_met(own_margins(each)) for each in rated.values())


def _space_for_sleeves(shafts: SteppedSet, to_the_wall: Sequence[float]) -> dict[str, float]:
    """The greatest diameter of each sleeve. Two that stand side by side share the distance."""
    distances, found = axis_distances(shafts.forces), {}
    clearance = shafts.forces.problem.housing.clearance
    for sleeve in (each for each in shafts.envelopes if each.kind == "synchronizer"):
        radii = [to_the_wall[sleeve.axis] - clearance]
        for other in shafts.envelopes:
            if other.axis != sleeve.axis and other.start < sleeve.end and sleeve.start < other.end:
                distance = float(distances[sleeve.axis, other.axis])
                taken = distance / 2 if other.kind == "synchronizer" else other.radius
                radii.append(distance - taken - max(workshop.RUNNING_GAP, clearance * (other.kind == "gear")))
        found[sleeve.name] = 2 * min(radii)
    return found


def sized_shafts(
    problem: Problem, pairs: Sequence[CutPair], centers: Sequence[complex], to_the_wall: Sequence[float]
) -> SteppedSet:
    """Shafts, synchronizers and the stack depend on each other, so they are settled in passes.

    The set's problem has the stack that they need. `to_the_wall` is each axis's distance from the housing.
    """
    assert problem.shafting
    steel, widths = problem.shafting.shafts, [pair.face_width for pair in pairs]
    forces = GearForces(problem, pairs, centers)
    sleeves: dict[str, SleeveSize]
    problem, sleeves = with_sized_sleeves(problem, pairs, forces.motions_of_speeds, {}, {})
    forces = forces.in_the_stack_of(problem)
    carried = carried_by_shaft(forces, slots(problem, widths), sleeves)
    walls = wall_items(problem, carried)
    problem = _with_more_length(problem, dict.fromkeys(walls, 2 * end_gap(problem) + _NARROWEST_BEARING))
    sizing = _Sizing(to_the_wall, {name: Progress() for name in carried}, {}, set())
    passes = 0
    for _ in range(_MOST_PASSES + _MOST_LONGER_WALLS):
        forces, stack = forces.in_the_stack_of(problem), slots(problem, widths)
        carried, rated = carried_by_shaft(forces, stack, sleeves), dict[str, RatedShaft]()
        try:
            for _, own in groupby(arrangements(problem, carried, stack).values(), lambda each: each.carried.shaft.axis):
                rated |= sizing.axis(forces, stack, list(own))
        except ShortWallError as short:
            problem = _with_more_length(problem, {short.item: short.missing})
            continue
        designs = {
            name: SteppedDesign(each, list(turned_parts(carried[name], each.shaft, sleeves, steel)))
            for name, each in rated.items()
        }
        shafts = SteppedSet(forces, stack, designs, rated_pins(forces, stack, _pins(forces, stack)), sleeves)
        passes += 1
        space = _space_for_sleeves(shafts, to_the_wall)
        longer, resized = with_sized_sleeves(problem, pairs, forces.motions_of_speeds, shafts.hub_bores, space)
        has_shrunk = sizing.shrink_bearings(shafts)
        more = _lengths_needed(shafts, sizing.cannot_shrink)
        length = stack_length(slots(_with_more_length(longer, more), widths))
        hubs = longer_hubs(shafts, LENGTH_FOR_HUBS * problem.housing.length - length)
        has_moved = not more and sizing.setbacks.grow(shafts, sizing.cannot_shrink)
        are_alike = all(
            replace(size, greatest_diameter=None) == replace(sleeves[name], greatest_diameter=None)
            for name, size in resized.items()
        )
        if passes == _MOST_PASSES or (are_alike and not (more or hubs or has_shrunk or has_moved)):
            return replace(shafts, sleeves=resized if are_alike else sleeves)
        problem, sleeves = _with_longer_planes(_with_more_length(longer, more), hubs), resized
    raise NoFeasibleDesignError(["gearbox: the walls between the gears never become long enough for their bearings"])
