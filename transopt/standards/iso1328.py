"""ISO 1328-1 flank tolerances in micrometers, editions 1995 and 2013. Sizes in mm."""

from typing import Literal, TypeAlias

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Array, Real, where

Edition: TypeAlias = Literal[1995, 2013]

GRADES: dict[Edition, range] = {1995: range(13), 2013: range(1, 12)}
SCOPE: dict[Edition, dict[str, tuple[float, float]]] = {
    1995: {"reference diameter": (5, 10_000), "module": (0.5, 70), "face width": (4, 1000)},
    2013: {"reference diameter": (5, 15_000), "module": (0.5, 70), "face width": (4, 1200), "teeth": (5, 1000)},
}

_DIAMETER_LIMITS = np.array([5, 20, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6000, 8000, 10_000.0])
_MODULE_LIMITS = np.array([0.5, 2, 3.5, 6, 10, 16, 25, 40, 70])
_WIDTH_LIMITS = np.array([4, 10, 20, 40, 80, 160, 250, 400, 650, 1000.0])


@frozen
class Tolerances:
    """One gear's tolerances in µm: of pitch (fpt, Fp), profile (alpha), helix (beta) and runout (Fr)."""

    fpt: Real
    Fp: Real
    ffalpha: Real
    fHalpha: Real
    Falpha: Real
    ffbeta: Real
    fHbeta: Real
    Fbeta: Real
    Fr: Real


def _range_mean(size: Real, limits: Array) -> Real:
    """The 1995 edition takes the geometric mean of a size's range. A size on a limit is in the lower range."""
    mean: Real = np.sqrt(limits[:-1] * limits[1:])[np.searchsorted(limits[1:-1], size - 1e-9)]
    return mean


def _root_of_diameter(edition: Edition, d: Real) -> Real:
    return np.sqrt(d if edition == 2013 else _range_mean(d, _DIAMETER_LIMITS))


def at_grade(grade_5_value: Real, grade: Real) -> Real:
    """The tolerance in µm at a grade, from its unrounded value at grade 5, by ISO 1328-1.

    Each grade is the root of 2 coarser. The result is rounded: to 1 above 10, to 0.5 from 5 to 10, and to 0.1 below.
    """
    value = grade_5_value * np.exp2((grade - 5) / 2)
    per_micrometer = where(value > 10, 1.0, where(value >= 5, 2.0, 10.0))
    return np.floor(value * per_micrometer + (0.5 + 1e-9)) / per_micrometer


def pitch_at_grade_5(edition: Edition, mn: Real, d: Real) -> Real:
    """The unrounded single pitch tolerance fpt in µm at grade 5, by ISO 1328-1.

    The pinion of ISO/TR 6336-30:2022, example 1:

    >>> float(at_grade(pitch_at_grade_5(2013, mn=8, d=141.34), 5))
    8.5
    """
    if edition == 2013:
        return 0.001 * d + 0.4 * mn + 5
    return 0.3 * (_range_mean(mn, _MODULE_LIMITS) + 0.4 * _root_of_diameter(edition, d)) + 4


def profile_form_at_grade_5(edition: Edition, mn: Real, d: Real) -> Real:
    """The unrounded profile form tolerance ffalpha in µm at grade 5, by ISO 1328-1.

    The pinion of ISO/TR 6336-30:2022, example 2, at grade 8:

    >>> float(at_grade(profile_form_at_grade_5(2013, mn=8, d=141.34), 8))
    27.0
    """
    if edition == 2013:
        return 0.55 * mn + 5
    return 2.5 * np.sqrt(_range_mean(mn, _MODULE_LIMITS)) + 0.17 * _root_of_diameter(edition, d) + 0.5


def helix_slope_at_grade_5(edition: Edition, d: Real, b: Real) -> Real:
    """The unrounded helix slope tolerance fHbeta in µm at grade 5, by ISO 1328-1.

    The pinion of ISO/TR 6336-30:2022, example 1:

    >>> float(at_grade(helix_slope_at_grade_5(2013, d=141.34, b=100), 5))
    8.0
    """
    if edition == 2013:
        return 0.05 * np.sqrt(d) + 0.35 * np.sqrt(b) + 4
    return 0.07 * _root_of_diameter(edition, d) + 0.45 * np.sqrt(_range_mean(b, _WIDTH_LIMITS)) + 3


def tolerances(edition: Edition, grade: Real, mn: Real, d: Real, b: Real) -> Tolerances:
    """All flank tolerances in µm of a gear with this module, reference diameter and face width, by ISO 1328-1.

    The pinion in KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> found = tolerances(1995, 6, mn=14, d=341.183, b=360)
    >>> [float(each) for each in (found.Fp, found.Falpha, found.Fbeta, found.Fr)]
    [50.0, 23.0, 25.0, 40.0]
    """
    root_d = _root_of_diameter(edition, d)
    ffalpha = profile_form_at_grade_5(edition, mn, d)
    fHbeta = helix_slope_at_grade_5(edition, d, b)
    if edition == 2013:
        Fp = 0.002 * d + 0.55 * root_d + 0.7 * mn + 12
        fHalpha = 0.4 * mn + 0.001 * d + 4
        ffbeta: Real = 0.07 * root_d + 0.45 * np.sqrt(b) + 4
        Falpha, Fbeta, Fr = np.hypot(fHalpha, ffalpha), np.hypot(fHbeta, ffbeta), 0.9 * Fp
    else:
        m = _range_mean(mn, _MODULE_LIMITS)
        Fp = 0.3 * m + 1.25 * root_d + 7
        fHalpha = 2 * np.sqrt(m) + 0.14 * root_d + 0.5
        Falpha = 3.2 * np.sqrt(m) + 0.22 * root_d + 0.7
        Fbeta = 0.1 * root_d + 0.63 * np.sqrt(_range_mean(b, _WIDTH_LIMITS)) + 4.2
        ffbeta, Fr = fHbeta, 0.8 * Fp
    unrounded = (pitch_at_grade_5(edition, mn, d), Fp, ffalpha, fHalpha, Falpha, ffbeta, fHbeta, Fbeta, Fr)
    return Tolerances(*(at_grade(value, grade) for value in unrounded))
