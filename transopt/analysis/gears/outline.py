"""A gear's outline in the transverse section, as a rack or a ring's cutter generates it: involutes and fillets."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from transopt.analysis.gears.ring_fillet import RingCutter, RingFillet
from transopt.frozen import frozen
from transopt.standards import iso21771, rack_cut
from transopt.standards.arrays import Array, Real
from transopt.standards.iso53 import Rack

_SHORTEST_CURVE = 1e-4  # mm
_TRIAL_POINTS = 400


@frozen
class ToothForm:
    """Teeth and diameters are positive, also of a ring."""

    section: iso21771.Section
    teeth: int
    shift: float  # the generating shift, which sets the thickness
    rack: Rack
    tip_diameter: float
    tip_chamfer: float = 0.0
    cutter: RingCutter | None = None  # which makes it a ring

    @property
    def sign(self) -> int:
        """-1 for a ring, and 1 for an external gear."""
        return -1 if self.cutter else 1

    @property
    def root_diameter(self) -> float:
        return self.sign * float(iso21771.root_diameter(self.section, self.sign * self.teeth, self.shift, self.rack))


@frozen
class Curve:
    """Points as complex numbers. Root and tip are arcs about the gear's center, and a chamfer is a line."""

    kind: Literal["root", "fillet", "involute", "chamfer", "tip"]
    points: Array


def _polar(diameters: object, angles: object) -> Array:
    return np.asarray(np.asarray(diameters) / 2 * np.exp(1j * np.asarray(angles)))


def _of_even_sag(curve: Callable[[Array], Array], points: int) -> Array:
    """Points of a curve that runs from 0 to 1, spaced so that every chord has about the same sag.

    A chord's sag goes with its length times its change of direction.
    """
    shares = np.linspace(0, 1, _TRIAL_POINTS)
    for count in (_TRIAL_POINTS, points):
        chords = np.diff(curve(shares))
        bends = np.abs(np.gradient(np.unwrap(np.angle(chords)))) + 1 / _TRIAL_POINTS
        steps = np.concatenate([[0], np.cumsum(np.sqrt(np.abs(chords) * bends))])
        shares = np.interp(np.linspace(0, steps[-1], count), steps, shares)
    return curve(shares)


def _fillet(form: ToothForm, points: int) -> Array:
    cut = (form.section, form.teeth, form.shift, form.rack)
    if form.cutter:
        return _of_even_sag(RingFillet(*cut, form.cutter), points)
    end = rack_cut.fillet_end(*cut)
    return _of_even_sag(lambda shares: _polar(*rack_cut.fillet_point(*cut, shares * end)), points)


def _below_involute(form: ToothForm, points: int) -> list[Curve]:
    s, z, x = form.section, form.teeth, form.shift
    fillet, db = _fillet(form, points), z * s.mt * np.cos(s.alpha_t)
    curves, end = [Curve("fillet", fillet)], fillet[-1]
    if form.cutter:
        return curves
    if (iso21771.half_tooth_angle(s, z, x, 2 * abs(end)) - np.angle(end)) * abs(end) > _SHORTEST_CURVE:
        # A protuberance that is centered on the pitch line leaves the space radially, up to the involute.
        alpha = iso21771.arc_inv(iso21771.half_tooth_angle(s, z, x, db) - np.angle(end))
        curves.append(Curve("fillet", np.array([end, _polar(db / np.cos(alpha), np.angle(end))])))
    return curves


def _half_tooth_angle(form: ToothForm, diameter: Real) -> Real:
    return form.sign * iso21771.half_tooth_angle(form.section, form.sign * form.teeth, form.shift, diameter)


def _flank(form: ToothForm, points: int) -> list[Curve]:
    """From the root to the tip, on the side of positive angles."""
    db = form.teeth * form.section.mt * np.cos(form.section.alpha_t)
    active_tip = form.tip_diameter - 2 * form.sign * form.tip_chamfer
    if form.cutter and active_tip < db:
        raise ValueError("its tips lie inside its base circle, so it has no outline")
    curves, at_tip = _below_involute(form, points), _half_tooth_angle(form, form.tip_diameter)
    foot = curves[-1].points[-1]
    if at_tip <= 0 or np.angle(curves[0].points).min() <= 0:
        raise ValueError("its flanks cross, so it has no outline")
    if form.sign * (active_tip / 2 - abs(foot)) < _SHORTEST_CURVE:
        raise ValueError("no involute is left between its root fillet and its tip, so it has no outline")
    # Even steps of roll length to the power 1.5 give every chord the same sag.
    start, end = (float(iso21771.roll_length_at(db, diameter)) for diameter in (2 * abs(foot), active_tip))
    diameters = iso21771.diameter_at(db, np.linspace(start**1.5, end**1.5, points) ** (2 / 3))
    involute = _polar(diameters, _half_tooth_angle(form, diameters))
    involute[0] = foot
    curves.append(Curve("involute", involute))
    if form.tip_chamfer:
        corner = _polar(form.tip_diameter, max(at_tip - form.tip_chamfer / (form.tip_diameter / 2), at_tip / 10))
        curves.append(Curve("chamfer", np.array([involute[-1], corner])))
    # A sharp rack corner on the pitch line cuts no fillet.
    return [curve for curve in curves if abs(curve.points[-1] - curve.points[0]) > _SHORTEST_CURVE]


def tooth(form: ToothForm, points: int = 48) -> list[Curve]:
    """One pitch, counterclockwise: the tooth that is centered on the positive x axis, then the root after it.

    Each curve starts where the one before ends. Raises ValueError for a tooth that cannot exist.
    """
    rising = _flank(form, points)
    foot, corner = rising[0].points[0], rising[-1].points[-1]
    arc = np.linspace(0, 1, max(points // 6, 1) * 2 + 1)
    tip = Curve("tip", abs(corner) * np.exp(1j * np.angle(corner) * (2 * arc - 1)))
    root_angle = 2 * (math.pi / form.teeth - np.angle(foot))
    root = [Curve("root", foot * np.exp(1j * root_angle * arc))] if root_angle * abs(foot) > _SHORTEST_CURVE else []
    before = [Curve(curve.kind, curve.points.conj()) for curve in rising]
    after = [Curve(curve.kind, curve.points[::-1]) for curve in reversed(rising)]
    return [*before, tip, *after, *root]


def outline(form: ToothForm, points: int = 48) -> Array:
    """All teeth as complex points, counterclockwise, with the first not repeated. `points` is per curve.

    Of a ring this is the hole: its steel lies between these points and its outer diameter.
    """
    pitch = np.concatenate([curve.points[:-1] for curve in tooth(form, points)])
    return np.outer(np.exp(2j * np.pi * np.arange(form.teeth) / form.teeth), pitch).ravel()
