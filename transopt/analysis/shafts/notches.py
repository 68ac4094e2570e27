"""The sections of a shaft that may break first, and their stresses."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

import numpy as np

from transopt.analysis.shafts import contour
from transopt.analysis.shafts.bearings import SIDES
from transopt.analysis.shafts.hubs import Hub, Key
from transopt.analysis.shafts.limits import GREATEST_SAFETY
from transopt.analysis.shafts.problem import ShaftProblem
from transopt.analysis.shafts.statics import BESIDE, Supported
from transopt.config.schema.shaft_tables import ShaftsTable
from transopt.frozen import frozen
from transopt.standards import shaft_strength as strength
from transopt.standards.arrays import Array, Real
from transopt.standards.iso281 import Bearings

# Of a groove's corner, in circlip thicknesses. A ring seats on no more than the second; the first is our tolerance.
GROOVE_RADII = (0.05, 0.1)


@frozen
class Notch:
    """A size that depends on the bearing is an array over the bearings."""

    name: str
    kind: Literal["shoulder", "keyway", "groove", "plain"]
    z: Real
    diameter: Real
    radius: Real = 1.0  # the least, which is rated
    larger: Real = 0.0  # the other diameter of a shoulder
    length: float = 0.0
    offset: float = 0.0  # from z, where the load acts, to a keyway's middle
    greatest_radius: Real | None = None  # on which the mating part still seats
    factors: tuple[float, float] = (1.0, 1.0)  # Kt and Kts, unless it is a shoulder


@frozen(eq=False)
class NotchRating:
    notches: Sequence[Notch]
    bending_factor: Array  # (bearings, notches, 1)
    torsion_factor: Array
    endurance: Array
    moment: Array  # (bearings, notches, cases)
    torque: Array
    alternating: Array
    mean: Array
    greatest: Array
    fatigue_safety: Array
    yield_safety: Array


def _shoulder(name: str, z: Real, larger: Real, smaller: Real, free_length: float = 0.0) -> Notch:
    radius = contour.fillet_radius(larger, smaller, free_length)
    greatest = None if free_length else contour.FILLET_SPREAD * radius
    return Notch(name, "shoulder", z, smaller, radius, larger, greatest_radius=greatest)


def _keyway(name: str, z: Real, key: Key, offset: float = 0.0) -> Notch:
    least, greatest = key.section.floor_radius
    factors = strength.keyway_factors(key.diameter, least)
    return Notch(f"keyway of {name}", "keyway", z, key.diameter, least, 0.0, key.length, offset, greatest, factors)


def _groove(name: str, z: Real, diameter: Real, ring_thickness: Real) -> Notch:
    least, greatest = (share * ring_thickness for share in GROOVE_RADII)
    factors = strength.groove_factors(*GROOVE_RADII)
    return Notch(name, "groove", z, diameter, least, greatest_radius=greatest, factors=factors)


def find_notches(
    problem: ShaftProblem, diameter: float, hubs: Sequence[Hub], bearings: Bearings, end_key: Key | None
) -> list[Notch]:
    bore = bearings.bore[:, 0]
    found = [
        _shoulder(f"shoulder of the {side}", z, diameter, bore)
        for side, z in zip(SIDES, contour.shoulders(problem), strict=True)
    ]
    for hub, beside in zip(hubs, pairwise(contour.gaps(hubs, diameter)), strict=True):
        part, core = hub.part, hub.core(diameter)
        if hub.key:
            found.append(_keyway(part.name, part.middle, hub.key, hub.middle - part.middle))
            continue
        found.append(Notch(f"{'core' if hub.cut else 'seat'} of {part.name}", "plain", part.middle, core))
        for side, z, (size, free_length) in zip(("before", "after"), (part.start, part.end), beside, strict=True):
            if core > size:
                found.append(_shoulder(f"shoulder {side} {part.name}", z, core, size, free_length))
    if end_key:
        sign, face = (-1, problem.start) if problem.drive_end == "start" else (1, problem.end)
        clip, outer_face = contour.circlip(bore), face + sign * bearings.width[:, 0]
        groove, step = outer_face + sign * clip["m"] / 2, outer_face + sign * (clip["m"] + clip["n"])
        found.append(_groove("circlip groove at the drive end", groove, clip["d2"], clip["s"]))
        found.append(_shoulder("shoulder of the drive end", step, bore, end_key.diameter))
        found.append(_keyway("the drive end", step + sign * contour.END_LENGTH * end_key.diameter / 2, end_key))
    return found


def rate_notches(beam: Supported, notches: Sequence[Notch], steel: ShaftsTable) -> NotchRating:
    loads, tensile = beam.loads, steel.tensile_strength
    sizes = np.empty((6, len(beam.reactions[0]), len(notches), 1))
    for i, notch in enumerate(notches):
        for j, size in enumerate((notch.z, notch.diameter, notch.radius, notch.larger, notch.length, notch.offset)):
            sizes[j, :, i, 0] = size
    z, diameter, radius, larger, length, offset = sizes
    stepped = larger > diameter
    fixed = np.array([notch.factors for notch in notches])
    kt, kts = strength.shoulder_factors(np.maximum(larger, diameter), diameter, radius)
    kf = strength.fatigue_factor(np.where(stepped, kt, fixed[:, :1]), strength.notch_sensitivity(tensile, radius))
    kfs = strength.fatigue_factor(
        np.where(stepped, kts, fixed[:, 1:]), strength.notch_sensitivity(tensile, radius, torsion=True)
    )

    # The moment's size is convex between loads, so it is greatest at a keyway's end or beside the load.
    points = np.concatenate((z + offset - length / 2, z - BESIDE, z + BESIDE, z + offset + length / 2), axis=-1)
    moment = np.abs(beam.moment(points.reshape(len(z), -1))).reshape(*points.shape, -1).max(axis=2)
    torque = loads.torque_in(points[..., 0], points[..., -1])
    # Spacers carry some of the thrust; the shaft is given all of it, everywhere between the bearings.
    inside = (z >= beam.supports[0][:, None]) & (z <= beam.supports[1][:, None])
    alternating, mean, greatest = strength.stresses(
        diameter, moment, torque, kf, kfs, inside * np.abs(loads.thrust).sum(axis=0)
    )
    endurance = strength.endurance_limit(tensile, diameter, steel.surface, steel.reliability)
    fatigue = np.minimum(strength.goodman_safety(alternating, mean, endurance, tensile), GREATEST_SAFETY)
    yielding = np.minimum(strength.yield_safety(greatest, steel.yield_strength), GREATEST_SAFETY)
    values = (kf, kfs, endurance, moment, torque, alternating, mean, greatest)
    return NotchRating(
        notches, *map(np.asarray, (*values, np.where(loads.counts_in_fatigue, fatigue, GREATEST_SAFETY), yielding))
    )


def end_holds(key: Key, torque: Array, counts_in_fatigue: Array, steel: ShaftsTable) -> bool:
    """Whether a drive end's keyway carries each case's torque."""
    keyway, tensile = _keyway("the drive end", 0.0, key), steel.tensile_strength
    kfs = strength.fatigue_factor(keyway.factors[1], strength.notch_sensitivity(tensile, keyway.radius, torsion=True))
    stress = strength.stresses(key.diameter, 0.0, torque, 1.0, kfs)[1]
    allowed = np.where(counts_in_fatigue, tensile / steel.min_fatigue_safety, np.inf)
    return bool(np.all(stress <= np.minimum(allowed, steel.yield_strength / steel.min_yield_safety)))
