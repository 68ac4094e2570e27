"""The splines that shafts may have, and their rating. In mm, N mm and MPa."""

import math
from collections.abc import Iterator
from dataclasses import field
from functools import cache

from transopt.analysis.margins import Margin
from transopt.config.schema.spline_tables import SplinesTable
from transopt.frozen import frozen
from transopt.standards.splines import designation, din5480, iso4156, strength
from transopt.standards.splines.part import Part

_REFERENCE_DIAMETERS = (15, 17, 20, 22, 25, 28, 30, 32, 35, 38, 40, 42, 45, 48, 50, 52, 55, 58, *range(60, 131, 5))
_USUAL_MODULES = (1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0)
_DIAMETER_IN_MODULES = 22.5
_GREATEST_CORE_STRENGTH = 1000.0


@frozen
class Spline:
    """One joint: a shaft, a hub and their fit. The designation says all of it, so it alone is compared."""

    designation: str
    shaft: Part = field(compare=False, repr=False)
    hub: Part = field(compare=False, repr=False)
    share_factors: tuple[float, float] = field(compare=False, repr=False)  # running, peak

    @property
    def module(self) -> float:
        return self.shaft.module

    @property
    def teeth(self) -> int:
        return self.shaft.teeth

    @property
    def nominal(self) -> float:
        """The diameter that a plain bore needs to pass over the shaft's teeth."""
        return self.shaft.nominal_diameter

    @property
    def tip_diameter(self) -> float:
        """The shaft's, at its greatest."""
        return self.shaft.tip_limits[1]

    @property
    def root_diameter(self) -> float:
        """The shaft's, at its least."""
        return self.shaft.root_limits[0]

    @property
    def hub_tip_diameter(self) -> float:
        """The hub's least bore."""
        return self.hub.tip_limits[0]

    @property
    def hub_root_diameter(self) -> float:
        """At its greatest."""
        return self.hub.root_limits[1]

    def has_the_teeth_of(self, other: "Spline | None") -> bool:
        """Whether the two differ in their fit at most."""
        return other is not None and (self.nominal, self.module, self.teeth) == (
            other.nominal,
            other.module,
            other.teeth,
        )


@frozen
class SplineRating:
    pressure: float
    allowed_pressure: float
    peak_pressure: float
    allowed_peak_pressure: float
    carrying_length: float

    def margins(self, place: str) -> list[Margin]:
        return [
            Margin("spline pressure", self.pressure, "at most", self.allowed_pressure, "MPa", place),
            Margin("spline peak pressure", self.peak_pressure, "at most", self.allowed_peak_pressure, "MPa", place),
        ]


def _module_for(diameter: float, table: SplinesTable) -> float:
    finest = 0.8 if table.standard == "DIN 5480" else 0.75
    return table.module or min(
        (finest, *_USUAL_MODULES), key=lambda m: abs(math.log(diameter / m / _DIAMETER_IN_MODULES))
    )


def _din_designations(table: SplinesTable, fit: str) -> Iterator[str]:
    for diameter in _REFERENCE_DIAMETERS:
        m = _module_for(diameter, table)
        if din5480.TEETH[0] <= (z := din5480.usual_teeth(diameter, m)) <= din5480.TEETH[1]:
            yield f"DIN 5480 - {diameter}x{m:g}x{z}x{fit}"


def _iso_designations(table: SplinesTable, fit: str) -> Iterator[str]:
    """The major diameter is a whole number of modules, so each size is the last that lies within a step."""
    major, reach = 0.0, float(_REFERENCE_DIAMETERS[0])
    while major < _REFERENCE_DIAMETERS[-1]:
        m = _module_for(reach, table)
        z = max(math.floor(reach / m), math.floor(major / m) + 1) - 1
        major = m * (z + 1)
        reach = major + (2.5 if major < 60 else 5.0)
        if iso4156.TEETH[0] <= z <= iso4156.TEETH[1]:
            yield f"INT/EXT {z}z x {m:g}m x 30P x {fit} ISO 4156"


@cache
def spline_sizes(table: SplinesTable, sliding: bool = False) -> tuple[Spline, ...]:
    """One spline for each nominal diameter, rising. A stated module leaves only the sizes that the standard has."""
    fit = "/".join(f"{grade}{letter}" for grade, letter in designation.read_fit(table.fit(sliding)))
    sizes = []
    for name in (_din_designations if table.standard == "DIN 5480" else _iso_designations)(table, fit):
        hub, shaft = designation.read(name)
        sizes.append(Spline(name, shaft, hub, strength.share_factors(shaft, hub)))
    return tuple(sizes)


def rate_spline(
    spline: Spline,
    length: float,
    running_torque: float,
    peak_torque: float,
    yield_strength: float,
    is_case_hardened: bool,
    table: SplinesTable,
) -> SplineRating:
    """The flank pressures from torque alone, after Niemann.

    The running torque includes the application factor. The steel is that of the weaker of shaft and hub.
    """
    carrying = strength.carrying_length(length, spline.nominal)
    per_torque = strength.mean_pressure(1.0, spline.shaft.tip_diameter, spline.hub.tip_diameter, spline.teeth, carrying)
    running_share, peak_share = spline.share_factors
    allowed = strength.permissible_pressure(yield_strength, is_case_hardened, table.min_safety)
    return SplineRating(
        pressure=running_share * per_torque * abs(running_torque),
        allowed_pressure=min(allowed, table.allowable_pressure or allowed),
        peak_pressure=peak_share * per_torque * abs(peak_torque),
        allowed_peak_pressure=allowed,
        carrying_length=carrying,
    )


def notch_factors(spline: Spline, tensile_strength: float, is_case_hardened: bool) -> tuple[float, float]:
    """The fatigue notch factors in bending and torsion, for nominal stresses on the root diameter.

    They depart from DIN 743-2 twice, to the safe side. Its values are for a bare shaft and a stiff hub raises them, so
    its sharpest profile, the serration, is taken. Its factor of 1 for case hardened splines has a single source, so
    these keep the factors of their core, at no more than 1000 MPa. No notch sensitivity goes on top.
    """
    if is_case_hardened:
        tensile_strength = min(tensile_strength, _GREATEST_CORE_STRENGTH)
    return strength.notch_factors(tensile_strength, spline.root_diameter, strength.SERRATION)
