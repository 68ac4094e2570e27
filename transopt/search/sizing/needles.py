"""Chooses the needle cages of a loose gear, a pilot bearing or a pin."""

from dataclasses import replace
from functools import cache

import numpy as np

from transopt.analysis.margins import ROUNDING, badness
from transopt.analysis.shafts.needles import CageColumns, CageDuty, load_margins
from transopt.config.schema.shaft_tables import BearingsTable
from transopt.model.bearings import Cages
from transopt.search.candidates.kept import Kept, key_of
from transopt.standards.needle_cages import catalogue

_CHOSEN = Kept[Cages](4096)


@cache
def _choices(cautious: bool) -> tuple[list[Cages], CageColumns]:
    choices = [Cages(cage, count, count * cage.width) for count in (1, 2, 4) for cage in catalogue(cautious)]
    return choices, CageColumns.of(choices)


def choose_cages(
    least_inner: float, greatest_outer: float, length: float, duty: CageDuty, table: BearingsTable
) -> Cages:
    """The cages of the smallest outer diameter that hold, and of those the ones with the greatest static safety.

    Two cages, or two pairs, stand at the ends of `length`. If nothing holds, the nearest miss keeps to the journal
    first, to the length next, and then to the outer diameter.
    """
    key = (least_inner, greatest_outer, length, key_of(duty), table)
    return _CHOSEN.get(key, lambda: _best_cages(least_inner, greatest_outer, length, duty, table))


def _best_cages(
    least_inner: float, greatest_outer: float, length: float, duty: CageDuty, table: BearingsTable
) -> Cages:
    choices, packed = _choices(table.ratings == "cautious")
    columns = replace(packed, spread=np.where(packed.count > 1, np.maximum(packed.spread, length), packed.spread))
    margins = load_margins(columns, duty, table)
    excesses = least_inner - columns.inner, packed.spread - length, columns.outer - greatest_outer
    misfits = [np.where(excess > ROUNDING, excess, 0.0) for excess in excesses]
    # Four cages are a last resort.
    rows, static_safety = np.arange(len(choices)), np.asarray(margins[0].value)
    for rank in (*misfits, np.asarray(badness(margins)), columns.count > 2, columns.outer, -static_safety):
        rows = rows[rank[rows] == rank[rows].min()]
    best = int(rows[0])
    return replace(choices[best], spread=float(columns.spread[best]))
