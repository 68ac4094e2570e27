"""Parts 2 and 3: strength against number of cycles."""

from functools import lru_cache

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Array, Both, Real, maximum
from transopt.standards.iso6336.inputs import Material
from transopt.standards.iso6336.treatments import SOME_PITTING_FLANK, STEEL_FLANK, Points

LONGEST_LIFE = 1e10


@lru_cache(maxsize=256)
def _logarithms(points: Points) -> Both[Array]:
    log_cycles, log_factors = np.log(points).T.copy()
    return log_cycles, log_factors


@frozen
class LifeCurve:
    """A life factor against load cycles: straight in log-log through its points, and flat outside them."""

    points: Points

    @property
    def knee(self) -> float:
        """The number of load cycles at which long life starts."""
        return self.points[-2][0]

    def factor(self, cycles: Real) -> Real:
        """The life factor after so many load cycles."""
        log_cycles, log_factors = _logarithms(self.points)
        result: Real = np.exp(np.interp(np.log(maximum(cycles, 1)), log_cycles, log_factors))
        return result

    def static_share(self, life_factor: Real) -> Real:
        """How far a life factor lies towards static strength, in logarithms: 1 there, and 0 from the knee on."""
        result: Real = np.log(maximum(life_factor, 1)) / np.log(self.points[0][1])
        return result


def between(reference: Real, static: Real, static_share: Real) -> Real:
    """An influence factor at limited life. The whole strength is interpolated, so each of its factors is."""
    if static is reference or not np.count_nonzero(static_share):
        return reference
    return reference * (static / reference) ** static_share


def flank_curve(material: Material, some_pitting: bool) -> LifeCurve:
    """The life factor ZNT of ISO 6336-2 against the number of load cycles.

    The pinion of ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> round(float(flank_curve(ex.setup.materials[0], some_pitting=False).factor(1.08e9)), 5)
    0.91005
    """
    points = material.treatment.flank_life
    if some_pitting and points == STEEL_FLANK:
        points = SOME_PITTING_FLANK
    return LifeCurve((*points, (LONGEST_LIFE, material.ZNT_1e10)))


def root_curve(material: Material) -> LifeCurve:
    """The life factor YNT of ISO 6336-3 against the number of load cycles.

    The wheel of ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> round(float(root_curve(ex.setup.materials[1]).factor(1.783e8)), 4)
    0.9214
    """
    return LifeCurve((*material.treatment.root_life, (LONGEST_LIFE, material.YNT_1e10)))
