"""The factors that raise the stresses: dynamics, load distribution, size, rim and elasticity."""

import math

import numpy as np

from transopt.frozen import frozen
from transopt.standards.agma2001.inputs import GEARINGS, AgmaSetup
from transopt.standards.arrays import Both, Real, positive
from transopt.standards.iso6336.inputs import Material
from transopt.standards.iso21771 import Gear

QUALITY_NUMBERS = (5, 11)
WIDEST_FACE = 1016.0
_FPM_PER_M_S = 196.85
_SIZE_FACTORS = ((5, 6, 8, 12, 20), (1.0, 1.05, 1.15, 1.25, 1.4))  # by normal module


@frozen
class Dynamic:
    """The dynamic factor Kv, with the quality number, the pitch line velocity and its limit in m/s."""

    Qv: Real
    vt: Real
    vt_max: Real
    Kv: Real


@frozen
class Distribution:
    """The load distribution factor Km, and the factors that it is made of."""

    Cmc: Real
    Cpf: Real
    Cpm: Real
    Cma: Real
    Ce: Real
    Km: Real


def dynamic(agma: AgmaSetup, grade: Real, vt: Real) -> Dynamic:
    """The dynamic factor Kv of AGMA 2001 at `vt` m/s. Unless it is stated, Qv is 17 less the ISO 1328 grade.

    Shigley's example 14-4, at 801.1 ft/min:

    >>> from transopt.standards._examples import shigley_14_4
    >>> round(float(dynamic(shigley_14_4(), 11, 801.1 / _FPM_PER_M_S).Kv), 3)
    1.377
    """
    Qv = 17 - grade if agma.quality_number is None else agma.quality_number
    on_curves = np.clip(Qv, *QUALITY_NUMBERS)
    B = 0.25 * (12 - on_curves) ** (2 / 3)
    A = 50 + 56 * (1 - B)
    Kv = agma.given.pair("Kv", (1 + np.sqrt(_FPM_PER_M_S * vt) / A) ** B)
    return Dynamic(Qv, vt, (A + on_curves - 3) ** 2 / _FPM_PER_M_S, Kv)


def distribution(agma: AgmaSetup, b: Real, dw1: Real) -> Distribution:
    """The load distribution factor Km by the empirical method of AGMA 2001. It never falls as the face widens.

    The face width and the pinion's operating pitch diameter are in mm. Shigley's example 14-4:

    >>> from transopt.standards._examples import shigley_14_4
    >>> round(float(distribution(shigley_14_4(), b=1.5 * 25.4, dw1=1.7 * 25.4).Km), 2)
    1.22
    """
    given, shaft = agma.given, agma.setup.shaft
    inches = np.minimum(b, WIDEST_FACE) / 25.4
    of_width = np.where(
        inches <= 17, 0.0125 * np.maximum(inches, 1) - 0.0375, -0.1109 + (0.0207 - 0.000228 * inches) * inches
    )
    A, B, C = GEARINGS[agma.gearing]
    Cmc = given.pair("Cmc", 1.0 if agma.setup.helix_modification == "none" else 0.8)
    Cpf = given.pair("Cpf", np.maximum(b / (10 * dw1), 0.05) + of_width)
    Cpm = given.pair("Cpm", 1.1 if shaft.offset and abs(shaft.offset) >= 0.175 * shaft.span else 1.0)
    Cma = given.pair("Cma", A + (B + C * inches) * inches)
    Ce = given.pair("Ce", 0.8 if agma.adjusted else 1.0)
    return Distribution(Cmc, Cpf, Cpm, Cma, Ce, given.pair("Km", 1 + Cmc * (Cpf * Cpm + Cma * Ce)))


def size_factor(mn: Real) -> Real:
    """The size factor Ks at a normal module in mm. AGMA 2001 gives no values, so these are Mott's."""
    return np.interp(mn, *_SIZE_FACTORS)


def backup_ratio(gear: Gear, rim_bore: float) -> Real:
    """The rim's thickness over the tooth's height."""
    return (gear.df - rim_bore) / positive(gear.da - gear.df)


def rim_factor(gear: Gear, rim_bore: float) -> Real:
    """The rim thickness factor KB of AGMA 2001, for a rim with a bore of `rim_bore` mm. A solid gear has 1."""
    if not rim_bore:
        return 1.0
    mB = backup_ratio(gear, rim_bore)
    return np.where(mB >= 1.2, 1.0, 1.6 * np.log(2.242 / positive(mB)))


def elastic_coefficient(materials: Both[Material]) -> float:
    """The elastic coefficient Cp of AGMA 2001, in the root of MPa.

    It is ISO 6336's ZE, which ISO/TR 6336-30:2022, example 1, gives for steel:

    >>> from transopt.standards._examples import tempered_steel
    >>> round(elastic_coefficient((tempered_steel(240), tempered_steel(200))), 2)
    189.81
    """
    return 1 / math.sqrt(math.pi * sum((1 - each.nu**2) / each.E for each in materials))
