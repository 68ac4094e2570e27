"""Places two shafts in the housing's cross-section so that the largest gear on each clears the wall.

A gear of radius r fits wherever its center lies in the housing shrunk by r. What remains is to find a point in each
shrunk housing, the center distance apart.
"""

import math
from functools import lru_cache

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from transopt.frozen import frozen
from transopt.model.problem import Housing
from transopt.standards.arrays import Array, Both

Point = tuple[float, float]

HOUSING_CLEARANCE = "housing clearance"
ROUGH = 0.5  # mm: enough to say by how much a trial misses the housing
_AS_NEAR = 0.05  # mm
# A gear that exactly fills the housing shrinks it to a line. This leaves a sliver.
_SLIVER = 2e-10
_SEGMENTS_A_QUARTER = 48
_MOST_CANDIDATES = 64
_TESTS_A_BATCH = 50_000
_WORTH_KEEPING = 2000  # coordinates


@frozen
class Placement:
    """The axes' centers, and what they leave around each envelope of gears.

    A clearance is negative where parts cross.
    """

    centers: tuple[Point, ...]  # by axis
    clearances: tuple[float, ...]  # to the true outline of the housing
    to_shafts: tuple[float, ...] = ()  # that run past; infinite where there is none
    to_gears: tuple[float, ...] = ()  # in the same plane

    @property
    def clearance(self) -> float:
        return min(self.clearances + self.to_shafts + self.to_gears)


@lru_cache(maxsize=16)
def _walls(space: BaseGeometry) -> tuple[Array, Array]:
    """The start and the run of each wall, as complex numbers."""
    start, end = (points @ (1, 1j) for points in _edges(space))
    return start[start != end], (end - start)[start != end]


def to_segments(points: Array, starts: Array, runs: Array) -> Array:
    """The distance from points to segments, all as complex numbers. They broadcast."""
    x, y, scaled = points.real - starts.real, points.imag - starts.imag, runs / np.abs(runs) ** 2
    along = np.clip(x * scaled.real + y * scaled.imag, 0, 1)
    return np.asarray(np.sqrt((x - along * runs.real) ** 2 + (y - along * runs.imag) ** 2))


@lru_cache(maxsize=128)
def _wall_distances(space: BaseGeometry, packed_points: bytes) -> Array:
    """Kept, since plans with a center distance in common sample the same points."""
    points, (starts, runs) = np.frombuffer(packed_points, dtype=complex), _walls(space)
    step = 1 + _TESTS_A_BATCH // 4 // len(starts)
    batches = (points[at : at + step] for at in range(0, len(points), step))
    distance = np.concatenate([to_segments(batch, starts[:, None], runs[:, None]).min(axis=0) for batch in batches])
    return np.where(shapely.intersects_xy(space, points.real, points.imag), distance, -distance)


def wall_distance(housing: Housing, points: Array) -> Array:
    """Negative outside the free space."""
    find = _wall_distances if points.size >= _WORTH_KEEPING else _wall_distances.__wrapped__
    return find(housing.space, points.astype(float).tobytes()).reshape(points.shape[:-1]).copy()


def _room(housing: Housing, reach: float) -> BaseGeometry:
    """Where a center may be for `reach` of free space around it."""
    # GEOS takes some outlines of few corners for wholly shrunk when they are not, so an empty answer is asked again.
    allowed = housing.space.buffer(_SLIVER - reach, quad_segs=_SEGMENTS_A_QUARTER)
    if allowed.is_empty:
        allowed = housing.space.segmentize(housing.space.length / 64).buffer(
            _SLIVER - reach, quad_segs=_SEGMENTS_A_QUARTER
        )
    return allowed


def _edges(region: BaseGeometry) -> tuple[Array, Array]:
    """Start and end points."""
    rings = shapely.get_rings(shapely.get_parts(region))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[:-1] == ring[1:]
    return points[:-1][joined], points[1:][joined]


def _partners(points: Array, region: BaseGeometry, edges: tuple[Array, Array], distance: float) -> Array:
    """Pairs of one of `points` and a point of the region at `distance` from it, shaped (pairs, 2, 2)."""
    start, along = edges[0], edges[1] - edges[0]
    offset = start[None] - points[:, None]
    length_squared = np.maximum((along**2).sum(axis=1), 1e-300)
    middle = -(offset * along).sum(axis=2) / length_squared
    nearest = offset + middle[..., None] * along
    inside = distance**2 - (nearest**2).sum(axis=2)
    half_chord = np.sqrt(np.maximum(inside, 0)) / np.sqrt(length_squared)
    found = []
    for t in (middle - half_chord, middle + half_chord):
        point, edge = np.nonzero((inside >= 0) & (t >= 0) & (t <= 1))
        found.append(np.stack([points[point], start[edge] + t[point, edge, None] * along[edge]], axis=1))
    # A circle that crosses no edge may still lie wholly inside.
    below = points - (0.0, distance)
    found.append(np.stack([points, below], axis=1)[shapely.intersects_xy(region, below[:, 0], below[:, 1])])
    return np.concatenate(found)


