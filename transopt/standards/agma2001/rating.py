"""Stresses, strengths and safeties. Both safeties are ratios of stresses."""

from dataclasses import replace

import numpy as np

from transopt.frozen import frozen
from transopt.standards.agma2001 import geometry_factors as geometry
from transopt.standards.agma2001 import load_factors, strength
from transopt.standards.agma2001.inputs import AgmaSetup
from transopt.standards.arrays import Both, Flag, Real, both, positive
from transopt.standards.iso6336.inputs import Load
from transopt.standards.iso21771 import Gear, Pair, first_is_pinion, overlap_ratio, root_diameter

_IDLER_FACTOR = 0.7


@frozen
class FixedFactors:
    """The factors of AGMA 2001 that do not depend on face width, grade or load."""

    Ks: Real
    Cp: Real
    Cf: Real
    KR: Real
    KT: Real
    KB: Both[Real]
    CH: Both[Real]
    YM: Both[Real]


@frozen
class AgmaPrepared:
    """All that is the same at every face width, grade and load."""

    pair: Pair
    contact: geometry.Contact
    teeth: Both[geometry.Tooth]
    fixed: FixedFactors
    can_be_rated: Flag


@frozen
class AgmaRating:
    """A pair's AGMA rating under one load: the force in N, the factors, the stresses in MPa and the safeties."""

    b: Real
    Wt: Real
    geometry: geometry.GeometryFactors  # as computed, whatever is given
    dynamic: load_factors.Dynamic
    distribution: load_factors.Distribution
    I: Real  # noqa: E741
    J: Both[Real]
    NL: Both[Real]
    YN: Both[Real]
    ZN: Both[Real]
    sigmaF: Both[Real]
    sigmaH: Both[Real]
    SF: Both[Real]
    SH: Both[Real]


def _fixed_factors(p: Pair, agma: AgmaSetup, thinnest_shifts: Both[Real]) -> FixedFactors:
    given, gears, materials = agma.given, agma.setup.gears, agma.setup.materials

    def as_cut(i: int) -> Gear:
        """The thinnest tooth has the deepest root, and so the thinnest rim."""
        return replace(p.gears[i], df=root_diameter(p.section, p.gears[i].z, thinnest_shifts[i], p.gears[i].rack))

    def hardness_ratio(i: int) -> Real:
        as_wheel = strength.hardness_ratio_factor(materials[1 - i], materials[i], p.gears[i].z / p.gears[1 - i].z)
        return np.where(first_is_pinion(p) == (i == 1), as_wheel, 1.0)

    return FixedFactors(
        Ks=given.pair("Ks", load_factors.size_factor(p.section.mn)),
        Cp=given.pair("Cp", load_factors.elastic_coefficient(materials)),
        Cf=given.pair("Cf", 1.0),
        KR=given.pair("KR", strength.reliability_factor(agma.reliability)),
        KT=given.pair("KT", 1.0),
        KB=given.gears("KB", both(lambda i: load_factors.rim_factor(as_cut(i), gears[i].rim_bore))),
        CH=given.gears("CH", both(hardness_ratio)),
        YM=given.gears("YM", both(lambda i: _IDLER_FACTOR if gears[i].idler else 1.0)),
    )


def prepare(pair: Pair, agma: AgmaSetup, thinnest_shifts: Both[Real]) -> AgmaPrepared:
    """Works out all of AGMA 2001 that depends on the teeth alone.

    J is that of the thinnest tooth. A pair outside AGMA 908's scope can be rated only with I and J given.
    """
    teeth = both(lambda i: geometry.tooth(pair, agma.setup.racks[i], i, thinnest_shifts[i]))
    can_be_rated = pair.meshes
    if "I" not in agma.given.of_pair or "J" not in agma.given.of_gears:
        can_be_rated = can_be_rated & (pair.eps_alpha >= 1) & (pair.eps_alpha <= 2)
        for gear, tooth in zip(pair.gears, teeth, strict=True):
            clears_mate = gear.dNf > gear.db * (1 + 1e-9)
            can_be_rated = can_be_rated & clears_mate & (gear.san > 0) & tooth.single.exists & tooth.tip.exists
    return AgmaPrepared(pair, geometry.contact(pair), teeth, _fixed_factors(pair, agma, thinnest_shifts), can_be_rated)


def root_strength(prepared: AgmaPrepared, agma: AgmaSetup, i: int, YN: Real) -> Real:
    """The bending stress in MPa that gear `i` bears at the life factor `YN`, by AGMA 2001."""
    fixed = prepared.fixed
    return agma.allowables[i][0] * fixed.YM[i] / (fixed.KT * fixed.KR) * YN


