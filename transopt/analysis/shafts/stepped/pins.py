"""The pins of idlers and planets, on which those gears roll on needles under load."""

import math

import numpy as np

from transopt.analysis.margins import Margin
from transopt.analysis.shafts import needles
from transopt.analysis.shafts.gear_forces import GearForces
from transopt.analysis.shafts.needles import CageDuty, CageRating
from transopt.analysis.shafts.stepped import workshop
from transopt.frozen import frozen
from transopt.model.bearings import Cages
from transopt.model.parts import Body
from transopt.standards.arrays import Both

_SEAT = 0.5  # how far a pin reaches into each wall or cheek, in its diameters


@frozen(eq=False)
class RatedPin:
    name: str
    gear: str
    face: Both[float]  # of the gear
    travel: float  # behind it, if it slides
    cages: Cages
    duty: CageDuty
    rating: CageRating
    margins: list[Margin]

    @property
    def diameter(self) -> float:
        return self.cages.cage.inner

    @property
    def position(self) -> Both[float]:
        reach = workshop.WASHER_WIDTH + _SEAT * self.diameter
        return self.face[0] - reach, self.face[1] + self.travel + reach


def pin_duty(forces: GearForces, gear: str) -> CageDuty:
    carrier = next(pair.mesh.carrier for pair in forces.pairs if gear in pair.mesh.part_names)
    load, bodies = forces.on_gears[gear], (Body("gear", gear), carrier)
    return CageDuty(
        np.abs(load.force), np.abs(load.couple), np.abs(forces.rpm(*bodies)), forces.hours, forces.greatest_rpm(*bodies)
    )


def rated_pin(forces: GearForces, name: str, gear: str, face: Both[float], travel: float, cages: Cages) -> RatedPin:
    """The pin is a simple beam between the middles of its seats, with the gear's force spread over the face."""
    shafting, duty = forces.problem.shafting, pin_duty(forces, gear)
    assert shafting
    width, diameter = face[1] - face[0], cages.cage.inner
    span = width + travel + 2 * workshop.WASHER_WIDTH + _SEAT * diameter
    moment = float((duty.radial * (span / 4 - width / 8) + duty.tilting_moment / 2).max())
    safety = shafting.shafts.yield_strength * math.pi * diameter**3 / 32 / moment
    rating = needles.rate_cages(cages, duty, shafting.bearings, gear)
    margins = [
        *rating.margins,
        *needles.room_margins(cages, 0.0, math.inf, width, gear)[1:],
        Margin("shaft yield safety", safety, "at least", shafting.shafts.min_yield_safety, "", "pin"),
    ]
    return RatedPin(name, gear, face, travel, cages, duty, rating, margins)
