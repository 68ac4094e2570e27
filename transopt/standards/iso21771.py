"""ISO 21771 geometry of a spur or helical pair. Lengths in mm, angles in radians.

Either gear of an external pair may be the larger one. Of an internal pair the second gear is the ring. As in the
standard, its teeth, diameters and roll lengths and the center distance are negative, so that one formula serves both
kinds: on every gear a diameter rises from root to tip, and a positive shift thickens the tooth.

Every argument may be an array; they broadcast.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import (
    TINY,
    Both,
    Flag,
    Real,
    both,
    clip,
    cos_from_tan,
    maximum,
    minimum,
    positive,
    where,
)
from transopt.standards.iso53 import Rack, full_round_radius

# Specific sliding is infinite at the base circle. This keeps it a number.
WORST_SLIDING = -999.0
# In modules along the line of action: how far a ring's tip that is turned back stays from the pinion's fillet.
_RING_TIP_RESERVE = 0.05


@frozen
class Section:
    """Module and angles, which both gears share. The angles' functions are kept, as many formulas need them."""

    mn: Real
    mt: Real
    alpha_n: Real
    alpha_t: Real
    beta: Real
    beta_b: Real

    @cached_property
    def tan_alpha_n(self) -> Real:
        """The tangent of the normal pressure angle."""
        return np.tan(self.alpha_n)

    @cached_property
    def cos_alpha_n(self) -> Real:
        """The cosine of the normal pressure angle."""
        return cos_from_tan(self.tan_alpha_n)

    @cached_property
    def sin_alpha_n(self) -> Real:
        """The sine of the normal pressure angle."""
        return self.tan_alpha_n * self.cos_alpha_n

    @cached_property
    def tan_alpha_t(self) -> Real:
        """The tangent of the transverse pressure angle."""
        return np.tan(self.alpha_t)

    @cached_property
    def cos_alpha_t(self) -> Real:
        """The cosine of the transverse pressure angle."""
        return cos_from_tan(self.tan_alpha_t)

    @cached_property
    def sin_alpha_t(self) -> Real:
        """The sine of the transverse pressure angle."""
        return self.tan_alpha_t * self.cos_alpha_t

    @cached_property
    def tan_beta(self) -> Real:
        """The tangent of the helix angle."""
        return np.tan(self.beta)

    @cached_property
    def cos_beta(self) -> Real:
        """The cosine of the helix angle."""
        return cos_from_tan(self.tan_beta)

    @cached_property
    def sin_beta(self) -> Real:
        """The sine of the helix angle."""
        return self.tan_beta * self.cos_beta

    @cached_property
    def cos_beta_b(self) -> Real:
        """The cosine of the base helix angle."""
        return cos_from_tan(np.tan(self.beta_b))

    @cached_property
    def sin_beta_b(self) -> Real:
        """The sine of the base helix angle."""
        return self.sin_beta * self.cos_alpha_n


@frozen
class Cutter:
    """The pinion-shaped cutter of a ring. It fits where its three reserves, in mm, are not negative."""

    z0: Real
    x0: Real
    da0: Real
    rhoaP0: Real  # the radius of its tip rounding, in modules
    tip_thickness: Real  # without that rounding
    tip_gap: Real  # to the ring's tips, while it cuts and while it feeds in
    involute_reserve: Real  # roll length from its base circle to the point that cuts the ring's tip
    generates: Flag


@frozen
class Gear:
    """One gear's geometry in its pair, in the symbols of ISO 21771. Lengths are in mm, and x and rhofP in modules."""

    z: Real
    x: Real
    zn: Real
    rack: Rack
    rhofP: Real
    d: Real
    db: Real
    dw: Real
    da: Real
    df: Real
    dFf: Real  # where the involute starts
    dFa: Real  # where it ends
    dNf: Real  # where contact starts
    dNa: Real  # where contact ends: below dFa if the mate's involute runs out first
    san: Real
    x_min: Real  # minus infinity for a ring, which is never undercut
    tip_clearance: Real
    form_reserve: Real  # roll length from the start of the involute to the reach of the mate's tip
    zeta_f: Real
    zeta_a: Real
    eps_addendum: Real
    cutter: Cutter | None = None  # of a ring
    d_rim: Real | None = None  # a ring's outer diameter, positive, once its thickness allowances are known

    @property
    def sign(self) -> int:
        """-1 for a ring, and 1 for an external gear."""
        return -1 if self.cutter else 1