def _candidates(housing: Housing, reaches: Both[float], distance: float) -> Array:
    pinned = np.array([housing.input_shaft], dtype=float) if housing.input_shaft else None
    none = np.empty((0, 2, 2))
    if pinned is not None and wall_distance(housing, pinned)[0] < reaches[0] - _SLIVER:
        return none
    second = _room(housing, reaches[1])
    first = _room(housing, reaches[0]) if pinned is None else shapely.Point(pinned[0])
    if first.is_empty or second.is_empty:
        return none
    if housing.shaft_direction is not None:
        angle = math.radians(housing.shaft_direction)
        step = np.array([math.cos(angle), math.sin(angle)]) * distance
        overlap = first.intersection(translate(second, -step[0], -step[1]))
        points = shapely.get_coordinates([overlap.representative_point(), overlap])
        return np.stack([points, points + step], axis=1)
    second_edges = _edges(second)
    if pinned is not None:
        return _partners(pinned, second, second_edges, distance)
    # Any solution can slide until one shaft is at a corner of its room, or where the two rooms' edges cross.
    first_edges, crossings = _edges(first), shapely.get_coordinates(first.boundary.intersection(second.boundary))
    found = [none]
    for corners, region, edges, order in (
        (first_edges[0], second, second_edges, 1),
        (second_edges[0], first, first_edges, -1),
    ):
        points, count = np.concatenate([corners, crossings]), 0
        for batch in np.array_split(points, 1 + len(points) * len(edges[0]) // _TESTS_A_BATCH):
            found.append(_partners(batch, region, edges, distance)[:, ::order])
            if (count := count + len(found[-1])) >= _MOST_CANDIDATES:
                break
    return np.concatenate(found)


def place(housing: Housing, radii: Both[float], distance: float, clearances: Both[float]) -> Placement | None:
    """Some placement with at least these clearances, or None."""
    # Shrinking draws arcs as chords, which claims a little too much. If that misleads, ask for as much more.
    for allowance in (0.0, 1 / math.cos(math.pi / 4 / _SEGMENTS_A_QUARTER * 1.5) - 1):
        reaches = np.add(radii, clearances, dtype=float)
        reaches += np.abs(reaches) * allowance
        centers = _candidates(housing, (reaches[0], reaches[1]), distance)
        if not len(centers):
            return None
        centers = centers[:: 1 + len(centers) // _MOST_CANDIDATES]
        measured = wall_distance(housing, centers) - radii
        reserve = (measured - clearances).min(axis=1)
        best = np.lexsort((-measured.sum(axis=1).round(6), -reserve.round(9)))[0]
        if reserve[best] >= -3 * _SLIVER:
            (x1, y1), (x2, y2) = centers[best].tolist()
            return Placement(((x1, y1), (x2, y2)), (float(measured[best, 0]), float(measured[best, 1])))
    return None


def roomiest(housing: Housing, radii: Both[float], distance: float, precision: float = 1e-4) -> Placement:
    """The placement with the greatest least clearance and, unless `precision` is rough, the most room for the other."""
    left, bottom, right, top = housing.space.bounds
    most = min(right - left, top - bottom) / 2
    asked, stride, ceiling = housing.clearance, 2.0, math.inf
    while not (best := place(housing, radii, distance, (asked, asked))):  # ends, as a grown housing holds anything
        asked, stride, ceiling = asked - stride, 3 * stride, asked

    def widen(best: Placement, shafts: tuple[int, ...]) -> Placement:
        held = best.clearance
        low = min(best.clearances[i] for i in shafts)
        high = min(most - max(radii[i] for i in shafts), ceiling if len(shafts) > 1 else math.inf) + precision
        while high - low > precision:
            middle = (low + high) / 2
            found = place(housing, radii, distance, (middle if 0 in shafts else held, middle if 1 in shafts else held))
            best, low, high = (found, middle, high) if found else (best, low, middle)
        return best

    best = widen(best, (0, 1))
    if precision >= ROUGH:
        return best
    return max((widen(best, (i,)) for i in (0, 1)), key=lambda placement: sum(placement.clearances))


def _named_zones(housing: Housing) -> dict[str, shapely.Polygon]:
    return {f"keep-out zone {number}": zone for number, zone in enumerate(housing.keep_outs, 1)}


def hemmed_in_by(housing: Housing, center: tuple[float, float]) -> list[str]:
    """All that is as near to a shaft as the nearest: the roomiest place often lies between two things."""
    things = {"wall": housing.outline.exterior, **_named_zones(housing)}
    distances = {name: thing.distance(shapely.Point(center)) for name, thing in things.items()}
    return [name for name, distance in distances.items() if distance < min(distances.values()) + _AS_NEAR]


def nearest_wall(housing: Housing, center: tuple[float, float]) -> tuple[str, tuple[float, float]]:
    """What is nearest to a shaft, and the point."""
    x, y = shapely.get_coordinates(shapely.shortest_line(housing.space.boundary, shapely.Point(center)))[0].tolist()
    zones = (name for name, zone in _named_zones(housing).items() if zone.distance(shapely.Point(x, y)) < 1e-6)
    return next(zones, "wall"), (x, y)
