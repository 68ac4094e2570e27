"""A sized shaft."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from transopt.analysis.margins import Margin
from transopt.analysis.shafts import contour
from transopt.analysis.shafts.bearing_sets import greatest_running
from transopt.analysis.shafts.bearings import BearingRating, rate_bearings
from transopt.analysis.shafts.built import BuiltShaft, GearSeat, LoadedBearing
from transopt.analysis.shafts.elastic_line import ElasticLine, PointLoads, Section, Support
from transopt.analysis.shafts.hubs import Hub, Key, choose_key, mount
from transopt.analysis.shafts.problem import ShaftProblem
from transopt.analysis.shafts.statics import Loads, loads_of
from transopt.analysis.shafts.trial import MIDDLES, Trial
from transopt.config.build.shafting import Shafting
from transopt.frozen import frozen
from transopt.model.gearbox import ShaftSize
from transopt.standards import bearing_mounting, iso281, power_loss


@frozen(eq=False)
class ShaftDesign:
    trial: Trial  # with one bearing
    rating: BearingRating

    @property
    def diameter(self) -> float:
        return self.trial.diameter

    @property
    def end_diameter(self) -> float | None:
        return self.trial.end_key.diameter if self.trial.end_key else None

    @property
    def bearing(self) -> iso281.Bearing:
        """Both bearings are this one."""
        bearing: iso281.Bearing = self.trial.bearings.each[0, 0]
        return bearing

    @property
    def bearing_diameter(self) -> float:
        return self.bearing.outer_diameter

    @property
    def bearing_widths(self) -> tuple[float, float]:
        return self.bearing.width, self.bearing.width

    @cached_property
    def segments(self) -> list[contour.Segment]:
        return contour.segments(self.trial.problem, self.diameter, self.trial.hubs, self.bearing, self.end_diameter)

    @property
    def start(self) -> float:
        return self.segments[0].start

    @property
    def end(self) -> float:
        return self.segments[-1].end

    @property
    def volume(self) -> float:
        """Before keyways are milled. What a cut gear has outside the body's diameter counts as gear."""
        return sum(segment.volume for segment in self.segments)

    @property
    def mass(self) -> float:
        return self.volume * self.trial.shafting.shafts.density * 1e-9

    @cached_property
    def margins(self) -> list[Margin]:
        return [
            replace(margin, value=float(np.ravel(margin.value)[0]), limit=float(np.ravel(margin.limit)[0]))
            for margin in self.trial.margins() + self.rating.margins
        ]

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {hub.part.name: i for i, hub in enumerate(self.trial.hubs)}

    def bore_radius(self, part: str) -> float | None:
        """To the bottom of the hub's keyway. None for a gear that is cut on the shaft."""
        hub = self.trial.hubs[self._rows[part]]
        return None if hub.cut else self.diameter / 2 + (hub.key.section.t2 if hub.key else 0.0)

    @cached_property
    def built(self) -> BuiltShaft:
        trial, name = self.trial, self.trial.problem.name
        (nodes,), (sizes,) = trial.elements
        elements = zip(nodes.tolist(), nodes[1:].tolist(), sizes.tolist(), strict=False)
        sections = [Section(start, end, size) for start, end, size in elements if end > start]
        greatest = greatest_running(self.rating.radial[:, 0], trial.loads.hours)
        stiffness = (bearing_mounting.radial_stiffness(self.bearing, float(load)) for load in greatest)
        supports = [Support(name, float(z[0, 0]), each) for z, each in zip(trial.beam.supports, stiffness, strict=True)]
        line = ElasticLine({name: sections}, supports, trial.shafting.shafts.elastic_modulus)
        applied = {name: PointLoads(trial.loads.z, trial.loads.force, trial.loads.couple)}
        loads = zip(self.rating.radial[:, 0], self.rating.axial[:, 0], strict=True)
        bearings = tuple(LoadedBearing(self.bearing, 1, radial, axial, trial.loads.rpm) for radial, axial in loads)
        seats = {hub.part.name: self._seat(hub) for hub in trial.hubs if hub.part.kind == "gear"}
        seals = (self.end_diameter,) if self.end_diameter else ()
        return BuiltShaft(name, line.under(applied), applied, seats, bearings, seals)

    def _seat(self, hub: Hub) -> GearSeat:
        part, (first, last) = hub.part, self.trial.loads.torque_span
        side = np.where(part.middle - first > last - part.middle, -1, 1) * (hub.cut or part.loose)
        return GearSeat(part.start, part.end, 0.0 if hub.cut else self.diameter, hub.cut, side)

    def slope(self, part: str, case_index: int) -> tuple[float, float]:
        """dx/dz and dy/dz at the part's middle, with the case's shock factor."""
        slope = complex(self.trial.bent[1][0, MIDDLES][self._rows[part], case_index])
        return slope.real, slope.imag

    def losses(self, case_index: int) -> tuple[float, float]:
        """Of both bearings, and of the seal, in W. Shocks are brief, so this is without their factor."""
        case, rating = self.trial.problem.cases[case_index], self.rating
        load = sum(map(math.hypot, rating.radial[:, 0, case_index], rating.axial[:, 0, case_index])) / case.shock
        seal = power_loss.seal_loss(self.end_diameter or 0.0, abs(case.rpm))
        return iso281.friction_loss(self.bearing, load, abs(case.rpm)), seal


def end_key_of(diameter: float, loads: Loads, shafting: Shafting) -> Key:
    return choose_key(diameter, contour.END_LENGTH * diameter, loads.hub_torque[None], shafting)


def rate_shaft(problem: ShaftProblem, shafting: Shafting, size: ShaftSize) -> ShaftDesign:
    """Rates one shaft of given diameters and bearings, with the hubs and keys that they lead to."""
    loads, bearings = loads_of(problem), iso281.Bearings.of([size.bearing])
    hubs = mount(loads, contour.shoulders(problem), size.diameter, shafting)
    end_key = end_key_of(size.end_diameter, loads, shafting) if size.end_diameter else None
    rating = rate_bearings(problem, loads, bearings, shafting.bearings, size.greatest_bearing_diameter)
    return ShaftDesign(Trial(problem, shafting, loads, size.diameter, hubs, end_key, bearings), rating)
