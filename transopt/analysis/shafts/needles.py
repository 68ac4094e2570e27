"""Rates the needle cages of a loose gear, a pilot bearing or a pin. In mm, N, N mm, rpm and hours."""

import math
from collections.abc import Sequence

import numpy as np

from transopt.analysis.margins import Margin
from transopt.analysis.shafts.bearing_sets import greatest_running, life_in_hours, margin_of_one
from transopt.analysis.shafts.limits import GREATEST_SAFETY
from transopt.config.schema.shaft_tables import BearingsTable
from transopt.frozen import frozen
from transopt.model.bearings import Cages
from transopt.standards import needle_cages
from transopt.standards.arrays import Array, Real, positive
from transopt.standards.bearing_mounting import ROWS_EXPONENT


@frozen(eq=False)
class CageDuty:
    """A case of 0 hours is a peak. List the cases without load too: the life is in hours of the whole duty."""

    radial: Array  # (cases,)
    tilting_moment: Array  # about the middle of the cages
    rpm: Array  # between the raceways, so 0 under an engaged gear
    hours: Array
    idle_rpm: float


@frozen
class CageRating:
    static_safety: float
    life: float | None  # None where the cages never roll under load
    fastest: float  # rpm between the raceways
    stiffness: float  # N/mm, the secant at the greatest running load
    tilt_stiffness: float  # N mm/rad
    radial_play: tuple[float, float]  # the least and the greatest, on the diameter
    end_play: tuple[float, float]
    journal_class: str
    bore_class: str
    margins: list[Margin]


@frozen(eq=False)
class CageColumns:
    """Many choices of cages, as arrays. The load ratings are those of all cages together."""

    inner: Array
    outer: Array
    width: Array
    count: Array
    spread: Array
    C: Array
    C0: Array
    limiting_speed: Array

    @classmethod
    def of(cls, choices: Sequence[Cages]) -> "CageColumns":
        rows = []
        for each in choices:
            cage, count = each.cage, each.count
            ratings = cage.C * count**ROWS_EXPONENT, cage.C0 * count, cage.limiting_speed
            rows.append((cage.inner, cage.outer, cage.width, count, each.spread, *ratings))
        return cls(*np.array(rows).T)

    def loads(self, duty: CageDuty) -> Array:
        """The equivalent loads (choices, cases). A single cage takes a moment as two half rows."""
        arm = np.where(self.count == 1, self.width / 2, self.spread - self.width * self.count / 2)[:, None]
        return np.asarray(needle_cages.equivalent_load(np.abs(duty.radial), np.abs(duty.tilting_moment), arm))


def load_margins(columns: CageColumns, duty: CageDuty, table: BearingsTable) -> list[Margin]:
    """The static safety, the speed and, where the cages roll under load, the life. Each has a value for each choice."""
    load = columns.loads(duty)
    static = np.minimum(columns.C0 / positive(load.max(axis=-1, initial=0.0)), GREATEST_SAFETY)
    fastest = max(float(greatest_running(duty.rpm, duty.hours)), abs(duty.idle_rpm))
    margins = [
        Margin("needle cage static safety", static, "at least", table.min_static_safety),
        Margin("needle cage speed", fastest, "at most", columns.limiting_speed, "rpm"),
    ]
    if (load[0] * duty.rpm * duty.hours).any():
        exponent = np.array(needle_cages.LIFE_EXPONENT)
        _, life = life_in_hours(columns.C[:, None], load, exponent, duty.rpm, duty.hours, table.reliability)
        margins.append(Margin("needle cage life", life, "at least", table.life or float(duty.hours.sum()), "h"))
    return margins


def rate_cages(cages: Cages, duty: CageDuty, table: BearingsTable, place: str) -> CageRating:
    cage, columns = cages.cage, CageColumns.of([cages])
    margins = [margin_of_one(margin, 0, place) for margin in load_margins(columns, duty, table)]
    static, fastest, *life = (float(margin.value) for margin in margins)
    load = float(greatest_running(columns.loads(duty)[0], duty.hours))
    stiffness = cages.count * needle_cages.radial_stiffness(cage, load / cages.count)
    # The stiffness is spread evenly along the needles, so its second moment resists a tilt.
    offset = (cages.spread - cage.width * cages.count / 2) / 2 if cages.count > 1 else 0.0
    classes = needle_cages.raceway_classes(cage.inner)
    return CageRating(
        static_safety=static,
        life=life[0] if life else None,
        fastest=fastest,
        stiffness=stiffness,
        tilt_stiffness=stiffness * (cage.roller_length**2 / 12 + offset**2),
        radial_play=needle_cages.radial_play(cage.inner, cage.outer, *classes),
        end_play=needle_cages.END_PLAY,
        journal_class=classes[0],
        bore_class=classes[1],
        margins=margins,
    )


def room_margins(cages: Cages, least_inner: float, greatest_outer: float, length: float, place: str) -> list[Margin]:
    """Whether the cages fit where they were chosen for. A nearest miss may not."""
    margins = [
        Margin("needle cage journal", cages.cage.inner, "at least", least_inner, "mm", place),
        Margin("needle cage outer diameter", cages.cage.outer, "at most", greatest_outer, "mm", place),
        Margin("needle cage length", cages.spread, "at most", length, "mm", place),
    ]
    return [margin for margin in margins if math.isfinite(margin.limit)]


def thrust_face_pressure(thrust: Real, inner: float, outer: float, place: str) -> Margin:
    """The mean pressure in MPa on the ring between two diameters where an engaged gear's greatest thrust bears.

    The limit is an assumption for hardened faces that turn together. It does not hold for one that slides under load.
    """
    area = max(math.pi / 4 * (outer**2 - inner**2), 1e-3)
    pressure = float(np.max(np.abs(thrust), initial=0.0)) / area
    return Margin("thrust face pressure", pressure, "at most", needle_cages.THRUST_FACE_PRESSURE, "MPa", place)
