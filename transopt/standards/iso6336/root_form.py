"""Part 3: the form of a tooth and its root, loaded at the outer point of single contact."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Flag, Real, maximum, positive, where
from transopt.standards.iso6336.critical_section import cut_by_rack, cut_by_shaper
from transopt.standards.iso6336.inputs import GearSetup, Setup
from transopt.standards.iso21771 import Gear, Pair, inv, roll_length_at

THINNEST_RIM = 0.5  # of the tooth's depth
THINNEST_RING_RIM = 1.75  # in normal modules


@frozen
class RootForm:
    """One tooth's critical section and lever in mm, and the factors YF, YS and YB that follow.

    Angles are in radians.
    """

    xE: Real  # the shift that the form is taken at
    E_aux: Real
    G_aux: Real
    theta_rad: Real
    den: Real
    alpha_Fen: Real
    sFn: Real
    rhoF: Real
    hFe: Real
    qs: Real
    YF_single: Real  # before the 2019 edition's factor for load sharing
    YS: Real
    rim_ratio: Real
    YB: Real
    exists: Flag


def virtual_contact_ratio(p: Pair) -> Real:
    """The transverse contact ratio of the virtual spur gears, by ISO 6336-3.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> round(float(virtual_contact_ratio(ex.pair)), 3)
    1.658
    """
    result: Real = positive(p.eps_alpha) / p.section.cos_beta_b**2
    return result


def _rim(gear: Gear, own: GearSetup, mn: Real, thickness: Real) -> tuple[Real, Real]:
    """The rim's thickness over the tooth depth, or a ring's over the module; and from it YB by ISO 6336-3."""
    if own.ring:
        ratio = thickness / mn
        return ratio, maximum(1.15 * np.log(8.324 / maximum(ratio, THINNEST_RING_RIM / 10)), 1.0)
    if not own.rim_bore:
        return 1.2, 1.0
    ratio = thickness / positive((gear.da - gear.df) / 2)
    return ratio, maximum(1.6 * np.log(2.242 / maximum(ratio, THINNEST_RIM / 10)), 1.0)


def root_form(p: Pair, setup: Setup, i: int, x: Real, rim: Real) -> RootForm:
    """The form factor YF, stress correction factor YS and rim factor YB of ISO 6336-3, method B, with their lengths.

    `x` is the finished tooth's shift, and `rim` the thickness in mm under its root.

    The pinion of ISO/TR 6336-30:2022, example 1, which is solid:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = root_form(ex.pair, ex.setup, 0, x=0.11779, rim=np.inf)
    >>> print(f"{found.sFn:.3f} {found.hFe:.2f} {found.YS:.3f}")
    16.046 8.65 1.788
    """
    s, gear = p.section, p.gears[i]
    zn, tan_n, cos_n = gear.zn, s.tan_alpha_n, s.cos_alpha_n
    root = cut_by_shaper(s, gear, gear.cutter, x) if gear.cutter and setup.edition == 2019 else cut_by_rack(s, gear, x)

    # In modules, on the virtual spur gear.
    dbn, dan = zn * cos_n, zn + (gear.dNa - gear.d) / s.mn
    roll = roll_length_at(dbn, dan) - np.pi * cos_n * maximum(virtual_contact_ratio(p) - 1, 0)
    tan_en = 2 * np.abs(roll / dbn)
    den = dbn * np.sqrt(1 + tan_en**2)
    alpha_en = np.arctan(tan_en)
    gamma_e = (np.pi / 2 + 2 * x * tan_n) / zn + inv(s.alpha_n) - (tan_en - alpha_en)
    alpha_Fen = alpha_en - gamma_e
    # The load's line touches the base circle, so it crosses the tooth's center line at dbn / cos(alpha_Fen).
    cos_Fen = np.cos(alpha_Fen)
    hFe = dbn / cos_Fen / 2 - root.height
    exists = root.exists & (root.sFn > 0) & (hFe > 0) & (cos_Fen > 0)
    sFn, hFe = where(exists, root.sFn, 1.0), where(exists, hFe, 1.0)

    L, qs = sFn / hFe, sFn / (2 * root.rhoF)
    YS = (1.2 + 0.13 * L) * qs ** (1 / (1.21 + 2.3 / L))
    rim_ratio, YB = _rim(gear, setup.gears[i], s.mn, rim)
    return RootForm(
        xE=x,
        E_aux=root.E * s.mn,
        G_aux=root.G,
        theta_rad=root.theta,
        den=den * s.mn,
        alpha_Fen=alpha_Fen,
        sFn=sFn * s.mn,
        rhoF=root.rhoF * s.mn,
        hFe=hFe * s.mn,
        qs=qs,
        YF_single=6 * hFe * np.abs(cos_Fen) / (sFn**2 * cos_n),
        YS=setup.given.gear("YS", i, YS),
        rim_ratio=rim_ratio,
        YB=setup.given.gear("YB", i, YB),
        exists=exists,
    )
