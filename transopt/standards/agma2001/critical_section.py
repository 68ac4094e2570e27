"""Where Lewis's parabola touches the fillet that a rack cuts in a spur gear. Lengths are in modules."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Flag, Real, positive, sin_and_cos
from transopt.standards.iso21771 import inv

_NEWTON_STEPS = 4
_SETTLED = 1e-3  # rad; the stress is stationary at the section, so its error is of the order of the square


@frozen
class Tool:
    """The rack that cuts a gear: its pressure angle in radians, and its sizes in modules."""

    alpha_n: Real
    addendum: Real
    tip_radius: Real
    protuberance: float = 0.0


@frozen
class CriticalSection:
    """The section's thickness sF, the load's height hF above it, the fillet's radius, and the load's angle."""

    sF: Real
    hF: Real
    rhoF: Real
    phiL: Real
    exists: Flag


def critical_section(teeth: Real, x: Real, tool: Tool, roll_length: Real) -> CriticalSection:
    """Finds the critical root section of AGMA 908-B89 by Newton's method. Lengths are in modules.

    The load acts on the flank at `roll_length` from the base circle, and `x` is the generating shift.
    """
    alpha, r = tool.alpha_n, teeth / 2
    cos_alpha = np.cos(alpha)
    rb = r * cos_alpha
    phiL = np.clip(roll_length / rb - inv(alpha) - (np.pi / 2 + 2 * x * np.tan(alpha)) / teeth, -1.5, 1.5)
    apex = rb / np.cos(phiL)
    # The center of the tool's tip round, along and below the rolling line.
    depth = tool.addendum - tool.tip_radius
    along = np.pi / 4 + depth * np.tan(alpha) + (tool.tip_radius - tool.protuberance) / cos_alpha
    below = depth - x

    def at(normal: Real) -> tuple[Real, Real, Real]:
        """Half thickness, height and Newton's step where the cutting normal has this angle to the rolling line."""
        sin, cos = sin_and_cos(normal)
        to_center = below / sin
        turn = (along + to_center * cos) / r
        reach = to_center + tool.tip_radius
        sin_turn, cos_turn = sin_and_cos(turn)
        sin_slope, cos_slope = sin_and_cos(normal - turn)
        half = r * sin_turn - reach * cos_slope
        height = apex - r * cos_turn + reach * sin_slope
        slope_rate = 1 + to_center / (r * sin)
        arc_rate = reach * slope_rate - to_center
        rate = arc_rate * sin_slope * cos_slope + slope_rate * (2 * height * cos_slope + half * sin_slope)
        return half, height, (2 * height * sin_slope - half * cos_slope) / positive(rate)

    normal: Real = np.pi / 4
    for _ in range(_NEWTON_STEPS):
        normal = np.clip(normal - at(normal)[2], np.maximum(0.6 * normal, alpha / 2), np.pi / 2)
    half, height, step = at(normal)
    exists = (np.abs(step) < _SETTLED) & (half > 0) & (height > 0)
    rhoF = tool.tip_radius + below**2 / positive(r + below)
    return CriticalSection(positive(2 * half), positive(height), positive(rhoF), phiL, exists)
