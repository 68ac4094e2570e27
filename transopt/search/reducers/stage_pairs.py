"""Which pairs of its table a reducer's stage may take: each toothing at the narrowest face that holds."""

from dataclasses import replace

import numpy as np

from transopt.analysis.gears.method import Cells
from transopt.analysis.gears.pair import cut
from transopt.analysis.gears.strength import strength
from transopt.analysis.margins import ROUNDING, Code, Margin, all_met
from transopt.frozen import frozen
from transopt.model.choice import Toothing
from transopt.model.mesh import Grids
from transopt.search.candidates import listing
from transopt.search.candidates.table import ANY_RADII, Front, Table
from transopt.search.candidates.weights import Goal
from transopt.standards.arrays import Array, Both, both, map_arrays
from transopt.standards.mesh_loss import mesh_loss

_WIDTHS_WORTH_RATING = 1.12  # times the narrowest that holds
_MOST_TOOTHINGS, _MOST_WIDENINGS = 3000, 10
_PROBE, _STEEPEST = 1.05, 0.75  # a wider face, and the greatest share of its gain that uneven load may take
_SAFETIES = (Code.FATIGUE_SAFETY, Code.OTHER_SAFETY)


def narrow_front(table: Table, grids: Grids) -> Front:
    """At one center distance all pairs weigh about the same for their width, so a much wider one cannot win."""

    def up_to(width: float) -> Front:
        widths = tuple(each for each in grids.face_width if each <= width)
        return table.front(replace(grids, face_width=widths), ANY_RADII, Goal.SCORE)

    widest = max(grids.face_width)
    if len(grids.quality) > 1 or len(grids.pressure_angle) > 1:  # these have a price of their own
        return up_to(widest)
    reach = max(min(grids.face_width), float(table.least_widths.min(initial=widest))) * _WIDTHS_WORTH_RATING
    while not len((front := up_to(reach)).rows) and reach < widest:
        reach *= 1.5
    return up_to(front.widths[0] * _WIDTHS_WORTH_RATING) if len(front.rows) else front


@frozen
class Options:
    """Toothings that hold under one load, each at its narrowest face."""

    toothings: Toothing
    distances: Array
    tip_radii: Both[Array]
    driver_roots: Array  # diameters
    widths: Array
    needed_widths: Array  # off the grid, for strength alone. They grow with the torque
    exponents: Array  # of that growth. Above 1, since a wider face is loaded less evenly
    greatest_widths: Array
    losses: Array  # as shares of the power

    @property
    def ratios(self) -> Array:
        return np.asarray(self.toothings.teeth[1] / self.toothings.teeth[0])

    def take(self, rows: Array) -> "Options":
        return map_arrays(self, lambda values: values[rows])


def _widening(margins: list[Margin]) -> Array:
    """How many times wider the face must be to meet these lower limits. Contact stress goes with the load's root."""
    factors = (
        (each.limit / np.maximum(each.value, 1e-9)) ** (2 if "flank" in each.name else 1)
        for each in margins
        if each.sense == "at least"
    )
    return np.asarray(np.max(np.broadcast_arrays(0.0, *factors), axis=0))


def overload(margins: list[Margin]) -> Array:
    """The face width that a pair's safeties need, over the one that it has."""
    return _widening([each for each in margins if each.code in _SAFETIES])


def _hopeful_rows(table: Table, grids: Grids) -> Array:
    """Of a large table, the toothings with the least bound on their width, shared out among the tooth pairs."""
    rows = table.rows_in(grids)
    rows = rows[table.least_widths[rows] <= max(grids.face_width)]
    if len(rows) <= _MOST_TOOTHINGS:
        return np.asarray(rows)
    bounds, teeth = table.least_widths[rows], listing.pair_codes(*listing.take(table.toothings, rows).teeth)
    order = np.lexsort((bounds, teeth))
    place_among_equals = np.arange(len(rows)) - np.searchsorted(teeth[order], teeth[order])
    return np.asarray(rows[order[np.lexsort((bounds[order], place_among_equals))[:_MOST_TOOTHINGS]]])


def narrowest_options(table: Table, grids: Grids) -> Options | None:
    """At the first grade of `grids`. Each face starts at its bound, and widens by as much as it is overloaded."""
    mesh, rows, offered = table.mesh, _hopeful_rows(table, grids), np.array([*sorted(grids.face_width), np.inf])
    if not len(rows):
        return None
    toothings = listing.take(table.toothings, rows)
    prepared = cut(mesh, toothings, table.center).prepared
    pitch = np.pi * np.asarray(toothings.module / np.cos(np.radians(toothings.helix_angle)))
    greatest = np.minimum(pitch * (mesh.limits.face_width_in_pitches or (0, np.inf))[1] + ROUNDING, offered[-2])
    widths = offered[np.searchsorted(offered, table.least_widths[rows])]
    holds, needed, losses = np.zeros(len(rows), dtype=bool), np.zeros(len(rows)), np.zeros(len(rows))
    for _ in range(_MOST_WIDENINGS):
        at = np.flatnonzero(~holds & (widths <= greatest))
        if not len(at):
            break
        cells = Cells(map_arrays(prepared, lambda values, at=at: values[at]), widths[at], grids.quality[0])  # type: ignore[misc]
        rated = strength(mesh, cells)
        holds[at] = all_met(rated.margins)
        needed[at] = widths[at] * overload(rated.margins)
        losses[at] = 1 - mesh_loss(cells.prepared, rated.rating, mesh.setup, mesh.oil).mesh_efficiency_pct / 100
        wider = np.nan_to_num(widths[at] * np.maximum(_widening(rated.margins), 1 + 1e-6), nan=np.inf)
        widths[at] = np.where(holds[at], widths[at], offered[np.searchsorted(offered, wider - ROUNDING)])
    if not holds.any():
        return None
    widths = np.where(holds, widths, offered[0])
    probed = _PROBE * widths * overload(strength(mesh, Cells(prepared, _PROBE * widths, grids.quality[0])).margins)
    needed = np.where(holds, needed, probed)
    exponents = 1 / (1 - np.clip(np.log(probed / needed) / np.log(_PROBE), 0, _STEEPEST))
    needed = widths * (needed / widths) ** exponents
    tips = both(lambda i: np.asarray(prepared.pair.gears[i].da) / 2)
    roots = np.asarray(prepared.pair.gears[0].df)
    found = Options(
        toothings, np.full(len(rows), table.center.size), tips, roots, widths, needed, exponents, greatest, losses
    )
    return found.take(np.flatnonzero(holds))
