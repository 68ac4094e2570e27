"""Rates the stepped shafts of one axis together, since a pilot bearing passes its load on to the shaft around it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from itertools import compress, pairwise

import numpy as np

from transopt.analysis.margins import Margin
from transopt.analysis.shafts import needles
from transopt.analysis.shafts.bearing_sets import (
    BearingDuty,
    BearingPlace,
    RatedBearingSet,
    bearing_stiffness,
    rate_bearing_set,
)
from transopt.analysis.shafts.elastic_line import BentLine, ElasticLine, PointLoads, Section, Support
from transopt.analysis.shafts.gear_forces import GearForces
from transopt.analysis.shafts.needles import CageDuty, CageRating
from transopt.analysis.shafts.splines import SplineRating, rate_spline
from transopt.analysis.shafts.stepped import workshop
from transopt.analysis.shafts.stepped.carried import Carried, End, Part
from transopt.analysis.shafts.stepped.fatigue import RatedNotches, core_diameter, rate_notches
from transopt.config.build.shafting import Shafting
from transopt.frozen import frozen
from transopt.model.parts import Body
from transopt.model.stepped_shaft import Seat, Step, SteppedShaft
from transopt.standards.arrays import Array


def _bending_diameter(step: Step) -> float:
    """Teeth stiffen a shaft up to their middle, as ISO 6336-1 annex E takes it for a gear."""
    if step.spline:
        return (step.spline.root_diameter + step.spline.tip_diameter) / 2
    return (step.diameter + step.tip_diameter) / 2 if step.tip_diameter else core_diameter(step)


def sections_of(shaft: SteppedShaft) -> list[Section]:
    faces = [(step.start, step.end) for step in shaft.steps] + [(bore.start, bore.end) for bore in shaft.bores]
    edges = {z for ends in faces for z in ends if shaft.start <= z <= shaft.end}
    found = []
    for start, end in pairwise(sorted(edges)):
        if end - start > 1e-6:
            outer = _bending_diameter(shaft.step_at((start + end) / 2))
            found.append(Section(start, end, outer, min(shaft.bore_at((start + end) / 2), 0.99 * outer)))
    return found


def _middle(seat: Seat) -> float:
    return (seat.start + seat.end) / 2


def ends_of(carried: Carried, shaft: SteppedShaft) -> Iterator[tuple[End, Seat]]:
    return ((end, seat) for end, seat in zip(carried.ends, shaft.drive_ends, strict=True) if end and seat)


def applied_loads(carried: Carried, shaft: SteppedShaft) -> PointLoads:
    """Each gear's forces act at its middle, and a chain's or a belt's at the middle of its drive end."""
    rows = [(part.middle, part.load.force, part.load.couple) for part in carried.parts if part.load]
    rows += [(_middle(seat), end.force, 0 * end.force) for end, seat in ends_of(carried, shaft)]
    z, force, couple = map(np.array, zip(*rows, strict=True))
    return PointLoads(z, force, couple)


def torques_of(carried: Carried, shaft: SteppedShaft) -> PointLoads:
    """Each torque as a force, so that the shear is the torque in the shaft."""
    rows = [(part.middle, part.torque) for part in carried.parts]
    rows += [(_middle(seat), end.torque) for end, seat in ends_of(carried, shaft)]
    rows.append((carried.parts[-1].middle if carried.parts else shaft.end, carried.coupled))
    z, torque = map(np.array, zip(*rows, strict=True))
    return PointLoads(z, torque, 0 * torque)


def supports_of(shaft: SteppedShaft) -> list[Support]:
    """Its housing bearings, and then its pilot bearing."""
    supports = [Support(shaft.name, each.load_center) for each in shaft.bearings]
    if pilot := shaft.pilot:
        supports.append(Support(shaft.name, (pilot.start + pilot.end) / 2, on=pilot.host))
    return supports


def loose_gear_duty(forces: GearForces, carried: Carried, part: Part) -> CageDuty:
    assert part.load
    gear, shaft = Body("gear", part.name), carried.shaft.body
    rpm, fastest = np.abs(forces.rpm(gear, shaft)), forces.greatest_rpm(gear, shaft)
    return CageDuty(
        np.abs(part.load.force), np.abs(part.load.couple), np.where(rpm > 1e-6, rpm, 0), forces.hours, fastest
    )


def spline_rating(seat: Seat, torque: Array, hours: Array, shafting: Shafting) -> SplineRating:
    assert seat.spline
    running, steel = float(np.abs(torque[hours > 0]).max(initial=0.0)), shafting.shafts
    strength = (steel.yield_strength, steel.has_a_hard_case, shafting.splines)
    return rate_spline(seat.spline, seat.end - seat.start, running, float(np.abs(torque).max()), *strength)


