"""Whether the tips of a pinion and of the ring around it pass each other.

The conditions are those of SDP/SI's Elements of Metric Gear Technology, turned into lengths along the ring's tip
circle. A pinion may also be the cutter that shapes the ring. Sizes are magnitudes in mm, and angles are in radians.
"""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Both, Real, both, positive
from transopt.standards.iso21771 import Pair, inv


@frozen
class Tips:
    """The tip circles of (pinion, ring) in mesh."""

    base_radii: Both[Real]
    radii: Both[Real]
    center_distance: Real
    alpha_wt: Real

    @property
    def ratio(self) -> Real:
        """The pinion's teeth over the ring's."""
        return self.base_radii[0] / self.base_radii[1]

    @property
    def cos_pressure_angles(self) -> Both[Real]:
        """The cosine of the pressure angle at each tip. It is 1 for a tip inside its base circle."""
        return both(lambda i: self.base_radii[i] / np.maximum(self.radii[i], self.base_radii[i]))

    def lead(self, pinion_angle: Real, ring_angle: Real) -> Real:
        """How far in mm the ring's tip corner is past `ring_angle` when the pinion's is at `pinion_angle`.

        Each angle is taken about the gear's own axis, from the line of centers.
        """
        pinion, ring = (inv(np.arccos(cos)) - inv(self.alpha_wt) for cos in self.cos_pressure_angles)
        return ((pinion_angle + pinion) * self.ratio - ring - ring_angle) * self.radii[1]


def tips_of(p: Pair) -> Tips:
    """The tip circles of an internal pair. A chamfer is not counted on."""
    base_radii = both(lambda i: np.abs(p.gears[i].db) / 2)
    return Tips(base_radii, both(lambda i: positive(p.gears[i].sign * p.gears[i].da) / 2), np.abs(p.a), p.alpha_wt)


def tip_to_tip_gap(tips: Tips) -> Real:
    """The gap in mm between the two tip corners where the teeth leave the mesh. It is negative where they collide."""
    (pinion, ring), a = tips.radii, tips.center_distance
    # The tip circles cross at these angles.
    from_pinion = np.arccos(np.clip((ring**2 - pinion**2 - a**2) / (2 * a * pinion), -1, 1))
    from_ring = np.arccos(np.clip((a**2 + ring**2 - pinion**2) / (2 * a * ring), -1, 1))
    opposite_the_mesh = ring + a - pinion
    return np.minimum(tips.lead(from_pinion, from_ring), opposite_the_mesh)


def radial_assembly_gap(tips: Tips) -> Real:
    """The least gap in mm between the tip corners while the pinion is pushed into mesh along the line of centers.

    Where it is negative, a pinion must be slid in along its axis, and a cutter trims the ring's tips as it feeds in.
    """
    (pinion, ring), (cos_pinion, cos_ring) = tips.radii, tips.cos_pressure_angles
    sin_squared = (1 - (cos_pinion / cos_ring) ** 2) / positive(1 - tips.ratio**2)
    sine = np.sqrt(np.clip(sin_squared, 0, 1))
    # Both corners are then equally far from the line of centers.
    gap = tips.lead(np.arcsin(sine), np.arcsin(np.minimum(sine * pinion / ring, 1)))
    return np.where(ring > pinion, gap, np.minimum(gap, ring - pinion))
