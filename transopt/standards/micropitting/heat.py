"""Friction in the mesh, and the temperature to which it warms the teeth (ISO/TS 6336-22)."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Flag, Real, positive
from transopt.standards.iso21771 import Pair
from transopt.standards.micropitting.film import LoadedPair, curvature_and_rolling
from transopt.standards.oil import BASES, LUBRICATIONS, Oil
from transopt.standards.scuffing.friction import helical_load_factor
from transopt.standards.scuffing.integral import tip_relief_factor


@frozen
class Heat:
    """The mean coefficient of friction mu, the teeth's bulk temperature, and the factors that they follow from."""

    XR: Real
    mu: Real
    HV: Real
    XCa: Real
    theta_M: Real  # C


def loss_factor(p: Pair) -> Real:
    """HV, the tooth loss over power and friction, in the closed form that ISO/TS 6336-22 prescribes.

    KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> from transopt.standards._examples import nrel_stage_3
    >>> ex = nrel_stage_3()
    >>> round(float(loss_factor(ex.pair)), 3)
    0.106
    """
    first, second = p.gears
    sliding = first.eps_addendum**2 + second.eps_addendum**2 + 1 - p.eps_alpha
    factor: Real = sliding * (1 / first.z + 1 / second.z) * np.pi / np.cos(p.section.beta_b)
    return factor


def heat(loaded: LoadedPair, oil: Oil, Ra: Real, eps_gamma: Real, relief_counts: Flag) -> Heat:
    """The mean coefficient of friction, and the bulk temperature in C, by ISO/TS 6336-22. `Ra` is in µm."""
    p = loaded.pair
    rho_C, rolling = curvature_and_rolling(loaded, p.gears[1].eps_addendum * p.pbt)
    XR = 2.2 * (Ra / rho_C) ** 0.25
    load = loaded.K * helical_load_factor(eps_gamma) * loaded.line_load
    mu = 0.045 * (load / ((rolling[0] + rolling[1]) * rho_C)) ** 0.2 * oil.eta**-0.05 * XR * BASES[oil.base]
    longer = np.maximum(p.gears[0].eps_addendum, p.gears[1].eps_addendum)
    HV, XCa = loss_factor(p), np.where(relief_counts, tip_relief_factor(1.0, longer), 1.0)
    kW_per_width = loaded.line_load * p.gears[0].db * loaded.omega / 2e6
    rise = 7400 * positive(kW_per_width * mu * HV / p.a) ** 0.72 * LUBRICATIONS[oil.lubrication] / (1.2 * XCa)
    return Heat(XR, mu, HV, XCa, oil.temperature + rise)