@frozen
class Pair:
    """Two gears in mesh at the center distance `a`, with their path of contact. Lengths are in mm."""

    section: Section
    gears: Both[Gear]
    a: Real
    alpha_wt: Real
    tip_alteration: Real
    pbt: Real
    g_alpha: Real
    eps_alpha: Real
    slack: Real  # the normal tooth thickness that both gears together lack of a mesh without backlash
    meshes: Flag  # where false, no other figure means anything

    @property
    def is_internal(self) -> bool:
        """Whether the second gear is a ring."""
        return self.gears[1].cutter is not None

    @property
    def sign(self) -> int:
        """That of the center distance: -1 for an internal pair, and 1 for an external one."""
        return self.gears[1].sign


@frozen
class Forces:
    """The tangential, radial and axial forces in N on one gear, at its reference circle."""

    Ft: Real
    Fr: Real
    Fa: Real


def inv(alpha: Real) -> Real:
    """The involute function of an angle in radians."""
    return np.tan(alpha) - alpha


def arc_inv(involute: Real) -> Real:
    """The angle in radians that has this involute.

    Newton's method starts above the root, from where it cannot overshoot a convex function.
    """
    value = positive(involute)
    alpha = minimum(np.cbrt(3 * value), np.arctan(value + np.pi / 2))
    for _ in range(8):
        tan = np.tan(alpha)
        alpha = alpha - (tan - alpha - value) / tan**2
    result: Real = alpha
    return result


def section(mn: Real, alpha_n: Real, beta: Real) -> Section:
    """The transverse module and angles that follow from the normal ones, by ISO 21771.

    The hand of helix changes no size, so the sign of `beta` is dropped.

    ISO/TR 6336-30:2022, example 1:

    >>> s = section(8.0, np.radians(20), np.radians(15.8))
    >>> print(f"{s.mt:.5f} {np.degrees(s.alpha_t):.3f} {np.degrees(s.beta_b):.3f}")
    8.31412 20.720 14.825
    """
    beta = np.abs(beta)
    tan_beta = np.tan(beta)
    cos_beta = cos_from_tan(tan_beta)
    tan_alpha_t = np.tan(alpha_n) / cos_beta
    beta_b = np.arctan(tan_beta * cos_from_tan(tan_alpha_t))
    return Section(mn, mn / cos_beta, alpha_n, np.arctan(tan_alpha_t), beta, beta_b)


def virtual_teeth(s: Section, z: Real) -> Real:
    """The teeth of the spur gear whose flanks are curved like this gear's in the normal section.

    The pinion of ISO/TR 6336-30:2022, example 1:

    >>> round(float(virtual_teeth(section(8.0, np.radians(20), np.radians(15.8)), 17)), 3)
    18.905
    """
    teeth: Real = z / (s.cos_beta_b**2 * s.cos_beta)
    return teeth


def base_pitch(s: Section) -> Real:
    """The transverse pitch on the base circle in mm, by ISO 21771.

    ISO/TR 6336-30:2022, example 1:

    >>> round(float(base_pitch(section(8.0, np.radians(20), np.radians(15.8)))), 2)
    24.43
    """
    return np.pi * s.mt * s.cos_alpha_t


