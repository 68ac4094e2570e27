"""A gearbox whose every size is known, whoever chose it."""

from dataclasses import field

from transopt.frozen import frozen
from transopt.model.bearings import Cages
from transopt.model.choice import Choice
from transopt.model.problem import Housing, Problem
from transopt.model.sleeves import SleeveSize
from transopt.model.stack import Slot
from transopt.model.stepped_shaft import SteppedShaft
from transopt.standards.arrays import Both
from transopt.standards.iso281 import Bearing


@frozen
class ShaftSize:
    diameter: float
    end_diameter: float | None
    bearing: Bearing
    span: Both[float]  # the inner faces of its two bearings
    greatest_bearing_diameter: float  # that the housing and the neighbouring bearings leave


@frozen
class Shell:
    """The box that is drawn around a reducer. Sizes are outside."""

    housing: Housing
    centers: tuple[Both[float], ...]
    width: float
    height: float
    length: float
    volume: float


@frozen
class Gearbox:
    """`problem` gives the parts and their limits, with the loads and lengths that the choice leads to."""

    problem: Problem
    choice: Choice
    centers: tuple[Both[float], ...]  # by axis
    stack: tuple[Slot, ...]
    shafts: dict[str, ShaftSize] = field(default_factory=dict)
    shell: Shell | None = None
    stepped_shafts: dict[str, SteppedShaft] = field(default_factory=dict)  # in place of the plain ones
    pins: dict[str, Cages] = field(default_factory=dict)  # by the shaft of each idler and planet
    sleeves: dict[str, SleeveSize] = field(default_factory=dict)

    @property
    def shaft_diameters(self) -> dict[str, float]:
        """By shaft: the size that a config would pin."""
        plain = {name: size.diameter for name, size in self.shafts.items()}
        return plain | {name: shaft.nominal_diameter for name, shaft in self.stepped_shafts.items()}
