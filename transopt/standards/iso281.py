"""Rolling bearings: basic rating life by ISO 281 and static load by ISO 76. In mm, N, rpm and kg."""

import math
import re
from collections.abc import Sequence
from dataclasses import fields
from functools import cache

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Array, Real, positive
from transopt.standards.data_files import read_table

BALL, CYLINDRICAL, TAPERED = "deep_groove_ball", "cylindrical_roller", "tapered_roller"

# Deep groove ball bearings of diameter series 2, 3 and 4.
_HEAVIER_SERIES = "62|63|64|622|623|42|43"
_MAKERS = "SKF|FAG|NSK|NTN|KOYO|NACHI|TIMKEN|NKE"

# Shaft seats under a turning inner ring, each class up to its bore. Those of rollers are from SKF's table "Tolerances
# for solid steel shafts - seats for radial roller bearings", for P up to 0.1 C and above it.
_BALL_SEATS = ((17, "j5"), (100, "k5"), (math.inf, "m5"))
_ROLLER_SEATS = ((30, "k6"), (50, "m5"), (65, "n5"), (100, "n6"), (math.inf, "p6"))
_HEAVY_ROLLER_SEATS = (*_ROLLER_SEATS[:3], (85, "n6"), (140, "p6"), (math.inf, "r6"))


@frozen
class BearingType:
    """What all bearings of one design share: the life exponent of ISO 281, the friction and the slope limit."""

    exponent: float
    friction: float  # the makers' constant coefficient, at the bore
    max_slope: float  # rad; the upper end of Shigley's table 7-2


TYPES = {
    BALL: BearingType(3.0, 0.0015, 0.003),
    CYLINDRICAL: BearingType(10 / 3, 0.0011, 0.0012),
    TAPERED: BearingType(10 / 3, 0.0018, 0.0012),
}


@frozen
class Bearing:
    """One bearing of a catalogue, with its dynamic and static load ratings C and C0 in N."""

    designation: str
    type: str
    bore: float
    outer_diameter: float
    width: float
    C: float
    C0: float
    limiting_speed: float
    mass: float
    abutment: float  # the diameter of the face that the inner ring rests on
    inset: float  # from the face towards the gears to where the load acts
    f0: float = 0.0  # ball bearings only
    e: float = 0.0  # this and the next two: tapered bearings only
    Y: float = 0.0
    Y0: float = 0.0

    @property
    def is_light(self) -> bool:
        """Whether a ball bearing is small or of diameter series 8, 9, 0 or 1. So is any that its name leaves in doubt.

        The name must go on with the bore's own code, which tells a 6305 from a 63005. A prefix other than a maker's
        name may stand for stainless steel, which SKF limits like the light series.
        """
        code = {15.0: "02", 17.0: "03"}.get(self.bore, f"{self.bore / 5:02g}")
        heavier = rf"(?:{_MAKERS})?(?:{_HEAVIER_SERIES})(?:{re.escape(code)}|/{self.bore:g})"
        return self.bore <= 12 or not re.match(heavier, "".join(self.designation.upper().split()))


@frozen(eq=False)
class Bearings:
    """Many bearings, as columns of shape (bearings, 1) that broadcast over load cases."""

    each: Array
    type: Array
    bore: Array
    outer_diameter: Array
    width: Array
    C: Array
    C0: Array
    limiting_speed: Array
    inset: Array
    f0: Array
    e: Array
    Y: Array
    Y0: Array
    exponent: Array
    max_slope: Array
    is_light: Array

    @classmethod
    def of(cls, bearings: Sequence[Bearing]) -> "Bearings":
        """Arranges these bearings as columns, one row for each."""
        rows = [{"each": each, "is_light": each.is_light, **vars(each), **vars(TYPES[each.type])} for each in bearings]
        return cls(*(np.array([[row[field.name]] for row in rows]) for field in fields(cls)))

    def __getitem__(self, rows: Array | list[int]) -> "Bearings":
        return Bearings(*(column[rows] for column in vars(self).values()))

    def __len__(self) -> int:
        return len(self.each)


@cache
def _ball_factors() -> Array:
    return np.array([[float(row[key]) for row in read_table("iso281_xye")] for key in ("f0Fa_over_C0", "e", "X", "Y")])


