"""The candidate of one mesh that comes nearest to its own limits."""

from dataclasses import replace

import numpy as np

from transopt.analysis.gears import limits
from transopt.analysis.gears.backlash import assumed_allowances
from transopt.analysis.gears.pair import Cut, RatedPair, cut, geometry, rate_cut
from transopt.analysis.margins import badness
from transopt.model.choice import PairChoice, Toothing
from transopt.model.mesh import Grids
from transopt.search.candidates import listing
from transopt.search.candidates.kept import Kept
from transopt.search.candidates.table import ANY_RADII, Table
from transopt.search.candidates.weights import Goal
from transopt.standards.arrays import Array

QUICK, THOROUGH = 128, 4096  # rows to rate
_UNRATABLE = 100.0  # worse than breaking every limit


def ranks(pairs: RatedPair) -> Array:
    return np.asarray(badness(pairs.margins) + _UNRATABLE * np.logical_not(pairs.cut.prepared.can_be_rated))


def _least_misshapen(table: Table, grids: Grids) -> Toothing:
    """For grids without one sound geometry."""
    mesh, center = table.mesh, table.center
    parts, found = [], []
    for block in listing.blocks(listing.unshifted(mesh, grids, center.size, at_least_one=True), grids.profile_shift):
        pair = geometry(mesh, block, center.size)
        margins = limits.geometry_margins(mesh, pair, assumed_allowances(mesh, pair, center), center)
        parts.append(listing.where(block, True))
        found.append(np.ravel(badness(margins) + _UNRATABLE * np.logical_not(pair.meshes)))
    return listing.take(listing.joined(parts), np.argsort(np.concatenate(found), kind="stable")[:THOROUGH])


def nearest_pair(table: Table, grids: Grids, most_rows: int = QUICK) -> tuple[float, PairChoice]:
    """How badly it fails, and the candidate. Of feasible ones, 0 and the narrowest."""
    front = table.front(grids, ANY_RADII, Goal.SCORE)
    if len(front.rows):
        return 0.0, table.choice(front.rows[0], front.columns[0])
    return table.remembered((grids, most_rows), lambda: _nearest_miss(table, grids, most_rows))


def likely_pair(table: Table, grids: Grids, around: PairChoice) -> PairChoice:
    """A candidate to show for grids that have no feasible one, found without a rating.

    It has the teeth of `around` where the grids allow them, and else those that may be narrowest.
    """
    front = table.front(grids, ANY_RADII, Goal.SCORE)
    if len(front.rows):
        return table.choice(front.rows[0], front.columns[0])
    own, quality = around.toothing, min(grids.quality)
    width = min(grids.face_width, key=lambda each: abs(each - around.face_width))
    is_offered = all(getattr(own, name) in getattr(grids, name) for name in listing.OF_A_TOOTHING)
    if is_offered and own.teeth in (grids.teeth or [own.teeth]):
        return PairChoice(own, width, quality)
    if len(rows := table.rows_in(grids)):
        return PairChoice(listing.one(table.toothings, rows[table.bounds_of(rows).argmin()]), width, quality)
    alike = {name: (value,) for name in listing.OF_A_TOOTHING if (value := getattr(own, name)) in getattr(grids, name)}
    return PairChoice(listing.one(_least_misshapen(table, replace(grids, **alike)), 0), width, quality)


def _likeliest(table: Table, of_toothing: Grids, most_rows: int) -> tuple[Toothing, Cut]:
    rows = table.rows_in(of_toothing)
    if len(rows):
        toothings = listing.take(table.toothings, rows[np.argsort(table.least_widths[rows], kind="stable")])
    else:
        toothings = table.remembered(of_toothing, lambda: _least_misshapen(table, of_toothing))
    most_rows = max(most_rows // max(len(table.mesh.duty.bins), 1), 4)
    toothings = listing.take(toothings, np.arange(min(np.size(toothings.module), most_rows)))
    return toothings, cut(table.mesh, toothings, table.center)


def _nearest_miss(table: Table, grids: Grids, most_rows: int) -> tuple[float, PairChoice]:
    of_toothing = replace(grids, face_width=(), quality=())
    # Trials of widths and grades follow one another, and rate the same toothings.
    last = table.remembered(_likeliest, lambda: Kept[tuple[Toothing, Cut]](1))
    toothings, teeth = last.get((of_toothing, most_rows), lambda: _likeliest(table, of_toothing, most_rows))
    # The widest face is not always the safest, so a few widths are tried.
    widths, quality = np.array(grids.face_width[:: -1 - len(grids.face_width) // 8]), min(grids.quality)
    found = ranks(rate_cut(table.mesh, toothings, table.center, widths[:, None], quality, teeth))
    width, row = np.unravel_index(np.argmin(found), found.shape)
    return float(found[width, row]), PairChoice(listing.one(toothings, int(row)), float(widths[width]), quality)
