"""Part 1: how the load spreads over the face (method C) and between tooth pairs (method B)."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Both, Real, both, maximum, minimum, positive, where
from transopt.standards.iso6336 import running_in
from transopt.standards.iso6336.inputs import PinionShaft, Setup
from transopt.standards.iso6336.mesh import Mesh
from transopt.standards.iso6336.stiffness import Stiffness
from transopt.standards.iso21771 import Pair

# (B1, B2), in the order of the standard's table
HELIX_MODIFICATIONS = {
    "none": (1.0, 1.0),
    "crowning_for_errors": (1.0, 0.5),
    "crowning": (0.5, 0.5),
    "correction": (0.1, 1.0),
    "correction_and_crowning": (0.1, 0.5),
    "end_relief": (0.7, 0.7),
}
# K' with and without stiffening by the pinion's body
_ARRANGEMENTS = {"a": (0.48, 0.8), "b": (-0.48, -0.8), "c": (1.33, 1.33), "d": (-0.36, -0.6), "e": (-0.6, -1.0)}


@frozen
class Face:
    """The face load factors, with the mean load Fm in N and the misalignments in µm that they follow from."""

    Fm: Real
    fsh0: Real
    fsh: Real
    fma: Real
    fshaft: Real  # method C has none
    Fbetax: Real
    y_beta: Real
    Fbetay: Real
    KHbeta: Real
    h: Both[Real]
    NF: Real
    KFbeta: Real


@frozen
class Transverse:
    """The transverse load factors, with their load FtH in N and the running-in allowance in µm."""

    FtH: Real
    y_alpha: Real
    KHalpha_unclamped: Real
    KHalpha: Real
    KFalpha: Real


def _bending_term(shaft: PinionShaft, d1: Real) -> Real:
    """The term K' l s d1^2 / dsh^4 by which a pinion off mid span adds to fsh in ISO 6336-1. It has no unit."""
    if not shaft.offset:
        return 0.0
    stiffened = d1 >= 1.15 * shaft.diameter if shaft.stiffened is None else shaft.stiffened
    K_prime = where(stiffened, *_ARRANGEMENTS[shaft.arrangement]) if shaft.K_prime is None else shaft.K_prime
    return K_prime * shaft.span * shaft.offset * d1**2 / shaft.diameter**4


def manufacturing_misalignment(setup: Setup, m: Mesh) -> Real:
    """fma in µm, from both gears' helix slope tolerances."""
    return setup.given.pair("fma", np.sqrt(m.fHbeta[0] ** 2 + m.fHbeta[1] ** 2))


def under_straight_gap(gap: Real, c_gamma_beta: Real, w: Real) -> Real:
    """KHbeta under a gap that grows evenly to `gap` µm across the face, at a load of `w` N/mm."""
    r = gap * c_gamma_beta / (2 * w)
    return where(r < 1, 1 + r, 2 * np.sqrt(positive(r)))


def face(p: Pair, setup: Setup, m: Mesh, c: Stiffness, KV: Real, by_annex_e: Real | None = None) -> Face:
    """The face load factors KHbeta and KFbeta, by method C of ISO 6336-1.

    The misalignments from deflection and manufacture, in µm, are added up, lessened by running-in, and set against the
    teeth's own deflection under the load per width in N/mm. A KHbeta by annex E takes the place of all that, and
    the misalignment is then the straight gap that would give it.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = face(ex.pair, ex.setup, ex.rating.mesh, ex.rating.stiffness, KV=1.00292)
    >>> print(f"{found.Fbetax:.1f} {found.KHbeta:.3f} {found.KFbeta:.3f}")
    31.6 1.156 1.125
    """
    given = setup.given
    wm = m.w * KV
    d1 = minimum(p.gears[0].d, np.abs(p.gears[1].d))
    B_star = 1.5 if setup.double_helical else 1.0
    gamma = (np.abs(B_star + _bending_term(setup.shaft, d1) - 0.3) + 0.3) * (m.b / setup.helices / d1) ** 2
    fsh = given.pair("fsh", 0.023 * setup.helices * gamma * wm)
    fma = manufacturing_misalignment(setup, m)
    B1, B2 = HELIX_MODIFICATIONS[setup.helix_modification]
    misalignment = np.abs(1.33 * B1 * fsh - m.fHbeta5) if setup.favourable_contact else 1.33 * B1 * fsh + B2 * fma
    least = maximum(0.005 * wm, 0.5 * maximum(*m.fHbeta))
    Fbetax = given.pair("Fbetax", maximum(misalignment, least))
    y_beta = running_in.y_beta(setup.materials, Fbetax, m.v)
    if by_annex_e is not None:
        KHbeta, y_beta = by_annex_e, 0.0
        Fbetax = where(KHbeta < 2, KHbeta - 1, KHbeta**2 / 4) * 2 * m.w / c.c_gamma_beta
    elif setup.gap_over_error:
        Fbetax, y_beta = setup.gap_over_error * fma, 0.0
        KHbeta = under_straight_gap(Fbetax, c.c_gamma_beta, m.w)
    else:
        KHbeta = under_straight_gap(Fbetax - y_beta, c.c_gamma_beta, wm)
    Fbetay, KHbeta = Fbetax - y_beta, given.pair("KHbeta", KHbeta)
    h = both(lambda i: positive(p.gears[i].da - p.gears[i].df) / 2)
    t = maximum(minimum(m.b_own[0] / h[0], m.b_own[1] / h[1]) / setup.helices, 3)
    NF = t * t / (1 + t + t * t)
    KFbeta = given.pair("KFbeta", KHbeta**NF)
    return Face(wm * m.b, fsh / (wm * setup.helices), fsh, fma, 0.0, Fbetax, y_beta, Fbetay, KHbeta, h, NF, KFbeta)


def transverse(p: Pair, setup: Setup, m: Mesh, c: Stiffness, across: Face, Zeps: Real) -> Transverse:
    """The transverse load factors KHalpha and KFalpha, by method B of ISO 6336-1.

    They set the pitch or profile deviation that running-in leaves, in µm, against the teeth's deflection. At most, one
    pair of teeth carries the whole load.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = transverse(ex.pair, ex.setup, ex.rating.mesh, ex.rating.stiffness, ex.rating.face, Zeps=0.80346)
    >>> print(f"{found.KHalpha_unclamped:.3f} {found.KHalpha:.2f}")
    0.923 1.00
    """
    f = maximum(m.fpb, maximum(*m.ffalpha))
    # Under the 2006 edition only the base pitch deviation runs in, even where the profile deviation governs.
    y_alpha = running_in.y_alpha(setup.materials, m.fpb if setup.edition == 2006 else f, m.v)
    if setup.relief_suits_load:
        f, y_alpha = f / 2, y_alpha / 2
    FtH = across.Fm * across.KHbeta
    Q = c.c_gamma_alpha * (f - y_alpha) * m.b / FtH
    eps_alpha, eps = positive(p.eps_alpha), m.eps_gamma
    K = where(eps > 2, 0.9 + 0.4 * Q * np.sqrt(2 - 2 / maximum(eps, 2)), eps / 2 * (0.9 + 0.4 * Q))
    KHalpha = maximum(minimum(K, eps / (eps_alpha * Zeps**2)), 1)
    KFalpha = maximum(minimum(K, eps / (0.25 * eps_alpha + 0.75)), 1)
    return Transverse(FtH, y_alpha, K, setup.given.pair("KHalpha", KHalpha), setup.given.pair("KFalpha", KFalpha))
