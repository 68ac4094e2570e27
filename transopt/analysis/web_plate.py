"""A gear's web as a thin annular plate, clamped in a rigid hub and a rigid rim. Units are mm, N and MPa."""

import math

from transopt.frozen import frozen


@frozen
class WebLoad:
    """The greatest of each kind that the rim puts on the web."""

    force: float  # across the axis
    torque: float
    thrust: float
    couple: float  # of the thrust about the gear's center


def tilt_stiffness(hub: float, rim_bore: float, thickness: float, modulus: float, poisson: float) -> float:
    """The couple in N mm that tilts the rim by one radian against the hub, by Kirchhoff's theory."""
    ratio, rigidity = hub / rim_bore, modulus * thickness**3 / (12 * (1 - poisson**2))
    return 4 * math.pi * rigidity / (-math.log(ratio) - (1 - ratio**2) / (1 + ratio**2))


def stress_at_the_hub(hub: float, rim_bore: float, thickness: float, load: WebLoad) -> float:
    """The equivalent stress by von Mises, as if all loads peaked in one place."""
    ratio, radius = hub / rim_bore, hub / 2
    of_couple = load.couple * (1 - ratio**2) / (2 * math.pi * radius * (1 + ratio**2))
    of_thrust = load.thrust / (4 * math.pi) * (-2 * math.log(ratio) / (1 - ratio**2) - 1)
    normal = 6 * (of_couple + of_thrust) / thickness**2 + load.force / (math.pi * radius * thickness)
    shear = load.torque / (2 * math.pi * radius**2 * thickness)
    return math.sqrt(normal**2 + 3 * shear**2)
