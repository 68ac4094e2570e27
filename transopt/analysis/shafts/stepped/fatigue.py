"""The sections of a stepped shaft that may break first, and their safeties."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal

import numpy as np

from transopt.analysis.shafts import contour, splines
from transopt.analysis.shafts.elastic_line import PointLoads
from transopt.analysis.shafts.limits import GREATEST_SAFETY
from transopt.analysis.shafts.notches import GROOVE_RADII
from transopt.analysis.shafts.stepped import workshop
from transopt.config.schema.shaft_tables import ShaftsTable
from transopt.frozen import frozen
from transopt.model.stepped_shaft import Seat, Step, SteppedShaft
from transopt.standards import shaft_life
from transopt.standards import shaft_strength as strength
from transopt.standards.arrays import Array

_BESIDE = 1e-6
_OPEN_FILLET, _BODY_FILLET = 0.1, 0.15  # in diameters, where no part bears on the shoulder and the length allows
_GROOVES = ("relief", "circlip groove")


@frozen
class Notch:
    """It is rated under the greatest moment and torque from `start` to `end`."""

    name: str
    kind: Literal["shoulder", "keyway", "groove", "plain", "spline"]
    start: float
    end: float
    diameter: float
    factors: tuple[float, float] = (1.0, 1.0)  # in fatigue: bending and torsion
    radii: tuple[float, float | None] | None = None  # the least, which is rated, and the greatest


@frozen(eq=False)
class RatedNotches:
    """Arrays are (notches, cases), but for the last four, which are by notch."""

    notches: Sequence[Notch]
    moment: Array
    torque: Array
    alternating: Array
    mean: Array
    greatest: Array
    governing: Array  # the running load case with the least safety by Goodman's line
    endurance: Array
    fatigue_safety: Array
    yield_safety: Array


def core_diameter(step: Step) -> float:
    """The diameter that carries the stress."""
    if step.spline:
        return step.spline.root_diameter
    return step.diameter - (2 * workshop.THREAD_DEPTH if step.purpose == "thread" else 0.0)


def _in_fatigue(factors: tuple[float, float], radius: float, steel: ShaftsTable) -> tuple[float, float]:
    bending = strength.fatigue_factor(factors[0], strength.notch_sensitivity(steel.tensile_strength, radius))
    torsion = strength.fatigue_factor(
        factors[1], strength.notch_sensitivity(steel.tensile_strength, radius, torsion=True)
    )
    return float(bending), float(torsion)


def _shoulder(number: int, z: float, steps: tuple[Step, Step], crest: tuple[float, float], steel: ShaftsTable) -> Notch:
    thin, thick = sorted(steps, key=lambda step: (step.diameter, step.purpose != "thread"))
    name, kind, diameter = f"shoulder after step {number}", "shoulder", thin.diameter
    if thin.purpose == "thread":
        name, kind, diameter = f"thread relief after step {number}", "groove", core_diameter(thin)
        radii: tuple[float, float | None] = (workshop.THREAD_RELIEF_RADIUS, None)
    else:
        lies_open = crest[0] < z < crest[1]  # anywhere else a clamped part bears on the shoulder
        rounding = _BODY_FILLET if thin.purpose == "body" else _OPEN_FILLET
        free = min(rounding * diameter, (thin.end - thin.start) / 2) if lies_open else 0.0
        if thin.purpose == "journal" and z == thin.end:  # its cages end short of the shoulder
            lies_open, free = True, workshop.COLLAR_WIDTH
        radius = float(contour.fillet_radius(thick.diameter, diameter, free))
        radii = (radius, None if lies_open else contour.FILLET_SPREAD * radius)
    kt, kts = strength.shoulder_factors(thick.diameter, diameter, radii[0])
    factors = _in_fatigue((float(kt), float(kts)), radii[0], steel)
    return Notch(name, "groove" if kind == "groove" else "shoulder", z, z, diameter, factors, radii)


def _groove(name: str, step: Step, highest_wall: float, steel: ShaftsTable) -> Notch:
    """A spline's relief is rated as a shoulder up to its higher wall."""
    radii: tuple[float, float | None] = (round(workshop.SPLINE_RELIEF_ROUNDING * (step.end - step.start), 1), None)
    if step.circlip:
        least, greatest = (share * step.circlip.thickness for share in GROOVE_RADII)
        radii, factors = (least, greatest), strength.groove_factors(least, greatest)
    else:
        kt, kts = strength.shoulder_factors(highest_wall, step.diameter, radii[0])
        factors = (float(kt), float(kts))
    return Notch(name, "groove", step.start, step.end, step.diameter, _in_fatigue(factors, radii[0], steel), radii)


