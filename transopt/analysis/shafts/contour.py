"""The shaft's outline. From the middle outward: body, bearing seat, circlip groove, edge and perhaps a drive end."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np

from transopt.analysis.shafts.hubs import Hub
from transopt.analysis.shafts.problem import ShaftProblem
from transopt.frozen import frozen
from transopt.standards.arrays import Array, Real
from transopt.standards.data_files import read_table
from transopt.standards.iso281 import Bearing

# A ring this thick lies on each seat between shoulder and bearing, so any body diameter suits any smaller bore.
WASHER = 2.0
END_LENGTH = 2.0  # in the drive end's diameters
_WELL_ROUNDED = 0.1  # a fillet's radius where nothing lies against it, in body diameters
FILLET_SPREAD = 1.25  # a fillet's greatest radius over its least
# At its greatest, a fillet under a spacer then leaves a quarter of the washer's bore, and 3/8 of the shoulder flat.
_ROUNDEST_COVERED, _COVERED_SHARE = 0.75 * WASHER / FILLET_SPREAD, 0.5

Purpose: TypeAlias = Literal["body", "collar", "bearing seat", "circlip groove", "edge", "drive end"]


@frozen
class Segment:
    purpose: Purpose
    start: float
    end: float
    diameter: float

    @property
    def volume(self) -> float:
        return np.pi / 4 * self.diameter**2 * (self.end - self.start)


@cache
def _circlips() -> dict[str, Array]:
    rows = read_table("din471")
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}


def circlip(bore: Real) -> dict[str, Array]:
    """The nearest size of DIN 471, by that standard's symbols."""
    table = _circlips()
    nearest = np.searchsorted((table["d1"][1:] + table["d1"][:-1]) / 2, bore)
    return {key: column[nearest] for key, column in table.items()}


def shoulders(problem: ShaftProblem) -> tuple[float, float]:
    """Where the body starts and ends."""
    return (
        min(problem.start + WASHER, *(part.start for part in problem.mounted)),
        max(problem.end - WASHER, *(part.end for part in problem.mounted)),
    )


def fillet_radius(larger: Real, smaller: Real, free_length: float = 0.0) -> Real:
    """The least radius: 2 % of the smaller diameter and at least 1 mm, as far as the step's height allows.

    With `free_length` the fillet lies open, and may be that large. Without, it must leave a face for the part beside
    it.
    """
    height, usual = (larger - smaller) / 2, np.maximum(0.02 * smaller, max(1.0, free_length))
    most = height if free_length else np.minimum(_COVERED_SHARE * height, _ROUNDEST_COVERED)
    return np.maximum(np.minimum(most, usual), 0.1)


def gaps(hubs: Sequence[Hub], diameter: float) -> list[tuple[float, float]]:
    """Before each part and after the last: the shaft's diameter, and the room for a fillet that no spacer covers.

    Two cut gears too close for well-rounded fillets are joined by a collar at the smaller root diameter.
    """
    found = [(diameter, 0.0)]
    for before, after in pairwise(hubs):
        width, radius = after.part.start - before.part.end, _WELL_ROUNDED * diameter
        if not (before.cut and after.cut):
            found.append((diameter, 0.0))
        elif width < 2 * radius:
            found.append((min(before.core(diameter), after.core(diameter)), 0.0))
        else:
            found.append((diameter, radius))
    return [*found, (diameter, 0.0)]


def segments(
    problem: ShaftProblem, diameter: float, hubs: Sequence[Hub], bearing: Bearing, end_diameter: float | None
) -> list[Segment]:
    clip, body = circlip(bearing.bore), shoulders(problem)
    found, z = [], body[0]
    for (before, after), (size, _) in zip(pairwise(hubs), gaps(hubs, diameter)[1:], strict=False):
        if size > diameter and after.part.start > before.part.end:
            found.append(Segment("body", z, before.part.end, diameter))
            found.append(Segment("collar", before.part.end, z := after.part.start, size))
    found.append(Segment("body", z, body[1], diameter))
    for side, sign, face, z in (("start", -1, problem.start, body[0]), ("end", 1, problem.end, body[1])):
        outward: list[tuple[Purpose, float, float]] = [
            ("bearing seat", abs(face - z) + bearing.width, bearing.bore),
            ("circlip groove", float(clip["m"]), float(clip["d2"])),
            ("edge", float(clip["n"]), bearing.bore),
        ]
        if end_diameter and problem.drive_end == side:
            outward.append(("drive end", END_LENGTH * end_diameter, end_diameter))
        for purpose, length, size in outward:
            z, last = z + sign * length, z
            found.append(Segment(purpose, min(z, last), max(z, last), size))
    return sorted(found, key=lambda segment: segment.start)