def center_distance(s: Section, z_sum: Real, x_sum: Real) -> Real:
    """The center distance in mm at which these teeth and shifts mesh without backlash, by ISO 21771.

    SDP/SI's handbook gives 2.666 mm for 45 teeth of module 1 in a ring of 50 with a shift of -0.2:

    >>> round(float(center_distance(section(1.0, np.radians(20), 0.0), 45 - 50, -0.2)), 3)
    -2.666
    """
    alpha_wt = arc_inv(inv(s.alpha_t) + 2 * x_sum * s.tan_alpha_n / z_sum)
    return z_sum * s.mt / 2 * s.cos_alpha_t / np.cos(alpha_wt)


def working_pressure_angle(s: Section, z_sum: Real, a: Real) -> Real:
    """The transverse pressure angle in radians at the center distance `a`, by ISO 21771.

    It is nearly 0 where the base circles have no common tangent.

    ISO/TR 6336-30:2022, example 1:

    >>> s = section(8.0, np.radians(20), np.radians(15.8))
    >>> print(f"{np.degrees(working_pressure_angle(s, 17 + 103, 500.0)):.3f}")
    21.066
    """
    return np.arccos(minimum(z_sum * s.mt / 2 * s.cos_alpha_t / a, 1 - TINY))


def shift_sum(s: Section, z_sum: Real, alpha_wt: Real) -> Real:
    """The sum of shifts, in modules, that meshes without backlash at this working pressure angle, by ISO 21771."""
    result: Real = z_sum * (inv(alpha_wt) - inv(s.alpha_t)) / (2 * s.tan_alpha_n)
    return result


def tip_alteration(s: Section, z_sum: Real, x_sum: Real, a: Real) -> Real:
    """The change of addendum in mm that keeps the rack's tip clearance, by ISO 21771.

    It is never positive for an external pair. An internal pair gains clearance, and needs none.

    KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> round(float(tip_alteration(section(14.0, np.radians(20), np.radians(10)), 24 + 95, 0.48 + 0.6691, 861.0)), 2)
    -0.94
    """
    return a - z_sum * s.mt / 2 - x_sum * s.mn


def greatest_contact_ratio(s: Section, z_sum: Real, a: Real, addendum_sum: float, shorten_tips: bool) -> Real:
    """A bound on the transverse contact ratio of an external pair at the center distance `a`.

    No share of teeth or shift between the gears gives more without interference. The path of contact is at most the
    racks' path through the working depth, and at most the whole line of action.
    """
    alpha_wt = working_pressure_angle(s, z_sum, a)
    alteration = tip_alteration(s, z_sum, shift_sum(s, z_sum, alpha_wt), a)
    working_depth = addendum_sum * s.mn + (alteration if shorten_tips else -alteration)
    return minimum(working_depth / np.sin(alpha_wt), a * np.sin(alpha_wt)) / base_pitch(s)


def generating_shift(s: Section, x: Real, allowance: Real) -> Real:
    """The shift that cuts a tooth thinner by the (negative) thickness allowance in mm, by ISO 21771.

    The pinion in KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> round(float(generating_shift(section(14.0, np.radians(20), np.radians(10)), 0.48, -0.19)), 4)
    0.4614
    """
    return x + allowance / (2 * s.mn * s.tan_alpha_n)


def normal_thickness(s: Section, x: Real) -> Real:
    """The normal tooth thickness in mm on the reference circle, by ISO 21771.

    SDP/SI's Elements of Metric Gear Technology, section 10.1:

    >>> round(float(normal_thickness(section(10.0, np.radians(20), 0.0), 0.3)), 4)
    17.8918
    """
    return s.mn * (np.pi / 2 + 2 * x * s.tan_alpha_n)


def half_tooth_angle(s: Section, z: Real, x: Real, diameter: Real) -> Real:
    """Half the angle in radians that a tooth covers on a circle, in the transverse section, by ISO 21771."""
    tan_alpha = np.sqrt(positive((diameter / (z * s.mt * s.cos_alpha_t)) ** 2 - 1))
    result: Real = normal_thickness(s, x) / (s.mn * z) + inv(s.alpha_t) - (tan_alpha - np.arctan(tan_alpha))
    return result


