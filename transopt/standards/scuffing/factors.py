"""What both methods start from."""

import math

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Real, positive
from transopt.standards.iso6336.inputs import Setup
from transopt.standards.iso6336.rating import Rating
from transopt.standards.iso6336.running_in import worn_from_tip
from transopt.standards.iso21771 import Pair
from transopt.standards.oil import LUBRICATIONS, Oil
from transopt.standards.scuffing.friction import helical_load_factor, unit_load

# BM of hardened steel in N/(mm s^0.5 K), from its conductivity and its heat capacity per volume
THERMAL_CONTACT = math.sqrt(50 * 3.8)
# XW where it is not 1
STRUCTURAL_FACTORS = {"NT": 1.5, "NV nitrided": 1.5, "NV nitrocarburized": 1.5}


@frozen
class Factors:
    """What both methods share. The load wBt is in N/mm, the relief Ceff in µm, and the viscosity in mPa s."""

    scuff_wBt: Real
    scuff_KBgamma: Real
    scuff_Ceff: Real
    scuff_Xalphabeta: Real
    scuff_XM: float
    scuff_XW: float
    scuff_XS: float
    scuff_Xmp: float
    scuff_eta_oil: float


def designed_relief(setup: Setup, i: int) -> float:
    """The designed relief in µm where the tip of gear `i` is in contact: its own and that of the mate's root."""
    return setup.gears[i].tip_relief + setup.gears[1 - i].root_relief


def relief(setup: Setup, i: int) -> float:
    """The relief in µm at the tip of gear `i`: the designed one, or else what running-in wears off."""
    return designed_relief(setup, i) or worn_from_tip(setup.materials[i])


def optimal_relief(p: Pair, rating: Rating) -> Real:
    """The optimal tip relief Ceff in µm of ISO/TS 6336-21, which is the teeth's deflection under their load.

    KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> from transopt.standards._examples import nrel_stage_3
    >>> ex = nrel_stage_3()
    >>> round(float(optimal_relief(ex.pair, ex.rating)), 2)
    44.74
    """
    c = rating.stiffness
    return positive(rating.mesh.w / positive(np.where(p.section.beta == 0, c.c_prime, c.c_gamma_alpha)))


def factors(p: Pair, rating: Rating, setup: Setup, oil: Oil) -> Factors:
    """Works out the factors that ISO/TS 6336-20 and ISO/TS 6336-21 share.

    KISSsoft's report on the NREL 5 MW gearbox's third stage has an angle factor of 1.016 and a thermo-elastic factor
    of 50.058:

    >>> from transopt.standards._examples import VG_220, nrel_stage_3
    >>> ex = nrel_stage_3()
    >>> found = factors(ex.pair, ex.rating, ex.setup, VG_220)
    >>> print(f"{found.scuff_Xalphabeta:.3f} {found.scuff_XM:.0f}")
    1.016 50
    """
    s = p.section
    angles = np.sin(p.alpha_wt) * np.cos(s.alpha_n) * np.cos(s.beta) / (np.cos(p.alpha_wt) * np.cos(s.alpha_t)) ** 2
    reduced_modulus = 2 / sum((1 - material.nu**2) / material.E for material in setup.materials)
    mates = max(max(gear.contacts_per_turn, 2 if gear.idler else 1) for gear in setup.gears)
    return Factors(
        scuff_wBt=unit_load(rating),
        scuff_KBgamma=helical_load_factor(rating.mesh.eps_gamma),
        scuff_Ceff=optimal_relief(p, rating),
        scuff_Xalphabeta=1.22 * angles**0.25,
        scuff_XM=math.sqrt(1000) * reduced_modulus**0.25 / THERMAL_CONTACT,  # speeds are in m/s, lengths in mm
        scuff_XW=min(STRUCTURAL_FACTORS.get(material.treatment.code, 1.0) for material in setup.materials),
        scuff_XS=LUBRICATIONS[oil.lubrication],
        scuff_Xmp=(1 + mates) / 2,
        scuff_eta_oil=oil.eta,
    )
