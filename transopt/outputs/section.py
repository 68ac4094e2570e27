"""The outlines of the parts in a section along the shafts. A point is z + i height, in mm."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from transopt.frozen import frozen
from transopt.outputs.placed_gears import PlacedGear
from transopt.outputs.planetary_envelopes import Annulus, carrier_cheeks, held_sleeves
from transopt.outputs.unfolding import Unfolding
from transopt.results.base_records import Interval
from transopt.results.records import Design
from transopt.results.shaft_records import Mounting, Shaft, ShaftBearing, ShaftPart, mountings
from transopt.results.spline_records import SplinePart
from transopt.results.web_records import WebRecord

# In modules, below the root. The design gives the width of a double helical gear's groove, but no depth.
GROOVE_DEPTH = 0.25
_TAPER = math.radians(15)  # of a roller's symbol


@frozen
class Outline:
    """A closed polygon. Keys, splines and rolling elements lie over the parts that hold them."""

    name: str
    kind: str  # that of a shaft's part, or "gear", "teeth", "key", "spline", "rolling element" or "envelope"
    corners: tuple[complex, ...]

    def raised(self, height: float) -> "Outline":
        return replace(self, corners=tuple(at + 1j * height for at in self.corners))


def core_diameter(placed: PlacedGear) -> float:
    """The diameter that is solid along the whole gear: the root's, or that of the groove between two helices."""
    root = placed.form.root_diameter
    return root - 2 * GROOVE_DEPTH * placed.pair.module if placed.pair.helix_gap else root


def _box(along: Interval, inner: float, outer: float) -> list[complex]:
    """Between two diameters, above the axis."""
    return [complex(along[end], size / 2) for end, size in ((0, inner), (0, outer), (1, outer), (1, inner))]


def recesses(along: Interval, web: WebRecord) -> tuple[Interval, Interval]:
    """On each side of a gear over this stretch: where its face is, and where the floor of the recess."""
    start, end = along
    depth = (end - start - web.thickness) / 2
    return (start, start + depth), (end, end - depth)


def _recess(face_and_floor: Interval, web: WebRecord) -> list[complex]:
    """From the hub to the rim."""
    face, floor = face_and_floor
    corners = ((face, web.hub_diameter), (floor, web.hub_diameter), (floor, web.rim_bore), (face, web.rim_bore))
    return [complex(z, diameter / 2) for z, diameter in corners]


def _both_sides(name: str, kind: str, half: Sequence[complex]) -> list[Outline]:
    return [Outline(name, kind, tuple(half)), Outline(name, kind, tuple(at.conjugate() for at in half))]


def part_outlines(part: ShaftPart) -> list[Outline]:
    """One outline of a part that is solid somewhere, and two of one that is bored through."""
    half = [complex(z, radius) for radius, z in part.profile[:-1]]
    on_axis = [index for index, at in enumerate(half) if not at.imag]
    if not on_axis:
        return _both_sides(part.name, part.kind, half)
    off_axis = [at for at in half[on_axis[0] :] + half[: on_axis[0]] if at.imag]
    return [Outline(part.name, part.kind, (*off_axis, *(at.conjugate() for at in reversed(off_axis))))]


def diameter_at(shaft: Shaft, along: Interval) -> float:
    """The shaft's outer diameter in the middle of a stretch."""
    body, z = next(part for part in shaft.parts if part.kind == "shaft"), sum(along) / 2
    return 2 * max(
        radius for (radius, start), (_, end) in pairwise(body.profile) if start <= z < end or end <= z < start
    )


def _rolling_elements(bearing: ShaftBearing) -> Iterator[Outline]:
    """Symbols of the bearing's type. The catalog does not give their sizes."""
    width, depth = bearing.width / bearing.count, (bearing.outer_diameter - bearing.bore) / 2
    for number in range(bearing.count):
        center = complex(bearing.position[0] + (number + 0.5) * width, (bearing.bore + depth) / 2)
        if "roller" in bearing.type:
            tilt = math.copysign(_TAPER, center.real - bearing.load_center) if "taper" in bearing.type else 0.0
            shape = [at * cmath.rect(1, -tilt) for at in _box((-0.3 * width, 0.3 * width), -0.4 * depth, 0.4 * depth)]
        else:
            shape = [cmath.rect(0.3 * min(width, depth), math.tau * corner / 20) for corner in range(20)]
        yield from _both_sides(bearing.name, "rolling element", [center + at for at in shape])


