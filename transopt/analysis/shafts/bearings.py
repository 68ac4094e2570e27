"""Rates many bearings at once, each as the pair of one shaft."""

import numpy as np

from transopt.analysis.margins import Margin
from transopt.analysis.shafts.bearing_sets import AXIAL_LOAD, axial_use
from transopt.analysis.shafts.limits import GREATEST_LIFE, GREATEST_SAFETY, worst
from transopt.analysis.shafts.problem import ShaftProblem
from transopt.analysis.shafts.statics import Loads, Supported
from transopt.config.schema.shaft_tables import BearingsTable
from transopt.frozen import frozen
from transopt.standards import iso281
from transopt.standards.arrays import Array, positive
from transopt.standards.bearing_mounting import flange_strengths

SIDES = ("first bearing", "second bearing")


@frozen(eq=False)
class BearingRating:
    radial: Array  # (sides, bearings, cases)
    axial: Array
    mean_load: Array  # (sides, bearings)
    life: Array  # hours, at the stated reliability
    static_safety: Array
    margins: list[Margin]


def supported(problem: ShaftProblem, loads: Loads, bearings: iso281.Bearings) -> Supported:
    return Supported(loads, problem.start - bearings.inset, problem.end + bearings.inset)


def rate_bearings(
    problem: ShaftProblem, loads: Loads, bearings: iso281.Bearings, table: BearingsTable, greatest_diameter: float
) -> BearingRating:
    radial = np.abs(supported(problem, loads, bearings).reactions)
    axial = np.array(iso281.axial_loads(bearings, (radial[0], radial[1]), loads.thrust.sum(axis=0)))
    revolutions, hours = 60 * loads.rpm * loads.hours, float(loads.hours.sum())
    mean = iso281.mean_load(iso281.equivalent_load(bearings, radial, axial), revolutions, bearings.exponent)
    lasts = iso281.reliability_factor(table.reliability) * iso281.rating_life(bearings.C, mean, bearings.exponent)
    life = np.minimum(lasts * (hours or 1.0) / positive(revolutions.sum()), GREATEST_LIFE)[..., 0]
    static = np.minimum(bearings.C0 / positive(iso281.static_load(bearings, radial, axial)), GREATEST_SAFETY).min(-1)

    places, both = [problem.place(side) for side in SIDES], problem.place("bearings")
    margins = [worst("bearing static safety", static.T, "at least", table.min_static_safety, "", places)]
    if (bearings.type != iso281.TAPERED).any():
        use = axial_use(bearings, flange_strengths(bearings), radial, axial, loads.rpm, loads.hours)
        margins.append(worst(AXIAL_LOAD, use.T, "at most", 100.0, "%", places))
    if hours:
        fastest = max(float(loads.rpm[loads.counts_in_fatigue].max()), problem.idle_rpm)
        margins.append(worst("bearing life", life.T, "at least", table.life or hours, "h", places))
        margins.append(Margin("bearing speed", fastest, "at most", bearings.limiting_speed[:, 0], "rpm", both))
    if greatest_diameter < np.inf:
        outer = bearings.outer_diameter[:, 0]
        margins.append(Margin("bearing outer diameter", outer, "at most", greatest_diameter, "mm", both))
    return BearingRating(radial, axial, mean[..., 0], life, static, margins)
