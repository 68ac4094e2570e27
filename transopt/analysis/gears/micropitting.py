"""A pair's micropitting under its duty. The method sums no spectrum, so the worst bin counts."""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from transopt.analysis.gears.method import Cells, rating_at
from transopt.analysis.margins import Margin
from transopt.frozen import frozen
from transopt.model.mesh import Mesh
from transopt.standards import micropitting as method
from transopt.standards.iso6336.inputs import Load
from transopt.standards.iso6336.rating import Rating
from transopt.standards.iso21771 import Pair
from transopt.standards.ranges import Range

MICROPITTING_SAFETY = "micropitting safety"


@frozen
class WorstLoad:
    load: Load
    rating: Rating
    micropitting: method.Micropitting


def rates_micropitting(mesh: Mesh) -> bool:
    """The method needs the oil's data. Its bulk temperature was fitted to external pairs, and holds for no others."""
    return mesh.oil.rates_micropitting and not mesh.setup.is_internal


def micropitting_at(mesh: Mesh, cells: Cells, rating: Rating) -> method.Micropitting:
    pair = cells.prepared.pair
    return method.micropitting(pair, rating, method.surfaces(pair, rating, mesh.setup), mesh.oil)


def micropitting_margins(mesh: Mesh, cells: Cells, rating: Rating, bins: Sequence[Rating]) -> list[Margin]:
    """`bins` has a rating for drive and one for coast, with bins along the first axis. Without any, `rating` counts."""
    least = mesh.safeties.min_micropitting_safety
    if not least:
        return []
    if mesh.setup.is_internal:  # a limit that cannot be checked is not met
        return [Margin(MICROPITTING_SAFETY, 0.0, "at least", least)]
    by_side = [np.min(micropitting_at(mesh, cells, side).S_lambda, axis=0) for side in bins]
    safety = reduce(np.minimum, by_side) if by_side else micropitting_at(mesh, cells, rating).S_lambda
    return [Margin(MICROPITTING_SAFETY, safety, "at least", least)]


def micropitting_ranges(mesh: Mesh, pair: Pair, rating: Rating) -> Iterator[Range]:
    """A search keeps to the method's scope only where micropitting is a limit."""
    if mesh.safeties.min_micropitting_safety:
        yield from method.ranges(pair, rating)


def worst_load(mesh: Mesh, cells: Cells) -> WorstLoad:
    """Of one pair. A slow bin has a thin film, so it need not be the one with the most torque."""
    ratings = ((load, rating_at(mesh, cells, load)) for load in mesh.duty.bins or (mesh.duty.load,))
    rated = (WorstLoad(load, rating, micropitting_at(mesh, cells, rating)) for load, rating in ratings)
    return min(rated, key=lambda each: float(each.micropitting.S_lambda))


def micropitting_warnings(mesh: Mesh, cells: Cells) -> list[str]:
    """Of one pair, at the load that sets its safety."""
    if not mesh.oil.rates_micropitting:
        return []
    if mesh.setup.is_internal:
        return ["micro_S_lambda: micropitting is not rated for an internal pair"]
    worst = worst_load(mesh, cells)
    return method.warnings(cells.prepared.pair, worst.rating, mesh.setup, mesh.oil, worst.micropitting)
