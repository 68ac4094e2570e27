"""The space that the parts on all axes take, and the gaps between them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np

from transopt.analysis.gears.blank import outer_diameter
from transopt.analysis.margins import ROUNDING, Margin
from transopt.analysis.placement.frame import with_copies
from transopt.analysis.shafts.gear_forces import GearForces
from transopt.analysis.shafts.parts import Turned
from transopt.analysis.shafts.shaft_set import WALL_BETWEEN_BEARINGS
from transopt.analysis.shafts.stepped import workshop
from transopt.analysis.shafts.stepped.carried import Carried, gears_of
from transopt.analysis.shafts.stepped.parts import SLEEVE_INSET
from transopt.analysis.shafts.stepped.pins import RatedPin
from transopt.analysis.stack import stack_length
from transopt.frozen import frozen
from transopt.model.sleeves import SleeveSize
from transopt.model.stack import Slot
from transopt.model.stepped_shaft import SteppedShaft
from transopt.standards.arrays import Array

_TOUCHING = 0.5  # mm along the shafts: faces that are closer may rub
_SCALE = 50.0


@frozen
class Envelope:
    """A cylinder about an axis. `item` is the place in the stack that it moves with, if it has one."""

    shaft: str
    axis: int
    name: str
    kind: str  # "gear", "step", "way out", "carrier", or a turned part's kind
    start: float
    end: float
    radius: float
    item: int | None = None


@frozen
class Gap:
    first: Envelope
    second: Envelope
    size: float
    least: float

    @property
    def between_bearings(self) -> bool:
        return self.first.kind == self.second.kind == "bearing"


def _item_at(
    carried: Carried, stack: Sequence[Slot], before: Sequence[frozenset[int]], start: float, end: float
) -> int | None:
    """What lies behind a shaft's last part moves with that. What lies before its first moves with the next place."""
    if not carried.parts:
        return next((each.item for each in carried.ends if each and each.item is not None), None)
    first, last = carried.parts[0], carried.parts[-1]
    if end <= first.end + ROUNDING:
        sleeves = (
            n for n in before[first.item] if stack[n].item.kind == "synchronizer" and stack[n].start >= end - ROUNDING
        )
        return min(sleeves, key=lambda n: stack[n].start, default=first.item)
    return last.item if start >= last.start - ROUNDING else None


def shaft_envelopes(
    carried: Carried,
    shaft: SteppedShaft,
    parts: Sequence[Turned],
    stack: Sequence[Slot],
    before: Sequence[frozenset[int]],
) -> Iterator[Envelope]:
    """A drive end also needs a way out to the housing's end wall. `before` is that of the layout's stack."""

    def envelope(name: str, kind: str, start: float, end: float, radius: float) -> Envelope:
        return Envelope(
            shaft.name, carried.shaft.axis, name, kind, start, end, radius, _item_at(carried, stack, before, start, end)
        )

    inside_gears = [(part.start - ROUNDING, part.end + ROUNDING) for part in carried.parts if part.teeth]
    for number, step in enumerate(shaft.steps, 1):
        edges = sorted({step.start, step.end, *(z for ends in inside_gears for z in ends if step.start < z < step.end)})
        for start, end in pairwise(edges):
            if end - start > 1e-6 and not any(low <= (start + end) / 2 <= high for low, high in inside_gears):
                kind = "step" if shaft.pilot is None or start >= shaft.pilot.end - ROUNDING else "inside"
                yield envelope(f"step {number}, {step.purpose}", kind, start, end, step.diameter / 2)
    for part in (each for each in parts if each.kind in ("bearing", "synchronizer", "spacer", "nut", "circlip", "hub")):
        inset = SLEEVE_INSET if part.kind == "synchronizer" else 0.0
        name = part.name.removeprefix(f"{carried.place()}, ")
        yield envelope(name, part.kind, part.stretch[0] + inset, part.stretch[1] - inset, part.radius)
    for drive, seat, stretch in zip(
        carried.ends, shaft.drive_ends, ((0.0, shaft.start), (shaft.end, stack_length(stack))), strict=True
    ):
        if drive and seat and drive.item is None and stretch[1] > stretch[0]:
            yield Envelope(
                shaft.name, carried.shaft.axis, "way out of the drive end", "way out", *stretch, seat.diameter / 2
            )


def gear_envelopes(forces: GearForces, stack: Sequence[Slot], sleeves: Mapping[str, SleeveSize]) -> Iterator[Envelope]:
    """Each gear with its travel, and each sleeve of a planetary stage. A planet lies inside its ring."""
    problem = forces.problem
    axis_of = {shaft.name: shaft.axis for shaft in problem.shafts}
    outside = {
        name: float(outer_diameter(pair.mesh, pair.cut.pair, i))
        for pair in forces.pairs
        for i, name in enumerate(pair.mesh.part_names)
    }
    sliding = problem.sliding_gears
    for name, shaft, item, (start, end), _ in gears_of(forces, stack):
        if not problem.axes[axis_of[shaft]].carries_planets:
            reach = stack[item + 1].end if name in sliding else end
            yield Envelope(shaft, axis_of[shaft], name, "gear", start, reach, outside[name] / 2, item)
    on_held = problem.held_shaft_of_sleeve
    for item, slot in enumerate(stack):
        for name in (each for each in slot.item.sleeves if each in on_held):
            radius = sleeves[name].outer_diameter / 2 if name in sleeves else 0.0
            stretch = (slot.start + SLEEVE_INSET, slot.end - SLEEVE_INSET)
            yield Envelope(on_held[name], axis_of[on_held[name]], name, "synchronizer", *stretch, radius, item)


