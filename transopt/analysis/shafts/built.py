"""What the gears and the rest of the gearbox see of a shaft, however it is built."""

import math

from transopt.analysis.shafts.elastic_line import BentLine, PointLoads
from transopt.frozen import frozen
from transopt.standards.arrays import Array
from transopt.standards.iso281 import Bearing


@frozen(eq=False)
class GearSeat:
    """How one gear sits on its shaft."""

    start: float
    end: float
    bore: float  # 0 for a gear that is one piece with a solid shaft
    is_cut: bool  # on the shaft, so that its teeth bend with it. Any other gear follows the slope at its middle
    torque_side: Array  # by load case: -1 where its torque passes through its first face, 1 its second, 0 its bore
    tilt_stiffness: float = math.inf  # N mm/rad, of a loose gear on its needles


@frozen(eq=False)
class LoadedBearing:
    """One rolling bearing's loads by load case, with the application factor."""

    bearing: Bearing
    count: int
    radial: Array
    axial: Array
    rpm: Array


@frozen(eq=False)
class BuiltShaft:
    """`bent` holds every shaft of this one's axis, under `applied`, on bearings that give."""

    name: str
    bent: BentLine
    applied: dict[str, PointLoads]  # by shaft: each gear's forces at its middle, by load case
    seats: dict[str, GearSeat]  # by part name
    bearings: tuple[LoadedBearing, ...]
    seals: tuple[float, ...]  # their diameters
