"""Part 2: contact stress and pitting strength."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Both, Real, both, clip, maximum, mean, minimum, positive, where
from transopt.standards.iso6336.inputs import Setup
from transopt.standards.iso6336.life import between, flank_curve
from transopt.standards.iso6336.mesh import Mesh
from transopt.standards.iso21771 import Pair, first_is_pinion, roll_length_at

# fZCa, by how the flank modifications were designed
FLANK_MODIFICATIONS = {"none": 1.2, "experience": 1.07, "simulation": 1.0}
_GREATEST_ZW = 1.2


@frozen
class Flanks:
    """The part of the pitting rating that does not depend on load or width."""

    ZH: Real
    ZE: Real
    Zbeta: Real
    M: Both[Real]
    fZCa: float
    rho_red: Real
    Rz10: Real


@frozen
class ContactStress:
    """The contact stresses in MPa: nominal (sigmaH0), at the pitch point (sigmaHw), and of each gear."""

    Zeps: Real
    ZB: Real  # the pinion's, whichever gear that is
    ZD: Real
    sigmaH0: Real
    sigmaHw: Real
    sigmaH: Both[Real]


@frozen
class FlankStrength:
    """One gear's pitting stress limit sigmaHG in MPa, and the factors that it is made of."""

    sigmaHlim: Real
    ZNT: Real
    ZL: Real
    ZV: Real
    ZR: Real
    ZW: Real
    ZX: Real
    sigmaHG: Real


def elasticity_factor(setup: Setup) -> float:
    """ZE of ISO 6336-2, in the root of MPa.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> round(elasticity_factor(iso_example_1().setup), 2)
    189.81
    """
    return float((np.pi * sum((1 - material.nu**2) / material.E for material in setup.materials)) ** -0.5)


def _relative_roughness(setup: Setup, rho_red: Real) -> Real:
    return mean(both(lambda i: setup.materials[i].Rz_flank)) * np.cbrt(10 / rho_red)


def flanks(p: Pair, setup: Setup) -> Flanks:
    """The factors ZH, ZE (in the root of MPa) and Zbeta of ISO 6336-2, with the flanks' curvatures and roughness.

    The relative radius of curvature is in mm, and the roughness in µm.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = flanks(ex.pair, ex.setup)
    >>> print(f"{found.ZH:.5f} {found.ZE:.2f} {found.Zbeta:.5f}")
    2.39533 189.81 1.01944
    """
    s, given = p.section, setup.given
    tan_alpha_wt = np.tan(p.alpha_wt)
    ZH = np.sqrt(2 * s.cos_beta_b / tan_alpha_wt) / s.cos_alpha_t
    at_pitch = both(lambda i: p.gears[i].db / 2 * tan_alpha_wt)

    def curvature_ratio(i: int) -> Real:
        """At the inner point of single contact; of two-pair contact where a spur mesh never has only one pair."""
        pitches = where((s.beta == 0) & (p.eps_alpha > 2), 2, minimum(p.eps_alpha, 1))
        own = roll_length_at(p.gears[i].db, p.gears[i].dNa) - pitches * p.pbt
        return np.sqrt(p.sign * at_pitch[0] * at_pitch[1] / positive(p.sign * own * (at_pitch[0] + at_pitch[1] - own)))

    rho_red = at_pitch[0] * at_pitch[1] / (at_pitch[0] + at_pitch[1])
    return Flanks(
        ZH=given.pair("ZH", ZH),
        ZE=given.pair("ZE", elasticity_factor(setup)),
        Zbeta=given.pair("Zbeta", 1 / np.sqrt(s.cos_beta)),
        M=both(curvature_ratio),
        fZCa=FLANK_MODIFICATIONS[setup.flank_modification] if setup.edition == 2019 else 1.0,
        rho_red=rho_red,
        Rz10=_relative_roughness(setup, rho_red),
    )


def contact_ratio_factor(eps_alpha: Real, eps_beta: Real) -> Real:
    """Zeps of ISO 6336-2, by which the contact ratios lengthen the lines of contact. It has no unit.

    ISO/TR 6336-30:2022, example 1:

    >>> round(float(contact_ratio_factor(1.54909, 1.08337)), 5)
    0.80346
    """
    overlap = minimum(eps_beta, 1)
    return np.sqrt(positive((4 - eps_alpha) / 3 * (1 - overlap) + overlap / positive(eps_alpha)))


def contact_stress(p: Pair, setup: Setup, m: Mesh, f: Flanks, Zeps: Real, load_factor: Real) -> ContactStress:
    """The contact stresses in MPa by method B of ISO 6336-2. `load_factor` is KV KHbeta KHalpha.

    ZB and ZD carry the pitch point's stress over to each gear's inner point of single contact. A ring's ZD is 1.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = contact_stress(ex.pair, ex.setup, ex.rating.mesh, ex.prepared.flanks, 0.80346, 1.00292 * 1.1561)
    >>> print(f"{found.sigmaH0:.0f} {found.sigmaH[0]:.0f}")
    1207 1299
    """
    overlap, first = minimum(m.eps_beta, 1), first_is_pinion(p)
    own = both(lambda i: maximum(f.M[i], 1) * (1 - overlap) + overlap * f.fZCa**0.5)
    ZB = setup.given.pair("ZB", where(first, own[0], own[1]))
    ZD = setup.given.pair("ZD", 1.0 if p.is_internal else where(first, own[1], own[0]))
    # (u + 1)/(u d1) is the sum of the diameters' reciprocals, so the gears' order does not matter.
    per_root_load = f.ZH * f.ZE * Zeps * f.Zbeta * np.sqrt(1 / p.gears[0].d + 1 / p.gears[1].d)
    sigmaHw = per_root_load * np.sqrt(m.w * load_factor)
    sigmaH = (where(first, ZB, ZD) * sigmaHw, where(first, ZD, ZB) * sigmaHw)
    return ContactStress(Zeps, ZB, ZD, per_root_load * np.sqrt(m.Ft / m.b), sigmaHw, sigmaH)


