"""All stepped shafts and pins of a gearbox, rated, and what they ask of the gears."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np

from transopt.analysis.margins import Margin
from transopt.analysis.shafts.built import BuiltShaft, GearSeat, LoadedBearing
from transopt.analysis.shafts.gear_forces import GearForces
from transopt.analysis.shafts.parts import Turned
from transopt.analysis.shafts.stepped import clearance
from transopt.analysis.shafts.stepped.assembly import assembly_margins
from transopt.analysis.shafts.stepped.carried import Part, carried_by_shaft, gears_of
from transopt.analysis.shafts.stepped.parts import pin_parts, turned_parts
from transopt.analysis.shafts.stepped.pins import RatedPin, rated_pin
from transopt.analysis.shafts.stepped.rating import RatedShaft, ends_of, loose_gear_duty, rated_axis
from transopt.frozen import frozen
from transopt.model.bearings import Cages
from transopt.model.mesh import Mesh, ShaftClearance
from transopt.model.sleeves import SleeveSize
from transopt.model.stack import Slot
from transopt.model.stepped_shaft import Seat, SteppedShaft
from transopt.standards import iso281
from transopt.standards.arrays import Array, both
from transopt.standards.power_loss import seal_loss

_NEEDLE_ROLLER = "needle_roller"


def _as_a_bearing(cages: Cages, radial: Array, rpm: Array) -> LoadedBearing:
    cage = cages.cage
    sizes = (cage.inner, cage.outer, cage.width, cage.C, cage.C0, cage.limiting_speed, cage.mass, cage.outer, 0.0)
    return LoadedBearing(
        iso281.Bearing(cage.designation, _NEEDLE_ROLLER, *sizes), cages.count, radial / cages.count, 0 * radial, rpm
    )


@frozen(eq=False)
class SteppedDesign:
    """One rated shaft with its turned parts. Volume and mass are those of the bare shaft."""

    rated: RatedShaft
    parts: list[Turned]

    @property
    def start(self) -> float:
        return self.rated.shaft.start

    @property
    def end(self) -> float:
        return self.rated.shaft.end

    @property
    def mass(self) -> float:
        return self.parts[0].mass

    @property
    def volume(self) -> float:
        return self.mass / self.rated.loads.shafting.shafts.density * 1e9

    def _gear_seat(self, part: Part, seat: Seat) -> GearSeat:
        rated, is_cut = self.rated, seat.held == "cut on the shaft"
        before, after = np.abs(rated.torques.shear(np.array([part.start, part.end])))
        side = np.where(before > after, -1, 1) * is_cut
        if seat.cages:  # its torque leaves through the face at the nearest synchronizer
            sleeves = (each.middle - part.middle for each in rated.carried.parts if each.teeth is None)
            side = np.full(len(side), np.sign(min(sleeves, key=abs, default=1.0)))
        bore = rated.shaft.bore_at(part.middle) if is_cut else 2 * seat.bore_radius
        tilt = rated.cages[part.name].tilt_stiffness if seat.cages else math.inf
        return GearSeat(*part.face, bore, is_cut, side, tilt)

    def _loaded_bearings(self) -> Iterator[LoadedBearing]:
        rated, name = self.rated, self.rated.shaft.name
        duty = rated.loads.bearing_duty(name)
        for each, radial, axial in zip(rated.shaft.bearings, duty.radial, rated.bearings.axial, strict=True):
            count = each.mounted.count
            yield LoadedBearing(each.mounted.bearing, count, radial / count, np.abs(axial) / count, duty.rpm)
        if pilot := rated.shaft.pilot:
            of_pilot = rated.loads.pilot_duty(name)
            yield _as_a_bearing(pilot.cages, of_pilot.radial, of_pilot.rpm)
        for part, seat in rated.seats:
            if seat.cages:
                of_gear = loose_gear_duty(rated.loads.forces, rated.carried, part)
                yield _as_a_bearing(seat.cages, of_gear.radial, of_gear.rpm)

    @cached_property
    def built(self) -> BuiltShaft:
        rated = self.rated
        seats = {part.name: self._gear_seat(part, seat) for part, seat in rated.seats if part.teeth}
        seals = tuple(seat.diameter for end, seat in ends_of(rated.carried, rated.shaft) if end.item is None)
        return BuiltShaft(
            rated.shaft.name, rated.loads.bent, rated.loads.applied, seats, tuple(self._loaded_bearings()), seals
        )

    def losses(self, case: int) -> tuple[float, float]:
        """Of the housing bearings, and of the seals, in W, without the application factor."""
        shock, rpm = self.rated.loads.forces.shock[case], abs(float(self.rated.carried.rpm[case]))
        loaded = self.built.bearings[: len(self.rated.shaft.bearings)]
        loads = (
            (each.bearing, each.count * math.hypot(each.radial[case], each.axial[case]) / shock) for each in loaded
        )
        friction = sum(iso281.friction_loss(bearing, load, rpm) for bearing, load in loads)
        return friction, sum(seal_loss(diameter, rpm) for diameter in self.built.seals)


@frozen(eq=False)
class SteppedSet:
    forces: GearForces
    stack: Sequence[Slot]
    designs: dict[str, SteppedDesign]
    pins: dict[str, RatedPin]
    sleeves: Mapping[str, SleeveSize]

    @cached_property
    def centers(self) -> dict[str, complex]:
        return {shaft.name: self.forces.centers[shaft.axis] for shaft in self.forces.problem.shafts}

    @cached_property
    def built(self) -> dict[str, BuiltShaft]:
        """By name. An idler's or a planet's pin is not among them."""
        return {name: design.built for name, design in self.designs.items()}

    @cached_property
    def pin_parts(self) -> dict[str, list[Turned]]:
        assert self.forces.problem.shafting
        return {name: list(pin_parts(pin, self.forces.problem.shafting.shafts)) for name, pin in self.pins.items()}

    @cached_property
    def envelopes(self) -> list[clearance.Envelope]:
        found = list(clearance.gear_envelopes(self.forces, self.stack, self.sleeves))
        found += clearance.carrier_envelopes(self.forces, self.pins)
        for design in self.designs.values():
            found += clearance.shaft_envelopes(
                design.rated.carried, design.rated.shaft, design.parts, self.stack, self.forces.problem.stack.before
            )
        for shaft in self.forces.problem.shafts:
            if (pin := self.pins.get(shaft.name)) and not self.forces.problem.axes[shaft.axis].carries_planets:
                item = next(each.item for each in found if each.name == pin.gear)
                found += (
                    clearance.Envelope(shaft.name, shaft.axis, "pin", "step", *stretch, pin.diameter / 2, item)
                    for stretch in ((pin.position[0], pin.face[0] - 1), (pin.face[1] + 1, pin.position[1]))
                )
        return found

    @cached_property
    def gaps(self) -> list[clearance.Gap]:
        shafts = {name: design.rated.shaft for name, design in self.designs.items()}
        return list(clearance.gaps(self.forces, self.envelopes, shafts))

    @cached_property
    def margins(self) -> list[tuple[str, Margin]]:
        """Each with the name of its shaft."""
        found = [
            (name, margin)
            for name, design in self.designs.items()
            for margin in (
                *design.rated.margins,
                *design.rated.cage_margins(),
                *assembly_margins(design.rated.carried, design.rated.shaft),
            )
        ]
        found += ((name, margin) for name, pin in self.pins.items() for margin in pin.margins)
        return [*found, *clearance.clearance_margins(self.gaps)]

    @property
    def hub_bores(self) -> dict[str, float]:
        """By shaft: the thickest seat of a synchronizer, or else of a bearing."""
        found = {}
        for name, design in self.designs.items():
            seats = [seat.diameter for part, seat in design.rated.seats if part.teeth is None]
            found[name] = max(seats or [each.mounted.bearing.bore for each in design.rated.shaft.bearings])
        return found

    @cached_property
    def seats(self) -> dict[str, Seat]:
        """By part name. A pin's gear is loose on it."""
        found = {seat.part: seat for design in self.designs.values() for seat in design.rated.shaft.seats}
        return found | {
            pin.gear: Seat(pin.gear, "loose", *pin.face, pin.diameter, cages=pin.cages) for pin in self.pins.values()
        }

    def with_bores(self, mesh: Mesh) -> Mesh:
        """The mesh with the bores that its gears must leave a rim over. A ring has none."""
        seats = both(lambda i: self.seats.get(mesh.part_names[i]))
        diameters = both(
            lambda i: ((seat := seats[i]) and (2 * seat.bore_radius if seat.cages else seat.diameter)) or 0.0
        )

        def bore_radius(i: int) -> float | None:
            seat = seats[i]
            if seat and seat.held == "cut on the shaft":
                return self.designs[mesh.shafts[i]].rated.shaft.bore_at(seat.end) / 2 or None
            return seat.bore_radius if seat else None

        radii = both(bore_radius)
        return replace(mesh, shaft_clearance=ShaftClearance(diameters, radii))


