"""Lists the toothings that a mesh's grids allow at one center distance."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from transopt.analysis.gears import validity
from transopt.analysis.gears.pair import section
from transopt.analysis.margins import ROUNDING, all_met
from transopt.model.choice import Toothing
from transopt.model.mesh import Grids, Mesh
from transopt.standards.arrays import Array, Flag, Real, map_arrays
from transopt.standards.iso21771 import Section, greatest_contact_ratio, shift_sum, working_pressure_angle

MOST_TEETH = 1000
OF_A_TOOTHING = ("module", "helix_angle", "profile_shift", "pressure_angle")  # the grids, besides the teeth
_FEWEST_TEETH = 5
_PAIR_CODE_BASE = 1 << 16
_CANDIDATES_A_BLOCK = 40_000


def take(toothings: Toothing, rows: Array) -> Toothing:
    return map_arrays(toothings, lambda values: values[rows])


def one(toothings: Toothing, row: int) -> Toothing:
    """With plain numbers, so that it can be a key."""

    def number(values: object) -> float:
        return float(np.asarray(values)[row])

    return Toothing(
        number(toothings.module),
        (number(toothings.teeth[0]), number(toothings.teeth[1])),
        number(toothings.helix_angle),
        number(toothings.profile_shift),
        number(toothings.pressure_angle),
    )


def columns(toothings: Toothing) -> tuple[Array, ...]:
    parts = (
        toothings.module,
        *toothings.teeth,
        toothings.helix_angle,
        toothings.profile_shift,
        toothings.pressure_angle,
    )
    return tuple(np.broadcast_arrays(*parts))


def from_columns(values: Sequence[Array]) -> Toothing:
    return Toothing(values[0], (values[1], values[2]), values[3], values[4], values[5])


def stacked(singles: Sequence[Toothing]) -> Toothing:
    rows = [(each.module, *each.teeth, each.helix_angle, each.profile_shift, each.pressure_angle) for each in singles]
    return from_columns(list(np.array(rows, dtype=float).T.copy()))


def where(toothings: Toothing, keep: object) -> Toothing:
    """Flattens a block to the candidates to keep."""
    every = columns(toothings)
    places = np.nonzero(np.broadcast_to(np.asarray(keep), every[0].shape))
    return from_columns([values[places] for values in every])


def joined(parts: Sequence[Toothing]) -> Toothing:
    if not parts:
        return from_columns([np.empty(0)] * 6)
    return from_columns([np.concatenate(values) for values in zip(*map(columns, parts), strict=True)])


def pair_codes(driver: Real, driven: Real) -> Array:
    """One whole number for each tooth pair."""
    return np.asarray(driver * _PAIR_CODE_BASE + driven).astype(int)


def are_among(values: Real, offered: Sequence[float] | Array) -> Array:
    """Gives what `np.isin` does, which takes long to call."""
    ordered = np.sort(offered)
    if not len(ordered):
        return np.zeros(np.shape(values), dtype=bool)
    return np.asarray(ordered[np.searchsorted(ordered[:-1], values)] == values)


def within(toothings: Toothing, grids: Grids, wider: Grids) -> Array:
    """Which of these toothings of the `wider` grids are in `grids` too, teeth aside."""
    keep = np.ones(np.size(toothings.module), dtype=bool)
    for name in OF_A_TOOTHING:
        if getattr(grids, name) != getattr(wider, name):
            keep &= are_among(getattr(toothings, name), getattr(grids, name))
    return keep


def tooth_pairs(mesh: Mesh, grids: Grids, center_distance: float) -> Array:
    """All pairs within the ratio's tolerance, and for each driver the nearest, which shows by how much it misses."""
    if grids.teeth:
        return np.array(grids.teeth, dtype=float)
    greatest_sum = 2 * center_distance / (min(grids.module) * math.cos(math.radians(max(grids.pressure_angle))))
    low, high = map(float, mesh.ratio_bounds)
    driver = np.arange(_FEWEST_TEETH, min(max(greatest_sum, _FEWEST_TEETH), MOST_TEETH) // 1 + 1)
    nearest = np.maximum(np.round(driver * (low + high) / 2), _FEWEST_TEETH)
    first = np.minimum(np.ceil(driver * low - ROUNDING), nearest)
    last = np.minimum(np.maximum(np.floor(driver * high + ROUNDING), nearest), MOST_TEETH)
    has_room = (driver + first <= greatest_sum) | (driver == _FEWEST_TEETH)
    first = np.clip(first, _FEWEST_TEETH, MOST_TEETH)
    counts = (np.maximum(last - first + 1, 0) * has_room).astype(int)
    before = np.cumsum(counts) - counts
    return np.column_stack([np.repeat(driver, counts), np.repeat(first - before, counts) + np.arange(counts.sum())])


def _may_keep_the_ranges(mesh: Mesh, sections: Section, tooth_sums: Array, center_distance: float) -> Flag:
    """Many toothings leave a range of validity whatever their shift."""
    if mesh.is_internal or mesh.driven_shift is not None:
        return True
    shifts = shift_sum(sections, tooth_sums, working_pressure_angle(sections, tooth_sums, center_distance))
    return all_met(validity.range_margins(mesh, validity.ranges_at_any_shift(mesh, sections, shifts)))


def unshifted(
    mesh: Mesh, grids: Grids, center_distance: float, *, at_least_one: bool = False, sifted: bool = False
) -> Toothing:
    """Every module, angle and tooth pair for which some shift might reach the least contact ratio.

    With `at_least_one`, where none can, those that come nearest. With `sifted`, only those that some shift might keep
    inside the ranges of validity.
    """
    pairs = tooth_pairs(mesh, grids, center_distance)
    sums, sum_of_pair = np.unique(pairs.sum(axis=1), return_inverse=True)
    module, helix, pressure = np.array(list(product(grids.module, grids.helix_angle, grids.pressure_angle))).T
    sections = section(Toothing(module[:, None], (0, 0), helix[:, None], 0, pressure[:, None]))
    addenda = sum(rack.haP for rack in mesh.setup.racks)
    reach = np.asarray(greatest_contact_ratio(sections, sums, center_distance, addenda, mesh.shorten_tips))
    needed = mesh.limits.min_transverse_contact_ratio
    if (
        mesh.is_internal or any(gear.tip_diameter for gear in mesh.gears) or mesh.driven_shift is not None
    ):  # the bound holds for the rack's own tips only
        needed = -np.inf
    if at_least_one:
        needed = min(needed, reach.max() - 0.1 * abs(reach.max()))
    is_hopeful = reach >= needed - ROUNDING
    if sifted:
        is_hopeful &= _may_keep_the_ranges(mesh, sections, sums, center_distance)
    kind, pair = np.nonzero(is_hopeful[:, sum_of_pair])
    return Toothing(module[kind], (pairs[pair, 0], pairs[pair, 1]), helix[kind], 0.0, pressure[kind])


def blocks(toothings: Toothing, shifts: Sequence[float]) -> Iterator[Toothing]:
    """Crossed with the shifts along a second axis, so that all that no shift changes is computed once."""
    count, step = np.size(toothings.module), max(_CANDIDATES_A_BLOCK // len(shifts), 1)
    for start in range(0, count, step):
        rows = np.arange(start, min(start + step, count))[:, None]
        yield replace(take(toothings, rows), profile_shift=np.array([shifts]))
