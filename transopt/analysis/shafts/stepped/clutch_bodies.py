"""The clutch bodies: tubes that carry a gear's dog teeth and cone to a sleeve that does not stand at its face."""

import math
from collections.abc import Iterator

from transopt.analysis.margins import ROUNDING
from transopt.analysis.shafts.parts import Turned, made_of, ring
from transopt.analysis.shafts.stepped import clearance, workshop
from transopt.analysis.shafts.stepped.carried import Part
from transopt.analysis.shafts.stepped.shaft_set import SteppedSet
from transopt.frozen import frozen


@frozen
class Reach:
    """A gear that stands apart from the sleeve that engages it."""

    shaft: str  # the gear's
    gear: str
    sleeve: str
    body: Turned | None  # None where it has no room


def _apart(shafts: SteppedSet) -> Iterator[tuple[str, Part, Part]]:
    """Each such gear with its shaft and its sleeve. A sleeve that joins two shafts engages the first's last gear."""
    carried = {name: design.rated.carried for name, design in shafts.designs.items()}
    parts = {part.name: (name, part) for name, each in carried.items() for part in each.parts}
    for connection in shafts.forces.problem.connections:
        engaged = connection.bodies[0]
        name = engaged.name
        if engaged.kind == "shaft":
            name = carried[name].parts[-1].name if name in carried and carried[name].parts else ""
        if connection.sleeve in parts and name in parts:
            (shaft, gear), (_, sleeve) = parts[name], parts[connection.sleeve]
            if gear.teeth and max(sleeve.start - gear.end, gear.start - sleeve.end) > ROUNDING:
                yield shaft, gear, sleeve


def _tube(shafts: SteppedSet, axis: int, start: float, end: float) -> tuple[float, list[clearance.Envelope]]:
    """The least bore of a tube over this stretch, and all that it passes. It may lie on a gear's hub."""
    own = (each for each in shafts.envelopes if each.axis == axis and each.kind != "way out")
    passed = [each for each in own if min(each.end, end) - max(each.start, start) > 1e-6]
    radius = max((each.radius + workshop.RUNNING_GAP * (each.kind != "hub") for each in passed), default=0.0)
    return math.ceil(2 * radius - ROUNDING), passed


def _body(shafts: SteppedSet, shaft: str, gear: Part, sleeve: Part) -> Turned | None:
    """It is welded to the end of the gear's hub if that is thick enough, and else to its side, under the roots."""
    assert gear.teeth and shafts.forces.problem.shafting
    design, is_before = shafts.designs[shaft], gear.middle < sleeve.middle
    carried, hub = design.rated.carried, max((2 * p.radius for p in design.parts if p.gear == gear.name), default=0.0)
    for front, rear in ((gear.start, gear.end), gear.face):
        start, end = (rear, sleeve.start) if is_before else (sleeve.end, front)
        bore, passed = _tube(shafts, carried.shaft.axis, start, end)
        outer = bore + 2 * workshop.CLUTCH_BODY_WALL
        if outer <= hub:
            break
    name, size = f"clutch body of {gear.name} to {sleeve.name}", shafts.sleeves.get(sleeve.name)
    if outer > min(gear.teeth.root, size.outer_diameter if size else math.inf):
        return None
    own = clearance.Envelope(shaft, carried.shaft.axis, name, "clutch body", start, end, outer / 2)
    for other in (each for each in shafts.envelopes if each.axis != own.axis and each.start < end and start < each.end):
        if any(gap.size < gap.least - ROUNDING for gap in clearance.gaps(shafts.forces, (own, other), {})):
            return None
    if any(each.kind in ("bearing", "gear", "synchronizer") for each in passed):
        return None
    steel = shafts.forces.problem.shafting.shafts
    return made_of(steel, carried.place(name), "clutch body", ring(bore, outer, start, end))


def reaches(shafts: SteppedSet) -> list[Reach]:
    return [
        Reach(shaft, gear.name, sleeve.name, _body(shafts, shaft, gear, sleeve))
        for shaft, gear, sleeve in _apart(shafts)
    ]
