"""Rolling bearings as they are mounted: in the housing, and as needle cages under a gear. In mm and kg."""

import math
from typing import Literal, TypeAlias

from transopt.frozen import frozen
from transopt.standards import iso281
from transopt.standards.needle_cages import Cage

Role: TypeAlias = Literal["locating", "floating", "adjusted"]

# Fitted to SKF's HJ angle rings: how far one stands out, per mm of D - d, and its share of the bearing's mass.
_ANGLE_RING_WIDTH = 0.125
_ANGLE_RING_MASS = 0.13


@frozen
class MountedBearing:
    """A locating bearing holds its shaft both ways, an adjusted one one way, and a floating one not at all."""

    bearing: iso281.Bearing
    role: Role
    count: int = 1  # 2 for a matched pair of tapered bearings, face to face
    holds: int = 0  # of an adjusted one: +1 if it takes a thrust along +z, else -1

    @property
    def angle_ring_width(self) -> float:
        """How far the angle ring of a locating NJ bearing stands out, on the side of greater z. Others have none."""
        bearing = self.bearing
        if self.role != "locating" or bearing.type != iso281.CYLINDRICAL:
            return 0.0
        return float(math.ceil(_ANGLE_RING_WIDTH * (bearing.outer_diameter - bearing.bore)))

    @property
    def designation(self) -> str:
        if self.count == 2:
            return f"2 x {self.bearing.designation}, matched face to face"
        return self.bearing.designation + (" with angle ring" if self.angle_ring_width else "")

    @property
    def width(self) -> float:
        return self.count * self.bearing.width + self.angle_ring_width

    @property
    def mass(self) -> float:
        return self.bearing.mass * (self.count + (_ANGLE_RING_MASS if self.angle_ring_width else 0.0))

    @property
    def load_center(self) -> float:
        """From the middle of its width to where the radial load acts, along z."""
        if self.role == "adjusted":
            return self.holds * (self.bearing.inset - self.bearing.width / 2)
        return 0.0 - self.angle_ring_width / 2


@frozen
class Cages:
    """One needle cage, or two or four equal ones, half at each end of their spread with a spacer ring between."""

    cage: Cage
    count: int
    spread: float  # the length that they span

    @property
    def designation(self) -> str:
        return self.cage.designation if self.count == 1 else f"{self.count} x {self.cage.designation}"

    @property
    def mass(self) -> float:
        return self.count * self.cage.mass
