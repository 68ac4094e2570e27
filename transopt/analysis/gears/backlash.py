"""Thickness allowances, and the backlash that they leave under a center distance tolerance."""

import math

import numpy as np

from transopt.analysis.margins import ROUNDING, Margin, badness
from transopt.config.build.pairs import THICKNESS_STEP
from transopt.frozen import frozen
from transopt.model.mesh import Mesh
from transopt.standards import din3967, iso286
from transopt.standards.arrays import Both, Flag, Real, both
from transopt.standards.iso21771 import Pair, backlash_per_allowance, circumferential_backlash

LEAST_BACKLASH, GREATEST_BACKLASH = "least backlash", "greatest backlash"

# Backlash is compared after rounding to a micrometer.
_HALF_MICROMETER = 0.0005 - 1e-7


@frozen
class Allowances:
    """Of tooth thickness, in the normal section, for (driver, driven)."""

    lower: Both[Real]
    upper: Both[Real]

    @property
    def tolerance(self) -> Real:
        return np.minimum(self.upper[0] - self.lower[0], self.upper[1] - self.lower[1])


def same_for_both(lower: Real, upper: Real) -> Allowances:
    return Allowances((lower, lower), (upper, upper))


def of_series(pair: Pair, series: str) -> Allowances:
    limits = both(lambda i: din3967.allowances(series, np.abs(pair.gears[i].d)))
    return Allowances(both(lambda i: limits[i][0]), both(lambda i: limits[i][1]))


def _tightest_and_loosest(pair: Pair, center: iso286.Limits) -> Both[float]:
    """The deviations of the center distance. An internal pair is tightest with its axes furthest apart."""
    return (center.upper, center.lower) if pair.is_internal else (center.lower, center.upper)


def backlash_range(pair: Pair, allowances: Allowances, center: iso286.Limits) -> Both[Real]:
    tightest, loosest = _tightest_and_loosest(pair, center)
    return (
        circumferential_backlash(pair, allowances.upper[0] + allowances.upper[1], tightest),
        circumferential_backlash(pair, allowances.lower[0] + allowances.lower[1], loosest),
    )


def backlash_margins(mesh: Mesh, pair: Pair, allowances: Allowances, center: iso286.Limits) -> list[Margin]:
    least, greatest = (np.round(limit, 3) for limit in backlash_range(pair, allowances, center))
    wanted = mesh.limits.backlash
    margins = [Margin(LEAST_BACKLASH, least, "at least", wanted[0] if wanted else 0.0, "mm", scale=0.1)]
    if wanted:
        margins.append(Margin(GREATEST_BACKLASH, greatest, "at most", wanted[1], "mm"))
    if mesh.thickness.least_tolerance:
        margins.append(
            Margin("thickness tolerance", allowances.tolerance, "at least", mesh.thickness.least_tolerance, "mm")
        )
    return margins


def _steps_for(pair: Pair, backlash: float, center_deviation: float) -> Real:
    """How many steps both teeth must be thinned for this backlash."""
    left = backlash - circumferential_backlash(pair, 0.0, center_deviation)
    return left / (2 * backlash_per_allowance(pair) * THICKNESS_STEP)


def _least_steps(mesh: Mesh) -> int:
    return math.ceil(mesh.thickness.least_tolerance / THICKNESS_STEP - ROUNDING)


def in_steps(mesh: Mesh, pair: Pair, center: iso286.Limits, tolerance_steps: int | None = None) -> Allowances:
    """The thickest tooth that keeps the least backlash, with this tolerance or else the widest that the range holds.

    Where the range cannot hold the least tolerance, that is kept and the greatest backlash is broken.
    """
    assert mesh.limits.backlash
    least, greatest = mesh.limits.backlash
    tightest, loosest = _tightest_and_loosest(pair, center)
    upper = np.ceil(_steps_for(pair, math.ceil(least * 1000 - ROUNDING) / 1000 - _HALF_MICROMETER, tightest))
    if tolerance_steps is None:
        widest = np.floor(_steps_for(pair, math.floor(greatest * 1000 + ROUNDING) / 1000 + _HALF_MICROMETER, loosest))
        lower = np.maximum(widest, upper + _least_steps(mesh))
    else:
        lower = upper + tolerance_steps
    return same_for_both(np.round(-lower * THICKNESS_STEP, 9) + 0.0, np.round(-upper * THICKNESS_STEP, 9) + 0.0)


def series_by_preference(mesh: Mesh, narrowest_first: bool = False) -> list[str]:
    """By tolerance, and among equals the thickest tooth first."""

    def rank(series: str) -> tuple[int, int]:
        letters, number = din3967.parse_series(series)
        return number if narrowest_first else -number, din3967.ALLOWANCE_SERIES.index(letters)

    return sorted(mesh.thickness.series, key=rank)


def _where(condition: Flag, chosen: Allowances, other: Allowances) -> Allowances:
    return Allowances(
        both(lambda i: np.where(condition, chosen.lower[i], other.lower[i])),
        both(lambda i: np.where(condition, chosen.upper[i], other.upper[i])),
    )


def assumed_allowances(mesh: Mesh, pair: Pair, center: iso286.Limits) -> Allowances:
    """The widest that backlash permits, or the narrowest if the mesh says so. If none holds, the nearest miss."""
    if own := mesh.thickness.of_gears:
        return Allowances(both(lambda i: own[i][0]), both(lambda i: own[i][1]))
    if mesh.thickness.allowance:
        return same_for_both(*mesh.thickness.allowance)
    narrowest = mesh.thickness.assume_narrowest
    if not mesh.thickness.series:
        return in_steps(mesh, pair, center, _least_steps(mesh) if narrowest else None)
    best, *others = (of_series(pair, series) for series in series_by_preference(mesh, narrowest))
    least_bad = badness(backlash_margins(mesh, pair, best, center)) if others else 0.0
    for other in others:
        if not np.any(least_bad):
            break
        bad = badness(backlash_margins(mesh, pair, other, center))
        best, least_bad = _where(bad < least_bad, other, best), np.minimum(bad, least_bad)
    return best
