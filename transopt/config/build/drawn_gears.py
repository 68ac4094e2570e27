"""Works out an existing pair's shifts, center distance and tooth thicknesses from what its drawings state.

Any number may be an array, with a value for each row of a table of pairs.
"""

from functools import reduce

import numpy as np

from transopt.config.build.normal_section import normal_value
from transopt.config.build.refusals import Refuse, Stated, plain, raise_at_once
from transopt.config.schema.common_tables import DrawnGearKeys
from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.model.mesh import ROLES
from transopt.standards import din3967, iso21771
from transopt.standards import iso21771_sizes as sizes
from transopt.standards.arrays import Both, both

# Drawings round their shifts. A difference this small is that, and no opened center distance.
_SHIFT_AGREEMENT = 0.005
# In modules. A tooth that is thinner or thicker by more is a typing error.
_GREATEST_ALLOWANCE = 0.5


@frozen
class DrawnGear:
    """One gear's own keys, with what is needed to read them."""

    stated: DrawnGearKeys
    key: str
    section: iso21771.Section
    teeth: Stated  # negative for a ring
    refuse: Refuse

    def __post_init__(self) -> None:
        stated = self.stated
        if sum(map(bool, (stated.thickness_allowance, stated.thickness_series, stated.span, stated.over_balls))) > 1:
            raise InputError(f"{self.key}: state one of thickness_allowance, thickness_series, span and over_balls")
        if stated.over_balls and not stated.ball_diameter:
            raise InputError(f"{self.key}.ball_diameter: is missing, and over_balls needs it")

    @property
    def stated_shift(self) -> Stated | None:
        return normal_value(self.stated, "profile_shift", np.degrees(self.section.beta), self.key, self.refuse)

    def span_teeth(self, shift: Stated | None) -> Stated | None:
        """Spans differ by a base pitch, so a measured one tells how many teeth it covers."""
        if not self.stated.span or self.stated.span_teeth:
            return self.stated.span_teeth
        if shift is None:
            raise InputError(f"{self.key}.span_teeth: is missing, and needed to find the shift from the span")
        beyond_none = self.stated.span[0] - sizes.span(self.section, self.teeth, shift, 0)
        count = np.maximum(np.round(beyond_none / (np.pi * self.section.mn * np.cos(self.section.alpha_n))), 1)
        return count if np.ndim(count) else int(count)

    def generating_shifts(self, shift: Stated | None) -> list[Stated]:
        """The shifts that cut teeth of the measured sizes. Empty without a measured size."""
        s, z, stated = self.section, self.teeth, self.stated
        covered: Stated = self.span_teeth(shift)
        found = [sizes.shift_from_span(s, z, span, covered) for span in stated.span or ()]
        found += [sizes.shift_from_balls(s, z, size, stated.ball_diameter or 0) for size in stated.over_balls or ()]
        return list(map(plain, found))

    def measured_shift(self) -> Stated | None:
        """The shift in the middle of the measured sizes. None without any."""
        measured = self.generating_shifts(None)
        if not measured:
            return None
        shift = sum(measured) / len(measured)
        outward = np.sign(self.teeth) * shift
        self.refuse(
            (outward < -3) | (outward > 5),
            self.key,
            "the measured size gives a shift that no gear has",
            lambda: f"the measured size gives a shift of {shift:.3g}; check it",
        )
        return shift

    def _far_from_nominal(self, shift: float) -> str:
        s, stated = self.section, self.stated
        if stated.span:
            nominal = sizes.span(s, self.teeth, shift, self.span_teeth(shift) or 0)
        else:
            nominal = sizes.over_balls(s, self.teeth, shift, stated.ball_diameter or 0)
        measured = " to ".join(f"{size:g}" for size in stated.span or stated.over_balls or ())
        return f"{measured} mm is far from the nominal {nominal:.3f} mm"

    def allowance(self, shift: Stated) -> Both[Stated] | None:
        """The lower and upper thickness allowance at this nominal shift. None where the gear states no thickness."""
        s, stated = self.section, self.stated
        if stated.thickness_series:
            try:
                return din3967.allowances(stated.thickness_series, abs(self.teeth) * s.mt)
            except ValueError as error:
                raise InputError(f"{self.key}.thickness_series: {error}") from error
        found = [(each - shift) * 2 * s.mn * np.tan(s.alpha_n) for each in self.generating_shifts(shift)]
        if not found:
            return stated.thickness_allowance
        lower, upper = reduce(np.minimum, found), reduce(np.maximum, found)
        self.refuse(
            np.maximum(-lower, upper) > _GREATEST_ALLOWANCE * s.mn,
            f"{self.key}.{'span' if stated.span else 'over_balls'}",
            "is far from the nominal size",
            lambda: self._far_from_nominal(shift),
        )
        return plain(lower), plain(upper)


