"""Part 20: the hottest point on the path of contact, by Blok's flash temperature."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Real, both, positive
from transopt.standards.iso6336.inputs import Setup
from transopt.standards.iso6336.rating import Rating
from transopt.standards.iso21771 import Pair, of_pinion
from transopt.standards.oil import Oil
from transopt.standards.scuffing.factors import Factors, designed_relief, relief
from transopt.standards.scuffing.friction import flash_friction, lubricant_factor, pitch_point_radii
from transopt.standards.scuffing.load_sharing import Sharing

# Of a stretch's length. Keeps its end samples on its own side of a discontinuity.
INSET = 1e-6


@frozen
class Flash:
    """The figures of the flash temperature method. The mean and greatest flash are in K, other temperatures in C."""

    flash_Ceff: Real
    flash_XL: float
    flash_mu: Real
    flash_theta_mean: Real
    flash_theta_max: Real
    flash_theta_M: Real
    flash_theta_Bmax: Real
    flash_theta_S: float
    flash_SB: Real


@frozen
class Path:
    """The path of contact in base pitches from its start, at the driven gear's tip."""

    pair: Pair
    driver: int
    sharing: Sharing
    missing_relief: Real  # at the start, in µm

    @property
    def pitch_point(self) -> Real:
        """The position of the pitch point, in base pitches."""
        return self.pair.gears[1 - self.driver].eps_addendum

    @property
    def corners(self) -> list[Real]:
        """The sorted positions between which the flash temperature is smooth."""
        corners = np.broadcast_arrays(*self.sharing.corners, np.clip(self.pitch_point, 0, self.sharing.length))
        return list(np.sort(corners, axis=0))

    def heating(self, *, local_curvature: bool = True) -> Callable[[Real], Real]:
        """The factors of the flash temperature that vary along the path, for a pitch line speed of 1 m/s.

        The relative radius of curvature is each point's own, or else the pitch point's all along the path.
        """
        p, own, mate = self.pair, self.driver, 1 - self.driver
        radii, turns = pitch_point_radii(p), both(lambda i: 1000 / (np.pi * p.gears[i].d))
        signs = both(lambda i: p.gears[i].sign)  # a ring's flank is hollow, and its radius negative
        line_of_action, approach = radii[0] + radii[1], self.missing_relief / 50 / self.sharing.length**3

        def at(position: Real) -> Real:
            past = position - self.pitch_point
            driving = signs[own] * positive(signs[own] * (radii[own] + past * p.pbt))
            driven = signs[mate] * positive(signs[mate] * (radii[mate] - past * p.pbt))
            sliding = np.abs(np.sqrt(turns[own] * driving) - np.sqrt(turns[mate] * driven))
            XJ = 1 + approach * np.maximum(-past, 0) ** 3
            share = self.sharing.at(position)
            curvature = line_of_action / (driving * driven if local_curvature else radii[0] * radii[1])
            value: Real = XJ * sliding * np.sqrt(np.sqrt(share * share * share * curvature))
            return value

        return at


def optimal_relief(p: Pair, rating: Rating) -> Real:
    """The optimal tip relief Ceff in µm of ISO/TS 6336-20, which is the mesh's deflection under its load."""
    return positive(rating.mesh.w / (np.cos(p.section.alpha_t) * positive(rating.stiffness.c_gamma_alpha)))


def path(p: Pair, rating: Rating, setup: Setup, driver: int) -> Path:
    """The path of contact, with the load sharing of ISO/TS 6336-20 for the gears' reliefs."""
    Ceff, tips = optimal_relief(p, rating), (1 - driver, driver)
    sharing = Sharing(
        length=positive(p.eps_alpha),
        eps_beta=rating.mesh.eps_beta,
        grade=rating.mesh.grade,
        buttress=0.2 * np.sin(p.section.beta_b) * of_pinion(p, pitch_point_radii(p)) / p.pbt,
        relieved=both(lambda end: np.minimum(designed_relief(setup, tips[end]) / Ceff, 1)),
    )
    return Path(p, driver, sharing, np.maximum(Ceff - relief(setup, tips[0]), 0))


