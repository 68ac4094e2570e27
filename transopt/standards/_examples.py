"""The inputs of the published gear pairs that the docstrings' examples share. Each docstring quotes the results."""

import math

from transopt.frozen import frozen
from transopt.standards import agma2001, iso21771
from transopt.standards.arrays import Both, both
from transopt.standards.iso53 import RACKS, Rack
from transopt.standards.iso6336.inputs import KW_PER_NM_RPM, GearSetup, Given, Load, Material, Setup
from transopt.standards.iso6336.rating import Prepared, Rating, prepare, rate
from transopt.standards.iso6336.treatments import TREATMENTS
from transopt.standards.oil import Oil

# The oil of the KISSsoft reports
VG_220 = Oil("VG 220", 220, 19, 0.89, "mineral", 80, 14, "bath", micropitting_stage=10)


@frozen
class Example:
    """A published pair, rated by ISO 6336."""

    pair: iso21771.Pair
    setup: Setup
    prepared: Prepared
    rating: Rating


def _rated(pair: iso21771.Pair, setup: Setup, shifts: Both[float], b: float, grade: int, load: Load) -> Example:
    prepared = prepare(pair, setup, shifts)
    return Example(pair, setup, prepared, rate(prepared, setup, b, (grade, grade), load))


def iso_example_1() -> Example:
    """Rates example 1 of ISO/TR 6336-30:2022, a case-hardened helical pair, with the inputs of its annex A."""
    steel = Material("Eh MQ", TREATMENTS["Eh"], sigmaHlim=1500, sigmaFlim=500, Rz_flank=6, Rz_root=18)
    gear = GearSetup(steel, Rack("example 1", 1.0, 1.4, 0.39), tip_relief=70)
    setup = Setup(2019, 2013, (gear, gear), nu40=320, flank_modification="simulation", relief_suits_load=True)
    section = iso21771.section(8.0, math.radians(20), math.radians(15.8))
    pair = iso21771.pair(section, (17, 103), 0.14522, 500.0, setup.racks, tip_diameters=(159.66, 872.35))
    return _rated(pair, setup, (0.11779, -0.02748), b=100, grade=5, load=Load(9000, 360, 50_000))


def nrel_stage_3() -> Example:
    """Rates the NREL 5 MW gearbox's third stage, with the load factors and stiffnesses of its KISSsoft 2017 report."""
    steel = Material("18CrNiMo7-6", TREATMENTS["Eh"], 1500, 430, Rz_flank=4.8, Rz_root=20, Ra_flank=0.6)
    gear = GearSetup(steel, RACKS["ISO 53 A"])
    given = Given({"KV": 1.092, "KHbeta": 1.15, "KHalpha": 1.069, "c_prime": 13.832, "c_gamma_alpha": 18.632})
    setup = Setup(2006, 1995, (gear, gear), nu40=220, given=given)
    section = iso21771.section(14.0, math.radians(20), math.radians(10))
    pair = iso21771.pair(section, (24, 95), 0.48, 861.0, setup.racks)
    return _rated(pair, setup, (0.4614, 0.6357), b=360, grade=6, load=Load(40_953, 1165.9, 175_200, KA=1.25))


def kisssoft_spur_pair() -> Example:
    """Rates the spur pair of the KISSsoft 2026 report OPT3-2-K01, with that report's load factors."""
    steel = Material("case-hardened steel", TREATMENTS["Eh"], 1500, 430, Rz_flank=4.8, Rz_root=20, Ra_flank=0.6)
    gear = GearSetup(steel, RACKS["ISO 53 A"])
    setup = Setup(2019, 2013, (gear, gear), nu40=220, given=Given({"KV": 1.019, "KHbeta": 1.033, "KHalpha": 1.0}))
    section = iso21771.section(6.0, math.radians(20), 0.0)
    pair = iso21771.pair(section, (23, 68), 0.453, 274.207, setup.racks, tip_diameters=(155.396, 416.978))
    load = Load(75 / (KW_PER_NM_RPM * 440.8), 440.8, 20_000, KA=1.25)
    return _rated(pair, setup, (0.453, -0.2485), b=28.6, grade=6, load=load)


def tempered_steel(HB: float) -> Material:
    """A through-hardened steel for the AGMA formulas, which do not read ISO 6336's endurance limits."""
    return Material("steel", TREATMENTS["V alloy"], 0, 0, Rz_flank=4.8, Rz_root=10, HB=HB)


def shigley_14_4() -> agma2001.AgmaSetup:
    """The gears of example 14-4 in Shigley's Mechanical Engineering Design: commercial, enclosed, and of Qv 6."""
    steels = (tempered_steel(240), tempered_steel(200))
    setup = Setup(2019, 2013, both(lambda i: GearSetup(steels[i], RACKS["ISO 53 C"])), nu40=100)
    allowables = both(lambda i: agma2001.allowable_stresses(steels[i], 1))
    return agma2001.AgmaSetup(setup, allowables, reliability=0.9, quality_number=6)