def _film_factors(setup: Setup, Rz10: Real, v: Real) -> tuple[Real, Real, Real]:
    """ZL, ZV and ZR of ISO 6336-2 for long life, at `v` m/s. The softer gear sets them for both."""
    limit = min(max(min(material.sigmaHlim for material in setup.materials), 850), 1200)
    CZL = min(max(limit / 4375 + 0.6357, 0.83), 0.91)
    CZV = CZL + 0.02
    ZL = CZL + 4 * (1 - CZL) / (1.2 + 134 / min(setup.nu40, 500)) ** 2
    ZV = CZV + 2 * (1 - CZV) / np.sqrt(0.8 + 32 / v)
    return ZL, ZV, (3 / Rz10) ** (0.32 - 0.0002 * limit)


def _work_hardening(p: Pair, setup: Setup, f: Flanks, vw: Real, i: int) -> tuple[Real, Real]:
    """ZW of ISO 6336-2, for long life and for static strength. Only a wheel softer than its pinion gains."""
    own, mate = setup.materials[i], setup.materials[1 - i]
    tempered = own.treatment.code.startswith("V ")
    own_teeth, mate_teeth = np.abs(p.gears[i].z), np.abs(p.gears[1 - i].z)
    reference: Real
    static = 1.0
    if own.HB is None:
        return 1.0, 1.0
    if mate.treatment.group == "hard" and tempered:
        HB = min(max(own.HB, 130), 470)
        roughness = mate.Rz_flank * (10 / f.rho_red) ** 0.33 * (mate.Rz_flank / own.Rz_flank) ** 0.66
        RzH = clip(roughness / (setup.nu40 * vw / 1500) ** 0.33, 3, 16)
        reference = maximum((1.2 - (HB - 130) / 1700) * (3 / RzH) ** 0.15, 1)
        static = 1.05 - (HB - 130) / 6800
    elif mate.treatment.group == "hard" and own.treatment.code.startswith("GGG") and setup.edition == 2019:
        reference = min(max(1.2 - (1.87 * own.HB - 303.6) / 1700, 1.0), 1.2)
    elif tempered and mate.treatment.code.startswith("V ") and mate.HB is not None and mate.HB >= 1.2 * own.HB:
        A = min(0.00898 * mate.HB / own.HB - 0.00829, 0.00698)
        reference = 1 + A * (minimum(own_teeth / mate_teeth, 20) - 1)
    else:
        return 1.0, 1.0
    is_wheel = own_teeth >= mate_teeth
    return where(is_wheel, reference, 1.0), where(is_wheel, static, 1.0)


def flank_strength(p: Pair, setup: Setup, m: Mesh, f: Flanks, i: int, cycles: Real) -> FlankStrength:
    """The pitting stress limit in MPa of gear `i` after so many load cycles, by method B of ISO 6336-2.

    The pinion of ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = flank_strength(ex.pair, ex.setup, ex.rating.mesh, ex.prepared.flanks, 0, cycles=1.08e9)
    >>> print(f"{found.ZL:.5f} {found.ZV:.5f} {found.ZR:.5f} {found.sigmaHG:.0f}")
    1.04739 0.96911 0.96599 1338
    """
    material, given = setup.materials[i], setup.given
    curve = flank_curve(material, setup.some_pitting)
    life_factor = curve.factor(cycles)
    share = curve.static_share(life_factor)
    ZL, ZV, ZR = (
        given.gear(symbol, i, between(reference, 1.0, share))
        for symbol, reference in zip(("ZL", "ZV", "ZR"), _film_factors(setup, f.Rz10, m.v), strict=True)
    )
    ZW = given.gear("ZW", i, between(*_work_hardening(p, setup, f, m.vw, i), share))
    ZNT, ZX = given.gear("ZNT", i, life_factor), given.gear("ZX", i, 1.0)
    return FlankStrength(material.sigmaHlim, ZNT, ZL, ZV, ZR, ZW, ZX, material.sigmaHlim * ZNT * ZL * ZV * ZR * ZW * ZX)


def greatest_flank_strength(setup: Setup, i: int, v: Real, rho_red: Real, cycles: Real) -> Real:
    """In MPa, a limit that `flank_strength` does not exceed, where no factor is given.

    It holds up to `v` m/s, up to a relative radius of `rho_red` mm, and from so many load cycles on.

    The pinion of ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> round(float(greatest_flank_strength(ex.setup, 0, ex.rating.mesh.v, ex.prepared.flanks.rho_red, 1.08e9)))
    1338
    """
    material = setup.materials[i]
    ZL, ZV, ZR = _film_factors(setup, _relative_roughness(setup, rho_red), v)
    long_life = ZL * ZV * ZR * (1.0 if material.HB is None else _GREATEST_ZW)
    ZNT = flank_curve(material, setup.some_pitting).factor(cycles)
    return (
        material.sigmaHlim
        * ZNT
        * where(ZNT > 1, maximum(long_life, 1 if material.HB is None else _GREATEST_ZW), long_life)
    )