def cos_helix_angle_at(s: Section, z: Real, diameter: Real) -> Real:
    """The cosine of the helix angle on a circle of this diameter. The lead is the same on every circle."""
    return 1 / np.sqrt(1 + (s.tan_beta * diameter / (z * s.mt)) ** 2)


def normal_thickness_at(s: Section, z: Real, x: Real, diameter: Real) -> Real:
    """The normal tooth thickness in mm on a circle of this diameter, by ISO 21771.

    The pinion's tip in KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> round(float(normal_thickness_at(section(14.0, np.radians(20), np.radians(10)), 24, 0.48, 380.747)), 2)
    8.8
    """
    return diameter * half_tooth_angle(s, z, x, diameter) * cos_helix_angle_at(s, z, diameter)


def root_diameter(s: Section, z: Real, x: Real, rack: Rack) -> Real:
    """The root diameter in mm that the rack's dedendum gives at the shift `x`, by ISO 21771.

    The pinion of ISO/TR 6336-30:2022, example 1:

    >>> s = section(8.0, np.radians(20), np.radians(15.8))
    >>> round(float(root_diameter(s, 17, 0.11779, Rack("example 1", 1.0, 1.4, 0.39))), 3)
    120.825
    """
    return z * s.mt - 2 * s.mn * (rack.hfP - x)


def root_radius(s: Section, rack: Rack) -> Real:
    """The rack's root radius in modules, or the full-round one where its own does not fit at this pressure angle."""
    return clip(full_round_radius(rack, s.sin_alpha_n, s.cos_alpha_n), 0.0, rack.rhofP)


def least_shift(s: Section, z: Real, rack: Rack) -> Real:
    """The least shift, in modules, at which the rack's straight flank does not undercut the tooth, by ISO 21771."""
    straight_depth = rack.hfP - root_radius(s, rack) * (1 - s.sin_alpha_n)
    result: Real = straight_depth - z * s.sin_alpha_t**2 / (2 * s.cos_beta)
    return result


def form_roll_length(s: Section, x: Real, x_min: Real) -> Real:
    """The roll length in mm from the base circle to the start of a rack-cut involute, by ISO 21771.

    It does not hold for an undercut tooth, where it gives 0.
    """
    return maximum(x - x_min, 0.0) * (s.mn / s.sin_alpha_t)


def diameter_at(db: Real, roll_length: Real) -> Real:
    """The diameter in mm at which an involute has this roll length. It has the sign of the base diameter."""
    return np.copysign(np.sqrt(db**2 + 4 * roll_length**2), db)


def roll_length_at(db: Real, diameter: Real) -> Real:
    """The involute's roll length in mm at a diameter, which is also its radius of curvature there.

    It has the sign of the base diameter, and is nearly 0 inside the base circle.
    """
    return np.copysign(0.5 * np.sqrt(positive(diameter**2 - db**2)), db)


def specific_sliding(roll_length: Real, mate_roll_length: Real, z: Real, mate_z: Real) -> Real:
    """The sliding speed over the flank's own rolling speed, where these two roll lengths touch, by ISO 21771."""
    return maximum(1 - mate_roll_length / mate_z / positive(roll_length / z), WORST_SLIDING)


def overlap_ratio(s: Section, b: Real) -> Real:
    """The overlap ratio of a face `b` mm wide: its width in axial pitches, by ISO 21771.

    ISO/TR 6336-30:2022, example 1:

    >>> round(float(overlap_ratio(section(8.0, np.radians(20), np.radians(15.8)), 100.0)), 5)
    1.08337
    """
    return b * s.sin_beta / (np.pi * s.mn)