def carrier_envelopes(forces: GearForces, pins: Mapping[str, RatedPin]) -> Iterator[Envelope]:
    """As long as the planets' pins. A sleeve's envelope is inset, so this one is as much longer."""
    problem = forces.problem
    for stage in problem.planetaries:
        mesh = problem.meshes[stage.meshes[0]]
        if pin := pins.get(mesh.shafts[1]):
            orbit = abs(forces.centers[mesh.axes[1]] - forces.centers[mesh.axes[0]])
            stretch = (pin.position[0] - SLEEVE_INSET, pin.position[1] + SLEEVE_INSET)
            item, name = problem.stack.plane_of(problem.set_of_mesh[stage.meshes[0]]), f"carrier of {stage.name}"
            yield Envelope(pin.name, mesh.axes[0], name, "carrier", *stretch, orbit + pin.diameter / 2, item)


def axis_distances(forces: GearForces) -> Array:
    """The least distance between any copies of two axes. An axis is as far from itself as from its nearest copy."""
    axes, centers = forces.problem.axes, np.array(forces.centers)
    copies = [with_copies(axes, centers, axis) for axis in range(len(axes))]
    found = np.array([[np.abs(first[:, None] - second).min() for second in copies] for first in copies])
    np.fill_diagonal(found, [abs(each[0] - each[1]) if len(each) > 1 else np.inf for each in copies])
    return found


def _collide_on_one_axis(first: Envelope, second: Envelope, shafts: Mapping[str, SteppedShaft]) -> bool:
    """Shafts of one axis follow each other. A pilot lies inside its host, and a shaft may pass a planetary's sleeve."""
    kinds = {first.kind, second.kind}
    if first.shaft == second.shaft or kinds & {"inside", "way out"} or kinds == {"gear"}:
        return False
    for member, other in ((first, second), (second, first)):
        if member.shaft not in shafts and member.kind == "synchronizer":
            return other.kind == "bearing"
        pilot = member.shaft in shafts and shafts[member.shaft].pilot
        if pilot and pilot.host == other.shaft and member.kind == "step":
            return member.radius > shafts[other.shaft].bore_at(shafts[other.shaft].end) / 2 - ROUNDING
    return True


def gaps(forces: GearForces, envelopes: Sequence[Envelope], shafts: Mapping[str, SteppedShaft]) -> Iterator[Gap]:
    """Between every two parts that lie side by side.

    Gears among themselves are held apart where the axes are placed.
    """
    problem, distances = forces.problem, axis_distances(forces)
    clearance = (problem.reducer or problem.housing).clearance
    mates = {(pair.mesh.part_names[i], pair.mesh.axes[1 - i]) for pair in forces.pairs for i in (0, 1)}
    for first, second in combinations(envelopes, 2):
        if first.start - second.end >= _TOUCHING or second.start - first.end >= _TOUCHING:
            continue
        overlap = min(first.end, second.end) - max(first.start, second.start)
        if overlap <= -_TOUCHING or first.kind == second.kind == "gear":
            continue
        if "carrier" in (first.kind, second.kind):  # it is not designed, but a sleeve must leave it its length
            if first.axis == second.axis and overlap > 1e-6 and "synchronizer" in (first.kind, second.kind):
                yield Gap(first, second, -overlap, 0.0)
            continue
        if first.axis == second.axis:
            if overlap > 1e-6 and _collide_on_one_axis(first, second, shafts):
                yield Gap(first, second, -overlap, 0.0)
            continue
        least = workshop.RUNNING_GAP
        if first.kind == second.kind == "bearing":
            least = WALL_BETWEEN_BEARINGS
        elif "gear" in (first.kind, second.kind):
            least = 0.0 if {(first.name, second.axis), (second.name, first.axis)} & mates else clearance
        yield Gap(first, second, float(distances[first.axis, second.axis]) - first.radius - second.radius, least)


def clearance_margins(found: Sequence[Gap]) -> Iterator[tuple[str, Margin]]:
    """The least gap of each kind on each shaft, with that shaft's name."""
    least: dict[tuple[str, str], tuple[Gap, str]] = {}
    for gap in found:
        own, other = sorted(
            (gap.first, gap.second), key=lambda each: (each.kind == "gear", each.kind != "synchronizer")
        )
        name = "clearance of a shaft's parts"
        if gap.between_bearings and own.axis != other.axis:
            name = "wall between bearings"
        elif own.kind == "synchronizer":
            name = "synchronizer clearance"
        kept = least.get((own.shaft, name))
        if kept is None or gap.size - gap.least < kept[0].size - kept[0].least:
            beside = other.name if other.kind == "gear" else f"{other.name} of shaft {other.shaft}"
            least[own.shaft, name] = (gap, f"{own.name} to {beside}")
    for (shaft, name), (gap, place) in least.items():
        yield shaft, Margin(name, gap.size, "at least", gap.least, "mm", place, _SCALE)
