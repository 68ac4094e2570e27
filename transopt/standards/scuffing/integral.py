"""Part 21: a weighted mean of the flank temperature, scaled from the flash temperature at the pinion's tip."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Real, both, positive
from transopt.standards.iso6336.inputs import Setup
from transopt.standards.iso6336.rating import Rating
from transopt.standards.iso21771 import Pair, of_pinion, of_wheel
from transopt.standards.oil import BASES, Oil
from transopt.standards.scuffing.factors import Factors, relief
from transopt.standards.scuffing.friction import integral_friction, pitch_point_radii

# Pinion torque in N m at load stages 1 to 14 of the FZG test A/8.3/90
FZG_TORQUES = (3.3, 13.7, 35.3, 60.8, 94.1, 135.3, 183.4, 239.3, 302.0, 372.6, 450.1, 534.5, 626.9, 714.2)
FLASH_WEIGHT = 1.5  # C2
RELIEF_COUNTS_TO_GRADE = 6
# XBE goes to 0 and Xeps to infinity with the pinion's addendum contact ratio. Their product stays finite.
LEAST_ADDENDUM_RATIO = 1e-3


@frozen
class Integral:
    """The figures of the integral temperature method. The mean flash is in K, other temperatures in C."""

    int_mu: Real
    int_XBE: Real
    int_XQ: Real
    int_XCa: Real
    int_Xeps: Real
    int_theta_fla: Real
    int_theta_M: Real
    int_theta: Real
    int_theta_S: float
    int_SS: Real
    int_SSL: Real


def tip_geometry_factor(p: Pair, pinion_ratio: Real) -> Real:
    """XBE of ISO/TS 6336-21, which holds the sliding and curvature at the pinion's tip. It has no unit.

    For an internal pair the ratio and the ring's radius are negative, and their magnitudes count.

    KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> from transopt.standards._examples import nrel_stage_3
    >>> ex = nrel_stage_3()
    >>> print(f"{tip_geometry_factor(ex.pair, 0.852):.3f}")
    0.230
    """
    radii = pitch_point_radii(p)
    pinion, wheel, recess = of_pinion(p, radii), of_wheel(p, radii), pinion_ratio * p.pbt
    u, tip, root = wheel / pinion, pinion + recess, positive(p.sign * (wheel - recess))
    factor: Real = 0.51 * np.sqrt(np.abs(u + 1)) * (np.sqrt(tip) - np.sqrt(root / np.abs(u))) / (tip * root) ** 0.25
    return factor


def approach_factor(approach: Real, recess: Real) -> Real:
    """The approach factor XQ of ISO/TS 6336-21, from the contact ratios before and after the pitch point."""
    return np.clip(1.4 - 4 / 15 * approach / recess, 0.6, 1.0)


def tip_relief_factor(share_of_optimal: Real, longer_ratio: Real) -> Real:
    """The tip relief factor XCa of ISO/TS 6336-21, from the relief over the optimal one.

    KISSsoft's report on the NREL 5 MW gearbox's third stage, with a relief of 2 µm from running-in:

    >>> round(tip_relief_factor(2.0 / 44.74, 0.852), 3)
    1.095
    """
    return 1 + (0.06 + 0.18 * share_of_optimal) * longer_ratio + (0.02 + 0.69 * share_of_optimal) * longer_ratio**2


def contact_ratio_factor(pinion: Real, wheel: Real) -> Real:
    """Xeps of ISO/TS 6336-21, the mean flash temperature over that at the pinion's tip.

    It follows from the addendum contact ratios. The standard's six cases are four once those are sorted.

    KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> round(float(contact_ratio_factor(0.852, 0.611)), 3)
    0.263
    """
    total, long, short = pinion + wheel, np.maximum(pinion, wheel), np.minimum(pinion, wheel)
    squares, product = long**2 + short**2, long * short
    weighted = np.select(
        [total < 1, total >= 2, long >= 1],
        [
            squares,
            0.44 * long**2 + 0.59 * short**2 + 0.3 * (long - short) - 0.15 * product,
            0.18 * long**2 + 0.7 * short**2 + 0.82 * long - 0.52 * short - 0.3 * product,
        ],
        0.7 * squares - 0.22 * total + 0.52 - 0.6 * product,
    )
    factor: Real = weighted / (2 * total * pinion)
    return factor


def scuffing_temperature(oil: Oil, XW: float) -> float:
    """The integral temperature in C of the FZG test's gears when the oil failed, by ISO/TS 6336-21.

    KISSsoft's report on the NREL 5 MW gearbox's third stage has 455.17 C:

    >>> from transopt.standards._examples import VG_220
    >>> round(scuffing_temperature(VG_220, XW=1.0))
    455
    """
    if not 1 <= oil.fzg_stage <= len(FZG_TORQUES):
        raise ValueError(f"the FZG test has load stages 1 to {len(FZG_TORQUES)}, not {oil.fzg_stage}")
    heat = FZG_TORQUES[oil.fzg_stage - 1] * BASES[oil.base]
    return float(80 + 0.23 * heat + XW * FLASH_WEIGHT * 0.2 * heat * (100 / oil.nu40) ** 0.02)


def integral(p: Pair, rating: Rating, setup: Setup, oil: Oil, f: Factors, driver: int, Ra: Real) -> Integral:
    """The integral temperature in C and the safeties on temperature and on load, by ISO/TS 6336-21."""
    ratios = both(lambda i: np.maximum(p.gears[i].eps_addendum, LEAST_ADDENDUM_RATIO))
    pinion, approach, recess = of_pinion(p, ratios), ratios[1 - driver], ratios[driver]
    # The tip that enters the mesh is the one at risk, unless the recess is much the longer part.
    Ca = np.where(recess > 1.5 * approach, relief(setup, driver), relief(setup, 1 - driver))
    credit = tip_relief_factor(np.minimum(Ca / f.scuff_Ceff, 1), np.maximum(*ratios))
    XCa = np.where(rating.mesh.grade <= RELIEF_COUNTS_TO_GRADE, credit, 1.0)
    XBE, XQ = tip_geometry_factor(p, pinion), approach_factor(approach, recess)
    Xeps, mu = contact_ratio_factor(pinion, of_wheel(p, ratios)), integral_friction(p, rating, oil, Ra)
    duty = (f.scuff_KBgamma * f.scuff_wBt) ** 0.75 * np.sqrt(rating.mesh.v) / np.abs(p.a) ** 0.25
    mean_flash = mu * f.scuff_XM * XBE * f.scuff_Xalphabeta * duty / (XQ * XCa) * Xeps
    bulk_rise = 0.7 * f.scuff_XS * f.scuff_Xmp * mean_flash
    rise, limit = bulk_rise + FLASH_WEIGHT * mean_flash, scuffing_temperature(oil, f.scuff_XW)
    return Integral(
        int_mu=mu,
        int_XBE=XBE,
        int_XQ=XQ,
        int_XCa=XCa,
        int_Xeps=Xeps,
        int_theta_fla=mean_flash,
        int_theta_M=oil.temperature + bulk_rise,
        int_theta=oil.temperature + rise,
        int_theta_S=limit,
        int_SS=limit / positive(oil.temperature + rise),
        int_SSL=max(limit - oil.temperature, 0) / positive(rise),
    )