def pair(
    s: Section,
    z: Both[Real],
    x1: Real,
    a: Real,
    racks: Both[Rack],
    *,
    shorten_tips: bool = True,
    tip_diameters: Both[Real | None] = (None, None),
    tip_chamfers: Both[float] = (0.0, 0.0),
    x2: Real | None = None,
    form_diameter: Callable[[Section, Real, Real, Rack], Real] | None = None,
    shaper: Callable[[Section, Real, Real, Rack, Real], tuple[Cutter, Real]] | None = None,
) -> Pair:
    """The pair at center distance `a`, which sets the second gear's shift unless `x2` states it.

    Contact is counted only where both flanks are involutes. The start of an involute that undercut or a protuberance
    cuts into has no closed form, and comes from `form_diameter`.

    With a `shaper` the second gear is a ring, which that cuts. Teeth, center distance and tip diameters are passed as
    magnitudes all the same. Unless its tip is stated, the ring is turned back until it clears the pinion's fillet.

    KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> rack = Rack("ISO 53 A", 1.0, 1.25, 0.38)
    >>> p = pair(section(14.0, np.radians(20), np.radians(10)), (24, 95), 0.48, 861.0, (rack, rack))
    >>> print(f"{p.gears[1].x:.4f} {p.gears[0].da:.2f} {p.eps_alpha:.3f}")
    0.6691 380.75 1.463
    """
    signs = (1, -1 if shaper else 1)
    surrounds_pinion: Flag = True
    if shaper:
        surrounds_pinion = z[1] > z[0]
        z = (z[0], -maximum(z[1], z[0] + 1))  # keeps a ring that is too small finite, until `meshes` rejects it
        a = -a
    z_sum = z[0] + z[1]
    alpha_wt = working_pressure_angle(s, z_sum, a)
    x_sum = shift_sum(s, z_sum, alpha_wt)
    slack: Real = 0.0
    if x2 is not None:
        slack = 2 * s.mn * s.tan_alpha_n * (x_sum - x1 - x2)
        x_sum = x1 + x2 + 0 * x_sum
    x = (x1, x_sum - x1)
    alteration = minimum(tip_alteration(s, z_sum, x_sum, a), 0.0) * shorten_tips
    d = both(lambda i: z[i] * s.mt)
    db = both(lambda i: d[i] * s.cos_alpha_t)
    df = both(lambda i: root_diameter(s, z[i], x[i], racks[i]))
    from_rack = both(lambda i: d[i] + 2 * (s.mn * (racks[i].haP + x[i]) + alteration))

    x_min = both(lambda i: least_shift(s, z[i], racks[i]) if signs[i] > 0 else -np.inf)

    def start_of_involute(i: int) -> Real:
        if form_diameter and (racks[i].spr or np.any(x[i] < x_min[i])):
            return roll_length_at(db[i], form_diameter(s, z[i], x[i], racks[i]))
        return form_roll_length(s, x[i], x_min[i])

    # Roll lengths, each from its own gear's base circle.
    line_of_action = a * np.sin(alpha_wt)
    at_first_form = start_of_involute(0)

    def tip(i: int) -> Real:
        diameter: Real = from_rack[i]
        if (stated := tip_diameters[i]) is not None:
            diameter = signs[i] * stated + np.zeros_like(diameter)
        elif signs[i] < 0:
            clear_of_fillet = diameter_at(db[i], line_of_action - at_first_form - _RING_TIP_RESERVE * s.mn)
            diameter = minimum(diameter, clear_of_fillet)
        return diameter

    da = both(tip)
    dFa = both(lambda i: da[i] - 2 * tip_chamfers[i])
    cutter = None
    if shaper:
        cutter, ring_form = shaper(s, z[1], x[1], racks[1], da[1])
        at_form = (at_first_form, roll_length_at(db[1], ring_form))
    else:
        at_form = (at_first_form, start_of_involute(1))
    cutters = (None, cutter)
    reached = both(lambda i: line_of_action - roll_length_at(db[1 - i], dFa[1 - i]))
    at_root = both(lambda i: maximum(reached[i], at_form[i]))
    at_tip = both(lambda i: line_of_action - at_root[1 - i])
    g_alpha = at_tip[0] - at_root[0]
    pbt = base_pitch(s)

    def gear(i: int) -> Gear:
        own_cutter = cutters[i]
        return Gear(
            z=z[i],
            x=x[i],
            zn=virtual_teeth(s, z[i]),
            rack=racks[i],
            rhofP=own_cutter.rhoaP0 if own_cutter else root_radius(s, racks[i]),
            d=d[i],
            db=db[i],
            dw=2 * a * z[i] / z_sum,
            da=da[i],
            df=df[i],
            dFf=diameter_at(db[i], at_form[i]),
            dFa=dFa[i],
            dNf=diameter_at(db[i], at_root[i]),
            dNa=diameter_at(db[i], at_tip[i]),
            san=normal_thickness_at(s, z[i], x[i], da[i]),
            x_min=x_min[i],
            tip_clearance=a - (da[i] + df[1 - i]) / 2,
            form_reserve=reached[i] - at_form[i],
            zeta_f=specific_sliding(at_root[i], at_tip[1 - i], z[i], z[1 - i]),
            zeta_a=specific_sliding(at_tip[i], at_root[1 - i], z[i], z[1 - i]),
            eps_addendum=(at_tip[i] - line_of_action * z[i] / z_sum) / pbt,
            cutter=own_cutter,
        )

    second_exists = cutter.generates & surrounds_pinion if cutter else (dFa[1] > db[1]) & (df[1] > 0)
    teeth_exist = (dFa[0] > db[0]) & (df[0] > 0) & second_exists
    meshes = (np.abs(db[0] + db[1]) < 2 * np.abs(a)) & teeth_exist & (g_alpha > 0)
    return Pair(s, both(gear), a, alpha_wt, alteration, pbt, g_alpha, g_alpha / pbt, slack, meshes)