def axial_loads(bearings: Bearings, Fr: tuple[Array, Array], thrust: Real) -> tuple[Array, Array]:
    """The axial loads in N on two equal bearings that each hold the shaft one way.

    A positive thrust pushes towards the second. A tapered bearing's radial load pushes the shaft towards the other
    bearing with 0.5 Fr / Y.
    """
    induced = np.where(bearings.type == TAPERED, 0.5 / positive(bearings.Y), 0.0)
    first = np.maximum(induced * Fr[0], induced * Fr[1] - thrust)
    return first, first + thrust


def equivalent_load(bearings: Bearings, Fr: Real, Fa: Real) -> Array:
    """The dynamic equivalent load P in N by ISO 281, for normal clearance.

    A cylindrical bearing has SKF's factors for the NJ design in series 2 and 3.

    Example 5 in section 5.7 of NSK's rolling bearing catalogue, for the tapered HR30305DJ:

    >>> from types import SimpleNamespace
    >>> tapered = SimpleNamespace(type=TAPERED, e=0.83, Y=0.73, f0=0.0, C0=np.inf)
    >>> round(float(equivalent_load(tapered, Fr=1569, Fa=3474)))
    3164
    """
    ball, tapered = bearings.type == BALL, bearings.type == TAPERED
    relative, *columns = _ball_factors()
    of_tapered: tuple[Real, ...] = (bearings.e, 0.4, bearings.Y)
    e, X, Y = (
        np.where(ball, np.interp(bearings.f0 * Fa / bearings.C0, relative, column), np.where(tapered, own, other))
        for column, own, other in zip(columns, of_tapered, (0.2, 0.92, 0.6), strict=True)
    )
    return np.where(Fa <= e * Fr, Fr, np.maximum(Fr, X * Fr + Y * Fa))


def static_load(bearings: Bearings, Fr: Real, Fa: Real) -> Array:
    """The static equivalent load P0 in N by ISO 76. It is never less than the radial load."""
    combined: Array = np.where(bearings.type == BALL, 0.6 * Fr + 0.5 * Fa, 0.5 * Fr + bearings.Y0 * Fa)
    return np.where(combined > Fr, combined, Fr)


def greatest_axial_load(bearings: Bearings, Fr: Real) -> Array:
    """The greatest axial load in N that each bearing takes, by SKF's catalogue.

    It is 0.5 C0 for a ball bearing, 0.25 C0 for a light one, and 0.5 Fr for a cylindrical one's flange.
    """
    of_ball = np.where(bearings.is_light, 0.25, 0.5) * bearings.C0
    return np.where(bearings.type == BALL, of_ball, np.where(bearings.type == TAPERED, np.inf, 0.5 * Fr))


def seat_class(bearing: Bearing, P: float) -> str:
    """The ISO 286 class of a solid shaft under a turning inner ring. A light load gets the seat of a normal one."""
    of_rollers = _HEAVY_ROLLER_SEATS if P > 0.1 * bearing.C else _ROLLER_SEATS
    return next(name for bore, name in (_BALL_SEATS if bearing.type == BALL else of_rollers) if bearing.bore <= bore)


def reliability_factor(reliability: float) -> float:
    """The life factor a1 of ISO 281:2007, for a reliability from 0.9 to 0.9995.

    The standard's table:

    >>> [round(reliability_factor(each), 2) for each in (0.95, 0.98, 0.99)]
    [0.64, 0.37, 0.25]
    """
    return float(0.95 * (math.log(reliability) / math.log(0.9)) ** (2 / 3) + 0.05)


def mean_load(P: Array, revolutions: Array, exponent: Array) -> Array:
    """The steady load in N that does the damage of all load cases, by Miner's rule.

    The load cases lie along the last axis, which is kept.
    """
    mean: Array = (P**exponent @ (revolutions / positive(revolutions.sum())))[..., None] ** (1 / exponent)
    return mean


def rating_life(C: Real, P: Real, exponent: Real) -> Real:
    """The basic rating life L10 in revolutions by ISO 281, from the load rating and the equivalent load in N.

    Example 5 in section 5.7 of NSK's rolling bearing catalogue finds 109 750 hours at 600 rpm, with rounded factors:

    >>> round(float(rating_life(38_000, 3164, 10 / 3)) / (60 * 600), -3)
    110000.0
    """
    return 1e6 * (C / positive(P)) ** exponent


def friction_loss(bearing: Bearing, load: float, rpm: float) -> float:
    """The power in W that a bearing loses under `load` N, with a constant coefficient of friction at its bore."""
    return TYPES[bearing.type].friction * load * math.pi * bearing.bore * rpm / 60_000
