"""Rates the housing bearings of one shaft, each of its own size. In mm, N, rpm and hours; z runs along the shaft."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transopt.analysis.margins import Code, Margin
from transopt.analysis.shafts.limits import GREATEST_LIFE, GREATEST_SAFETY
from transopt.config.build.bearing_catalogue import BearingColumns
from transopt.config.schema.shaft_tables import BearingsTable
from transopt.frozen import frozen
from transopt.model.bearings import MountedBearing
from transopt.standards import bearing_mounting, iso281
from transopt.standards.arrays import Array, Real, positive

# The share of its bearings' limiting speed that a matched pair is allowed, as it sheds less heat; an assumption.
_PAIR_SPEED = 0.8

# In %. It is also what a bearing without flanges is said to carry where it must hold the shaft.
_GREATEST_AXIAL_USE = 1e4
AXIAL_LOAD = "bearing axial load"

# In N. Thrusts that cancel leave a rounding error, which is no load.
_NEGLIGIBLE_FORCE = 1e-3

OUTER_DIAMETER = "bearing outer diameter"


@frozen
class BearingPlace:
    name: str
    least_bore: float
    greatest_bore: float
    greatest_outer_diameter: float
    pinned: str | None = None  # a designation


@frozen(eq=False)
class BearingDuty:
    """A case of 0 hours is a peak. It counts for the static and axial limits only."""

    radial: Array  # (places, cases), magnitudes
    thrust: Array  # (cases,), on the shaft along z
    rpm: Array
    hours: Array
    idle_rpm: float
    slope: Array  # (places,), the shaft's greatest, in rad


@frozen(eq=False)
class RatedBearingSet:
    axial: Array  # (places, cases), on the shaft along z
    mean_load: Array  # (places,)
    life: Array  # at the stated reliability
    static_safety: Array
    stiffness: Array  # N/mm, the secant at the greatest running load
    seat_class: tuple[str, ...]
    margins: list[Margin]


@frozen(eq=False)
class Trials:
    """Many bearings, each tried at one place in one role."""

    columns: BearingColumns
    place: Array  # (trials,), an index
    is_pair: Array
    holds_shaft: Array
    axial: Array  # (trials, cases), magnitudes


@frozen(eq=False)
class RatedTrials:
    load: Array  # (trials, cases), the dynamic equivalent load
    mean_load: Array  # (trials,)
    life: Array
    static_safety: Array
    margins: list[Margin]  # with a value and a limit for each trial, or one for all


def life_in_hours(
    rating: Real, load: Array, exponent: Array, rpm: Array, hours: Array, reliability: float
) -> tuple[Array, Array]:
    """The mean load and the life under the mix of all cases, which lie along the last axis of `load`."""
    revolutions = 60 * np.abs(rpm) * hours
    mean = iso281.mean_load(load, revolutions, exponent)
    lasts = iso281.reliability_factor(reliability) * iso281.rating_life(rating, mean, exponent)
    life = np.minimum(lasts * (float(hours.sum()) or 1.0) / positive(revolutions.sum()), GREATEST_LIFE)
    return mean[..., 0], life[..., 0]


def greatest_running(values: Array, hours: Array) -> Array:
    """The greatest magnitude along the last axis, without the peaks unless there is nothing else."""
    return np.asarray(np.abs(values[..., hours > 0] if hours.any() else values).max(axis=-1, initial=0.0))


def axial_use(
    bearings: iso281.Bearings, flange_strength: Array, radial: Array, axial: Array, rpm: Array, hours: Array
) -> Array:
    """The axial load in % of what the maker allows, in the worst of the cases, which lie along the last axis."""
    flanges = bearing_mounting.flange_load(bearings, flange_strength, radial, rpm, hours == 0)
    flanges = np.where(bearings.type == iso281.CYLINDRICAL, flanges, np.inf)
    allowed = np.maximum(np.minimum(iso281.greatest_axial_load(bearings, radial), flanges), _NEGLIGIBLE_FORCE)
    return np.asarray(np.minimum(100 * (axial / allowed).max(axis=-1, initial=0.0), _GREATEST_AXIAL_USE))


def rate_trials(trials: Trials, places: Sequence[BearingPlace], duty: BearingDuty, table: BearingsTable) -> RatedTrials:
    bearings, is_pair = trials.columns.bearings, trials.is_pair[:, None]
    radial, axial = duty.radial[trials.place], trials.axial
    of_pair, static_of_pair = bearing_mounting.matched_pair_loads(bearings, radial, axial)
    load = np.where(is_pair, of_pair, iso281.equivalent_load(bearings, radial, axial))
    static_of_each = np.where(is_pair, static_of_pair / 2, iso281.static_load(bearings, radial, axial))
    rating = bearings.C * np.where(is_pair, 2**bearing_mounting.ROWS_EXPONENT, 1.0)
    mean, life = life_in_hours(rating, load, bearings.exponent, duty.rpm, duty.hours, table.reliability)
    static = np.minimum(bearings.C0[:, 0] / positive(static_of_each.max(axis=-1, initial=0.0)), GREATEST_SAFETY)
    use = axial_use(bearings, trials.columns.flange_strength, radial, axial, duty.rpm, duty.hours)
    use[trials.holds_shaft & trials.columns.only_floats] = _GREATEST_AXIAL_USE

    room = np.array([(each.least_bore, each.greatest_bore, each.greatest_outer_diameter) for each in places])
    least_bore, greatest_bore, greatest_outer = room[trials.place].T
    bore, outer, slope = bearings.bore[:, 0], bearings.outer_diameter[:, 0], 1000 * duty.slope[trials.place]
    margins = [
        Margin("bearing static safety", static, "at least", table.min_static_safety),
        Margin(AXIAL_LOAD, use, "at most", 100.0, "%", code=Code.AXIAL_LOAD),
        Margin("shaft slope at a bearing", slope, "at most", 1000 * bearings.max_slope[:, 0], "mrad"),
        Margin("least bearing bore", bore, "at least", least_bore, "mm"),
        Margin("greatest bearing bore", bore, "at most", greatest_bore, "mm", scale=bore),
        Margin(OUTER_DIAMETER, outer, "at most", greatest_outer, "mm", scale=outer),
    ]
    if hours := float(duty.hours.sum()):
        fastest = max(float(greatest_running(duty.rpm, duty.hours)), abs(duty.idle_rpm))
        allowed = bearings.limiting_speed[:, 0] * np.where(trials.is_pair, _PAIR_SPEED, 1.0)
        margins.append(Margin("bearing life", life, "at least", table.life or hours, "h"))
        margins.append(Margin("bearing speed", fastest, "at most", allowed, "rpm"))
    return RatedTrials(load, mean, life, static, margins)


def margin_of_one(margin: Margin, index: int, place: str) -> Margin:
    """One trial's margin, out of that of many."""
    value, limit = (
        float(each[index] if isinstance(each, np.ndarray) else each) for each in (margin.value, margin.limit)
    )
    return replace(margin, value=value, limit=limit, gear=place, scale=None)


