"""The root fillet that the rounded tip of a pinion-shaped cutter leaves in a ring, in the transverse section."""

import math

import numpy as np

from transopt.frozen import frozen
from transopt.standards import iso21771, shaper_cut
from transopt.standards.arrays import Array
from transopt.standards.iso53 import Rack

_BISECTIONS = 50


@frozen
class RingCutter:
    teeth: int
    shift: float
    tip_radius: float  # of the rounding in the normal section, in mm


class RingFillet:
    """The fillet of a ring with `teeth` teeth, a positive number, that is cut at the generating shift `shift`.

    A helical cutter's rounding is taken as the transverse circle that is as high as the normal one, so that the
    fillet ends on the form diameter that the ring is rated and inspected with.
    """

    def __init__(self, s: iso21771.Section, teeth: int, shift: float, rack: Rack, cutter: RingCutter) -> None:
        cutting = shaper_cut.generating(s, -teeth, shift, rack, cutter.teeth, cutter.shift)
        if not cutting.exists:
            raise ValueError(f"a cutter of {cutter.teeth} teeth cannot generate it, so it has no outline")
        self._section = s
        self._teeth = teeth
        self._cutter = cutter
        self._center_distance = -float(cutting.a0)
        self._tip = float(cutting.da0) / 2
        self._base = float(cutter.teeth * s.mt * np.cos(s.alpha_t)) / 2
        rounded = iso21771.Cutter(cutter.teeth, cutter.shift, cutting.da0, cutter.tip_radius / s.mn, 0, 0, 0, True)
        form = shaper_cut.form_diameter(s, -teeth, shift, rack, rounded)
        on_ring = iso21771.roll_length_at(-teeth * s.mt * np.cos(s.alpha_t), form)
        flank_end = float(cutting.a0 * np.sin(cutting.alpha_w0) - on_ring)  # as a roll length on the cutter
        touching_both = (self._tip**2 - self._base**2 - flank_end**2) / (2 * (self._tip - flank_end))
        self._rounding = self._fitted(max(touching_both, 0.0))

    def _offset(self, rounding: float) -> float:
        """The angle from the middle of the cutter's tooth to the center of a rounding of this radius."""
        cutter, diameter = self._cutter, 2 * (self._tip - rounding)
        to_flank = iso21771.half_tooth_angle(self._section, cutter.teeth, cutter.shift, diameter)
        return float(to_flank) - rounding / self._base

    def _fitted(self, rounding: float) -> float:
        """This radius, or the full-round one where that does not fit on the cutter's tip."""
        if self._offset(rounding) >= 0:
            return rounding
        if self._offset(0.0) < 0:
            raise ValueError("its cutter comes to a point before it reaches the root, so it has no outline")
        fits = 0.0
        for _ in range(_BISECTIONS):
            middle = (fits + rounding) / 2
            fits, rounding = (middle, rounding) if self._offset(middle) >= 0 else (fits, middle)
        return fits

    def __call__(self, shares: Array) -> Array:
        """Complex points from the root, at share 0, to the involute, at share 1, beside the tooth on the x axis.

        A point of the rounding cuts when its normal passes through the pitch point.
        """
        ratio, center = self._cutter.teeth / self._teeth, self._tip - self._rounding
        pitch_radius = self._center_distance * ratio / (1 - ratio)
        from_radial = shares * math.asin(min(self._base / center, 1.0))
        offset = self._offset(self._rounding)
        on_cutter = np.exp(1j * offset) * (center + self._rounding * np.exp(1j * from_radial))
        turn = np.arcsin(center * np.sin(from_radial) / pitch_radius) - from_radial - offset
        in_space = (self._center_distance + on_cutter * np.exp(1j * turn)) * np.exp(-1j * turn * ratio)
        return np.asarray(in_space.conj() * np.exp(1j * math.pi / self._teeth))