def mean_and_peak(curve: Callable[[Real], Real], corners: list[Real]) -> tuple[Real, Real]:
    """The mean and the peak of a curve that is smooth between its corners.

    A parabola through three samples of each stretch gives its area, and where to take a fourth for its peak.
    """
    area: Real = 0.0
    peak: Real = 0.0
    for start, end in pairwise(corners):
        length = end - start
        if not np.any(length):
            continue
        first, middle, last = (curve(start + along * length) for along in (INSET, 0.5, 1 - INSET))
        slope, sag = (last - first) / 2, middle - (first + last) / 2
        top = np.clip(0.5 + slope / positive(4 * sag), INSET, 1 - INSET)
        highest = np.maximum(np.maximum(first, last), np.maximum(middle, curve(start + top * length)))
        area = area + length * (middle - sag / 3)
        peak = np.maximum(peak, np.where(length > 0, highest, 0))
    return area / (corners[-1] - corners[0]), peak


def hotter_reading(contact: Path, bulk_share: float) -> tuple[Real, Real]:
    """Mean and peak of the heating, by the radius of curvature that gives the hotter contact.

    Blok's formula has the local radius, and KISSsoft's reports the pitch point's. Neither is always the safer one.
    """
    corners = contact.corners
    local, pitch = (mean_and_peak(contact.heating(local_curvature=each), corners) for each in (True, False))
    local_is_hotter = bulk_share * local[0] + local[1] >= bulk_share * pitch[0] + pitch[1]
    return both(lambda k: np.where(local_is_hotter, local[k], pitch[k]))


def flash(p: Pair, rating: Rating, setup: Setup, oil: Oil, f: Factors, driver: int, Ra: Real) -> Flash:
    """The flash temperatures in K, the contact temperatures in C and the safety SB, by ISO/TS 6336-20.

    KISSsoft's report on the NREL 5 MW gearbox's third stage has a limit of 451.98 C and a safety of 4.156. It takes
    the pitch point's curvature, where this takes the hotter of two readings:

    >>> from transopt.standards._examples import VG_220, nrel_stage_3
    >>> ex = nrel_stage_3()
    >>> from transopt.standards.scuffing.factors import factors
    >>> shared = factors(ex.pair, ex.rating, ex.setup, VG_220)
    >>> found = flash(ex.pair, ex.rating, ex.setup, VG_220, shared, driver=0, Ra=0.6)
    >>> round(found.flash_theta_S), bool(0.95 < found.flash_SB / 4.156 < 1.01)
    (452, True)
    """
    contact, mu, XL = path(p, rating, setup, driver), flash_friction(p, rating, oil, Ra), lubricant_factor(oil)
    scale = 2.52 * mu * f.scuff_XM / 50 * f.scuff_wBt**0.75 * np.sqrt(rating.mesh.v)
    bulk_share = 0.47 * f.scuff_XS * f.scuff_Xmp
    mean, peak = (scale * value for value in hotter_reading(contact, bulk_share))
    bulk_rise = bulk_share * mean
    limit = 80 + (0.85 + 1.4 * f.scuff_XW) * XL * oil.fzg_stage**2
    return Flash(
        flash_Ceff=optimal_relief(p, rating),
        flash_XL=XL,
        flash_mu=mu,
        flash_theta_mean=mean,
        flash_theta_max=peak,
        flash_theta_M=oil.temperature + bulk_rise,
        flash_theta_Bmax=oil.temperature + bulk_rise + peak,
        flash_theta_S=limit,
        # Oil that is already hotter than the limit leaves no safety, rather than a negative one that load would raise.
        flash_SB=max(limit - oil.temperature, 0) / positive(bulk_rise + peak),
    )
