"""The candidates of one mesh at one center distance, rated only as far as a question needs.

A row is a toothing that meets every limit that width and grade leave unchanged. A column is a width and a grade.
"""

from collections.abc import Callable, Hashable, Iterable
from copy import copy
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from transopt.analysis.gears import limits
from transopt.analysis.gears.blank import pair_mass
from transopt.analysis.gears.method import Cells
from transopt.analysis.gears.strength import governing_bins, is_strong_enough
from transopt.analysis.margins import all_met
from transopt.config.schema.common_tables import OptimizerTable
from transopt.frozen import frozen
from transopt.model.choice import PairChoice
from transopt.model.mesh import Grids, Mesh, ShaftClearance
from transopt.search.candidates import listing
from transopt.search.candidates.packed import Packed
from transopt.search.candidates.stock import Stock
from transopt.search.candidates.verdicts import FEASIBLE, INFEASIBLE, UNKNOWN, Verdicts
from transopt.search.candidates.weights import Goal, angle_weight, grade_weight
from transopt.search.candidates.width_bound import least_width
from transopt.standards.arrays import Array, Both, Real, T, both
from transopt.standards.iso6336.rating import Prepared

Grid: TypeAlias = tuple[float, ...]

ANY_RADII = (np.inf, np.inf)
_NOT_SOUGHT, _NONE = -2, -1
_TIE = 1e-8  # kg; more than the rounding by which a queue is sorted
_CELLS_A_BATCH = 16_384
_CELLS_WORTH_A_CALL = 2048  # fewer take nearly as long
_MOST_CELLS_AT_ONCE = 500_000


@frozen
class Front:
    """The cells worth having: each is wider than the one before, and better."""

    widths: Array
    values: Array
    rows: Array
    columns: Array


@lru_cache(maxsize=1024)
def _columns_in(widths: Grid, qualities: Grid, wanted_widths: Grid, wanted_qualities: Grid) -> Array:
    every = product(widths, qualities[::-1])
    return np.flatnonzero([width in wanted_widths and quality in wanted_qualities for width, quality in every])


