"""AGMA 908-B89: the pitting factor I and the bending factor J.

Up to an overlap ratio of 1 a pair is rated at single contact; above it, at mid height for I and at the tip for J.
"""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.agma2001.critical_section import Tool, critical_section
from transopt.standards.arrays import Both, Flag, Real, both, positive
from transopt.standards.iso53 import Rack
from transopt.standards.iso21771 import Pair, of_pinion, of_wheel, roll_length_at


@frozen
class Contact:
    """The parts of the pitting factor I that do not depend on the face width."""

    dw1: Real  # the pinion's
    I_single: Real  # at the pinion's lowest point of single contact, before Cpsi
    I_mean: Real  # at the pinion's mean radius, before mN
    overlap_gain: Real  # of Cpsi squared, for each unit of overlap ratio


@frozen
class ToothForm:
    """A tooth's critical section in mm under one load, with its form factor Y and stress correction factor Kf."""

    sF: Real
    hF: Real
    rhoF: Real
    phiL: Real
    Ch: Real
    Kpsi: Real
    Kf: Real
    Y: Real
    exists: Flag


@frozen
class Tooth:
    """A tooth's form under a load at its highest point of single contact, and under one at its tip."""

    x: Real  # the generating shift
    single: ToothForm
    tip: ToothForm


@frozen
class GeometryFactors:
    """The factors I and J, with the overlap ratio mF, load sharing ratio mN and helical overlap factor Cpsi."""

    mF: Real
    mN: Real
    Cpsi: Real
    I: Real  # noqa: E741
    J: Both[Real]


def contact(p: Pair) -> Contact:
    """Works out the flanks' curvature at the two points where AGMA 908-B89 may take the pitting factor I."""

    def of_each(value: str) -> Both[Real]:
        return both(lambda i: getattr(p.gears[i], value))

    dw1, db1, tips = of_pinion(p, of_each("dw")), of_pinion(p, of_each("db")), of_each("dNa")
    line_of_action = p.a * np.sin(p.alpha_wt)

    def relative_radius(rho1: Real) -> Real:
        return positive(rho1 * (line_of_action - rho1) / line_of_action)

    single = relative_radius(roll_length_at(db1, of_pinion(p, tips)) - p.pbt)
    mean = relative_radius(roll_length_at(db1, p.a + (of_pinion(p, tips) - of_wheel(p, tips)) / 2))
    scale = np.cos(p.alpha_wt) / dw1
    return Contact(dw1, single * scale, mean * scale, mean / single * _mean_lines(p) - 1)


def _mean_lines(p: Pair) -> Real:
    """The mean length of the lines of contact over the face width."""
    return positive(p.eps_alpha) / p.section.cos_beta_b


def tooth_form(p: Pair, rack: Rack, i: int, x: Real, *, at_tip: bool) -> ToothForm:
    """The form factor Y and stress correction factor Kf of gear `i`, by AGMA 908-B89.

    They are those of the virtual spur gear, loaded at its tip or at its highest point of single contact.
    """
    s = p.section
    cos_beta, cos_n = s.cos_beta, s.cos_alpha_n
    teeth = both(lambda k: p.gears[k].z / cos_beta**3)
    phi_nr = np.arcsin(s.cos_beta_b * np.sin(p.alpha_wt))

    def roll_to_tip(k: int) -> Real:
        return roll_length_at(teeth[k] * cos_n, teeth[k] + (p.gears[k].dNa - p.gears[k].d) / s.mn)

    Ch: Real = 1.0
    Kpsi: Real = 1.0
    if at_tip:
        roll = roll_to_tip(i)
        inclination = np.degrees(np.arctan(s.tan_beta * s.sin_alpha_n)) / 100
        Ch = 1 / (1 - np.sqrt(inclination * (1 - inclination)))
        Kpsi = cos_beta * np.cos(np.arctan(np.tan(s.beta_b) / np.cos(p.alpha_wt)))
    else:
        roll = (teeth[0] + teeth[1]) / 2 * cos_n * np.tan(phi_nr) - roll_to_tip(1 - i) + np.pi * cos_n
    c = critical_section(teeth[i], x, Tool(s.alpha_n, rack.hfP, p.gears[i].rhofP, rack.spr), roll)
    H, L, M = 0.331 - 0.436 * s.alpha_n, 0.324 - 0.492 * s.alpha_n, 0.261 + 0.545 * s.alpha_n
    Kf = positive(H + (c.sF / c.rhoF) ** L * (c.sF / c.hF) ** M)
    stress = np.cos(c.phiL) / np.cos(phi_nr) * (6 * c.hF / (c.sF**2 * Ch) - np.tan(c.phiL) / c.sF)
    Y = Kpsi / positive(stress)
    return ToothForm(c.sF * s.mn, c.hF * s.mn, c.rhoF * s.mn, c.phiL, Ch, Kpsi, Kf, Y, c.exists & (stress > 0))


