"""Chooses how a gear's tooth thickness is measured, and gives each size's limits.

A ring is measured between balls, and its span runs across gaps. Its sizes are given as magnitudes.
"""

import numpy as np

from transopt.frozen import frozen
from transopt.standards import iso21771_sizes as sizes
from transopt.standards.arrays import Array, Both, Real, both
from transopt.standards.data_files import read_table
from transopt.standards.iso21771 import Gear, Section, generating_shift, normal_thickness
from transopt.standards.undercut import form_diameter_of

# In modules: how far a contact stays, on the diameter, from the start of the involute and from the tip.
_EDGE = 0.1


@frozen
class Measurement:
    """A size with its limits. With a `fault` it cannot be measured, and has no limits."""

    setting: float  # the teeth spanned, the ball's diameter, or the chord's diameter
    nominal: float | None
    limits: Both[float] | None
    fault: str | None = None


@frozen
class Inspection:
    thickness: Both[float]
    span: Measurement
    over_balls: Measurement
    chord: Measurement
    chordal_height: float
    form_diameter: float  # every tooth within tolerance is an involute from here to its tip


@frozen
class _Flank:
    """The involute that every gear within tolerance has."""

    section: Section
    gear: Gear
    shifts: Both[Real]  # of the thinnest and the thickest tooth
    start: Real  # the greatest form diameter of those

    def holds(self, diameter: Real) -> Array:
        edge = _EDGE * self.section.mn
        return np.asarray((diameter >= self.start + edge) & (diameter <= self.gear.dFa - edge))

    @property
    def aim(self) -> float:
        """The circle d + 2 x mn, where it is well on the flank."""
        quarter = (self.gear.dFa - self.start) / 4
        shifted = self.gear.d + 2 * self.gear.x * self.section.mn
        return float(np.clip(shifted, self.start + quarter, self.gear.dFa - quarter))


def _rising(first: Real, second: Real) -> Both[float]:
    """A size's limits. In a ring the thinnest tooth gives the greatest size."""
    return float(min(first, second)), float(max(first, second))


def _span(flank: _Flank, face_width: float, pinned: int | None) -> Measurement:
    s, z = flank.section, flank.gear.z
    k = np.arange(2.0, abs(int(z)) // 2 + 2) if pinned is None else np.array([float(pinned)])
    spans = both(lambda i: np.asarray(sizes.span(s, z, flank.shifts[i], k)))
    touches = np.logical_and(*both(lambda i: flank.holds(sizes.span_contact_diameter(s, z, spans[i]))))
    needed = np.asarray(sizes.span_face_width(s, spans[1]))
    fits = (needed <= face_width) | (s.beta == 0)
    nominal = np.asarray(sizes.span(s, z, flank.gear.x, k))
    off_aim = np.abs(sizes.span_contact_diameter(s, z, nominal) - flank.aim)
    best = np.lexsort((np.where(touches & ~fits, needed, off_aim), ~fits, ~touches))[0]
    if flank.gear.cutter and s.beta:
        return Measurement(k[best], None, None, "a helical ring has no span that can be measured")
    if not touches[best]:
        return Measurement(k[best], None, None, f"a span over {k[best]:g} teeth does not touch the usable flank")
    if not fits[best]:
        fault = f"the face is too narrow for a span: {k[best]:g} teeth need {needed[best]:.1f} mm, not {face_width:g}"
        return Measurement(k[best], None, None, fault)
    return Measurement(k[best], float(nominal[best]), _rising(spans[0][best], spans[1][best]))


def _over_balls(flank: _Flank, pinned: float | None) -> Measurement:
    """The smallest standard ball that touches at or above the aim; else the usable one nearest to it."""
    s, gear = flank.section, flank.gear
    balls = np.array([pinned] if pinned else [float(row["D_M_mm"]) for row in read_table("din3977_balls")])
    touches = np.logical_and(
        *both(lambda i: flank.holds(sizes.ball_contact_diameter(s, gear.z, flank.shifts[i], balls)))
    )
    touches &= sizes.ball_center_involute(s, gear.z, flank.shifts[1], balls) > 0
    centers = sizes.ball_center_diameter(s, gear.z, flank.shifts[0], balls)
    clear = np.asarray((centers + balls > gear.da) & (centers - balls > gear.df))
    off_aim = sizes.ball_contact_diameter(s, gear.z, gear.x, balls) - flank.aim
    best = np.lexsort((np.abs(off_aim), np.less(off_aim, 0), ~clear, ~touches))[0]
    ball = float(balls[best])
    if not touches[best]:
        return Measurement(ball, None, None, f"a ball of {ball:g} mm does not touch the usable flank")
    if not clear[best]:
        return Measurement(ball, None, None, f"a ball of {ball:g} mm sinks below the tips or rests on the root")
    limits = _rising(*both(lambda i: sizes.over_balls(s, gear.z, flank.shifts[i], ball)))
    return Measurement(ball, float(sizes.over_balls(s, gear.z, gear.x, ball)), limits)


def inspect(
    s: Section,
    gear: Gear,
    allowance: Both[float],
    face_width: float,
    span_teeth: int | None = None,
    ball: float | None = None,
) -> Inspection:
    """Chooses the span, ball and chord that suit one gear, and gives the limits of each."""
    shifts = both(lambda i: generating_shift(s, gear.x, allowance[i]))
    flank = _Flank(s, gear, shifts, np.maximum(*both(lambda i: form_diameter_of(s, gear, shifts[i]))))
    # A large shift moves the flank off the reference circle.
    diameter = float(gear.d) if flank.holds(gear.d) else round(flank.aim, 2)
    chords = both(lambda i: sizes.chord(s, gear.z, flank.shifts[i], diameter, gear.da))
    nominal_chord = float(sizes.chord(s, gear.z, gear.x, diameter, gear.da)[0])
    return Inspection(
        thickness=both(lambda i: float(normal_thickness(s, gear.x) + allowance[i])),
        span=_span(flank, face_width, span_teeth),
        over_balls=_over_balls(flank, ball),
        chord=Measurement(abs(diameter), nominal_chord, both(lambda i: float(chords[i][0]))),
        chordal_height=float(chords[0][1] + chords[1][1]) / 2,
        form_diameter=abs(float(flank.start)),
    )
