"""The film that the FZG micropitting test's gears (type C, FVA 54/7) had at the load stage where the oil failed."""

import math
from dataclasses import replace
from functools import lru_cache

from transopt.frozen import frozen
from transopt.standards import iso21771
from transopt.standards.iso53 import Rack
from transopt.standards.micropitting.film import LoadedPair, bulk, film
from transopt.standards.micropitting.heat import heat
from transopt.standards.oil import Oil

# Pinion torque in N m by load stage. docs/micropitting.md says how far each is confirmed.
TORQUES = {5: 70.0, 6: 98.9, 7: 132.5, 8: 171.6, 9: 215.6, 10: 265.1}
CONFIRMED_STAGE = 10
# BM of the standard's steel in N/(m s^0.5 K), from its density, specific heat and conductivity
STEEL_BM = math.sqrt(7800 * 440 * 45)

_LINE_LOAD_AT_A = 236.3  # N/mm, at the confirmed stage
_KV, _KHBETA = 1.05, 1.1
_WIDTH, _RPM, _RA = 14.0, 2250.0, 0.5


@frozen
class FzgFilm:
    """The temperatures and the film of the test's gears at point A, the start of contact."""

    ref_theta_M: float  # C
    ref_theta_B: float  # C
    ref_h: float  # µm
    lambda_GFT: float


def _gears() -> iso21771.Pair:
    rack = Rack("FZG type C", 1.0, 1.25, 0.25)
    section = iso21771.section(4.5, math.radians(20), 0.0)
    return iso21771.pair(section, (16, 24), 0.1817, 91.5, (rack, rack), tip_diameters=(82.46, 118.36))


@lru_cache(maxsize=64)
def fzg_film(oil: Oil, stage: int) -> FzgFilm:
    """The test's limiting specific film thickness lambda_GFT, by method B of ISO/TS 6336-22, under an oil jet.

    The KISSsoft 2026 report OPT3-2-K01, for an ISO VG 220 oil that fails at stage 10:

    >>> from transopt.standards._examples import VG_220
    >>> found = fzg_film(VG_220, 10)
    >>> print(f"{found.ref_theta_M:.1f} {found.ref_h:.3f} {found.lambda_GFT:.3f}")
    127.7 0.051 0.102
    """
    p, torque = _gears(), TORQUES[stage]
    tested = replace(oil, temperature=oil.micropitting_test_temperature, lubrication="spray")
    line_load, Er = 2000 * torque / (p.gears[0].db * _WIDTH), 206_000 / (1 - 0.3**2)
    loaded = LoadedPair(p, math.pi / 30 * _RPM, line_load, _KV * _KHBETA, Er, (STEEL_BM, STEEL_BM))
    warmed = heat(loaded, tested, _RA, p.eps_alpha, False)
    # The test's own line load at A takes the place of method B's load share and of KHbeta.
    share = _LINE_LOAD_AT_A * torque / TORQUES[CONFIRMED_STAGE] / line_load
    at_A = film(replace(loaded, K=_KV), tested, bulk(tested, warmed.theta_M, Er), warmed.mu, 0.0, share)
    return FzgFilm(float(warmed.theta_M), float(at_A.theta_B), float(at_A.h), float(at_A.h) / _RA)
