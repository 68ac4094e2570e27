"""One body diameter with each of many bearings. Every check is made only when it is asked for."""

from functools import cached_property

import numpy as np

from transopt.analysis.margins import Margin
from transopt.analysis.shafts import contour
from transopt.analysis.shafts.beam import bend
from transopt.analysis.shafts.bearings import SIDES, supported
from transopt.analysis.shafts.hubs import Hub, Key, hub_margins
from transopt.analysis.shafts.limits import worst
from transopt.analysis.shafts.notches import NotchRating, find_notches, rate_notches
from transopt.analysis.shafts.problem import ShaftProblem
from transopt.analysis.shafts.statics import Loads, Supported
from transopt.config.build.shafting import END_STEP, SHOULDER_STEP, Shafting
from transopt.frozen import frozen
from transopt.standards.arrays import Array
from transopt.standards.iso281 import Bearings

# Of the nodes: support, shoulder, then the start, middle and end of each part, shoulder, support.
MIDDLES = slice(3, -2, 3)


def step_margins(problem: ShaftProblem, diameter: float, bearings: Bearings, end_key: Key | None) -> list[Margin]:
    bore, place = bearings.bore[:, 0], problem.place("bearings")
    margins = [Margin("bearing bore under the body", bore, "at most", diameter - SHOULDER_STEP, "mm", place)]
    if end_key:
        least = end_key.diameter + END_STEP
        margins.append(Margin("bearing bore over the drive end", bore, "at least", least, "mm", place))
    return margins


@frozen(eq=False)
class Trial:
    problem: ShaftProblem
    shafting: Shafting
    loads: Loads
    diameter: float
    hubs: list[Hub]
    end_key: Key | None
    bearings: Bearings

    @cached_property
    def beam(self) -> Supported:
        return supported(self.problem, self.loads, self.bearings)

    @cached_property
    def notches(self) -> NotchRating:
        notches = find_notches(self.problem, self.diameter, self.hubs, self.bearings, self.end_key)
        return rate_notches(self.beam, notches, self.shafting.shafts)

    @cached_property
    def elements(self) -> tuple[Array, Array]:
        """Nodes, and the diameters between them. A hub adds no stiffness; a cut gear adds its core."""
        first, last = contour.shoulders(self.problem)
        nodes, sizes = [first], [self.diameter]
        for hub, (after, _) in zip(self.hubs, contour.gaps(self.hubs, self.diameter)[1:], strict=True):
            nodes += (hub.part.start, hub.part.middle, hub.part.end)
            sizes += (hub.core(self.diameter), hub.core(self.diameter), after)
        rows, bore = np.ones((len(self.bearings), 1)), self.bearings.bore
        z = np.hstack((self.beam.supports[0], rows * [*nodes, last], self.beam.supports[1]))
        return z, np.hstack((bore, rows * sizes, bore))

    @cached_property
    def bent(self) -> tuple[Array, Array]:
        return bend(self.beam, *self.elements, self.shafting.shafts.elastic_modulus)

    def fit_margins(self) -> list[Margin]:
        problem, parts = self.problem, self.loads.parts
        margins = hub_margins(problem, self.hubs, self.end_key, self.shafting)
        if (gap := min(parts[0].start - problem.start, problem.end - parts[-1].end)) < contour.WASHER:
            margins.append(Margin("gap at a bearing", gap, "at least", contour.WASHER, "mm", problem.place()))
        return margins + step_margins(problem, self.diameter, self.bearings, self.end_key)

    def strength_margins(self) -> list[Margin]:
        steel, rated = self.shafting.shafts, self.notches
        places = [self.problem.place(notch.name) for notch in rated.notches]
        fatigue, yielding = rated.fatigue_safety.min(axis=-1), rated.yield_safety.min(axis=-1)
        return [
            worst("shaft fatigue safety", fatigue, "at least", steel.min_fatigue_safety, "", places),
            worst("shaft yield safety", yielding, "at least", steel.min_yield_safety, "", places),
        ]

    def stiffness_margins(self) -> list[Margin]:
        steel, loads, place = self.shafting.shafts, self.loads, self.problem.place
        deflection, slope = (np.abs(each) * loads.counts_in_fatigue for each in self.bent)
        loaded, gears = (loads.force != 0) | (loads.couple != 0), [place(part.name) for part in loads.parts]
        sag, tilt = ((each[:, MIDDLES] * loaded).max(axis=-1) for each in (deflection, slope))
        at_bearings, allowed = 1000 * slope[:, [0, -1]].max(axis=-1), 1000 * self.bearings.max_slope[:, 0]
        margins = [
            worst("shaft deflection", sag, "at most", steel.max_deflection, "mm", gears),
            worst("shaft slope at a bearing", at_bearings, "at most", allowed, "mrad", [place(s) for s in SIDES]),
        ]
        if steel.max_slope:
            margins.append(
                worst("shaft slope at a gear", 1000 * tilt, "at most", 1000 * steel.max_slope, "mrad", gears)
            )
        return margins

    def margins(self) -> list[Margin]:
        return self.strength_margins() + self.stiffness_margins() + self.fit_margins()
