"""The oil film at one point of the path of contact (ISO/TS 6336-22)."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Both, Real, both, positive
from transopt.standards.iso21771 import Pair, diameter_at
from transopt.standards.oil import Oil


@frozen
class LoadedPair:
    """A pair under one load case, as the film's formulas need it."""

    pair: Pair
    omega: Real  # of the first gear, rad/s
    line_load: Real  # nominal, along the transverse line of action, N/mm
    K: Real  # KA Kgamma KV KHalpha KHbeta
    Er: float  # reduced modulus, MPa
    BM: Both[float]  # thermal contact coefficients, N/(m s^0.5 K)


@frozen
class Bulk:
    """The oil as it enters the contact, at the teeth's temperature."""

    theta_M: Real  # C
    eta_M: Real  # mPa s
    alpha_M: Real  # 1/GPa
    GM: Real


@frozen
class Film:
    """The contact at one point of the path: its curvature, stress, speeds, temperatures and film thickness h."""

    g: Real  # mm from the start of the path, at the first gear's root
    dY: Both[Real]  # mm
    rho_n: Real  # mm
    X: Real
    pH: Real  # MPa
    pdyn: Real  # MPa
    vr: Both[Real]  # m/s
    theta_fl: Real  # K
    theta_B: Real  # C
    U: Real
    W: Real
    SGF: Real
    h: Real  # µm; infinite where the point carries no load


def _radii(p: Pair, g: Real) -> Both[Real]:
    """Both flanks' transverse radii of curvature in mm, `g` mm along the path of contact."""
    past_pitch_point = g - p.gears[1].eps_addendum * p.pbt
    return both(lambda i: positive(p.gears[i].db / 2 * np.tan(p.alpha_wt) + (1, -1)[i] * past_pitch_point))


def curvature_and_rolling(loaded: LoadedPair, g: Real) -> tuple[Real, Both[Real]]:
    """The normal radius of relative curvature in mm, and each flank's rolling speed in m/s, `g` mm along the path."""
    p = loaded.pair
    radii = _radii(p, g)
    rolling = both(lambda i: positive(loaded.omega * (p.gears[0].z / p.gears[i].z) * radii[i] / 1000))
    return radii[0] * radii[1] / ((radii[0] + radii[1]) * np.cos(p.section.beta_b)), rolling


def bulk(oil: Oil, theta_M: Real, Er: float) -> Bulk:
    """The oil's viscosity, pressure-viscosity coefficient and material parameter GM, by ISO/TS 6336-22.

    The bulk temperature is in C, and the reduced modulus in MPa.
    """
    alpha = oil.alpha_at(theta_M)
    return Bulk(theta_M, oil.eta_at(theta_M), alpha, alpha * Er / 1000)


def film(loaded: LoadedPair, oil: Oil, inlet: Bulk, mu: Real, g: Real, X: Real) -> Film:
    """The least film thickness in µm, `g` mm along the path, where a pair of teeth carries the share `X` of the load.

    It is Dowson and Higginson's, thinned by the sliding parameter SGF of ISO/TS 6336-22 for Blok's flash temperature.
    """
    p, Er = loaded.pair, loaded.Er
    rho_n, vr = curvature_and_rolling(loaded, g)
    pH = np.sqrt(Er / (2 * np.pi) * loaded.line_load * X / rho_n)
    pdyn = pH * np.sqrt(loaded.K)
    cooling = loaded.BM[0] * np.sqrt(vr[0]) + loaded.BM[1] * np.sqrt(vr[1])
    heating = np.sqrt(np.pi) / 2 * mu * 1e6 * pdyn * np.abs(vr[0] - vr[1])
    theta_fl = heating / cooling * np.sqrt(8 * rho_n * pdyn / (1000 * Er))
    theta_B = inlet.theta_M + theta_fl
    U = inlet.eta_M * (vr[0] + vr[1]) / (2e6 * Er * rho_n)
    W = 2 * np.pi * (pdyn / Er) ** 2
    SGF = oil.alpha_at(theta_B) * oil.eta_at(theta_B) / (inlet.alpha_M * inlet.eta_M)
    h = np.where(X > 0, 1600 * rho_n * inlet.GM**0.6 * U**0.7 * positive(W) ** -0.13 * SGF**0.22, np.inf)
    radii = _radii(p, g)
    dY = both(lambda i: diameter_at(p.gears[i].db, radii[i]))
    return Film(g, dY, rho_n, X, pH, pdyn, vr, theta_fl, theta_B, U, W, SGF, h)