def joint_margins(seat: Seat, torque: Array, hours: Array, shafting: Shafting, place: str) -> list[Margin]:
    if seat.spline:
        return spline_rating(seat, torque, hours, shafting).margins(place)
    if key := seat.key:
        return [
            Margin("key pressure", key.pressure, "at most", shafting.allowable_key_pressure, "MPa", place),
            Margin("key shear", key.shear, "at most", shafting.allowable_key_shear, "MPa", place),
            Margin("hub length for a key", key.length, "at least", key.section.lengths[0], "mm", place),
        ]
    return []


class AxisLoads:
    """The shafts of one axis under their loads, at first on rigid bearings."""

    def __init__(
        self,
        forces: GearForces,
        carried: Mapping[str, Carried],
        shafts: Sequence[SteppedShaft],
    ) -> None:
        assert forces.problem.shafting
        self.forces, self.carried, self.shafting = forces, carried, forces.problem.shafting
        self.shafts = {shaft.name: shaft for shaft in shafts}
        supports = [each for shaft in shafts for each in supports_of(shaft)]
        sections = {shaft.name: sections_of(shaft) for shaft in shafts}
        self.applied = {shaft.name: applied_loads(carried[shaft.name], shaft) for shaft in shafts}
        self.bent: BentLine = ElasticLine(sections, supports, self.shafting.shafts.elastic_modulus).under(self.applied)

    def reactions(self, name: str) -> Array:
        """(supports, cases), in the order of `supports_of`."""
        return self.bent.reactions[[support.shaft == name for support in self.bent.line.supports]]

    def bearing_duty(self, name: str) -> BearingDuty:
        bearings, own, hours = self.shafts[name].bearings, self.carried[name], self.forces.hours
        slope = np.abs(self.bent.slope(name, np.array([each.load_center for each in bearings]))) * (hours > 0)
        radial = np.abs(self.reactions(name)[: len(bearings)])
        return BearingDuty(radial, own.thrust, np.abs(own.rpm), hours, own.greatest_rpm, slope.max(axis=1))

    def pilot_duty(self, name: str) -> CageDuty:
        pilot, radial = self.shafts[name].pilot, np.abs(self.reactions(name)[-1])
        assert pilot
        bodies = (Body("shaft", name), Body("shaft", pilot.host))
        return CageDuty(
            radial, 0 * radial, np.abs(self.forces.rpm(*bodies)), self.forces.hours, self.forces.greatest_rpm(*bodies)
        )

    def rated_bearings(self, name: str) -> RatedBearingSet:
        own = self.shafts[name].bearings
        places = [BearingPlace(each.name, 0.0, math.inf, each.greatest_diameter) for each in own]
        return rate_bearing_set([each.mounted for each in own], places, self.bearing_duty(name), self.shafting.bearings)

    def rated_pilot(self, name: str) -> CageRating | None:
        pilot = self.shafts[name].pilot
        if pilot is None:
            return None
        return needles.rate_cages(pilot.cages, self.pilot_duty(name), self.shafting.bearings, "pilot bearing")

    def on_elastic_bearings(self) -> "AxisLoads":
        stiffness: list[float] = []
        for name, shaft in self.shafts.items():
            mounted, pilot = [each.mounted for each in shaft.bearings], self.rated_pilot(name)
            stiffness += bearing_stiffness(mounted, self.reactions(name)[: len(mounted)], self.forces.hours)
            stiffness += [pilot.stiffness] if pilot else []
        elastic = copy(self)
        elastic.bent = self.bent.line.on_bearings(stiffness).under(self.applied)
        return elastic


