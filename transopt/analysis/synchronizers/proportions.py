"""The room that a sleeve's parts take, in mm. These are plain proportions, and no maker's drawing."""

from functools import cached_property

import numpy as np

from transopt.analysis.synchronizers.inertia import STEEL_DENSITY
from transopt.frozen import frozen
from transopt.standards.arrays import Real

_WEAR_GAP = 1.5  # between a ring and its gear, or between dogs in neutral
_LENGTH_OF_A_FURTHER_CONE = 1.5
_FILLED_SHARE = 0.6  # of the cylinder around the unit


def ring_wall(cone_diameter: Real) -> Real:
    """The radial thickness of a blocking ring or an intermediate cone."""
    return 2.0 + 0.015 * cone_diameter


def hub_diameter(bore: Real) -> Real:
    """The outside of the hub's boss, which the innermost cone or the dog teeth's roots must clear."""
    return 1.25 * bore + 4.0


@frozen
class Shape:
    """One sleeve as `SleeveSize` describes it, or arrays of candidates."""

    cones: tuple[Real, ...]
    cone_diameter: Real
    cone_face: Real
    dog_teeth: Real
    dog_module: Real
    dog_overlaps: tuple[Real, ...]

    @cached_property
    def dog_diameter(self) -> Real:
        return self.dog_teeth * self.dog_module

    def inner_cone_diameter(self, side: int) -> Real:
        return self.cone_diameter - 2 * ring_wall(self.cone_diameter) * np.maximum(self.cones[side] - 1, 0)

    def diameter_sum(self, side: int) -> Real:
        return self.cones[side] * (self.cone_diameter + self.inner_cone_diameter(side)) / 2

    @cached_property
    def free_diameter(self) -> Real:
        """What the cones and the dog teeth leave for the hub's boss."""
        free = self.dog_diameter - 2 * self.dog_module
        for side, cones in enumerate(self.cones):
            free = np.where(cones > 0, np.minimum(free, self.inner_cone_diameter(side)), free)
        return free

    @cached_property
    def outer_diameter(self) -> Real:
        """Over the teeth lies a rim with the fork's groove."""
        return np.ceil(1.16 * self.dog_diameter + 2 * self.dog_module)

    @cached_property
    def length(self) -> Real:
        """The hub's web, and on each side the cones or the sleeve's free travel, a gap, and the gear's dog teeth."""
        length: Real = np.maximum(0.1 * self.dog_diameter, 6.0)
        for cones, overlap in zip(self.cones, self.dog_overlaps, strict=True):
            rings = self.cone_face + _LENGTH_OF_A_FURTHER_CONE * np.maximum(cones - 1, 0)
            length = length + np.maximum(rings, overlap) + _WEAR_GAP + overlap
        return np.ceil(length)

    def mass(self, bore: float, length: Real) -> Real:
        """An estimate in kg."""
        return 1e-9 * STEEL_DENSITY * _FILLED_SHARE * np.pi / 4 * (self.outer_diameter**2 - bore**2) * length