def flank_strength(prepared: AgmaPrepared, agma: AgmaSetup, i: int, ZN: Real) -> Real:
    """The contact stress in MPa that gear `i` bears at the life factor `ZN`, by AGMA 2001."""
    fixed = prepared.fixed
    return agma.allowables[i][1] * fixed.CH[i] / (fixed.KT * fixed.KR) * ZN


def _rating(
    prepared: AgmaPrepared,
    agma: AgmaSetup,
    b: Real,
    grade: Real,
    load: Load,
    factors: geometry.GeometryFactors,
    distribution: load_factors.Distribution,
) -> AgmaRating:
    p, fixed, setup, given = prepared.pair, prepared.fixed, agma.setup, agma.given
    speed, first = np.abs(load.speed), p.gears[0]
    Wt = 2000 * np.abs(load.torque) / first.dw
    dynamic = load_factors.dynamic(agma, grade, np.pi / 60_000 * speed * first.dw)
    per_width = positive(Wt * (load.KA * setup.Kgamma) * fixed.Ks * dynamic.Kv * distribution.Km / b)
    ZI, J = given.pair("I", factors.I), given.gears("J", factors.J)
    sigmaH = fixed.Cp * np.sqrt(per_width * (fixed.Cf / prepared.contact.dw1) / ZI)
    sigmaF = both(lambda i: per_width * (fixed.KB[i] / p.section.mt) / J[i])
    NL = both(lambda i: 60 * speed * load.hours * setup.gears[i].contacts_per_turn * first.z / p.gears[i].z)
    materials, critical = setup.materials, agma.critical_service
    YN = given.gears("YN", both(lambda i: strength.root_curve(materials[i], critical).factor(NL[i])))
    ZN = given.gears("ZN", both(lambda i: strength.flank_curve(materials[i], critical).factor(NL[i])))
    SF = both(lambda i: root_strength(prepared, agma, i, YN[i]) / sigmaF[i])
    SH = both(lambda i: flank_strength(prepared, agma, i, ZN[i]) / sigmaH)
    return AgmaRating(b, Wt, factors, dynamic, distribution, ZI, J, NL, YN, ZN, sigmaF, (sigmaH, sigmaH), SF, SH)


def rate(prepared: AgmaPrepared, agma: AgmaSetup, b: Real, grade: Real, load: Load) -> AgmaRating:
    """The stresses in MPa and the safeties SF and SH by AGMA 2001, at a face width of `b` mm.

    `b` is the width in contact, `grade` the coarser gear's ISO 1328 grade, and `load.KA` the overload factor Ko.

    Shigley's example 14-4, with the book's own I, J and size factor, finds 5.62 and 1.69 for the pinion:

    >>> from transopt.standards._examples import shigley_14_4
    >>> from transopt.standards.iso21771 import pair, section
    >>> from transopt.standards.iso6336.inputs import Given
    >>> book = replace(shigley_14_4(), given=Given({"I": 0.121, "Ks": 1.043, "Cp": 191.0}, {"J": (0.3, 0.4)}))
    >>> p = pair(section(2.54, np.radians(20), 0.0), (17, 52), 0.0, 87.63, book.setup.racks)
    >>> found = rate(prepare(p, book, (0.0, 0.0)), book, 38.1, 11, Load(torque=15.824, speed=1800, hours=926))
    >>> bool(np.allclose((found.SF[0], found.SH[0]), (5.62, 1.69), rtol=0.005))
    True
    """
    mF = overlap_ratio(prepared.pair.section, b / agma.setup.helices)
    factors = geometry.geometry_factors(prepared.pair, prepared.contact, prepared.teeth, mF)
    return _rating(prepared, agma, b, grade, load, factors, load_factors.distribution(agma, b, prepared.contact.dw1))


def greatest_safeties(prepared: AgmaPrepared, agma: AgmaSetup, widest: Real, grade: Real, load: Load) -> AgmaRating:
    """Upper bounds on both safeties, for faces up to `widest` mm.

    No narrower `b` or coarser grade exceeds this SF times b / widest, or this SH times the root of that.
    """
    mF = overlap_ratio(prepared.pair.section, widest / agma.setup.helices)
    factors = geometry.greatest_geometry_factors(prepared.pair, prepared.contact, prepared.teeth, mF)
    least_Km = load_factors.distribution(agma, 0.0, prepared.contact.dw1)
    return _rating(prepared, agma, widest, grade, load, factors, least_Km)
