"""Gears on their shafts, turned so that they mesh while the keyways and splines of each shaft lie in line."""

import cmath
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.outputs.cad.names import copy_name
from transopt.outputs.cad.spline_outline import spline_corners
from transopt.outputs.placed_gears import PHASE_TOLERANCE, PlacedGear, contacts, placed_gears
from transopt.outputs.section import core_diameter
from transopt.results.records import Design
from transopt.results.shaft_records import Mounting, Shaft, ShaftKey, mountings
from transopt.results.spline_records import SplinePart

# In modules: the steel left under the roots of a cut gear, where they lie below the shaft's surface.
_LEAST_RIM = 0.1


@frozen
class Hole:
    """A bore about the origin. `angle` points at the first keyway, or at a space of the spline."""

    diameter: float
    key: ShaftKey | None = None
    angle: float = 0.0
    spline: SplinePart | None = None

    @property
    def is_round(self) -> bool:
        return self.key is None and self.spline is None

    @property
    def greatest_diameter(self) -> float:
        if self.spline:
            return self.spline.root_diameter
        return math.hypot(self.diameter + 2 * self.key.hub_depth, self.key.width) if self.key else self.diameter

    def corners(self) -> list[tuple[complex, float]]:
        """Of a hole that is not round. Counterclockwise, each with the angle of the arc that follows it, or 0."""
        if self.spline:
            return spline_corners(self.spline, self.angle)
        assert self.key
        radius, half, count = self.diameter / 2, self.key.width / 2, self.key.count
        foot, floor = complex(math.sqrt(radius**2 - half**2), half), complex(radius + self.key.hub_depth, half)
        arc = math.tau / count - 2 * math.asin(half / radius)
        r = self.key.drawn_radius
        wall, flat = floor - r, floor - r * 1j
        if r:
            across = [(wall.conjugate(), math.pi / 2), (flat.conjugate(), 0.0), (flat, math.pi / 2), (wall, 0.0)]
        else:
            across = [(floor.conjugate(), 0.0), (floor, 0.0)]
        one = ((foot.conjugate(), 0.0), *across, (foot, arc))
        return [(at * cmath.rect(1, self.angle + turn), arc) for turn in key_angles(self.key) for at, arc in one]


def key_angles(key: ShaftKey) -> list[float]:
    return [math.tau * number / key.count for number in range(key.count)]


@frozen
class MountedGear:
    placed: PlacedGear
    mounting: Mounting | None
    hole: Hole | None  # with a tooth on the x axis at mid face; of a cut gear, what its shaft fills
    is_repeat: bool = False  # a copy that is the same part as the first

    @property
    def name(self) -> str:
        return copy_name(self.placed.gear.part_name, self.placed.copy)

    @property
    def is_cut(self) -> bool:
        return bool(self.mounting and self.mounting.is_cut)

    @property
    def bore(self) -> Hole | None:
        return None if self.is_cut else self.hole


def repeats(gear: MountedGear, gears: Sequence[MountedGear]) -> list[MountedGear]:
    """The copies that are the same part as this gear."""
    name = gear.placed.gear.part_name
    return [each for each in gears if each.is_repeat and each.placed.key[0] == name and gear.placed.copy == 0]


def _mounted(placed: PlacedGear, mounting: Mounting | None, shaft_turn: float) -> MountedGear:
    if placed.gear.internal:
        return MountedGear(placed, mounting, None)
    core = core_diameter(placed)
    if mounting and mounting.is_cut:
        return MountedGear(
            placed, mounting, Hole(min(mounting.shaft.diameter, core - 2 * _LEAST_RIM * placed.pair.module))
        )
    spline = mounting.seat.spline.hub if mounting and mounting.seat.spline else None
    hole = Hole(placed.bore, mounting.key if mounting else None, shaft_turn - placed.turn, spline)
    if hole.greatest_diameter >= core:
        joint = " with its keyway" if hole.key else " with its spline" if spline else ""
        raise InputError(
            f"{placed.gear.part_name}: a bore of {placed.bore:g} mm{joint} leaves "
            f"nothing under the teeth; it must stay within {core:.3f} mm"
        )
    return MountedGear(placed, mounting, hole if placed.bore else None)


def _turn_between(firsts: Sequence[PlacedGear], copies: Sequence[PlacedGear]) -> float | None:
    """The one turn that takes all these gears of a shaft to their copies, if the copy of the shaft is alike."""
    turns = [(copy.turn - first.turn, first.gear.teeth) for first, copy in zip(firsts, copies, strict=True)]
    if not turns:
        return 0.0
    least, pitches = turns[0]
    for turn in (least + math.tau * number / pitches for number in range(pitches)):
        if all(abs(math.remainder((own - turn) * teeth, math.tau)) <= PHASE_TOLERANCE for own, teeth in turns):
            return turn
    return None


def _copies_on(
    shaft: Shaft, copy: int, gears: Mapping[tuple[str, int], MountedGear], turn: float
) -> tuple[list[MountedGear], float]:
    """The gears that turn with a copy of a shaft, and its turn. Unless it is alike, they are parts of their own."""
    fixed = [seat.part for seat in shaft.seats if seat.kind == "gear" and seat.held != "loose"]
    firsts, copies = [gears[name, 0] for name in fixed], [gears[name, copy] for name in fixed]
    between = _turn_between([each.placed for each in firsts], [each.placed for each in copies])
    if between is None:
        return [replace(each, is_repeat=False) for each in copies], turn
    return [
        replace(own, hole=first.hole, placed=own.placed.turned(first.placed.turn + between - own.placed.turn))
        for first, own in zip(firsts, copies, strict=True)
    ], turn + between


def mounted_gears(design: Design) -> tuple[list[MountedGear], dict[tuple[str, int], float]]:
    """Every gear and copy, and the turn of each shaft and copy. Pairs roll until a keyway lies under a tooth."""
    placed, mounted = {each.key: each for each in placed_gears(design)}, mountings(design.shafts)
    meshes = Counter(key for contact in contacts(design) for key in contact.keys)
    turns: dict[str, float] = {}
    for contact in contacts(design):
        keyed = [key for key in contact.keys if key[0] in mounted and mounted[key[0]].key]
        led = next((placed[key] for key in keyed if placed[key].gear.shaft in turns), None)
        if led and all(meshes[key] == 1 for key in contact.keys):
            roll = (turns[led.gear.shaft] - led.turn) * led.gear.teeth
            for key in contact.keys:
                way = 1 if key == led.key or contact.is_internal else -1
                placed[key] = placed[key].turned(way * roll / placed[key].gear.teeth)
        for key in keyed:
            turns.setdefault(placed[key].gear.shaft, placed[key].turn)
    turns = {shaft.name: 0.0 for shaft in design.shafts} | turns
    gears = {
        key: replace(_mounted(each, mounted.get(key[0]), turns.get(each.gear.shaft, 0.0)), is_repeat=each.copy > 0)
        for key, each in placed.items()
    }
    shaft_turns = {(name, 0): turn for name, turn in turns.items()}
    for shaft in design.shafts:
        for copy in range(1, shaft.copies):
            own, shaft_turns[shaft.name, copy] = _copies_on(shaft, copy, gears, turns[shaft.name])
            gears |= {each.placed.key: each for each in own}
    return list(gears.values()), shaft_turns
