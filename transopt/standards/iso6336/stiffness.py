"""Part 1: tooth and mesh stiffness, and the mass that they carry."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Both, Real, both, clip, maximum, mean, minimum, positive
from transopt.standards.iso6336.inputs import Given, Setup
from transopt.standards.iso21771 import Pair, of_pinion, of_wheel

FULL_STIFFNESS_LOAD = 100.0  # N/mm
_CM = 0.8
_STEEL_MODULUS = 206_000.0


@frozen
class Body:
    """The part of stiffness and inertia that does not depend on load or width."""

    c_th: Real
    CR: Real
    CB: Real
    c_full_load: Real
    dm: Both[Real]
    m_star: Both[Real]
    m_red: Real


@frozen
class Stiffness:
    """The single stiffness and the two mesh stiffnesses, in N/(mm µm)."""

    c_prime: Real
    c_gamma_alpha: Real
    c_gamma_beta: Real


def theoretical_stiffness(p: Pair) -> Real:
    """The stiffness in N/(mm µm) of one pair of solid spur teeth, by the series of ISO 6336-1.

    A ring counts as having infinitely many teeth, and keeps its shift.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> round(float(theoretical_stiffness(ex.pair)), 3)
    17.857
    """
    zn, x = both(lambda i: p.gears[i].zn), both(lambda i: p.gears[i].x)
    zn1, zn2, x1, x2 = of_pinion(p, zn), of_wheel(p, zn), of_pinion(p, x), of_wheel(p, x)
    pinion = (0.15551 - 0.11654 * x1) / zn1 - 0.00635 * x1 + 0.00529 * x1**2
    if p.is_internal:
        zn2 = np.inf
    wheel = (0.25791 - 0.24188 * x2) / zn2 - 0.00193 * x2 + 0.00182 * x2**2
    return 1 / positive(0.04723 + pinion + wheel)


def rim_thickness(p: Pair, setup: Setup, i: int, thinnest_shift: Real) -> Real:
    """The thickness in mm of the rim behind the root as it is cut.

    The cutter that thins a tooth for backlash also goes deeper.
    """
    gear = p.gears[i]
    back_of_rim = setup.gears[i].rim_bore if gear.d_rim is None else -gear.d_rim
    return (gear.df - back_of_rim) / 2 + (thinnest_shift - gear.x) * p.section.mn


def blank_factor(p: Pair, setup: Setup, rims: Both[Real]) -> Real:
    """CR of ISO 6336-1, by which a rim on a web is softer than a solid disc.

    The standard has one value a pair. Of two webbed gears this takes the mean.
    """
    webbed = [
        1 + np.log(clip(own.web, 0.2, 1.2)) / 5 * np.exp(-maximum(rim / p.section.mn, 1) / 5)
        for rim, own in zip(rims, setup.gears, strict=True)
        if own.web is not None
    ]
    return sum(webbed) / len(webbed) if webbed else 1.0


def _reduced_mass(m_star: Both[Real], setup: Setup) -> Real:
    """The mass in kg/mm that vibrates on the mesh's stiffness, by ISO 6336-1.

    In a planetary stage all planets work against the one sun, and the ring counts as part of the housing.
    """
    if setup.planets and setup.is_internal:
        return m_star[0]
    return m_star[0] * m_star[1] / (m_star[0] + max(setup.planets, 1) * m_star[1])


def body(p: Pair, setup: Setup, rims: Both[Real]) -> Body:
    """The single stiffness at full load in N/(mm µm) and the masses in kg/mm, by method B of ISO 6336-1.

    Each mass is a gear's inertia per face width, referred to the line of action.

    ISO/TR 6336-30:2022, example 1, whose gears are solid:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = body(ex.pair, ex.setup, rims=(np.inf, np.inf))
    >>> print(f"{found.c_full_load:.3f} {found.m_red:.5f}")
    12.371 0.06669
    """
    c_th, CR = theoretical_stiffness(p), setup.given.pair("CR", blank_factor(p, setup, rims))
    hfP = mean(both(lambda i: setup.racks[i].hfP))
    CB = (1 + 0.5 * (1.2 - hfP)) * (1 - 0.02 * (20 - np.degrees(p.section.alpha_n)))
    E1, E2 = (material.E for material in setup.materials)
    c_full_load = c_th * _CM * CR * CB * p.section.cos_beta * (2 * E1 * E2 / (E1 + E2) / _STEEL_MODULUS)
    dm = both(lambda i: (p.gears[i].da + p.gears[i].df) / 2)

    def mass_per_width(i: int) -> Real:
        inertia = positive((dm[i] ** 2) ** 2 - setup.gears[i].rim_bore ** 4)
        # A ring whose outer diameter is not stated counts as a solid wheel, as in ISO/TR 6336-30.
        if (ring := setup.gears[i].ring) and ring.outer_diameter:
            inertia = positive(ring.outer_diameter**4 - dm[i] ** 4)
        return np.pi / 8 * setup.materials[i].density * 1e-9 * inertia / p.gears[i].db ** 2

    m_star = both(mass_per_width)
    m_red = setup.given.pair("m_red", _reduced_mass(m_star, setup))
    return Body(c_th, CR, CB, c_full_load, dm, m_star, m_red)


def stiffness(blank: Body, eps_alpha: Real, w: Real, given: Given) -> Stiffness:
    """The single and mesh stiffnesses in N/(mm µm), by method B of ISO 6336-1.

    `w` is the load per width in N/mm, with KA and Kgamma. Lightly loaded teeth are softer.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = stiffness(ex.prepared.body, eps_alpha=1.54909, w=1273.52, given=Given())
    >>> print(f"{found.c_gamma_alpha:.1f} {found.c_gamma_beta:.1f}")
    17.5 14.8
    """
    c_prime = given.pair("c_prime", blank.c_full_load * np.sqrt(np.sqrt(minimum(w / FULL_STIFFNESS_LOAD, 1))))
    c_gamma_alpha = given.pair("c_gamma_alpha", c_prime * (0.75 * eps_alpha + 0.25))
    return Stiffness(c_prime, c_gamma_alpha, given.pair("c_gamma_beta", 0.85 * c_gamma_alpha))
