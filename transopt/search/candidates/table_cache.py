"""Keeps tables, so that plans which share a mesh's conditions share its ratings, and all others its geometry."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary, WeakSet, WeakValueDictionary

from transopt.model.mesh import Mesh
from transopt.model.problem import Problem
from transopt.search.candidates.kept import Kept, key_of
from transopt.search.candidates.packed import Packed
from transopt.search.candidates.set_listing import Rows
from transopt.search.candidates.stock import Stock, at_any_ratio, stocked, without_stand_in
from transopt.search.candidates.table import Table
from transopt.standards import iso286
from transopt.standards.iso6336.rating import Prepared

_MOST_ROWS_KEPT = 3_000_000
_OVERHEAD_IN_ROWS = 4000  # for what a table remembers besides its rows
_MOST_CUT_ROWS_KEPT, _OVERHEAD_IN_CUT_ROWS = 90_000, 30  # about 1 kB each
_MOST_SET_ROWS_KEPT, _OVERHEAD_IN_SET_ROWS = 200_000, 100
_MOST_JUDGED_KEPT = 512


def _size(table: Table) -> int:
    """A table with room for shafts shares the rows of the one without."""
    return _OVERHEAD_IN_ROWS + (0 if table.mesh.shaft_clearance else len(table.numbers))


class TableCache:
    """For problems with one layout, one center distance class and one optimizer.

    Tables assume the finest center distance class: it leaves the most room for backlash.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # A mesh of a set is pinned before it gets a table, so its grids would be listed in vain.
        self._offered = {mesh.name: mesh.grids for i, mesh in enumerate(problem.meshes) if not problem.shares_gears(i)}
        self._tables = Kept(_MOST_ROWS_KEPT, _size)
        self._cuts = Kept[Packed[Prepared]](_MOST_CUT_ROWS_KEPT, lambda cut: _OVERHEAD_IN_CUT_ROWS + len(cut))
        self._stocks = WeakValueDictionary[Hashable, Stock]()
        # A stock's tables, by all that they have in common but for their tooth pairs and their stand-in.
        self._alike = WeakKeyDictionary[Stock, dict[Hashable, WeakSet[Table]]]()
        self.judged = Kept[Any](_MOST_JUDGED_KEPT)  # for the judges of all plans
        self.sound_sets = Kept[Rows](_MOST_SET_ROWS_KEPT, lambda rows: _OVERHEAD_IN_SET_ROWS + len(rows))

    def _stock(self, mesh: Mesh, center_distance: float) -> Stock:
        bare, problem = stocked(mesh, self._offered.get(mesh.name, mesh.grids)), self._problem
        key = key_of(bare), center_distance
        if (stock := self._stocks.get(key)) is None:
            center = iso286.limits(center_distance, problem.center_distance_classes[0])
            self._stocks[key] = stock = Stock(bare, center, self._cuts, problem.needs_a_plan)
        return stock

    def _new(self, mesh: Mesh, center_distance: float) -> Table:
        if mesh.shaft_clearance:
            return self(replace(mesh, shaft_clearance=None), center_distance).clear_of_shafts(mesh.shaft_clearance)
        stock = self._stock(mesh, center_distance)
        table = Table(mesh, stock, self._problem.optimizer)
        alike = self._alike.setdefault(stock, {}).setdefault(key_of(without_stand_in(at_any_ratio(mesh))), WeakSet())
        table.learn_from(alike)
        alike.add(table)
        return table

    def __call__(self, mesh: Mesh, center_distance: float) -> Table:
        return self._tables.get((key_of(mesh), center_distance), lambda: self._new(mesh, center_distance))