def rated_pins(forces: GearForces, stack: Sequence[Slot], cages: Mapping[str, Cages]) -> dict[str, RatedPin]:
    sliding = forces.problem.sliding_gears
    return {
        shaft: rated_pin(
            forces, shaft, gear, face, stack[item + 1].end - face[1] if gear in sliding else 0.0, cages[shaft]
        )
        for gear, shaft, item, face, _ in gears_of(forces, stack)
        if shaft in cages
    }


def stepped_set(
    forces: GearForces,
    stack: Sequence[Slot],
    shafts: Mapping[str, SteppedShaft],
    pins: Mapping[str, Cages],
    sleeves: Mapping[str, SleeveSize],
) -> SteppedSet:
    """Rates shafts whose sizes are given."""
    assert forces.problem.shafting
    carried, steel, designs = carried_by_shaft(forces, stack, sleeves), forces.problem.shafting.shafts, {}
    for _, names in groupby(carried, lambda name: carried[name].shaft.axis):
        for name, rated in rated_axis(forces, carried, [shafts[name] for name in names]).items():
            designs[name] = SteppedDesign(rated, list(turned_parts(carried[name], shafts[name], sleeves, steel)))
    return SteppedSet(forces, stack, designs, rated_pins(forces, stack, pins), sleeves)
