"""Needle roller and cage assemblies, which run straight on a journal and in a bore. In mm, N, rpm and kg."""

from functools import cache

from transopt.frozen import frozen
from transopt.standards import iso286
from transopt.standards.arrays import Real
from transopt.standards.bearing_mounting import LEAST_LOAD, roller_give
from transopt.standards.data_files import read_table

LIFE_EXPONENT = 10 / 3

# A gear's axial play, as Mitsubishi's workshop manual of the 2018 Triton gives it for second and third gear.
END_PLAY = (0.10, 0.25)

# In MPa, on a hardened and ground face that does not slide under load. It is an assumption, not a published value.
THRUST_FACE_PRESSURE = 50.0

# What the cage's two rims take of its width; an estimate.
_RIMS = 3.0


@frozen
class Cage:
    """One cage of a catalogue, with its dynamic and static load ratings C and C0 in N."""

    designation: str
    inner: float  # Fw, the journal's diameter
    outer: float  # Ew, the bore's diameter
    width: float
    C: float
    C0: float
    limiting_speed: float
    mass: float

    @property
    def roller_length(self) -> float:
        """The estimated length in mm over which the needles carry."""
        return self.width - _RIMS


@cache
def catalogue(cautious: bool) -> tuple[Cage, ...]:
    """The built-in cages, with SKF's load ratings or, if cautious, the lesser of SKF's and NTN's.

    Above a journal of 100 mm they are NTN's alone.
    """

    def rating(row: dict[str, str], name: str) -> float:
        own = float(row[f"{name}_kN"])
        return round(1000 * (min(own, float(row[f"{name}_ntn_kN"] or own)) if cautious else own), 6)

    return tuple(
        Cage(
            row["designation"],
            inner=float(row["Fw_mm"]),
            outer=float(row["Ew_mm"]),
            width=float(row["Bc_mm"]),
            C=rating(row, "C"),
            C0=rating(row, "C0"),
            limiting_speed=float(row["n_lim_rpm"]),
            mass=float(row["mass_g"]) / 1000,
        )
        for row in read_table("needle_cages")
    )


def equivalent_load(Fr: Real, tilting_moment: Real, arm: Real) -> Real:
    """The radial load in N that loads both of two rows as the worse one is loaded. The moment is in N mm.

    By statics, the worse of two rows that stand `arm` mm apart takes Fr / 2 + M / arm. A cage takes no axial load, so
    this is both P and P0 (SKF, Schaeffler). It is cautious, as a gear's thrust face takes some of the moment.
    """
    return Fr + 2 * tilting_moment / arm


def radial_stiffness(cage: Cage, Fr: float) -> float:
    """The secant stiffness in N/mm of one cage under the radial load in N, without clearance, by NSK's roller
    formula.
    """
    Fr = max(Fr, LEAST_LOAD * cage.C0)
    needle, pitch = (cage.outer - cage.inner) / 2, (cage.outer + cage.inner) / 2
    return Fr / roller_give(Fr / cage.C0, needle, cage.roller_length, pitch)


def raceway_classes(inner: float) -> tuple[str, str]:
    """The ISO 286 classes of a journal of this diameter in mm and of its bore, for SKF's medium operating clearance."""
    return "h5" if inner <= 80 else "g5", "G6"


@cache
def radial_play(inner: float, outer: float, journal_class: str, bore_class: str) -> tuple[float, float]:
    """The least and greatest diametral play in mm between these raceways, with needles of their nominal size.

    Honda's manual of the Jazz has a journal of 34.984 to 35 mm in a bore of 39.009 to 39.025 mm:

    >>> radial_play(35, 39, "h6", "G6")
    (0.009, 0.041)
    """
    journal, bore = iso286.limits(inner, journal_class), iso286.limits(outer, bore_class)
    return round(bore.lower - journal.upper, 6), round(bore.upper - journal.lower, 6)
