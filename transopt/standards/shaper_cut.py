"""How a pinion-shaped cutter generates a ring: which cutter suits it, and where the involute that it cuts ends.

Cutter and ring mesh as an internal pair without backlash, by the formulas of ISO 21771. The ring's teeth and diameters
are negative. The cutter's addendum is the one that cuts the root circle of the ring's basic rack.
"""

from dataclasses import replace

import numpy as np

from transopt.frozen import frozen
from transopt.standards import interference
from transopt.standards.arrays import Flag, Real, positive
from transopt.standards.iso53 import Rack
from transopt.standards.iso21771 import (
    Cutter,
    Section,
    arc_inv,
    diameter_at,
    inv,
    normal_thickness_at,
    roll_length_at,
    root_diameter,
    virtual_teeth,
)

FEWEST_CUTTER_TEETH, MOST_CUTTER_TEETH = 10, 50
# Of the ring's teeth, in the order in which they are tried. A large cutter trims the ring's tips as it feeds in, and a
# small one has no involute left to cut them with.
_CUTTER_SIZES = (0.6, 0.5, 0.7, 0.4, 0.3)
_STURDY_TIP = 0.2  # in modules; a thinner tip leaves no room for a rounding


@frozen
class Generating:
    """The mesh of a cutter with the ring, at the end of the infeed."""

    a0: Real  # negative, in mm
    alpha_w0: Real
    da0: Real  # the cutter's tip diameter
    exists: Flag


def generating(s: Section, z: Real, x: Real, rack: Rack, z0: Real, x0: Real) -> Generating:
    """The mesh in which a cutter with `z0` teeth and the shift `x0` cuts a ring with the shift `x`."""
    z_sum = np.minimum(z0 + z, -0.5)
    involute = inv(s.alpha_t) + 2 * (x0 + x) * s.tan_alpha_n / z_sum
    alpha_w0 = arc_inv(involute)
    a0 = z_sum * s.mt / 2 * s.cos_alpha_t / np.cos(alpha_w0)
    da0 = 2 * a0 - root_diameter(s, z, x, rack)
    db0 = z0 * s.mt * s.cos_alpha_t
    return Generating(a0, alpha_w0, np.maximum(da0, db0), (z0 + z < 0) & (involute > 0) & (da0 > db0))


def rounding_offset(alpha_n: Real, z0: Real, x0: Real, center_radius: Real, rho: Real) -> Real:
    """The angle in radians from the middle of a spur cutter's tooth to the center of its tip rounding.

    The rounding's radius `rho` and the radius of its center are in modules. The angle is negative where the rounding
    does not fit. It is the auxiliary angle of ISO 6336-3:2019 for shaper-cut gears.
    """
    rb0 = z0 / 2 * np.cos(alpha_n)
    at_center = inv(np.arccos(rb0 / np.maximum(center_radius, rb0)))
    offset: Real = (np.pi / 2 + 2 * x0 * np.tan(alpha_n)) / z0 - rho / rb0 + inv(alpha_n) - at_center
    return offset


def _virtual_cutter(s: Section, z0: Real, da0: Real) -> tuple[Real, Real, Real]:
    """Teeth, base radius and tip radius of the spur cutter that stands for the normal section, in modules."""
    teeth = virtual_teeth(s, z0)
    return teeth, teeth / 2 * s.cos_alpha_n, (teeth + (da0 - z0 * s.mt) / s.mn) / 2


def _tip_rounding(s: Section, z0: Real, x0: Real, da0: Real, wanted: float) -> Real:
    """The wanted radius in modules, or the full-round one where that does not fit, found by Newton's method."""
    teeth, rb0, ra0 = _virtual_cutter(s, z0, da0)
    rho: Real = wanted
    for _ in range(4):
        center = np.maximum(ra0 - rho, rb0)
        slope = (np.sqrt(1 - (rb0 / center) ** 2) - 1) / rb0
        rho = np.clip(rho - rounding_offset(s.alpha_n, teeth, x0, center, rho) / slope, 0.0, wanted)
    return rho