def first_is_pinion(p: Pair) -> Flag:
    """Whether the first gear is the standards' pinion.

    That is the smaller gear, whichever drives, and of equal gears the one shifted more.
    """
    if p.is_internal:
        return True
    first, second = p.gears
    return (first.z < second.z) | ((first.z == second.z) & (first.x >= second.x))


def of_pinion(p: Pair, values: Both[Real]) -> Real:
    """The pinion's one of two values, which come in the order of the gears."""
    return where(first_is_pinion(p), values[0], values[1])


def of_wheel(p: Pair, values: Both[Real]) -> Real:
    """The wheel's one of two values, which come in the order of the gears."""
    return of_pinion(p, (values[1], values[0]))


def mesh_forces(s: Section, d: Real, torque: Real, hand: int = 1) -> Forces:
    """The tooth forces in N on a gear of diameter `d` that carries `torque` in N m.

    The axial force changes sign with `hand`, which is 1 for right and -1 for left.

    KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> forces = mesh_forces(section(14.0, np.radians(20), np.radians(10)), d=341.183, torque=40_953)
    >>> print(f"{forces.Fr:.0f} {forces.Fa:.0f}")
    88724 42330
    """
    Ft = 2000 * torque / d
    return Forces(Ft, np.abs(Ft) * s.tan_alpha_t, hand * Ft * s.tan_beta)


def backlash_per_allowance(p: Pair) -> Real:
    """Circumferential backlash at the operating pitch circle for each mm that the teeth are thinned."""
    result: Real = p.section.cos_alpha_t / (cos_from_tan(np.tan(p.alpha_wt)) * p.section.cos_beta)
    return result


def circumferential_backlash(p: Pair, allowance_sum: Real, center_deviation: Real) -> Real:
    """The backlash in mm along the working pitch circle, with the axes `center_deviation` mm further apart.

    That opens an external mesh, and closes an internal one.
    """
    return (p.slack - allowance_sum) * backlash_per_allowance(p) + 2 * p.sign * center_deviation * np.tan(p.alpha_wt)


def normal_backlash(p: Pair, circumferential: Real) -> Real:
    """The shortest gap in mm between the idle flanks, from the circumferential backlash, by ISO 21771."""
    return circumferential * np.cos(p.alpha_wt) * p.section.cos_beta_b