def spline_outlines(shaft: Shaft) -> Iterator[Outline]:
    """The shaft's teeth, from root to tip."""
    for position, spline in splined_stretches(shaft):
        teeth = _box(position, spline.root_diameter, diameter_at(shaft, position))
        yield from _both_sides(spline.designation, "spline", teeth)


def splined_stretches(shaft: Shaft) -> Iterator[tuple[Interval, SplinePart]]:
    """Each step that has a spline, with the sizes of the hub or drive end that grips it."""
    records = [each.spline for each in shaft.seats] + [each.spline for each in shaft.drive_ends]
    splines = {record.designation: record.shaft for record in records if record}
    return ((each.position, splines[each.spline]) for each in shaft.segments if each.spline in splines)


def shaft_outlines(shaft: Shaft) -> Iterator[Outline]:
    """The shaft and all on it but the gears, about the axis at height 0."""
    for part in shaft.parts:
        yield from part_outlines(part)
    yield from spline_outlines(shaft)
    for bearing in shaft.bearings:
        yield from _rolling_elements(bearing)
    for key in shaft.keys:
        floor = key.shaft_diameter - 2 * key.shaft_depth
        yield from _both_sides(key.name, "key", _box(key.position, floor, floor + 2 * key.height))[: key.count]


def gear_outlines(placed: PlacedGear, mounting: Mounting | None) -> Iterator[Outline]:
    """Its body and its teeth. A spline is cut through the shaft's teeth, so the hub starts at their tips."""
    gear, root = placed.gear, placed.form.root_diameter
    name, along = gear.part_name, gear.axial_position
    if gear.internal:
        yield from _both_sides(name, "gear", _box(along, root, placed.outer_diameter))
    else:
        bore = max(placed.bore, diameter_at(mounting.shaft, along) if mounting else 0.0)
        if mounting and mounting.is_cut and mounting.shaft.construction == "stepped":
            root = bore
        elif bore < root:
            half = _box(along, bore, root)
            if placed.pair.helix_gap:
                groove = _box((placed.helices[0].end, placed.helices[1].start), root, max(core_diameter(placed), bore))
                half[2:2] = groove
            if web := gear.designed_web:
                first, second = recesses(along, web)
                half = [half[0], *_recess(first, web), *half[1:3], *_recess(second, web)[::-1], half[3]]
            yield from _both_sides(name, "gear", half)
    for helix in placed.helices:
        yield from _both_sides(name, "teeth", _box((helix.start, helix.end), root, gear.tip_diameter))


def annulus_outlines(annulus: Annulus, kind: str, section: Unfolding) -> Iterator[Outline]:
    halves = _both_sides(annulus.name, kind, _box(annulus.position, annulus.bore, annulus.diameter))
    return (half.raised(height) for height in section.heights(annulus.center) for half in halves)


def gearbox_outlines(design: Design, section: Unfolding) -> list[Outline]:
    """Every part, in the order of drawing. An axis that shows more than once has all of its parts each time."""
    mounted = mountings(design.shafts)
    outlines = [each for cheek in carrier_cheeks(design) for each in annulus_outlines(cheek, "envelope", section)]
    outlines += [each for sleeve in held_sleeves(design) for each in annulus_outlines(sleeve, "synchronizer", section)]
    for shaft in design.shafts:
        for height in section.heights_of(design, shaft.name, shaft.center):
            outlines += [each.raised(height) for each in shaft_outlines(shaft)]
    first = {each.placed.gear.part_name: each.placed for each in reversed(section.gears)}
    for name, placed in reversed(first.items()):
        shown = [each.placed.center for each in section.gears if each.placed.gear.part_name == name]
        heights = {height for center in shown for height in section.heights(center)}
        heights |= {each.height for each in section.gears if each.placed.gear.part_name == name}
        outlines += [each.raised(at) for at in sorted(heights) for each in gear_outlines(placed, mounted.get(name))]
    return sorted(outlines, key=lambda each: each.kind == "key")
