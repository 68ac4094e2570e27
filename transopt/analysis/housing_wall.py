"""The mass of a cast case that is drawn around the parts. It is an estimate, and no design of a housing."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from transopt.analysis.placement.frame import with_copies
from transopt.frozen import frozen
from transopt.model.problem import Problem, Wall
from transopt.model.stack import Stack
from transopt.standards.arrays import Both

_CIRCLE = np.exp(2j * np.pi * np.arange(128) / 128)


@frozen
class Case:
    """A prism with a wall at each end. Sizes are inside, in mm, and masses in kg."""

    wall: Wall
    area: float
    perimeter: float
    length: float
    inner_walls: int

    def _mass(self, volume: float) -> float:
        return 1e-9 * self.wall.density * volume

    @property
    def _cut_through_the_wall(self) -> float:
        return self.wall.thickness * (self.perimeter + math.pi * self.wall.thickness)

    @property
    def mass_per_length(self) -> float:
        return self._mass(self._cut_through_the_wall)

    @property
    def end_wall(self) -> float:
        """Its holes count as closed, for the covers and seals in them."""
        return self._mass((self.area + self._cut_through_the_wall) * self.wall.thickness)

    @property
    def inner_wall(self) -> float:
        return self._mass(self.area * self.wall.thickness)

    def boss(self, diameter: float, width: float) -> float:
        """A ring as thick as the wall around a bearing of these sizes."""
        return self._mass(math.pi * (diameter + self.wall.thickness) * self.wall.thickness * width)

    @property
    def mass(self) -> float:
        """Without the bosses."""
        return self.mass_per_length * self.length + 2 * self.end_wall + self.inner_walls * self.inner_wall


def _inner_walls(stack: Stack) -> int:
    """The most walls with bearings that follow each other between two planes of gears."""
    planes = {place for place, item in enumerate(stack.items) if item.kind == "pair"}
    count: dict[int, int] = {}
    for place, item in enumerate(stack.items):
        if item.kind == "bearing" and planes & stack.before[place] and any(place in stack.before[n] for n in planes):
            count[place] = 1 + max((count.get(earlier, 0) for earlier in stack.before[place]), default=0)
    return max(count.values(), default=0)


def case_around(
    problem: Problem, centers: Iterable[Both[float] | complex], radii_by_axis: Sequence[float], length: float
) -> Case | None:
    """Around the hull of a circle on each axis, with the housing's clearance and within its space.

    None where the problem counts no wall.
    """
    if problem.wall is None:
        return None
    housing = problem.housing
    at = np.array([complex(*center) if isinstance(center, tuple | list) else center for center in centers])
    points = np.concatenate(
        [
            (with_copies(problem.axes, at, axis)[:, None] + (radius + housing.clearance) * _CIRCLE).ravel()
            for axis, radius in enumerate(radii_by_axis)
            if not problem.axes[axis].carries_planets
        ]
    )
    hull = shapely.LineString(np.column_stack([points.real, points.imag])).convex_hull
    # Parts that stand outside the space break a limit, and must not look lighter for it.
    is_placed = shapely.contains_xy(housing.space, at.real, at.imag).all()
    inside = hull.intersection(housing.space) if is_placed else hull
    return Case(problem.wall, inside.area, inside.length, length, _inner_walls(problem.stack))
