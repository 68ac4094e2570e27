"""ISO 53 basic racks. Heights and radii are multiples of the normal module."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Real


@frozen
class Rack:
    """A basic rack's addendum haP, dedendum hfP and root radius rhofP, in normal modules."""

    name: str
    haP: float
    hfP: float
    rhofP: float
    spr: float = 0.0  # undercut that a protuberance leaves in the finished root
    step: float = 0.0  # stock that stays in the root below the ground flank, where no protuberance took it away


RACKS = {
    rack.name: rack
    for rack in (
        Rack("ISO 53 A", 1.0, 1.25, 0.38),
        Rack("ISO 53 B", 1.0, 1.25, 0.30),
        Rack("ISO 53 C", 1.0, 1.25, 0.25),
        Rack("ISO 53 D", 1.0, 1.40, 0.39),
    )
}


def full_round_radius(rack: Rack, sin: Real, cos: Real) -> Real:
    """The root radius in modules at which a space's two fillets meet. It is negative if the flanks cross.

    `sin` and `cos` are of the pressure angle. Rack D of ISO 53 is the one with a full-round root:

    >>> round(float(full_round_radius(RACKS["ISO 53 D"], np.sin(np.pi / 9), np.cos(np.pi / 9))), 2)
    0.39
    """
    radius: Real = (np.pi / 4 * cos - rack.hfP * sin + rack.spr - rack.step) / (1 - sin)
    return radius