def _keyway(seat: Seat, steel: ShaftsTable) -> Notch:
    assert seat.key
    radii, middle = seat.key.section.floor_radius, (seat.start + seat.end) / 2
    factors = _in_fatigue(strength.keyway_factors(seat.diameter, radii[0]), radii[0], steel)
    stretch = (middle - seat.key.length / 2, middle + seat.key.length / 2)
    return Notch(f"keyway of {seat.part}", "keyway", *stretch, seat.diameter, factors, radii)


def notches_of(shaft: SteppedShaft, steel: ShaftsTable) -> Iterator[Notch]:
    for number, step in enumerate(shaft.steps, 1):
        name = f"step {number}, {step.purpose}"
        if step.spline:
            factors = splines.notch_factors(step.spline, steel.tensile_strength, steel.has_a_hard_case)
            yield Notch(name, "spline", step.start, step.end, core_diameter(step), factors)
        elif step.purpose in _GROOVES:
            walls = (shaft.steps[number - 2].diameter, shaft.steps[number].diameter)
            yield _groove(name, step, max(walls), steel)
        else:
            yield Notch(name, "plain", step.start, step.end, core_diameter(step))
    for number, (before, after) in enumerate(pairwise(shaft.steps), 1):
        if before.purpose in _GROOVES or after.purpose in _GROOVES:
            continue
        if before.diameter != after.diameter or "thread" in (before.purpose, after.purpose):
            yield _shoulder(number, before.end, (before, after), shaft.crest, steel)
    yield from (_keyway(seat, steel) for seat in (*shaft.seats, *shaft.drive_ends) if seat and seat.key)


def _greatest_between(values: Array, z: Array, starts: Array, ends: Array) -> Array:
    """`values` are (points, cases) at the points `z`. Gives (notches, cases)."""
    inside = (z >= starts[:, None] - 2 * _BESIDE) & (z <= ends[:, None] + 2 * _BESIDE)
    return np.asarray((inside[:, :, None] * values).max(axis=1))


def rate_notches(
    shaft: SteppedShaft, loads: PointLoads, torques: PointLoads, thrust: Array, cycles: Array, steel: ShaftsTable
) -> RatedNotches:
    """`torques` holds each torque as a force, so that its shear is the torque in the shaft.

    `cycles` are the shaft's turns in each load case; a peak has none.
    """
    notches = list(notches_of(shaft, steel))
    starts, ends, diameter = np.array([(each.start, each.end, each.diameter) for each in notches]).T
    # Between loads the moment's size is convex, so it is greatest at a notch's end or beside a load.
    z = np.concatenate([starts, ends, *(at + side for at in (loads.z, torques.z) for side in (-_BESIDE, _BESIDE))])
    moment = _greatest_between(np.abs(loads.moment(z)), z, starts, ends)
    torque = _greatest_between(np.abs(torques.shear(z)), z, starts, ends)
    bores = (
        max(
            (bore.diameter for bore in shaft.bores if bore.start < end + _BESIDE and start < bore.end + _BESIDE),
            default=0,
        )
        for start, end in zip(starts + 2 * _BESIDE, ends - 2 * _BESIDE, strict=True)
    )
    hollowness = np.minimum(np.fromiter(bores, float) / diameter, 0.99)[:, None]
    kf, kfs = np.array([each.factors for each in notches]).T[:, :, None]
    as_if_solid = (diameter[:, None], moment / (1 - hollowness**4), torque / (1 - hollowness**4))
    pull = np.abs(thrust) / (1 - hollowness**2)
    alternating, mean, _ = map(np.asarray, strength.stresses(*as_if_solid, kf, kfs, pull))
    greatest = np.asarray(strength.stresses(*as_if_solid, 1.0, 1.0, pull)[2])
    gain = [shaft_life.HARDENED_CASE if steel.has_a_hard_case and each.kind != "spline" else 1.0 for each in notches]
    tensile = steel.tensile_strength
    endurance = np.asarray(strength.endurance_limit(tensile, diameter, steel.surface, steel.reliability)) * gain
    by_case = np.where(cycles > 0, strength.goodman_safety(alternating, mean, endurance[:, None], tensile), np.inf)
    fatigue = by_case.min(axis=1)
    if steel.is_rated_for_its_duty:
        fatigue = shaft_life.finite_life_safety(alternating, mean, cycles, endurance, tensile)
    yielding = np.asarray(strength.yield_safety(greatest, steel.yield_strength)).min(axis=1)
    safeties = (np.minimum(each, GREATEST_SAFETY) for each in (fatigue, yielding))
    return RatedNotches(
        notches, moment, torque, alternating, mean, greatest, by_case.argmin(axis=1), endurance, *safeties
    )
