"""Holds every sleeve against its limits, in every shift."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from transopt.analysis.kinematics import Motion
from transopt.analysis.margins import Margin
from transopt.analysis.synchronizers.demands import SleeveDemand, demands
from transopt.analysis.synchronizers.engagements import Engagement
from transopt.analysis.synchronizers.proportions import Shape, hub_diameter
from transopt.analysis.synchronizers.sequence import sides_of_sleeves
from transopt.analysis.synchronizers.settings import ShiftConditions, SleeveSettings, shift_conditions
from transopt.analysis.with_choice import CutPair
from transopt.config.schema.synchronizer_tables import SynchronizersTable
from transopt.frozen import frozen
from transopt.model.problem import Problem
from transopt.model.sleeves import SleeveSize
from transopt.standards import cone_clutch
from transopt.standards.arrays import Array, Real

_CHAMFER_FRICTION = 0.1


@frozen
class RatedShift:
    """What one sleeve does in one shift. A dog clutch has no force, no time and no loads on a lining."""

    start: str | None  # the speed's name; None from rest
    end: str
    sleeve: str
    side: str  # the gear, shaft or housing that is engaged
    inertia: float  # kg m2, referred to the sleeve
    speed_step: float  # rpm
    drag: float  # N m at the sleeve; positive where it helps
    work: float  # J: the cones' heat, or what the dogs' impact destroys
    force: float | None = None  # N
    time: float | None = None  # s
    pressure: float | None = None  # MPa, on the innermost cone
    sliding_speed: float | None = None  # m/s, on the outermost cone
    work_per_area: float | None = None  # J/mm2
    power_per_area: float | None = None  # W/mm2, as the mean of the shift


@frozen
class RatedSynchronizers:
    shifts: list[RatedShift]
    margins: list[tuple[str, Margin]]  # each with its sleeve's name
    sizes: dict[str, SleeveSize]
    sleeves: dict[str, SleeveDemand]
    conditions: ShiftConditions


class _Slip(NamedTuple):
    """Each has a row for every shift, and a column for every candidate."""

    time: Array
    work: Array
    pressure: Array
    sliding_speed: Array
    work_per_area: Array
    power_per_area: Array


def _slip(settings: SleeveSettings, shape: Shape, side: int, engagements: Sequence[Engagement]) -> _Slip:
    inertia, step, drag = np.array([(each.inertia, each.speed_step, each.drag) for each in engagements]).T[..., None]
    diameter_sum = shape.diameter_sum(side)
    torque = cone_clutch.cone_torque(settings.force, settings.lining.friction, diameter_sum, settings.cone_angle)
    time = cone_clutch.slip_time(inertia, step, torque + drag)
    work = cone_clutch.friction_work(torque, step, time)
    # Each cone's heat and its area both grow with its diameter, so all have the same heat for their area.
    area = np.pi * diameter_sum * shape.cone_face
    inner = shape.inner_cone_diameter(side)
    pressure = cone_clutch.cone_pressure(settings.force, inner, shape.cone_face, settings.cone_angle)
    speed = cone_clutch.sliding_speed(step, shape.cone_diameter)
    power = cone_clutch.friction_work(torque, step, 1.0) / area
    return _Slip(*np.broadcast_arrays(time, work, pressure, speed, work / area, power))


def _cone_margins(demand: SleeveDemand, shape: Shape, side: int) -> Iterator[Margin]:
    settings, lining, name = demand.settings, demand.settings.lining, demand.sides[side].name
    if engagements := demand.sides[side].engagements:
        worst = _Slip(*(each.max(axis=0) for each in _slip(settings, shape, side, engagements)))
        yield Margin("slip time", worst.time, "at most", settings.max_slip_time, "s", name)
        yield Margin("cone pressure", worst.pressure, "at most", lining.pressure, "MPa", name)
        yield Margin("cone sliding speed", worst.sliding_speed, "at most", lining.sliding_speed, "m/s", name)
        yield Margin("friction work per area", worst.work_per_area, "at most", lining.work, "J/mm2", name)
        yield Margin("friction power per area", worst.power_per_area, "at most", lining.power, "W/mm2", name)
    holding = cone_clutch.cone_torque(1.0, lining.least_friction, shape.diameter_sum(side), settings.cone_angle)
    turning = cone_clutch.index_torque(1.0, shape.dog_diameter, settings.chamfer_angle, _CHAMFER_FRICTION)
    yield Margin("blocking safety", holding / turning, "at least", 1.0, gear=name)


def sleeve_margins(
    demand: SleeveDemand, shape: Shape, length: float | None, greatest_diameter: float | None
) -> Iterator[Margin]:
    """Every limit of one sleeve, or of arrays of candidates. `length` and `greatest_diameter` are the room it has."""
    settings = demand.settings
    for index, side in enumerate(demand.sides):
        if settings.kind == "cone":
            yield from _cone_margins(demand, shape, index)
        pressure = cone_clutch.dog_pressure(side.torque, shape.dog_teeth, shape.dog_module, shape.dog_overlaps[index])
        yield Margin("dog teeth's flank pressure", pressure, "at most", settings.max_dog_pressure, "MPa", side.name)
    if settings.kind == "cone":
        releasing = cone_clutch.releasing_angle(settings.lining.greatest_friction)
        yield Margin("cone angle for self-release", settings.cone_angle, "at least", releasing, "deg")
    yield Margin("diameter left for the hub", shape.free_diameter, "at least", hub_diameter(demand.bore), "mm")
    if length is not None:
        yield Margin("length that the sleeve needs", shape.length, "at most", length, "mm")
    if greatest_diameter is not None:
        yield Margin("diameter over the sleeve", shape.outer_diameter, "at most", greatest_diameter, "mm")


def _number(value: Real) -> float:
    return float(np.asarray(value).item())


def _shape(size: SleeveSize) -> Shape:
    return Shape(size.cones, size.cone_diameter, size.cone_face, size.dog_teeth, size.dog_module, size.dog_overlaps)


def _rated_shift(
    problem: Problem, engagement: Engagement, name: str, side: int, demand: SleeveDemand, size: SleeveSize
) -> RatedShift:
    change, settings = engagement.change, demand.settings
    if settings.kind == "dog":
        step = min(engagement.speed_step, settings.dog_speed_difference)
        loads = {"work": cone_clutch.impact_work(engagement.inertia, step)}
    else:
        slip = _slip(settings, _shape(size), side, [engagement])
        loads = {"force": settings.force, **{key: _number(value) for key, value in slip._asdict().items()}}
    return RatedShift(
        start=None if change.start is None else problem.speeds[change.start].name,
        end=problem.speeds[change.end].name,
        sleeve=name,
        side=demand.sides[side].name,
        inertia=engagement.inertia,
        speed_step=engagement.speed_step,
        drag=engagement.drag,
        **loads,
    )


def rate_synchronizers(
    problem: Problem,
    table: SynchronizersTable,
    pairs: Sequence[CutPair],
    motions: Sequence[Motion],
    sizes: Mapping[str, SleeveSize],
    shaft_diameters: Mapping[str, float],
) -> RatedSynchronizers:
    """Works out every shift anew, and rates the sleeves of these sizes in them."""
    asked = demands(problem, table, pairs, motions, shaft_diameters)
    margins = [
        (name, replace(margin, value=_number(margin.value)))
        for name, demand in asked.sleeves.items()
        for margin in sleeve_margins(demand, _shape(sizes[name]), sizes[name].length, sizes[name].greatest_diameter)
    ]
    places = {
        number: (name, side) for name, sides in sides_of_sleeves(problem).items() for side, number in enumerate(sides)
    }
    shifts = []
    for engagement in asked.engagements:
        name, side = places[engagement.connection]
        shifts.append(_rated_shift(problem, engagement, name, side, asked.sleeves[name], sizes[name]))
    return RatedSynchronizers(shifts, margins, dict(sizes), asked.sleeves, shift_conditions(problem, table))