class Table:
    def __init__(self, mesh: Mesh, stock: Stock, settings: OptimizerTable) -> None:
        self.mesh, self.center, self._stock, self._settings = mesh, stock.center, stock, settings
        grids = mesh.grids
        self.numbers = stock.numbers_for(mesh)  # of its rows, in the stock
        self.toothings, sizes = listing.take(stock.toothings, self.numbers), stock.sizes[:, self.numbers]
        self._codes = listing.pair_codes(*self.toothings.teeth)
        self._tips = (sizes[0], sizes[1])
        self._roots = (sizes[2], sizes[3])
        self._areas = (sizes[4], sizes[5])
        self._least_widths = np.full(sizes.shape[1], np.nan)  # until one is asked for
        self._allowed = np.ones(sizes.shape[1], dtype=bool)
        # The coarser grade first, so that it wins a tie.
        self._widths = np.repeat(grids.face_width, len(grids.quality))
        self._qualities = np.tile(grids.quality[::-1], len(grids.face_width))
        self._verdicts = Verdicts(sizes.shape[1])
        self._best: dict[tuple[Grids, Both[float], bool], Array] = {}
        self._fronts: dict[tuple[Grids, Both[float], Goal], Front] = {}
        self._remembered: dict[Hashable, Any] = {}
        # Most candidates fail under a long spectrum's worst few bins already.
        few = governing_bins(mesh.duty)
        self._trials_of_strength = [mesh] if len(few.bins) == len(mesh.duty.bins) else [replace(mesh, duty=few), mesh]

    def learn_from(self, others: Iterable["Table"]) -> None:
        """Takes over what is known of tables that differ only in their tooth pairs and in the face load's stand-in.

        The width bound holds under any stand-in. A verdict does not: a greater KHbeta lowers KFalpha.
        """
        row_of = np.full(len(self._stock), -1)
        row_of[self.numbers] = np.arange(len(self.numbers))
        for other in others:
            theirs = np.flatnonzero(row_of[other.numbers] >= 0)
            own = row_of[other.numbers[theirs]]
            self._least_widths[own] = np.fmin(self._least_widths[own], other._least_widths[theirs])
            if len(own) and other.mesh.setup.gap_over_error == self.mesh.setup.gap_over_error:
                self._verdicts.take_over(own, other._verdicts, theirs)

    def bounds_of(self, rows: Array) -> Array:
        """The `least_widths` of these rows alone."""
        unknown = rows[np.isnan(self._least_widths[rows])]
        for start in range(0, len(unknown), _CELLS_A_BATCH):
            batch = unknown[start : start + _CELLS_A_BATCH]
            teeth, places = self._stock.ready(self.numbers, batch)
            self._least_widths[batch] = least_width(self.mesh, teeth.take(places))
        return np.asarray(self._least_widths[rows])

    @property
    def least_widths(self) -> Array:
        """For each row, a face width below which it is not feasible."""
        return self.bounds_of(np.arange(len(self.numbers)))

    def clear_of_shafts(self, clearance: ShaftClearance | None) -> "Table":
        """The same ratings, of the rows that leave the shafts this clearance."""
        view = copy(self)
        view.mesh = replace(self.mesh, shaft_clearance=clearance)
        view._best, view._fronts, view._remembered = {}, {}, {}
        view._allowed = self._allowed & all_met(
            limits.shaft_margins(view.mesh, self.center.size, self._tips, self._roots)
        )
        return view

    @property
    def diameters(self) -> Both[Array]:
        """The outer diameters and the deepest roots', each by gear and row."""
        return np.array(self._tips), np.array(self._roots)

    def least_mass(self) -> float:
        """No feasible cell is lighter."""
        widths = np.maximum(self.least_widths, self._widths.min())
        return float(np.min(pair_mass(self.mesh, self._areas, widths), initial=np.inf))

    def remembered(self, key: Hashable, find: Callable[[], T]) -> T:
        if key not in self._remembered:
            self._remembered[key] = find()
        found: T = self._remembered[key]
        return found

    def least_radii(self) -> Both[float]:
        """Of each gear alone; infinite where there is no row."""
        return both(lambda i: float(np.min(self._tips[i], where=self._allowed, initial=np.inf)) / 2)

    def radii(self, row: int) -> Both[float]:
        return both(lambda i: float(self._tips[i][row]) / 2)

    def choice(self, row: int, column: int) -> PairChoice:
        return PairChoice(listing.one(self.toothings, row), float(self._widths[column]), float(self._qualities[column]))

    def rows_in(self, grids: Grids) -> Array:
        keep = self._allowed & listing.within(self.toothings, grids, self.mesh.grids)
        if grids.teeth and grids.teeth != self.mesh.grids.teeth:
            keep &= listing.are_among(self._codes, listing.pair_codes(*np.transpose(grids.teeth)))
        return np.flatnonzero(keep)

    def front(self, grids: Grids, greatest_radii: Both[float], goal: Goal) -> Front:
        """Of the feasible cells within `grids` whose tip radii are below `greatest_radii`."""
        key = (grids, greatest_radii, goal)
        if key not in self._fronts:
            columns = _columns_in(self.mesh.grids.face_width, self.mesh.grids.quality, grids.face_width, grids.quality)
            by_angle = goal is not Goal.COST
            rows = self._best_rows(replace(grids, face_width=(), quality=()), greatest_radii, by_angle, columns)
            rows, columns = rows[rows >= 0], columns[rows >= 0]
            widths, values = self._widths[columns], self._values(rows, columns, by_angle)
            worth = undominated(widths, values)
            self._fronts[key] = Front(widths[worth], values[worth], rows[worth], columns[worth])
        return self._fronts[key]

    def seek_every_column(self, grids: Grids) -> None:
        """Finds the best row even of the columns that another beats."""
        bare = replace(grids, face_width=(), quality=())
        best = self._best.setdefault((bare, ANY_RADII, True), np.full(len(self._widths), _NOT_SOUGHT))
        if len(sought := np.flatnonzero(best == _NOT_SOUGHT)):
            best[sought] = self._first_feasible(self._queues(self.rows_in(bare), True, sought), None, True)

    def _weight(self, rows: Array, widths: Real, by_angle: bool) -> Array:
        mass = np.asarray(pair_mass(self.mesh, both(lambda i: self._areas[i][rows]), widths))
        angles = np.asarray(self.toothings.pressure_angle)[rows]
        return mass * angle_weight(self._settings, self.mesh, angles) if by_angle else mass

    def _values(self, rows: Array, columns: Array, by_angle: bool) -> Array:
        for_grade = grade_weight(self._settings, self.mesh, self._qualities[columns])
        return np.asarray(self._weight(rows, self._widths[columns], by_angle) * for_grade)

    def _within(self, rows: Array, greatest_radii: Both[float]) -> Array:
        return np.asarray((self._tips[0][rows] < 2 * greatest_radii[0]) & (self._tips[1][rows] < 2 * greatest_radii[1]))

    def _best_rows(self, grids: Grids, greatest_radii: Both[float], by_angle: bool, columns: Array) -> Array:
        """The lightest feasible row of each column. A column that another of them beats may stay unsought."""
        best = self._best.setdefault((grids, greatest_radii, by_angle), np.full(len(self._widths), _NOT_SOUGHT))
        sought = columns[best[columns] == _NOT_SOUGHT]
        if len(sought) and greatest_radii != ANY_RADII:
            # An answer without greatest_radii stands wherever it happens to keep them.
            unbounded = self._best_rows(grids, ANY_RADII, by_angle, sought)
            stands = unbounded == _NONE
            stands[unbounded >= 0] = self._within(unbounded[unbounded >= 0], greatest_radii)
            best[sought[stands]] = unbounded[stands]
            sought = sought[~stands]
        if len(sought):
            rows = self.rows_in(grids)
            queues = self._queues(rows[self._within(rows, greatest_radii)], by_angle, sought)
            known = {column: int(best[column]) for column in columns[best[columns] >= 0].tolist()}
            best[sought] = self._first_feasible(queues, known, by_angle)
        return np.asarray(best[columns])

    def _queues(self, rows: Array, by_angle: bool, columns: Array) -> dict[int, Array]:
        """For each column, the rows that may be feasible, lightest first."""
        by_width: dict[float, Array] = {}
        # The bound takes as long as rating a few cells does. One that is not known rules nothing out.
        if len(rows) * len(columns) * max(len(self._trials_of_strength[0].duty.bins), 1) > _CELLS_WORTH_A_CALL:
            self.bounds_of(rows)
        for width in np.unique(self._widths[columns]).tolist():
            # Only a gear wider than its mate makes the order depend on the width.
            if not by_width or self.mesh.extra_length > self.mesh.helix_gap:
                rows = rows[np.lexsort((rows, self._weight(rows, width, by_angle).round(10)))]
                least = np.nan_to_num(self._least_widths[rows])
            by_width[width] = rows[least <= width]
        queues = {column: by_width[self._widths[column]] for column in columns.tolist()}
        return {column: rows[self._verdicts.of(column, rows) != INFEASIBLE] for column, rows in queues.items()}

    def _beaten(self, queues: dict[int, Array], found: dict[int, int], by_angle: bool) -> list[int]:
        """The columns whose lightest row left is worse than a feasible cell that is no wider."""
        if not found or not queues:
            return []
        columns, rivals = np.array(list(queues)), np.array(list(found))
        at_best = self._values(np.array([queue[0] for queue in queues.values()]), columns, by_angle)
        is_better = self._values(np.array(list(found.values())), rivals, by_angle) < at_best[:, None] - _TIE
        is_no_wider = self._widths[rivals] <= self._widths[columns, None]
        return list(columns[(is_better & is_no_wider).any(axis=1)].tolist())

    def _first_feasible(self, queues: dict[int, Array], rivals: dict[int, int] | None, by_angle: bool) -> list[int]:
        """For each queue. `rivals` are the feasible rows of other columns. Without them, no column counts as beaten."""
        found = dict(rivals or {})
        first = dict.fromkeys(queues, _NONE)
        reach = max(16, _CELLS_WORTH_A_CALL // len(queues))
        while True:
            queues = {column: queue for column, queue in queues.items() if len(queue)}
            for column in () if rivals is None else self._beaten(queues, found, by_angle):
                first[column] = _NOT_SOUGHT
                del queues[column]
            if not queues:
                return list(first.values())
            heads, wanted = {column: queue[:reach] for column, queue in queues.items()}, {}
            for column, head in heads.items():
                known = self._verdicts.of(column, head)
                ahead = int(np.argmax(known == FEASIBLE)) if FEASIBLE in known else len(head)
                wanted[column] = head[:ahead][known[:ahead] == UNKNOWN]
            self._rate(wanted)
            for column, head in heads.items():
                feasible = head[self._verdicts.of(column, head) == FEASIBLE]
                if len(feasible):
                    first[column] = found[column] = int(feasible[0])
                queues[column] = queues[column][:0] if len(feasible) else queues[column][reach:]
            reach = min(3 * reach, max(_MOST_CELLS_AT_ONCE // len(queues), 16))

    def _holds(self, mesh: Mesh, teeth: Packed[Prepared], rows: Array, columns: Array) -> Array:
        at = slice(None) if len(rows) != 1 else 0  # one cell is rated faster in plain numbers
        cells = Cells(teeth.take(rows[at]), self._widths[columns[at]], self._qualities[columns[at]])
        return np.broadcast_to(is_strong_enough((mesh, cells)), rows.shape)

    def _rate(self, wanted: dict[int, Array]) -> None:
        counts = [len(rows) for rows in wanted.values()]
        if not sum(counts):
            return
        rows, columns = np.concatenate(list(wanted.values())), np.repeat(list(wanted), counts)
        teeth, of_cell = self._stock.ready(self.numbers, rows)
        verdicts = np.zeros(len(rows), dtype=bool)
        hopeful = np.arange(len(rows))
        for mesh in self._trials_of_strength:
            if not len(hopeful):
                break
            batches = np.array_split(hopeful, 1 + len(hopeful) * max(len(mesh.duty.bins), 1) // _CELLS_A_BATCH)
            hopeful = np.concatenate(
                [batch[self._holds(mesh, teeth, of_cell[batch], columns[batch])] for batch in batches]
            )
        verdicts[hopeful] = True
        for (column, its_rows), its_verdicts in zip(
            wanted.items(), np.split(verdicts, np.cumsum(counts)[:-1]), strict=True
        ):
            self._verdicts.record(column, its_rows, its_verdicts)


def undominated(lengths: Array, values: Array) -> Array:
    """Indices, by rising length, of the entries that are better than every one as short."""
    order = np.lexsort((values, lengths.round(9)))
    least = np.minimum.accumulate(np.concatenate(([np.inf], values[order])))
    return order[least[1:] < least[:-1]]
