"""The parts of revolution on a sized shaft, each as a closed profile of (radius, z). Gears are not among them."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from itertools import groupby, pairwise
from typing import Literal, TypeAlias

from transopt.analysis.margins import ROUNDING
from transopt.analysis.shafts import contour
from transopt.analysis.shafts.bearings import SIDES
from transopt.analysis.shafts.problem import Mounted
from transopt.analysis.shafts.result import ShaftDesign
from transopt.config.schema.shaft_tables import ShaftsTable
from transopt.frozen import frozen

Kind: TypeAlias = Literal[
    "shaft",
    "bearing",
    "synchronizer",
    "spacer",
    "circlip",
    "hub",
    "nut",
    "inner race",
    "needle cage",
    "cage spacer",
    "clutch body",
]
Profile: TypeAlias = tuple[tuple[float, float], ...]

# In body diameters, for a synchronizer whose size is not stated.
_SYNCHRONIZER_DIAMETER = 1.8
_THINNEST_WALL = 1.0  # mm, of a spacer


@frozen
class Turned:
    name: str
    kind: Kind
    designation: str
    profile: Profile  # the last point is the first
    mass: float
    gear: str | None = None  # with which a hub is one piece

    @cached_property
    def radius(self) -> float:
        return max(radius for radius, _ in self.profile)

    @cached_property
    def stretch(self) -> tuple[float, float]:
        return min(z for _, z in self.profile), max(z for _, z in self.profile)


def closed(points: Iterable[tuple[float, float]]) -> Profile:
    rounded = [(round(radius, 9), round(z, 9)) for radius, z in points]
    return tuple(point for point, _ in groupby([*rounded, rounded[0]]))


def ring(bore: float, outer: float, start: float, end: float) -> Profile:
    return closed([(bore / 2, start), (outer / 2, start), (outer / 2, end), (bore / 2, end)])


def _volume(profile: Profile) -> float:
    return abs(sum((a * a + a * b + b * b) * (zb - za) for (a, za), (b, zb) in pairwise(profile))) * math.pi / 3


def end_faces(profile: Profile) -> list[tuple[float, float]]:
    """The inner and outer diameter of the first face and of the last."""
    ends = min(z for _, z in profile), max(z for _, z in profile)
    faces = ([2 * radius for radius, z in profile if z == end] for end in ends)
    return [(min(face), max(face)) for face in faces]


def spacer_diameter(diameter: float) -> float:
    return diameter + 2 * max(2, round(0.1 * diameter))


def _under_the_roots(diameter: float, neighbours: Iterable[Mounted]) -> float:
    """A spacer's outside. Above the roots of a gear beside it, it would rub the ends of the mate's teeth."""
    roots = (math.floor(part.root_diameter) for part in neighbours if part.kind == "gear" and part.root_diameter)
    return max(min((spacer_diameter(diameter), *roots)), diameter + 2 * _THINNEST_WALL)


def _end_spacer(design: ShaftDesign, face: float, shoulder: float, reach: float) -> Profile:
    """A washer on the seat, relieved to clear the outer ring, with a sleeve over the body as far as `reach`."""
    seat, body, abutment = design.bearing.bore / 2, design.diameter / 2, design.bearing.abutment / 2
    outer = max(abutment, spacer_diameter(design.diameter) / 2)
    sleeve = [(body, reach), (body, shoulder)] if abs(reach - shoulder) > ROUNDING else []
    relief = (face + shoulder) / 2
    return closed([(seat, face), (abutment, face), (outer, relief), (outer, reach), *sleeve, (seat, shoulder)])


def made_of(steel: ShaftsTable, name: str, kind: Kind, profile: Profile, designation: str = "") -> Turned:
    """A part of the shafts' steel. By default its designation is its bore, outer diameter and length."""
    radii, z = zip(*profile, strict=True)
    bores = "/".join(f"{bore:.5g}" for bore in sorted({bore for bore, _ in end_faces(profile)}))
    sizes = f"{bores} x {2 * max(radii):.5g} x {max(z) - min(z):.5g}"
    return Turned(name, kind, designation or sizes, profile, _volume(profile) * steel.density * 1e-9)


def turned_parts(design: ShaftDesign) -> Iterator[Turned]:
    problem, hubs, steel = design.trial.problem, design.trial.hubs, design.trial.shafting.shafts
    bearing, diameter = design.bearing, design.diameter

    made = partial(made_of, steel)
    outline = [(each.diameter / 2, z) for each in design.segments for z in (each.start, each.end)]
    shaft = closed([(0.0, design.start), *outline, (0.0, design.end)])
    about = f"{steel.material}, {diameter:.5g} x {design.end - design.start:.5g}"
    if tips := [hub.part.root_diameter + 2 * hub.part.tooth_depth for hub in hubs if hub.cut]:
        about += f", {max(tips):.5g} over the teeth"
    yield made(problem.place(), "shaft", shaft, about)

    clip = {symbol: float(size) for symbol, size in contour.circlip(bearing.bore).items()}
    ends = ((-1, problem.start, hubs[0], hubs[0].start), (1, problem.end, hubs[-1], hubs[-1].end))
    for side, shoulder, (sign, face, hub, reach) in zip(SIDES, contour.shoulders(problem), ends, strict=True):
        back = face + sign * bearing.width
        envelope = ring(bearing.bore, bearing.outer_diameter, face, back)
        yield Turned(problem.place(side), "bearing", bearing.designation, envelope, bearing.mass)
        annulus = ring(clip["d2"], clip["d2"] + 2 * clip["b"], back, back + sign * clip["s"])
        yield made(
            problem.place(f"circlip of the {side}"), "circlip", annulus, f"DIN 471 {clip['d1']:g} x {clip['s']:g}"
        )
        if abs(shoulder - face) > ROUNDING:
            profile = _end_spacer(design, face, shoulder, shoulder if hub.cut else reach)
            yield made(problem.place(f"spacer at the {side}"), "spacer", profile)

    for before, after in pairwise(hubs):
        # No ring can be put between two gears that are cut on the shaft.
        if after.start - before.end > ROUNDING and not (before.cut and after.cut):
            annulus = ring(diameter, _under_the_roots(diameter, (before.part, after.part)), before.end, after.start)
            yield made(problem.place(f"spacer after {before.part.name}"), "spacer", annulus)
    for hub in hubs:
        for side, start, end in (("before", hub.start, hub.part.start), ("after", hub.part.end, hub.end)):
            if end > start:
                annulus = ring(diameter, hub.outer_diameter, start, end)
                yield replace(made(f"hub {side} {hub.part.name}", "hub", annulus), gear=hub.part.name)
    for part in (hub.part for hub in hubs if hub.part.kind == "synchronizer"):
        outer = max(part.root_diameter or _SYNCHRONIZER_DIAMETER * diameter, spacer_diameter(diameter))
        yield made(part.name, "synchronizer", ring(diameter, outer, part.start, part.end))