@frozen
class DrawnPair:
    center_distance: Stated
    driver_shift: Stated
    driven_shift: Stated | None  # None where it follows from the center distance, which then leaves no backlash
    allowances: Both[Both[Stated] | None]
    span_teeth: Both[Stated | None]


def _known_shifts(gears: Both[DrawnGear], has_distance: bool, driver_shift: float | None) -> list[Stated | None]:
    """The stated shifts. Where those are too few, a measured size stands in."""
    shifts = [gear.stated_shift for gear in gears]
    if shifts[0] is None:
        shifts[0] = driver_shift
    if sum(shift is None for shift in shifts) > has_distance:
        return [gear.measured_shift() if shift is None else shift for gear, shift in zip(gears, shifts, strict=True)]
    return shifts


def _shifts_at_distance(
    key: str, section: iso21771.Section, needed: Stated, x1: Stated | None, x2: Stated | None, refuse: Refuse
) -> tuple[Stated, Stated | None]:
    """Both shifts, where the center distance needs this sum. The second is None if it only makes up that sum."""
    if x1 is None or x2 is None:
        return needed - x2 if x1 is None else x1, None
    mismatch = abs(x1 + x2 - needed)
    refuse(
        mismatch * 2 * np.tan(section.alpha_n) > _GREATEST_ALLOWANCE,
        f"{key}.center_distance",
        "needs shifts with another sum",
        lambda: f"needs shifts that add up to {needed:.4f}, not {x1 + x2:.4f}",
    )
    agrees = mismatch <= _SHIFT_AGREEMENT
    return x1, None if np.all(agrees) else plain(np.where(agrees, needed - x1, x2))


def drawn_pair(
    key: str,
    section: iso21771.Section,
    teeth: Both[Stated],
    tables: Both[DrawnGearKeys],
    distance: Stated | None,
    driver_shift: float | None = None,
    *,
    internal: bool = False,
    refuse: Refuse = raise_at_once,
) -> DrawnPair:
    """Completes a pair from any two of its center distance and its shifts. `driver_shift` is the pair's own key.

    The second gear of an `internal` pair is a ring. Its teeth and the center distance are positive all the same.
    """
    sign = -1 if internal else 1
    teeth = (teeth[0], sign * teeth[1])
    gears = both(lambda i: DrawnGear(tables[i], f"{key}.{ROLES[i]}", section, teeth[i], refuse))
    x1, x2 = _known_shifts(gears, distance is not None, driver_shift)
    z_sum = teeth[0] + teeth[1]
    if distance is None and x1 is not None and x2 is not None:
        refuse(
            iso21771.inv(section.alpha_t) + 2 * (x1 + x2) * np.tan(section.alpha_n) / z_sum <= 0,
            f"{key}.driven.profile_shift",
            f"the shifts are so {'positive' if internal else 'negative'} that no center distance fits",
            None,
        )
        distance = sign * plain(iso21771.center_distance(section, z_sum, x1 + x2))
        shifts = (x1, x2)
        first, x2 = x1, None
    elif distance is None or (x1 is None and x2 is None):
        raise InputError(f"{key}.center_distance: state two of the center distance and the two profile shifts")
    else:
        alpha_wt = iso21771.working_pressure_angle(section, z_sum, sign * distance)
        needed = plain(iso21771.shift_sum(section, z_sum, alpha_wt))
        first, x2 = _shifts_at_distance(key, section, needed, x1, x2, refuse)
        shifts = (first, needed - first if x2 is None else x2)
    return DrawnPair(
        center_distance=distance,
        driver_shift=first,
        driven_shift=x2,
        allowances=both(lambda i: gears[i].allowance(shifts[i])),
        span_teeth=both(lambda i: gears[i].span_teeth(shifts[i])),
    )