@frozen(eq=False)
class RatedShaft:
    """A margin's `gear` is the place on the shaft.

    `loads` are on elastic bearings, and `on_rigid` shows bending alone.
    """

    shaft: SteppedShaft
    loads: AxisLoads
    on_rigid: AxisLoads

    @property
    def carried(self) -> Carried:
        return self.loads.carried[self.shaft.name]

    @cached_property
    def seats(self) -> list[tuple[Part, Seat]]:
        return list(zip(self.carried.parts, self.shaft.seats, strict=True))

    @cached_property
    def bearings(self) -> RatedBearingSet:
        return self.loads.rated_bearings(self.shaft.name)

    @cached_property
    def pilot(self) -> CageRating | None:
        return self.loads.rated_pilot(self.shaft.name)

    @cached_property
    def cages(self) -> dict[str, CageRating]:
        table = self.loads.shafting.bearings
        return {
            part.name: needles.rate_cages(
                seat.cages, loose_gear_duty(self.loads.forces, self.carried, part), table, part.name
            )
            for part, seat in self.seats
            if seat.cages
        }

    @cached_property
    def torques(self) -> PointLoads:
        return torques_of(self.carried, self.shaft)

    @cached_property
    def notches(self) -> RatedNotches:
        cycles = np.where(
            self.loads.forces.hours > 0, np.maximum(60 * np.abs(self.carried.rpm) * self.loads.forces.hours, 1), 0
        )
        bending = self.loads.bent.loads[self.shaft.name]
        return rate_notches(self.shaft, bending, self.torques, self.carried.thrust, cycles, self.loads.shafting.shafts)

    def strength_margins(self, between: tuple[float, float] = (-math.inf, math.inf)) -> Iterator[Margin]:
        """The least safeties of the notches that lie within this stretch."""
        steel, rated = self.loads.shafting.shafts, self.notches
        inside = [i for i, notch in enumerate(rated.notches) if between[0] <= notch.start and notch.end <= between[1]]
        for name, safety, limit in (
            ("shaft fatigue safety", rated.fatigue_safety, steel.min_fatigue_safety),
            ("shaft yield safety", rated.yield_safety, steel.min_yield_safety),
        ):
            if not inside:
                return
            worst = min(inside, key=lambda i: safety[i])
            yield Margin(name, float(safety[worst]), "at least", limit, "", rated.notches[worst].name)

    @cached_property
    def stiffness_margins(self) -> list[Margin]:
        steel, name, running = self.loads.shafting.shafts, self.shaft.name, self.loads.forces.hours > 0
        gears = [(part, part.teeth, part.load) for part in self.carried.parts if part.load and part.teeth]
        if not gears:
            return []
        z, margins = np.array([part.middle for part, _, _ in gears]), []
        loaded = running & (np.array([load.force for _, _, load in gears]) != 0)
        sags = (np.abs(self.on_rigid.bent.deflection(name, z)) * loaded).max(axis=1).tolist()
        tilts = (np.abs(self.loads.bent.slope(name, z)) * loaded).max(axis=1).tolist() if steel.max_slope else sags
        for (part, teeth, _), sag, tilt in compress(zip(gears, sags, tilts, strict=True), loaded.any(axis=1)):
            limit = steel.deflection_limit(teeth.module)
            margins.append(Margin("shaft deflection", sag, "at most", limit, "mm", part.name))
            if most := steel.max_slope:
                margins.append(Margin("shaft slope at a gear", 1000 * tilt, "at most", 1000 * most, "mrad", part.name))
        return margins

    def seat_margins(self) -> Iterator[Margin]:
        for part, seat in self.seats:
            yield from joint_margins(seat, part.torque, self.loads.forces.hours, self.loads.shafting, part.name)

    def cage_margins(self) -> Iterator[Margin]:
        """These follow from each loose gear's width and bore, more than from the shaft."""
        for part, seat in self.seats:
            if seat.cages and part.load:
                yield from self.cages[part.name].margins
                journal, bore = seat.diameter + 2 * workshop.SLEEVE_WALL, seat.cages.cage.outer
                yield from needles.room_margins(seat.cages, journal, math.inf, seat.end - seat.start, part.name)
                yield needles.thrust_face_pressure(part.load.thrust, bore, bore + 2 * workshop.THRUST_FACE, part.name)

    def end_margins(self, side: int) -> list[Margin]:
        end, seat = self.carried.ends[side], self.shaft.drive_ends[side]
        if end is None or seat is None:
            return []
        return joint_margins(seat, end.torque, self.loads.forces.hours, self.loads.shafting, end.name)

    @cached_property
    def margins(self) -> list[Margin]:
        """All but those of the loose gears' cages."""
        return [
            *self.strength_margins(),
            *self.stiffness_margins,
            *self.bearings.margins,
            *(self.pilot.margins if self.pilot else ()),
            *self.seat_margins(),
            *self.end_margins(0),
            *self.end_margins(1),
        ]


def rated_axis(
    forces: GearForces, carried: Mapping[str, Carried], shafts: Sequence[SteppedShaft]
) -> dict[str, RatedShaft]:
    """The bearings' give shares the load of a shaft on three bearings, so the rating is on elastic ones."""
    on_rigid = AxisLoads(forces, carried, shafts)
    elastic = on_rigid.on_elastic_bearings()
    return {shaft.name: RatedShaft(shaft, elastic, on_rigid) for shaft in shafts}
