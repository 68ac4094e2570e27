"""Part 3: where a tooth's root is weakest. All is in normal modules, on the virtual spur gear.

The section lies where the fillet's tangent makes 30 degrees with the tooth's center line, or 60 degrees on a ring.
"""

import numpy as np

from transopt.frozen import frozen
from transopt.standards import shaper_cut
from transopt.standards.arrays import Flag, Real, clip, cos_from_tan, maximum, minimum, positive
from transopt.standards.iso21771 import Cutter, Gear, Section, section, virtual_teeth

_EXTERNAL_TANGENT, _RING_TANGENT = np.pi / 6, np.pi / 3


@frozen
class CriticalSection:
    """The root section at which ISO 6336-3 takes the bending stress, in normal modules."""

    sFn: Real  # its chord
    rhoF: Real  # the fillet's radius there
    height: Real  # above the gear's axis, along the tooth's center line; negative on a ring
    exists: Flag
    # The auxiliary values of a rack, which a pinion cutter's formulas do not have.
    E: Real = 0.0
    G: Real = 0.0
    theta: Real = 0.0


def _tangent_angle(slope: Real, H: Real) -> tuple[Real, Flag]:
    """Solves theta = slope tan(theta) - H by Newton's method, and says where it settled."""
    theta = clip(-H, 0.1, 1.3)
    for _ in range(5):
        tan = np.tan(theta)
        step = (theta - slope * tan + H) / maximum(1 - slope * (1 + tan * tan), 0.05)
        theta = clip(theta - step, 0.1, 1.45)
    return theta, np.abs(step) < 1e-6


def _substitute_radius(gear: Gear, cutter: Cutter) -> Real:
    """The root radius in modules of the rack that stands in for a pinion cutter in ISO 6336-3:2006."""
    radius: Real = gear.rhofP + positive(cutter.x0 + gear.rack.hfP - gear.rhofP) ** 1.95 / (3.156 * 1.036**cutter.z0)
    return radius


def cut_by_rack(s: Section, gear: Gear, x: Real) -> CriticalSection:
    """The section that a rack leaves at the shift `x`, by method B of ISO 6336-3.

    The 2006 edition rates a ring in the same way, with a substitute rack. Its fillet radius takes the number of teeth
    without its sign, which was inferred from a KISSsoft report and not read in the standard.

    The pinion of ISO/TR 6336-30:2022, example 1, whose module is 8 mm:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = cut_by_rack(ex.pair.section, ex.pair.gears[0], x=0.11779)
    >>> print(f"{found.theta:.4f} {8 * found.sFn:.3f} {8 * found.rhoF:.2f}")
    0.7867 16.046 4.73
    """
    zn, rack = gear.zn, gear.rack
    rho = _substitute_radius(gear, gear.cutter) if gear.cutter else gear.rhofP
    normal = np.pi / 2 - (_RING_TANGENT if gear.cutter else _EXTERNAL_TANGENT)
    # The roughing cutter leaves the fillet, undercut or with stock on it. The load acts on the finished flank.
    beside_the_flank = (rack.spr - rack.step - (1 - s.sin_alpha_n) * rho) / s.cos_alpha_n
    E = np.pi / 4 - rack.hfP * s.tan_alpha_n + beside_the_flank
    G = rho - rack.hfP + x
    theta, settled = _tangent_angle(2 * G / zn, 2 / zn * (np.pi / 2 - E) - normal)
    tan_theta = np.tan(theta)
    cos_theta = cos_from_tan(tan_theta)
    # The sine and the cosine of (normal - theta).
    across = (np.sin(normal) - np.cos(normal) * tan_theta) * cos_theta
    along = (np.cos(normal) + np.sin(normal) * tan_theta) * cos_theta
    fillet_offset = G / cos_theta - rho
    return CriticalSection(
        sFn=zn * across + 2 * np.sin(normal) * fillet_offset,
        rhoF=positive(rho + 2 * G * G / positive(cos_theta * (np.abs(zn) * cos_theta**2 - 2 * G))),
        height=zn / 2 * along + np.cos(normal) * fillet_offset,
        exists=settled if gear.cutter else settled & (E > -1e-9),  # a substitute's rounding need not fit
        E=E,
        G=G,
        theta=theta,
    )


def cut_by_shaper(s: Section, gear: Gear, cutter: Cutter, x: Real) -> CriticalSection:
    """The section that a pinion cutter leaves in a ring at the shift `x`, by method B of ISO 6336-3:2019."""
    zn, z0, rho = gear.zn, virtual_teeth(s, cutter.z0), cutter.rhoaP0
    cutting = shaper_cut.generating(section(1.0, s.alpha_n, 0.0), zn, x, gear.rack, z0, cutter.x0)
    u0 = maximum(z0 / zn, -0.999)
    rw = cutting.a0 / (1 + u0)
    rw0, rM = u0 * rw, cutting.da0 / 2 - rho
    offset = shaper_cut.rounding_offset(s.alpha_n, z0, cutter.x0, rM, rho)

    def normal_at_center(psi: Real) -> Real:
        """The angle at which the fillet's normal crosses the circle of the rounding's center."""
        angle: Real = np.arccos(clip(rw0 / rM * np.cos(psi), -1 + 1e-9, 1 - 1e-9))
        return angle

    # Newton's method finds the angle psi between the fillet's normal and the rolling circles' tangent.
    start = np.pi / zn + _RING_TANGENT
    psi = start
    for _ in range(6):
        crossing = normal_at_center(psi)
        slope = minimum(1 + 1 / u0 - rw0 / rM * np.sin(psi) / np.sin(crossing), -0.05)
        step = (psi - crossing + offset + (psi - start) / u0) / slope
        psi = clip(psi - step, 0.1, 1.5)
    K = rM * np.sin(normal_at_center(psi)) - rw0 * np.sin(psi)  # from the pitch point to the rounding's center
    return CriticalSection(
        sFn=2 * (rw * np.sin(psi - _RING_TANGENT) - (K + rho) * np.cos(_RING_TANGENT)),
        rhoF=positive(rho + K * K / positive(K + np.sin(psi) * rw0 * rw / cutting.a0)),
        height=rw * np.cos(psi - _RING_TANGENT) - (K + rho) * np.sin(_RING_TANGENT),
        exists=cutting.exists & (np.abs(step) < 1e-6),
    )
