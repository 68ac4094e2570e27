"""Each gear of a design as a shape in space, at mean thickness and turned so that it meshes.

x and y are the housing's cross-section, and z runs along the stack.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

from transopt.analysis.gears.outline import ToothForm, tooth
from transopt.analysis.gears.ring_fillet import RingCutter
from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.results.base_records import Point
from transopt.results.records import Design, Gear, GearPair
from transopt.standards import iso21771
from transopt.standards.iso53 import Rack

PHASE_TOLERANCE = 1e-3  # radians, where a pitch is a full turn


@frozen
class Helix:
    """A toothed length of the gear. A double helical gear has two."""

    start: float
    end: float
    twist: float  # radians a mm along z, counterclockwise; positive for a right hand
    turn_at_start: float  # of the outline, whose first tooth lies on its x axis


@frozen
class PlacedGear:
    """One gear in the housing. Each planet, and each copy on a twin shaft, is one, and `gear.center` is its own."""

    pair: GearPair  # one that it is in
    gear: Gear
    form: ToothForm
    turn: float  # at mid face; at the inner ends of a double helical gear
    helices: tuple[Helix, ...]
    copy: int = 0  # which of `gear.copies` it is

    @property
    def key(self) -> tuple[str, int]:
        return self.gear.part_name, self.copy

    @property
    def center(self) -> complex:
        return complex(*self.gear.center)

    @property
    def outer_diameter(self) -> float:
        """The tip diameter, or the outside of a ring's rim."""
        return self.gear.outer_diameter or self.gear.tip_diameter

    @property
    def bore(self) -> float:
        """The diameter of the hole through the gear, or 0."""
        return self.gear.bore.diameter if self.gear.bore else 0.0

    def turn_at(self, z: float) -> float:
        """Of the outline in the section at `z`."""
        first, last = self.helices[0], self.helices[-1]
        if z > first.end and last is not first:
            return last.turn_at_start + last.twist * max(z - last.start, 0.0)
        return first.turn_at_start + first.twist * (z - first.start)

    def turned(self, angle: float) -> "PlacedGear":
        """The same gear, turned counterclockwise about its own center."""
        helices = tuple(replace(helix, turn_at_start=helix.turn_at_start + angle) for helix in self.helices)
        return replace(self, turn=self.turn + angle, helices=helices)


@frozen
class Contact:
    """One of a pair's meshes, between the two placed gears with these keys."""

    pair: GearPair
    keys: tuple[tuple[str, int], tuple[str, int]]

    @property
    def is_internal(self) -> bool:
        return any(gear.internal for gear in self.pair.gears)


def tooth_form(pair: GearPair, gear: Gear) -> ToothForm:
    section = iso21771.section(pair.module, math.radians(pair.pressure_angle), math.radians(pair.helix_angle))
    shift = float(iso21771.generating_shift(section, gear.profile_shift, sum(gear.thickness_allowance) / 2))
    rack = Rack(gear.rack.name, gear.rack.addendum, gear.rack.dedendum, gear.rack.root_radius, gear.rack.protuberance)
    cutter = RingCutter(gear.cutter.teeth, gear.cutter.shift, gear.cutter.tip_radius) if gear.cutter else None
    return ToothForm(section, gear.teeth, shift, rack, gear.tip_diameter, gear.tip_chamfer, cutter)


def _helices(pair: GearPair, gear: Gear) -> tuple[Helix, ...]:
    """The toothed lengths of a gear that is not turned."""
    hand = -1 if gear.hand == "left" else 1
    twist = hand * math.tan(math.radians(pair.helix_angle)) / (gear.reference_diameter / 2)
    start, end = gear.axial_position
    if not pair.double_helical:
        return (Helix(start, end, twist, -twist * (end - start) / 2),)
    length = gear.face_width / 2
    return Helix(start, start + length, twist, -twist * length), Helix(end - length, end, -twist, 0.0)


def shaft_centers(design: Design, shaft: str, own: Point) -> tuple[Point, ...]:
    """Where a shaft and its copies stand. Designs of release 0.1.0 list no axes, and have only the shaft's `own`."""
    return next(((own, *axis.centers[1:]) for axis in design.axes if shaft in axis.shafts), (own,))


def _copies(design: Design, pair: GearPair, gear: Gear) -> Iterator[PlacedGear]:
    """The gear on each copy of its shaft, not yet turned."""
    form = tooth_form(pair, gear)
    try:
        tooth(form, 8)
    except ValueError as error:
        raise InputError(f"{gear.part_name}: {error}") from error
    for copy, center in enumerate(shaft_centers(design, gear.shaft, gear.center)):
        yield PlacedGear(pair, gear.model_copy(update={"center": center}), form, 0.0, _helices(pair, gear), copy)


def mid_plane(pair: GearPair) -> float:
    """The z of the middle of the faces in contact."""
    starts, ends = zip(*(gear.axial_position for gear in pair.gears), strict=True)
    return float(max(starts) + min(ends)) / 2


def contacts(design: Design) -> list[Contact]:
    """Every mesh in the housing. A gear that stands once meshes with all copies of its mate."""
    return [
        Contact(pair, ((driver.part_name, copy % driver.copies), (driven.part_name, copy % driven.copies)))
        for pair in design.pairs
        for driver, driven in [pair.gears]
        for copy in range(max(driver.copies, driven.copies))
    ]


def _towards_pitch_point(placed: PlacedGear, mate: PlacedGear) -> float:
    """The direction from the gear's center in which it meshes. A pinion meets its ring on the far side."""
    return cmath.phase((mate.center - placed.center) * mate.form.sign)


def _meshing_with(mate: PlacedGear, placed: PlacedGear, contact: Contact) -> PlacedGear:
    """The gear, turned so that it has a space at the pitch point whenever the mate has a tooth there."""
    z, way = mid_plane(contact.pair), 1 if contact.is_internal else -1
    rolled = (mate.turn_at(z) - _towards_pitch_point(mate, placed)) * mate.gear.teeth
    wanted = _towards_pitch_point(placed, mate) + (way * rolled - math.pi) / placed.gear.teeth
    return placed.turned(wanted - placed.turn_at(z))


def placed_gears(design: Design) -> list[PlacedGear]:
    """Every gear in the housing: one that is in several pairs once, and then its copies.

    A tooth stands in the middle of a space of each mate, so both flanks share the backlash.
    """
    gears: dict[tuple[str, int], PlacedGear] = {}
    for pair in design.pairs:
        for gear in pair.gears:
            if (gear.part_name, 0) not in gears:
                gears |= {each.key: each for each in _copies(design, pair, gear)}
    timed: set[tuple[str, int]] = set()
    waiting = contacts(design)
    while waiting:
        # A mesh with a gear that is already turned goes first, as that fixes its phase.
        contact = waiting.pop(next((n for n, each in enumerate(waiting) if timed.intersection(each.keys)), 0))
        first, second = sorted(contact.keys, key=lambda key: key not in timed)
        if first not in timed:
            gears[first] = gears[first].turned(_towards_pitch_point(gears[first], gears[second]))
        meshing = _meshing_with(gears[first], gears[second], contact)
        if second not in timed:
            gears[second] = meshing
        elif abs(math.remainder((gears[second].turn - meshing.turn) * meshing.gear.teeth, math.tau)) > PHASE_TOLERANCE:
            raise InputError(f"{meshing.gear.part_name}: cannot mesh with all of its mates at once")
        timed.update(contact.keys)
    return list(gears.values())
