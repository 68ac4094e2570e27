"""One side of an involute spline, as either standard gives it. Lengths are in mm."""

import math
from typing import Literal, TypeAlias

from transopt.frozen import frozen
from transopt.standards import iso286

Standard: TypeAlias = Literal["DIN 5480", "ISO 4156"]
Limits: TypeAlias = tuple[float, float]


class SplineError(ValueError):
    """A spline, tolerance or pin that the standard does not have, or that cannot be made."""


@frozen
class Tolerances:
    """The least and greatest sizes of a part. "Thickness" is the space width of a hub."""

    grade: int
    letter: str
    actual: Limits  # of one tooth or space, which pins measure
    effective: Limits  # with the form errors of all teeth, which a gauge or the mate feels
    tip: Limits
    root: Limits
    deviations: tuple[float, float, float] | None = None  # total pitch, profile and helix; ISO 4156 only


@frozen
class Part:
    """A splined shaft or hub. The diameters are positive for both, and nominal."""

    standard: Standard
    designation: str
    is_hub: bool
    module: float
    teeth: int
    pressure_angle: float  # in degrees
    profile_shift: float  # the shaft's, for both parts
    nominal_diameter: float  # the reference diameter dB, or the shaft's basic major diameter
    thickness: float  # of the shaft's tooth or the hub's space, on the pitch circle
    tip_diameter: float
    root_diameter: float
    form_diameter: float  # the involute reaches at least this far toward the root
    root_radius: float
    tolerances: Tolerances | None = None
    notes: tuple[str, ...] = ()

    @property
    def pitch_diameter(self) -> float:
        """The diameter m z in mm."""
        return self.module * self.teeth

    @property
    def base_diameter(self) -> float:
        """The diameter in mm from which the involute unwinds."""
        return self.pitch_diameter * math.cos(math.radians(self.pressure_angle))

    @property
    def tip_limits(self) -> Limits:
        """The least and greatest tip diameter in mm. Both are nominal for a part without a tolerance."""
        return self.tolerances.tip if self.tolerances else (self.tip_diameter, self.tip_diameter)

    @property
    def root_limits(self) -> Limits:
        """The least and greatest root diameter in mm. Both are nominal for a part without a tolerance."""
        return self.tolerances.root if self.tolerances else (self.root_diameter, self.root_diameter)

    @property
    def thickness_limits(self) -> Limits:
        """The least and greatest actual thickness in mm. Both are nominal for a part without a tolerance."""
        return self.tolerances.actual if self.tolerances else (self.thickness, self.thickness)


def tip_limits(diameter: float, is_hub: bool, grade: int) -> Limits:
    """The limits in mm of a tip diameter, by ISO 286: H for a hub and h for a shaft."""
    limits = iso286.limits(diameter, f"{'H' if is_hub else 'h'}{grade}")
    return limits.minimum, limits.maximum


def thickness_limits(tightest: float, total: float, form_errors: float, is_hub: bool) -> tuple[Limits, Limits]:
    """The actual and the effective limits in mm, as both standards lay them out.

    `tightest` is the effective size with the most material, `total` the whole tolerance, and `form_errors` the part
    of it that is kept for errors of pitch, profile and helix.
    """
    if is_hub:
        return (tightest + form_errors, tightest + total), (tightest, tightest + total - form_errors)
    return (tightest - total, tightest - form_errors), (tightest - total + form_errors, tightest)


def effective_clearance(shaft: Tolerances, hub: Tolerances) -> Limits:
    """The least and greatest play in mm between the flanks, on the pitch circle. Interference is negative."""
    return hub.effective[0] - shaft.effective[1], hub.effective[1] - shaft.effective[0]
