"""How much more torque a pair carries, and how long it lasts, at its least safeties.

The load factors change with torque, so neither follows from a safety by proportion. Both are found by rating again.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from transopt.analysis.gears.method import Cells
from transopt.analysis.gears.strength import Neighbours, strength
from transopt.analysis.margins import Code, Margin, all_met
from transopt.frozen import frozen
from transopt.model.face_load import TORQUE_SHARES
from transopt.model.mesh import Mesh
from transopt.standards.arrays import Array

_POINTS, _ROUNDS = 65, 4


@frozen
class Reach:
    """The greatest factor that holds, and the limit that ends it. 0 if none holds; inf if all do."""

    factor: float
    limit: Margin | None


def _reach(margins_at: Callable[[Array], list[Margin]], low: float, high: float) -> Reach:
    """The first failure above the given duty, or the last success below it."""
    factors = np.concatenate([np.geomspace(low, 1, _POINTS // 2 + 1)[:-1], np.geomspace(1, high, _POINTS // 2 + 1)])
    start = _POINTS // 2
    for _ in range(_ROUNDS):
        margins = margins_at(factors)
        holds = np.broadcast_to(all_met(margins), factors.shape)
        if holds[start:].all():
            return Reach(np.inf, None)
        good = (
            start + int(holds[start:].argmin()) - 1 if holds[start] else max(np.flatnonzero(holds[:start]), default=-1)
        )
        ending = min(margins, key=lambda margin: np.broadcast_to(margin.relative, factors.shape)[good + 1])
        if good < 0:
            return Reach(0.0, ending)
        reached, start = float(factors[good]), 0
        factors = np.geomspace(reached, factors[good + 1], _POINTS)
    return Reach(reached, ending)


def torque_reach(mesh: Mesh, cells: Cells, neighbours: Neighbours, growths: Mapping[str, Array]) -> Reach:
    """The factor on every running torque. The peak torque is its own limit, and is left out.

    `growths` has the `line_load_growth` of the meshes that are rated on their shafts, by name.
    """

    def margins_at(factors: Array) -> list[Margin]:
        def scaled(each: Mesh) -> Mesh:
            shares = np.clip(factors, TORQUE_SHARES[0], TORQUE_SHARES[-1])
            uneven = np.interp(shares, TORQUE_SHARES, growths[each.name]) / shares if each.name in growths else 1.0
            return replace(each, duty=replace(each.duty.scaled(torque=factors, face_load=uneven), peak_torque=None))

        margins = strength(scaled(mesh), cells, [(scaled(other), its) for other, its in neighbours]).margins
        return [margin for margin in margins if margin.code in (Code.FATIGUE_SAFETY, Code.OTHER_SAFETY)]

    return _reach(margins_at, 1e-4, 1e6)


def life_reach(mesh: Mesh, cells: Cells, neighbours: Neighbours) -> Reach:
    """The factor on the running time. Unlimited where the safeties hold at the end of the standard's life curves."""

    def margins_at(factors: Array) -> list[Margin]:
        def scaled(each: Mesh) -> Mesh:
            return replace(each, duty=each.duty.scaled(hours=factors))

        margins = strength(scaled(mesh), cells, [(scaled(other), its) for other, its in neighbours]).margins
        return [margin for margin in margins if margin.code is Code.FATIGUE_SAFETY]

    return _reach(margins_at, 1e-12, 1e14)