def _cutter(s: Section, z: Real, x: Real, rack: Rack, da: Real, z0: Real, x0: float) -> Cutter:
    """This cutter, still with sharp corners, and how well it fits a ring with the tip diameter `da`."""
    cutting, base_per_tooth = generating(s, z, x, rack, z0, x0), s.mt * s.cos_alpha_t
    radii = (cutting.da0 / 2, positive(-da / 2))
    tips = interference.Tips((z0 * base_per_tooth / 2, -z * base_per_tooth / 2), radii, -cutting.a0, cutting.alpha_w0)
    return Cutter(
        z0=z0,
        x0=x0,
        da0=cutting.da0,
        rhoaP0=0.0,
        tip_thickness=normal_thickness_at(s, z0, x0, cutting.da0),
        tip_gap=np.minimum(interference.tip_to_tip_gap(tips), interference.radial_assembly_gap(tips)),
        involute_reserve=cutting.a0 * np.sin(cutting.alpha_w0) - roll_length_at(z * base_per_tooth, da),
        generates=cutting.exists,
    )


def _faults(cutter: Cutter, mn: Real) -> Real:
    """Ranks cutters by how many conditions they break, and then by their tips. One that cuts no ring is the worst."""
    reserves = (cutter.tip_thickness, cutter.tip_gap, cutter.involute_reserve)
    count: Real = sum(np.where(reserve < 0, 1.0, 0.0) for reserve in reserves)
    thin_tip = np.clip(_STURDY_TIP - cutter.tip_thickness / mn, 0.0, _STURDY_TIP)
    return np.where(cutter.generates, count + thin_tip, len(reserves) + 1)


def _suitable_teeth(s: Section, z: Real, x: Real, rack: Rack, da: Real, x0: float) -> Real:
    """The teeth of the first cutter that fits the ring, or else of the one with the fewest faults."""
    best: Real = 0.0
    fewest: Real = np.inf
    for share in _CUTTER_SIZES:
        z0 = np.maximum(np.round(share * np.minimum(-z, MOST_CUTTER_TEETH / max(_CUTTER_SIZES))), FEWEST_CUTTER_TEETH)
        faults = _faults(_cutter(s, z, x, rack, da, z0, x0), s.mn)
        best = np.where(faults < fewest, z0, best)
        fewest = np.minimum(faults, fewest)
        if not np.any(fewest):
            break
    return best


def form_diameter(s: Section, z: Real, x: Real, rack: Rack, cutter: Cutter) -> Real:
    """The diameter in mm, negative, at which the ring's involute gives way to its root fillet.

    That point is cut by the point at which the cutter's flank runs into its tip rounding. On a helical cutter the
    rounding's height is taken from the normal section.
    """
    cutting = generating(s, z, x, rack, cutter.z0, cutter.x0)
    _, rb0, ra0 = _virtual_cutter(s, cutter.z0, cutting.da0)
    flank_end = np.hypot(rb0, np.sqrt(positive((ra0 - cutter.rhoaP0) ** 2 - rb0**2)) + cutter.rhoaP0)
    base_per_tooth = s.mt * s.cos_alpha_t
    on_cutter = roll_length_at(cutter.z0 * base_per_tooth, cutting.da0 - 2 * s.mn * (ra0 - flank_end))
    return diameter_at(z * base_per_tooth, cutting.a0 * np.sin(cutting.alpha_w0) - on_cutter)


@frozen
class Shaper:
    """Cuts rings with the stated cutter. Without a number of teeth it takes a cutter that suits each ring."""

    teeth: int | None = None
    shift: float = 0.0

    def __call__(self, s: Section, z: Real, x: Real, rack: Rack, da: Real) -> tuple[Cutter, Real]:
        """The cutter, and the form diameter that it leaves."""
        z0 = self.teeth or _suitable_teeth(s, z, x, rack, da, self.shift)
        cutter = _cutter(s, z, x, rack, da, z0, self.shift)
        cutter = replace(cutter, rhoaP0=_tip_rounding(s, z0, self.shift, cutter.da0, rack.rhofP))
        return cutter, form_diameter(s, z, x, rack, cutter)
