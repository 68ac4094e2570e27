"""Part 3: tooth root stress and strength."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Both, Real, both, clip, maximum, minimum, where
from transopt.standards.iso6336.inputs import GearSetup, Material, Setup
from transopt.standards.iso6336.life import between, root_curve
from transopt.standards.iso6336.mesh import Mesh
from transopt.standards.iso6336.root_form import RootForm, virtual_contact_ratio
from transopt.standards.iso21771 import Pair

YST = 2.0
DEEP_TOOTH_TO_GRADE = 4
_IDLER_FACTOR = 0.7
_SIZE_FACTORS = {"soft": (1.03, 0.006, 0.85), "hard": (1.05, 0.01, 0.8), "iron": (1.075, 0.015, 0.7)}


@frozen
class RootStress:
    """Each gear's root stress in MPa, nominal (sigmaF0) and in service, with the width bF in mm that carries it."""

    eps_alpha_n: Real
    f_eps: Real
    YF: Both[Real]
    Ybeta: Real
    YDT: Real
    bF: Both[Real]
    sigmaF0: Both[Real]
    sigmaF: Both[Real]


@frozen
class RootStrength:
    """One gear's root stress limit sigmaFG in MPa, and the factors that it is made of."""

    sigmaFlim: Real
    YST: Real
    YNT: Real
    YdeltarelT: Real
    YRrelT: Real
    YX: Real
    YM: Real
    sigmaFG: Real


def load_sharing_factor(eps_alpha_n: Real, eps_beta: Real, deep_from: float) -> Real:
    """The factor f_eps of ISO 6336-3:2019, by which load sharing between teeth lowers the form factor.

    Teeth count as deep from a virtual contact ratio of `deep_from`, which is 2 in the standard. ISO/TR 6336-30:2022,
    example 1:

    >>> round(float(load_sharing_factor(1.6576, 1.08337, deep_from=2)), 5)
    0.77671
    """
    overlap, deep = minimum(eps_beta, 1), eps_alpha_n >= deep_from
    helical = np.sqrt((1 - overlap) * where(deep, 0.5, 1.0) + overlap / eps_alpha_n)
    return where(deep & (eps_beta == 0), 0.7, helical)


def root_stress(p: Pair, setup: Setup, m: Mesh, forms: Both[RootForm], load_factor: Real) -> RootStress:
    """The root stresses in MPa by method B of ISO 6336-3. `load_factor` is KV KFbeta KFalpha.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = root_stress(ex.pair, ex.setup, ex.rating.mesh, ex.prepared.forms, 1.00292 * 1.12529)
    >>> [round(float(stress)) for stress in found.sigmaF]
    [395, 382]
    """
    s, given = p.section, setup.given
    eps_alpha_n = virtual_contact_ratio(p)
    beta = minimum(s.beta, np.radians(30))
    Ybeta = 1 - minimum(m.eps_beta, 1) * beta / np.radians(120)
    f_eps: Real = 1.0
    if setup.edition == 2019:
        f_eps = load_sharing_factor(eps_alpha_n, m.eps_beta, 2 + setup.guard_band.contact_ratio_band)
        Ybeta = Ybeta / maximum(s.cos_beta, np.cos(np.radians(30))) ** 3
    YDT: Real = 1.0
    if setup.relief_suits_load and not setup.guard_band.no_gain_from_depth:
        YDT = where(m.grade <= DEEP_TOOTH_TO_GRADE, clip(2.366 - 0.666 * eps_alpha_n, 0.7, 1.0), 1.0)
    Ybeta, YDT = given.pair("Ybeta", Ybeta), given.pair("YDT", YDT)
    YF = given.gears("YF", both(lambda i: f_eps * forms[i].YF_single))
    bF = both(lambda i: minimum(m.b_own[i], m.b + 2 * s.mn * setup.helices))
    sigmaF0 = both(lambda i: m.Ft / (bF[i] * s.mn) * YF[i] * forms[i].YS * Ybeta * forms[i].YB * YDT)
    service = load_factor * m.w * m.b / m.Ft
    return RootStress(eps_alpha_n, f_eps, YF, Ybeta, YDT, bF, sigmaF0, both(lambda i: sigmaF0[i] * service))


def _notch_sensitivity(material: Material, form: RootForm) -> tuple[Real, Real]:
    """YdeltarelT for long life and for static strength."""
    treatment = material.treatment
    strength = material.yield_strength or 0.0
    slip_layer = np.interp(strength, *np.transpose(treatment.slip_layer))
    reference = (1 + np.sqrt(0.2 * slip_layer * (1 + 2 * form.qs))) / (1 + np.sqrt(1.2 * slip_layer))
    if treatment.static_notch is not None:
        return reference, treatment.static_notch[0] * form.YS + treatment.static_notch[1]
    support = 0.93 * (200 / strength) ** 0.25 if treatment.code.startswith("St") else 0.82 * (300 / strength) ** 0.25
    return reference, (1 + support * (form.YS - 1)) / (1 + support)


def _surface_factor(material: Material) -> float:
    a, b, exponent, when_polished = material.treatment.root_surface
    return when_polished if material.Rz_root < 1 else float(a - b * (material.Rz_root + 1) ** exponent)


def _reversed_bending(gear: GearSetup, form: RootForm) -> tuple[Real, Real]:
    """YM for long life and for static strength."""
    if not gear.idler:
        return 1.0, 1.0
    if gear.reversed_load is None:
        return _IDLER_FACTOR, _IDLER_FACTOR
    material, R = gear.material, -1.2 * gear.reversed_load
    sensitivity: Both[Real] = material.treatment.mean_stress
    if material.treatment.code == "Eh":
        sensitivity = (0.4, 0.6) if material.shot_peened else (maximum(0.8 - 0.15 * form.YS, 0), sensitivity[1])
    return both(lambda k: 1 / (1 - R * (1 - sensitivity[k]) / (1 + sensitivity[k])))


def root_strength(p: Pair, setup: Setup, form: RootForm, i: int, cycles: Real) -> RootStrength:
    """The root stress limit in MPa of gear `i` after so many load cycles, by method B of ISO 6336-3.

    The pinion of ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = root_strength(ex.pair, ex.setup, ex.prepared.forms[0], 0, cycles=1.08e9)
    >>> print(f"{found.YdeltarelT:.5f} {found.YRrelT:.5f} {found.sigmaFG:.0f}")
    0.99183 0.96388 824
    """
    material, given = setup.materials[i], setup.given
    curve = root_curve(material)
    life_factor = curve.factor(cycles)
    share = curve.static_share(life_factor)
    at_zero, per_module, least = _SIZE_FACTORS[material.treatment.group]
    YNT = given.gear("YNT", i, life_factor)
    YdeltarelT = given.gear("YdeltarelT", i, between(*_notch_sensitivity(material, form), share))
    YRrelT = given.gear("YRrelT", i, between(_surface_factor(material), 1.0, share))
    YX = given.gear("YX", i, between(clip(at_zero - per_module * p.section.mn, least, 1.0), 1.0, share))
    YM = given.gear("YM", i, between(*_reversed_bending(setup.gears[i], form), share))
    sigmaFG = material.sigmaFlim * YST * YNT * YdeltarelT * YRrelT * YX * YM
    return RootStrength(material.sigmaFlim, YST, YNT, YdeltarelT, YRrelT, YX, YM, sigmaFG)
