"""Places any number of axes. Two are placed exactly. More are sampled, and the best samples are refined by SLSQP."""

import math
import weakref
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property

import nlopt  # SciPy has SLSQP too, but takes longer to load than all placing takes
import numpy as np
import shapely

from transopt.analysis.clearance import Envelopes
from transopt.analysis.placement import two_axes
from transopt.analysis.placement.two_axes import Placement, Point
from transopt.model.parts import Axis
from transopt.model.placing_order import placing_order
from transopt.model.problem import Problem
from transopt.standards.arrays import Array

PINNED_CENTER_TOLERANCE = 0.05  # mm
_SAMPLES, _STARTS, _EVALUATIONS = 4000, 4, 80
_HOPELESS = 0.25  # of the greatest center distance: no refining gains this much
_MOST_WALLS = 24
_STEP = 1e-6
_CANNOT_CLOSE = -1e6


def with_copies(axes: Sequence[Axis], centers: Array, axis: int) -> Array:
    """The centers of an axis and its copies, along a last axis. `centers` are complex, with the axes last."""
    own, about, copies = centers[..., axis, None], axes[axis].about, axes[axis].copies
    if about is None:
        return own
    middle = centers[..., about, None]
    return np.asarray(middle + (own - middle) * np.exp(2j * np.pi * np.arange(copies) / copies))


@cache
def _scattered(dimensions: int) -> Array:
    return np.random.default_rng(0).random((_SAMPLES, dimensions))