def tooth(p: Pair, rack: Rack, i: int, x: Real) -> Tooth:
    """Works out both forms of gear `i`, cut at the generating shift `x`."""
    single = tooth_form(p, rack, i, x, at_tip=False)
    # Spur pairs never use the tip's form, so they skip its iteration.
    return Tooth(x, single, tooth_form(p, rack, i, x, at_tip=True) if np.any(p.section.beta) else single)


def _overlap_factor(c: Contact, mF: Real) -> Real:
    return np.sqrt(positive(1 + np.minimum(mF, 1) * c.overlap_gain))


def geometry_factors(p: Pair, c: Contact, teeth: Both[Tooth], mF: Real) -> GeometryFactors:
    """The pitting factor I and bending factors J of AGMA 908-B89 at the overlap ratio `mF`. They have no unit.

    The tables in its section 7, for spur gears of 21 and 35 teeth that are thinned by 0.024 modules:

    >>> from transopt.standards.iso21771 import generating_shift, pair, section
    >>> s, rack = section(1.0, np.radians(20), 0.0), Rack("table tool", 1.0, 1.25, 0.25)
    >>> p = pair(s, (21, 35), 0.0, 28.0, (rack, rack))
    >>> teeth = both(lambda i: tooth(p, rack, i, generating_shift(s, 0.0, -0.024)))
    >>> found = geometry_factors(p, contact(p), teeth, mF=0.0)
    >>> print(f"{found.I:.3f} {found.J[0]:.2f} {found.J[1]:.2f}")
    0.091 0.34 0.37
    """
    full = mF > 1
    na, nr = mF - np.floor(mF), p.eps_alpha - np.floor(p.eps_alpha)
    dip = np.minimum(na * nr, (1 - na) * (1 - nr)) / np.maximum(mF, 1)
    mN = np.where(full, p.section.cos_beta_b / positive(p.eps_alpha - dip), 1.0)
    Cpsi = np.where(full, 1.0, _overlap_factor(c, mF))

    def bending(i: int) -> Real:
        single, tip = teeth[i].single, teeth[i].tip
        return np.where(full, tip.Y / tip.Kf / mN, single.Y / single.Kf * Cpsi)

    return GeometryFactors(mF, mN, Cpsi, np.where(full, c.I_mean / mN, c.I_single * Cpsi**2), both(bending))


def greatest_geometry_factors(p: Pair, c: Contact, teeth: Both[Tooth], mF: Real) -> GeometryFactors:
    """Upper bounds on I and J, which no overlap ratio up to `mF` exceeds.

    Cpsi is greatest at an end of its range, and the least length of the lines of contact is never above their mean
    length.
    """
    Cpsi, mN = np.maximum(_overlap_factor(c, mF), 1), 1 / _mean_lines(p)
    full = (mF > 1) / mN

    def bending(i: int) -> Real:
        single, tip = teeth[i].single, teeth[i].tip
        return np.maximum(tip.Y / tip.Kf * full, single.Y / single.Kf * Cpsi)

    return GeometryFactors(mF, mN, Cpsi, np.maximum(c.I_mean * full, c.I_single * Cpsi**2), both(bending))
