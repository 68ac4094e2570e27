"""The thinnest of the seven films against the permissible one (ISO/TS 6336-22, method B)."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Both, Flag, Real, both, positive
from transopt.standards.iso6336.inputs import Setup
from transopt.standards.iso6336.rating import Rating
from transopt.standards.iso21771 import Pair
from transopt.standards.micropitting.film import Bulk, Film, LoadedPair, bulk, film
from transopt.standards.micropitting.fzg_test import STEEL_BM, FzgFilm, fzg_film
from transopt.standards.micropitting.heat import Heat, heat
from transopt.standards.oil import Oil
from transopt.standards.scuffing.factors import designed_relief, optimal_relief
from transopt.standards.scuffing.friction import mean_roughness, unit_load
from transopt.standards.scuffing.integral import RELIEF_COUNTS_TO_GRADE
from transopt.standards.scuffing.load_sharing import Sharing

POINTS = ("A", "AB", "B", "C", "D", "DE", "E")
# WW where it is not 1
MATERIAL_FACTORS = {"NT": 1.5, "NV nitrided": 1.5, "IF": 0.65, "V alloy": 0.5, "V carbon": 0.5, "V cast": 0.5}
# Over the optimal relief: the least that counts where it is said to suit the load, and the most that counts at all
LEAST_SUITED_RELIEF, MOST_RELIEF = 1 / 3, 2.5
# In base pitches. Keeps B and D on the side of single contact.
_INSET = 1e-9


@frozen
class Surfaces:
    """What the method asks of the two gears' flanks."""

    Ra: Real  # their mean, µm
    Er: float  # reduced modulus, MPa
    BM: Both[float]  # thermal contact coefficients, N/(m s^0.5 K)
    WW: float
    relieved: Both[Flag]  # adequately, where each gear's tip is in contact


@frozen
class Micropitting:
    """A pair's micropitting rating under one load, from the seven films to the safety S_lambda."""

    surfaces: Surfaces
    heat: Heat
    bulk: Bulk
    films: tuple[Film, ...]  # at POINTS, from the first gear's root to its tip
    test: FzgFilm | None  # None where the permissible film is stated
    lambda_GFP: float
    lambda_min: Real
    S_lambda: Real

    @property
    def decisive(self) -> int:
        """Of one pair under one load, the index of the thinnest film."""
        return int(np.argmin([float(each.h) for each in self.films]))


def adequate_reliefs(p: Pair, rating: Rating, setup: Setup) -> Both[Flag]:
    """Whether the relief at each gear's tip takes the load off that end of the path."""
    optimal, least = optimal_relief(p, rating), LEAST_SUITED_RELIEF if setup.relief_suits_load else 1.0
    shares = both(lambda i: designed_relief(setup, i) / optimal)
    return both(lambda i: (shares[i] >= least) & (shares[i] <= MOST_RELIEF))


def surfaces(p: Pair, rating: Rating, setup: Setup) -> Surfaces:
    """Gathers what ISO/TS 6336-22 needs of the flanks. The material that asks for the thicker film sets WW."""
    return Surfaces(
        Ra=mean_roughness(setup),
        Er=2 / sum((1 - material.nu**2) / material.E for material in setup.materials),
        BM=(STEEL_BM, STEEL_BM),
        WW=max(MATERIAL_FACTORS.get(material.treatment.code, 1.0) for material in setup.materials),
        relieved=adequate_reliefs(p, rating, setup),
    )


def _points(p: Pair, rating: Rating, relieved: Both[Flag]) -> Iterator[tuple[Real, Real]]:
    """Of each of the seven points: its distance along the path in mm, and its share X of the load."""
    length = positive(p.eps_alpha)
    sharing = Sharing(
        length=length,
        eps_beta=rating.mesh.eps_beta,
        # The share at an end is (Q - 2) / 15 in this part of the standard, and (Q - 3) / 12 in that on scuffing.
        grade=3 + 12 / 15 * (rating.mesh.grade - 2),
        buttress=0.0,  # so short that it touches only A and E
        relieved=both(lambda end: np.where(relieved[1 - end], 1.0, 0.0)),
    )
    double = np.clip(length - 1, 0, length / 2)
    single, pitch_point = double + _INSET, np.clip(p.gears[1].eps_addendum, 0, length)
    for position in (0.0, double / 2, single, pitch_point, length - single, length - double / 2, length):
        yield position * p.pbt, np.where(length > 1, sharing.at(position), 1.0)


def permissible_film(oil: Oil, WW: float) -> tuple[float, FzgFilm | None]:
    """The permissible specific film thickness lambda_GFP of ISO/TS 6336-22, and the test that it is from.

    Unless it is stated, it is 1.4 WW times that of the oil's FZG test. The KISSsoft 2026 report OPT3-2-K01:

    >>> from transopt.standards._examples import VG_220
    >>> round(permissible_film(VG_220, WW=1.0)[0], 3)
    0.143
    """
    if oil.permissible_film:
        return oil.permissible_film, None
    test = fzg_film(oil, oil.micropitting_stage)
    return 1.4 * WW * test.lambda_GFT, test


def micropitting(p: Pair, rating: Rating, flanks: Surfaces, oil: Oil) -> Micropitting:
    """The safety S_lambda: the least film thickness over Ra, against the permissible ratio.

    It is the same whichever gear drives.

    The KISSsoft 2026 report OPT3-2-K01, which has its own thermal contact coefficient:

    >>> from transopt.standards._examples import VG_220, kisssoft_spur_pair
    >>> ex = kisssoft_spur_pair()
    >>> flanks = Surfaces(Ra=0.6, Er=206_000 / 0.91, BM=(13_780, 13_780), WW=1.0, relieved=(False, False))
    >>> found = micropitting(ex.pair, ex.rating, flanks, VG_220)
    >>> print(f"{found.heat.mu:.3f} {found.heat.theta_M:.1f} {found.lambda_min:.3f} {found.S_lambda:.2f}")
    0.069 87.9 0.203 1.42
    """
    m = rating.mesh
    nominal = positive(m.Ft / m.b)
    omega, K = 2000 * m.v / p.gears[0].d, unit_load(rating) / nominal
    loaded = LoadedPair(p, omega, nominal / np.cos(p.section.alpha_t), K, flanks.Er, flanks.BM)
    relief_counts = flanks.relieved[0] & flanks.relieved[1] & (m.grade <= RELIEF_COUNTS_TO_GRADE)
    warmed = heat(loaded, oil, flanks.Ra, m.eps_gamma, relief_counts)
    inlet = bulk(oil, warmed.theta_M, flanks.Er)
    films = tuple(film(loaded, oil, inlet, warmed.mu, g, X) for g, X in _points(p, rating, flanks.relieved))
    least = reduce(np.minimum, (each.h for each in films)) / flanks.Ra
    permissible, test = permissible_film(oil, flanks.WW)
    return Micropitting(flanks, warmed, inlet, films, test, permissible, least, least / permissible)
