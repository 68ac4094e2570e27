"""Part 1: the dynamic factor KV, by method B in every speed range and by method C."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Real, both, clip, maximum, minimum, where
from transopt.standards.iso6336 import running_in
from transopt.standards.iso6336.inputs import Setup
from transopt.standards.iso6336.mesh import Mesh
from transopt.standards.iso6336.stiffness import FULL_STIFFNESS_LOAD, Stiffness
from transopt.standards.iso21771 import Pair, of_pinion

RESONANCE_END = 1.15
SUPERCRITICAL = 1.5
LEAST_SUPERCRITICAL_KV = 0.75
RELIEF_COUNTS_TO_GRADE = 5
# Method C's s K3 peaks here, then falls and turns negative. Beyond, the peak is held.
FASTEST_FOR_C = 2.9

_CV1, _CV5 = 0.32, 0.47
_GRADES_C = np.arange(3, 12)
_K1_SPUR = (2.1, 3.9, 7.5, 14.9, 26.8, 39.1, 52.8, 76.6, 102.6)
_K1_HELICAL = (1.9, 3.5, 6.7, 13.3, 23.9, 34.8, 47.0, 68.2, 91.4)


@frozen
class Dynamic:
    """The dynamic factor KV and the terms of method B, with the resonance speed nE1 in rpm and running-in in µm."""

    nE1: Real
    N: Real
    NS: Real
    y_p: Real
    y_f: Real
    Cay: Real
    Bp: Real
    Bf: Real
    Bk: Real
    Cv2: Real
    Cv3: Real
    Cv4: Real
    Cv6: Real
    Cv7: Real
    K_for_KV: Real
    KV: Real


def speed_term_c(p: Pair, v: Real) -> Real:
    """The speed term v z1/100 sqrt(u^2/(1 + u^2)) of ISO 6336-1's method C, in m/s. Either gear may come first."""
    z1, z2 = p.gears[0].z, np.abs(p.gears[1].z)
    return v / 100 * z1 * z2 / np.hypot(z1, z2)


def _method_c(p: Pair, m: Mesh) -> Real:
    """KV by method C of ISO 6336-1, from the grade, the speed term and the load per width in N/mm."""
    s = minimum(speed_term_c(p, m.v), FASTEST_FOR_C)
    K3 = minimum(2.071 - 0.357 * s, 2.0)
    w = maximum(m.w, FULL_STIFFNESS_LOAD)
    spur = np.interp(m.grade, _GRADES_C, _K1_SPUR) / w + 0.0193
    helical = np.interp(m.grade, _GRADES_C, _K1_HELICAL) / w + 0.0087
    result: Real = 1 + (spur + minimum(m.eps_beta, 1) * (helical - spur)) * s * K3
    return result


def resonance_speed(z: Real, c: Stiffness, m_red: Real) -> Real:
    """The speed in rpm at which the gear with `z` teeth meets the mesh's main resonance, by ISO 6336-1.

    The reduced mass is in kg/mm, and the stiffness in N/(mm µm).

    KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> round(float(resonance_speed(24, Stiffness(13.832, 18.632, 15.837), m_red=0.36503)))
    2843
    """
    return 30_000 / np.pi / z * np.sqrt(c.c_gamma_alpha / m_red)


def dynamic(p: Pair, setup: Setup, m: Mesh, c: Stiffness, m_red: Real, first_speed: Real) -> Dynamic:
    """The dynamic factor KV by ISO 6336-1, with the first gear at `first_speed` rpm.

    Method B weighs the pitch deviation, profile deviation and tip relief, in µm, against the teeth's deflection. The
    weights depend on whether the mesh runs below, in or above its main resonance. The resonance speed is the pinion's,
    and in a planetary stage the first gear's.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = dynamic(ex.pair, ex.setup, ex.rating.mesh, ex.rating.stiffness, m_red=0.06669, first_speed=360)
    >>> print(f"{found.N:.4f} {found.KV:.5f}")
    0.0396 1.00292
    """
    z1 = p.gears[0].z if setup.planets else of_pinion(p, both(lambda i: p.gears[i].z))
    nE1 = resonance_speed(z1, c, m_red)
    N = first_speed * p.gears[0].z / (z1 * nE1)
    NS = 0.5 + 0.35 * np.sqrt(minimum(m.w / FULL_STIFFNESS_LOAD, 1))
    NS = NS * (1 - setup.guard_band.resonance_band)

    ffalpha = maximum(*m.ffalpha)
    y_p, y_f = (running_in.y_alpha(setup.materials, f, m.v) for f in (m.fpb, ffalpha))
    Cay = running_in.worn_tip_relief(setup.materials)
    relief = minimum(*both(lambda i: (setup.gears[i].tip_relief + setup.gears[1 - i].root_relief) or Cay))
    compliance = c.c_prime / m.w
    Bp, Bf = compliance * (m.fpb - y_p), compliance * (ffalpha - y_f)
    Bk = where(m.grade <= RELIEF_COUNTS_TO_GRADE, np.abs(1 - compliance * relief), 1.0)

    if setup.guard_band.no_gain_from_relief:
        Bk = maximum(Bk, 1)

    high, eps = m.eps_gamma > 2, maximum(m.eps_gamma, 2)
    Cv2 = where(high, 0.57 / (eps - 0.3), 0.34)
    Cv3 = where(high, 0.096 / (eps - 1.56), 0.23)
    Cv4 = where(high, (0.57 - 0.05 * eps) / (eps - 1.44), 0.90)
    Cv6 = where(high, 0.12 / (eps - 1.74), 0.47)
    Cv7 = 0.125 * np.sin(np.pi * (clip(m.eps_gamma, 1.5, 2.5) - 2)) + 0.875

    errors = _CV1 * Bp + Cv2 * Bf
    K = errors + Cv3 * Bk
    if setup.dynamic_method == "C":
        KV = _method_c(p, m)
    else:
        resonant = 1 + errors + maximum(Cv4, 0) * Bk
        supercritical = minimum(_CV5 * Bp + Cv6 * Bf + Cv7, 2.0)
        beyond = clip((N - RESONANCE_END) / (SUPERCRITICAL - RESONANCE_END), 0, 1)
        KV = where(N <= NS, minimum(1 + N * K, 2.0), resonant + beyond * (supercritical - resonant))
    return Dynamic(nE1, N, NS, y_p, y_f, Cay, Bp, Bf, Bk, Cv2, Cv3, Cv4, Cv6, Cv7, K, setup.given.pair("KV", KV))