def _axial_forces(mounted: Sequence[MountedBearing], bearings: iso281.Bearings, duty: BearingDuty) -> Array:
    forces = np.zeros(duty.radial.shape)
    holding = [index for index, each in enumerate(mounted) if each.role != "floating"]
    roles = sorted((mounted[index].role, mounted[index].holds) for index in holding)
    if [role for role, _ in roles] == ["locating"]:
        forces[holding[0]] -= duty.thrust
    elif roles == [("adjusted", -1), ("adjusted", 1)]:
        induced = bearing_mounting.induced_share(bearings) * duty.radial
        for own, other in (holding, holding[::-1]):
            holds = mounted[own].holds
            forces[own] -= holds * bearing_mounting.adjusted_axial_load(
                induced[own], induced[other], holds * duty.thrust
            )
    else:
        raise ValueError("a shaft needs one locating bearing, or two adjusted ones that hold opposite ways")
    if any(each.bearing.type == iso281.TAPERED and each.count == 1 and each.role != "adjusted" for each in mounted):
        raise ValueError("a single tapered bearing must be adjusted against another bearing")
    return forces


def bearing_stiffness(mounted: Sequence[MountedBearing], radial: Array, hours: Array) -> list[float]:
    """In N/mm by place, the secant at the greatest running load. `radial` is (places, cases)."""
    loads = zip(mounted, greatest_running(radial, hours).tolist(), strict=True)
    return [each.count * bearing_mounting.radial_stiffness(each.bearing, load / each.count) for each, load in loads]


def rate_bearing_set(
    mounted: Sequence[MountedBearing], places: Sequence[BearingPlace], duty: BearingDuty, table: BearingsTable
) -> RatedBearingSet:
    columns = BearingColumns.of([each.bearing for each in mounted])
    axial = _axial_forces(mounted, columns.bearings, duty)
    is_pair = np.array([each.count == 2 for each in mounted])
    holds_shaft = np.array([each.role != "floating" for each in mounted])
    trials = Trials(columns, np.arange(len(mounted)), is_pair, holds_shaft, np.abs(axial))
    rated = rate_trials(trials, places, duty, table)

    seats, margins, load = [], list[Margin](), greatest_running(rated.load, duty.hours)
    stiffness = bearing_stiffness(mounted, duty.radial, duty.hours)
    for index, (each, place) in enumerate(zip(mounted, places, strict=True)):
        seats.append(iso281.seat_class(each.bearing, load[index] / each.count**bearing_mounting.ROWS_EXPONENT))
        has_axial_limit = each.role != "floating" and each.bearing.type != iso281.TAPERED
        for of_all in rated.margins:
            margin = margin_of_one(of_all, index, place.name)
            is_open = not 0 < margin.limit < np.inf and margin.met
            if not is_open and (has_axial_limit or margin.code is not Code.AXIAL_LOAD):
                margins.append(margin)
    return RatedBearingSet(
        axial, rated.mean_load, rated.life, rated.static_safety, np.array(stiffness), tuple(seats), margins
    )