class Frame:
    """The axes at these center distances.

    A pose is the input's x and y, in units of the greatest center distance, and an angle for each further axis. Where
    two distances hold an axis, its angle only picks the side.
    """

    def __init__(self, problem: Problem, envelopes: Envelopes, distances: Sequence[float]) -> None:
        self._housing, self._axes, self._envelopes = problem.housing, problem.axes, envelopes
        self._distances = [(each.axes, a) for each, a in zip(problem.center_distances, distances, strict=True)]
        self._order = placing_order(problem.axes, problem.center_distances)
        self._size = max(distances)
        self._has_two_axes = envelopes.axes == (0, 1) and not envelopes.apart and not self._housing.centers

    def _held_by(self, place: int) -> list[tuple[int, float]]:
        axis, earlier = self._order[place], self._order[:place]
        return [(sum(axes) - axis, a) for axes, a in self._distances if axis in axes and sum(axes) - axis in earlier]

    def _centers(self, poses: Array) -> tuple[Array, Array]:
        """The axes' centers as complex numbers, and by how much every ring of shafts can close."""
        housing = self._housing
        placed = np.zeros((len(poses), len(self._axes)), dtype=complex)
        closing = np.ones(len(poses))
        placed[:, 0] = (
            complex(*housing.input_shaft) if housing.input_shaft else self._size * (poses[:, 0] + 1j * poses[:, 1])
        )
        for place, axis in enumerate(self._order[1:], 1):
            (first, reach), *second = self._held_by(place)
            angle = poses[:, place + 1]
            if second:
                base = placed[:, second[0][0]] - placed[:, first]
                cosine = (np.abs(base) ** 2 + reach**2 - second[0][1] ** 2) / (
                    2 * np.maximum(np.abs(base), _STEP) * reach
                )
                closing = np.minimum(closing, 1 - np.abs(cosine))
                angle = np.angle(base) + np.where(np.sin(angle) < 0, -1, 1) * np.arccos(np.clip(cosine, -1, 1))
            elif place == 1 and housing.shaft_direction is not None:
                angle = np.full(len(poses), math.radians(housing.shaft_direction))
            placed[:, axis] = placed[:, first] + reach * np.exp(1j * angle)
        for (sun, planet), a in self._distances:
            if self._axes[planet].carries_planets:
                placed[:, planet] = placed[:, sun] + 1j * a
        return placed, closing

    def _between(self, centers: Array, first: int, second: int) -> Array:
        """The least distance between two axes, or between the copies of one."""
        apart = np.abs(
            with_copies(self._axes, centers, first)[:, :, None] - with_copies(self._axes, centers, second)[:, None]
        )
        return np.asarray(apart[:, 0, 1] if first == second else apart.min(axis=(1, 2)))

    def _free(self, centers: Array) -> Array:
        """The room from each envelope's axis to the wall, then to each passing shaft, then between gears in a plane."""
        axes, to_wall = self._envelopes.axes, {}
        for axis in self._order:
            own = with_copies(self._axes, centers, axis)
            to_wall[axis] = two_axes.wall_distance(self._housing, np.stack([own.real, own.imag], axis=-1)).min(axis=1)
        columns = [to_wall[axis] for axis in axes]
        passing = zip(self._envelopes.passing, self._envelopes.passing_radii, strict=True)
        columns += (self._between(centers, axes[each], axis) - radius for (each, axis), radius in passing)
        columns += (self._between(centers, one, other) for one, other, _ in self._housing.axes_apart)
        columns += (self._between(centers, axes[one], axes[other]) for one, other in self._envelopes.apart)
        return np.stack(columns, axis=1)

    def _taken(self, radii: Sequence[float]) -> Array:
        """What the gears take of each column of `_free`."""
        passing = [radii[each] for each, _ in self._envelopes.passing]
        passing += (distance - self._housing.clearance for *_, distance in self._housing.axes_apart)
        return np.array([*radii, *passing, *(radii[one] + radii[other] for one, other in self._envelopes.apart)])

    def _least_clearance(self, free: Array, closing: Array, radii: Sequence[float]) -> Array:
        return np.where(closing >= 0, (free - self._taken(radii)).min(axis=1), _CANNOT_CLOSE + closing)

    @cached_property
    def _sample(self) -> tuple[Array, Array, Array]:
        left, bottom, right, top = np.array(self._housing.space.bounds) / self._size
        angles = len(self._order) - 1
        low, high = np.array([[left, bottom, *[0] * angles], [right, top, *[2 * np.pi] * angles]])
        poses = low + (high - low) * _scattered(angles + 2)
        centers, closing = self._centers(poses)
        return poses, self._free(centers), closing

    @cached_property
    def _walls(self) -> tuple[Array, Array]:
        """The start and the run of the longest walls. Held one by one, they tell the refinement of corners."""
        corners = shapely.get_coordinates(self._housing.outline.exterior) @ (1, 1j)
        runs = np.diff(corners)
        longest = [each for each in np.argsort(-np.abs(runs))[:_MOST_WALLS] if runs[each]]
        return corners[longest], runs[longest]

    def _constraints(self, poses: Array, radii: Sequence[float]) -> tuple[Array, Array]:
        """Every clearance of each pose, and how well it closes."""
        centers, closing = self._centers(poses)
        starts, runs = self._walls
        columns = [self._free(centers) - self._taken(radii)]
        for axis in self._order:
            to_walls = two_axes.to_segments(with_copies(self._axes, centers, axis)[..., None], starts, runs)
            radius = max(
                (radius for at, radius in zip(self._envelopes.axes, radii, strict=True) if at == axis), default=0.0
            )
            columns.append(to_walls.reshape(len(poses), -1) - radius)
        return np.concatenate(columns, axis=1), closing

    def _refined(self, pose: Array, radii: Sequence[float], enough: float) -> tuple[float, Array]:
        """The best least clearance that SLSQP meets on its way from one pose, and where."""
        steps, known = np.vstack([np.zeros(len(pose)), _STEP * np.eye(len(pose))]), dict[bytes, Array]()
        best = (-math.inf, pose)

        def around(unknowns: Array) -> Array:
            """The constraints at the unknowns, which are a pose and a clearance, and one step along each of the
            pose's.
            """
            nonlocal best
            if unknowns.tobytes() not in known:
                clearances, closing = self._constraints(unknowns[:-1] + steps, radii)
                if closing[0] >= 0 and clearances[0].min() > best[0]:
                    best = (float(clearances[0].min()), unknowns[:-1].copy())
                if best[0] >= enough:
                    its_search.force_stop()
                known[unknowns.tobytes()] = np.column_stack([clearances / self._size - unknowns[-1], closing - _STEP])
            return known[unknowns.tobytes()]

        def breaches(result: Array, unknowns: Array, slopes: Array) -> None:
            values = around(unknowns)
            result[:] = -values[0]
            if slopes.size:
                slopes[:, :-1] = (values[0] - values[1:]).T / _STEP
                slopes[:-1, -1], slopes[-1, -1] = 1.0, 0.0

        def clearance(unknowns: Array, slopes: Array) -> float:
            if slopes.size:
                slopes[:-1], slopes[-1] = 0.0, 1.0
            return float(unknowns[-1])

        at_first = self._constraints(pose[None], radii)[0][0]
        search = nlopt.opt(nlopt.LD_SLSQP, len(pose) + 1)
        its_search = weakref.proxy(search)  # it holds its callbacks where Python's collector cannot see a cycle
        search.set_max_objective(clearance)
        search.add_inequality_mconstraint(breaches, np.zeros(len(at_first) + 1))
        search.set_maxeval(_EVALUATIONS)
        search.set_ftol_abs(1e-7)
        with suppress(nlopt.ForcedStop, nlopt.RoundoffLimited, nlopt.runtime_error):
            search.optimize(np.append(pose, at_first.min() / self._size))
        return best

    def _pinned_pose(self) -> Array:
        pinned = np.array([complex(*(center or (0, 0))) for center in self._housing.centers])
        angles = []
        for place, axis in enumerate(self._order[1:], 1):
            (first, _), *second = self._held_by(place)
            angles.append(
                np.angle((pinned[axis] - pinned[first]) / (pinned[second[0][0]] - pinned[first] or 1 if second else 1))
            )
        return np.array([pinned[0].real / self._size, pinned[0].imag / self._size, *angles])

    def _best_pose(self, radii: Sequence[float], enough: float, most_starts: int) -> Array:
        if self._housing.centers:
            return self._pinned_pose()
        poses, free, closing = self._sample
        scores = self._least_clearance(free, closing, radii)
        if scores.max() >= enough:
            return np.asarray(poses[scores.argmax()])
        order = np.argsort(-scores, kind="stable")
        best, starts = (float(scores[order[0]]), poses[order[0]]), list[Array]()
        for row in order[: 20 * most_starts]:
            is_hopeless = math.isfinite(enough) and _CANNOT_CLOSE < scores[row] < enough - _HOPELESS * self._size
            if best[0] >= enough or is_hopeless or len(starts) == most_starts:
                break
            # Samples that stand alike would end in the same place.
            centers = self._centers(poses[[row]])[0][0]
            if all(np.abs(centers - other).max() > self._size / 2 for other in starts):
                starts.append(centers)
                best = max(best, self._refined(poses[row], radii, enough), key=lambda found: found[0])
        return np.asarray(best[1])

    def _at(self, pose: Array, radii: Sequence[float]) -> Placement:
        return self.measure([(center.real, center.imag) for center in self._centers(pose[None])[0][0].tolist()], radii)

    def _of_two_axes(self, found: Placement, radii: Sequence[float]) -> Placement:
        """Adds the planets' centers."""
        centers = list(found.centers)
        for (sun, planet), a in self._distances:
            if self._axes[planet].carries_planets:
                centers.append((centers[sun][0], centers[sun][1] + a))
        return found if len(centers) == 2 else self.measure(centers, radii)

    def _between_two_axes(self) -> float:
        return next(a for axes, a in self._distances if set(axes) == {0, 1})

    def measure(self, centers: Sequence[Point], radii: Sequence[float]) -> Placement:
        """The clearances of envelopes with these radii, on axes at these centers."""
        gaps = iter((self._free(np.array([[complex(*center) for center in centers]]))[0] - self._taken(radii)).tolist())
        to_wall = tuple(next(gaps) for _ in radii)
        to_shafts, to_gears = [math.inf] * len(radii), [math.inf] * len(radii)
        kept_apart = tuple((self._envelopes.axes.index(one), other) for one, other, _ in self._housing.axes_apart)
        for found, pairs in ((to_shafts, self._envelopes.passing + kept_apart), (to_gears, self._envelopes.apart)):
            for envelope, _ in pairs:
                found[envelope] = min(found[envelope], next(gaps))
        return Placement(tuple(centers), to_wall, tuple(to_shafts), tuple(to_gears))

    def place(self, radii: Sequence[float], clearance: float) -> Placement | None:
        """Some placement with at least this clearance, or None."""
        if self._has_two_axes:
            found = two_axes.place(
                self._housing, (radii[0], radii[1]), self._between_two_axes(), (clearance, clearance)
            )
            return found and self._of_two_axes(found, radii)
        found = self._at(self._best_pose(radii, clearance, _STARTS), radii)
        return found if found.clearance >= clearance and self.keeps_the_distances(found.centers) else None

    def roomiest(self, radii: Sequence[float], precision: float = 1e-4) -> Placement:
        """The placement with the greatest least clearance.

        Where a ring of shafts cannot close, it misses a distance.
        """
        if self._has_two_axes:
            found = two_axes.roomiest(self._housing, (radii[0], radii[1]), self._between_two_axes(), precision)
            return self._of_two_axes(found, radii)
        return self._at(self._best_pose(radii, math.inf, 1 if precision >= two_axes.ROUGH else 2 * _STARTS), radii)

    def keeps_the_distances(self, centers: Sequence[Point]) -> bool:
        """Whether these centers are at the center distances, and where the config pins them."""
        pinned = zip(self._housing.centers, centers, strict=False)
        return all(
            abs(math.dist(centers[axes[0]], centers[axes[1]]) - a) < 1e-6 for axes, a in self._distances
        ) and all(wanted is None or math.dist(wanted, center) <= PINNED_CENTER_TOLERANCE for wanted, center in pinned)
