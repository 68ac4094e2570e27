"""The best feasible completion of a partly decided design.

At given center distances the meshes are coupled only by the stack's length and by the largest gear in each envelope.
The length is shared by merging the meshes' fronts of width against mass. If the winner's gears do not fit the
housing, the search branches: some envelope's gears must be smaller. Branches are opened best first, so the first fit
is the optimum.
"""

import heapq
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np

from transopt.analysis.clearance import envelopes
from transopt.analysis.placement.frame import Frame
from transopt.analysis.planets import planet_counts
from transopt.frozen import frozen
from transopt.model.choice import Choice, PairChoice
from transopt.model.mesh import Grids
from transopt.model.problem import Problem
from transopt.search.candidates.table import Front, Table
from transopt.search.candidates.table_cache import TableCache
from transopt.search.candidates.weights import Goal
from transopt.search.fit_oracle import FitOracle, Radii
from transopt.search.stack_length import Cell, within_the_stack

Distances = tuple[float, ...]  # one for each of the problem's center distances


@frozen
class Space:
    """What is still open."""

    center_distances: tuple[Distances, ...]
    grids: tuple[Grids, ...]

    @classmethod
    def of(cls, problem: Problem) -> "Space":
        distances = product(*(each.distances for each in problem.center_distances))
        return cls(tuple(distances), tuple(mesh.grids for mesh in problem.meshes))

    def narrowed(self, index: int, **grids: Any) -> "Space":
        return replace(self, grids=(*self.grids[:index], replace(self.grids[index], **grids), *self.grids[index + 1 :]))


@frozen
class Completion:
    choice: Choice
    value: float


def choice_of(problem: Problem, distances: Distances, pairs: Sequence[PairChoice]) -> Choice:
    """At the finest center distance class, which leaves the most room for backlash."""
    return Choice(distances, problem.center_distance_classes[0], tuple(pairs), planets=planet_counts(problem))


class Lookahead:
    """For a problem whose meshes' loads and ratio bounds are settled."""

    def __init__(self, problem: Problem, tables: TableCache | None = None) -> None:
        self.problem, self.source = problem, tables or TableCache(problem)
        self.envelopes = envelopes(problem)
        self._tables: dict[tuple[int, float], Table] = {}
        self._oracles: dict[tuple[Distances, float], FitOracle] = {}
        self._roomy: dict[tuple[Distances, float | None], bool] = {}
        self.best = lru_cache(maxsize=32)(self._best)

    def table(self, index: int, distances: Distances) -> Table:
        mesh = self.problem.meshes[index]
        key = (index, distances[mesh.distance_index])
        if key not in self._tables:
            self._tables[key] = self.source(mesh, key[1])
        return self._tables[key]

    def oracle(self, distances: Distances, clearance: float | None = None) -> FitOracle:
        key = (distances, self.problem.housing.clearance if clearance is None else clearance)
        if key not in self._oracles:
            self._oracles[key] = FitOracle(Frame(self.problem, self.envelopes, distances), key[1])
        return self._oracles[key]

    def _may_fit(self, distances: Distances, clearance: float | None = None) -> bool:
        """False where even the smallest gears do not fit, which spares rating any of them."""
        if clearance == -np.inf:
            return True
        if (distances, clearance) not in self._roomy:
            least = [self.table(index, distances).least_radii() for index in range(len(self.problem.meshes))]
            radii = self.envelopes.radii(least)
            fits = max(radii) < np.inf and self.oracle(distances, clearance).placement(radii) is not None
            self._roomy[distances, clearance] = fits
        return self._roomy[distances, clearance]

    def _fronts(self, space: Space, distances: Distances, greatest_radii: Radii, goal: Goal) -> list[Front] | None:
        fronts = []
        for index, ((first, second), grids) in enumerate(zip(self.envelopes.of_mesh, space.grids, strict=True)):
            fronts.append(
                self.table(index, distances).front(grids, (greatest_radii[first], greatest_radii[second]), goal)
            )
            if not len(fronts[-1].rows):
                return None
        return fronts

    def seek_every_width(self, space: Space, index: int) -> None:
        """Rates in few calls what `best` needs for each of a mesh's widths and grades in turn."""
        for distances in filter(self._may_fit, space.center_distances):
            self.table(index, distances).seek_every_column(space.grids[index])

    def _radii(self, distances: Distances, cells: Sequence[Cell]) -> Radii:
        return self.envelopes.radii([self.table(index, distances).radii(row) for index, (row, _) in enumerate(cells)])

    def _best(
        self, space: Space, goal: Goal = Goal.SCORE, *, any_length: bool = False, clearance: float | None = None
    ) -> Completion | None:
        """`any_length` and `clearance` lift or change a limit, to learn what blocks. A clearance of -inf lifts it."""
        length = np.inf if any_length else self.problem.housing.length
        unbounded = (np.inf,) * len(self.envelopes.axes)
        heap: list[tuple[float, Distances, Radii, list[tuple[int, int]]]] = []
        opened = set()

        def open_branch(distances: Distances, greatest_radii: Radii) -> None:
            if (distances, greatest_radii) not in opened:
                opened.add((distances, greatest_radii))
                fronts = self._fronts(space, distances, greatest_radii, goal)
                if fronts and (shared := within_the_stack(self.problem, fronts, length, goal is Goal.LENGTH)):
                    heapq.heappush(heap, (shared[0], distances, greatest_radii, shared[1]))

        for distances in space.center_distances:
            if self._may_fit(distances, clearance):
                open_branch(distances, unbounded)
        while heap:
            value, distances, greatest_radii, cells = heapq.heappop(heap)
            radii, oracle = self._radii(distances, cells), self.oracle(distances, clearance)
            placement = None if clearance == -np.inf else oracle.placement(radii)
            if placement or clearance == -np.inf:
                pairs = tuple(self.table(index, distances).choice(*cell) for index, cell in enumerate(cells))
                centers = placement.centers if placement else None
                return Completion(replace(choice_of(self.problem, distances, pairs), centers=centers), value)
            for envelope, radius in enumerate(oracle.too_large_below(radii)):
                if radius:
                    open_branch(distances, (*greatest_radii[:envelope], radius, *greatest_radii[envelope + 1 :]))
        return None

    @cached_property
    def lightest(self) -> Completion | None:
        """Of the whole problem, by mass and grade cost, with no preferred pressure angle.

        That preference changes a value by at most its margin, which rules out most center distances unseen.
        """
        space, factor = Space.of(self.problem), 1 + self.problem.optimizer.pressure_angle_margin
        if (best := self.best(space)) is None:
            return None
        roomy = filter(self._may_fit, space.center_distances)
        alone = (self.best(replace(space, center_distances=(a,)), clearance=-np.inf) for a in roomy)
        hopeful = tuple(each.choice.center_distances for each in alone if each and each.value <= best.value * factor)
        return self.best(replace(space, center_distances=hopeful), Goal.COST)
