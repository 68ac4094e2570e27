"""ISO 4156-1:2005 (ANSI B92.2M), side-fitting splines without profile shift. Lengths are in mm."""

import math
from dataclasses import replace

from transopt.frozen import frozen
from transopt.standards import iso286
from transopt.standards.data_files import read_table
from transopt.standards.splines.part import Part, SplineError, Tolerances, thickness_limits, tip_limits

MODULES = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0)
TEETH = (6, 100)
CLASSES = range(4, 8)
SHAFT_LETTERS = ("d", "e", "f", "h", "js", "k")

_FORM_CLEARANCE = 0.1  # in modules


@frozen
class _Profile:
    """A basic rack. Its lengths are in modules."""

    pressure_angle: float
    tip: float  # of the shaft, over the pitch diameter
    root: float  # of either part, from the pitch diameter
    form_height: float
    root_radius: float
    modules: tuple[float, float] = (0.5, 10.0)


PROFILES = {
    "30P": _Profile(30.0, 1.0, 1.5, 0.6, 0.2),
    "30R": _Profile(30.0, 1.0, 1.8, 0.6, 0.4),
    "37.5": _Profile(37.5, 0.9, 1.4, 0.55, 0.3),
    "45": _Profile(45.0, 0.8, 1.2, 0.5, 0.25, (0.25, 2.5)),
}


def _constants(tolerance_class: int) -> dict[str, float]:
    if tolerance_class not in CLASSES:
        raise SplineError(f"ISO 4156 has the classes {CLASSES[0]} to {CLASSES[-1]}, not {tolerance_class}")
    return {key: float(cell) for key, cell in read_table("iso4156_classes")[tolerance_class - CLASSES[0]].items()}


def _tolerance_unit(size: float) -> float:
    """The unit i in um of ISO 286, which has another formula above 500 mm."""
    return 0.45 * math.cbrt(size) + 0.001 * size if size <= 500 else 0.004 * size + 2.1


def total_tolerance(m: float, z: int, tolerance_class: int) -> float:
    """The total tolerance T + lambda in mm of a thickness or space width, by ISO 4156-1.

    The example INT 25z x 1m x 30P x 5H has space widths from 1.571 to 1.626 mm:

    >>> round(total_tolerance(1, 25, 5), 3)
    0.055
    """
    k = _constants(tolerance_class)
    return (k["k_iD"] * _tolerance_unit(m * z) + k["k_iE"] * _tolerance_unit(math.pi * m / 2)) / 1000


def form_deviations(m: float, z: int, tolerance_class: int, length: float) -> tuple[float, float, float]:
    """The total pitch, profile and helix deviations in mm that ISO 4156-1 allows a spline `length` mm long."""
    k, D = _constants(tolerance_class), m * z
    return (
        (k["Fp_a"] * math.sqrt(math.pi * D / 2) + k["Fp_b"]) / 1000,
        (k["Falpha_a"] * (m + 0.0125 * D) + k["Falpha_b"]) / 1000,
        (k["Fbeta_a"] * math.sqrt(length) + k["Fbeta_b"]) / 1000,
    )


def _deviation(D: float, letter: str, total: float, is_hub: bool) -> float:
    """The deviation in mm of the effective size. Those of d, e and f are ISO 286's at the pitch diameter."""
    if letter not in (known := ("H",) if is_hub else SHAFT_LETTERS):
        kind = "hub" if is_hub else "shaft"
        raise SplineError(f"ISO 4156 has no deviation {letter!r} for a {kind}; it has {', '.join(known)}")
    if letter in ("js", "k"):
        return total if letter == "k" else math.ceil(total * 500) / 1000
    return 0.0 if is_hub else iso286.limits(D, f"{letter}7").upper


def _shaft_form_diameter(m: float, z: int, rack: _Profile, es: float) -> float:
    alpha, radius = math.radians(rack.pressure_angle), m * z / 2
    depth = rack.form_height * m - es / (2 * math.tan(alpha))
    return 2 * math.hypot(radius * math.cos(alpha), radius * math.sin(alpha) - depth / math.sin(alpha))


def _nominal(m: float, z: int, profile: str, is_hub: bool) -> Part:
    if (rack := PROFILES.get(profile)) is None:
        raise SplineError(f"ISO 4156 has the profiles 30P (flat root), 30R (fillet root), 37.5 and 45, not {profile}")
    if not rack.modules[0] <= m <= rack.modules[1]:
        raise SplineError(
            f"ISO 4156 has modules of {rack.modules[0]:g} to {rack.modules[1]:g} mm for {profile}, not {m:g}"
        )
    if not TEETH[0] <= z <= TEETH[1]:
        raise SplineError(f"ISO 4156 has {TEETH[0]} to {TEETH[1]} teeth, not {z}")
    major, form, clearance = m * (z + rack.tip), _shaft_form_diameter(m, z, rack, 0), 2 * _FORM_CLEARANCE * m
    return Part(
        standard="ISO 4156",
        designation=f"{'INT' if is_hub else 'EXT'} {z}z x {m:g}m x {profile}",
        is_hub=is_hub,
        module=m,
        teeth=z,
        pressure_angle=rack.pressure_angle,
        profile_shift=0.0,
        nominal_diameter=major,
        thickness=math.pi * m / 2,
        tip_diameter=form + clearance if is_hub else major,
        root_diameter=m * (z + rack.root if is_hub else z - rack.root),
        form_diameter=major + clearance if is_hub else form,
        root_radius=rack.root_radius * m,
        notes=() if m in MODULES else (f"The module {m:g} is not in the series of ISO 4156.",),
    )


def part(
    m: float, z: int, profile: str, is_hub: bool, field: tuple[int, str] | None = None, length: float | None = None
) -> Part:
    """The sizes in mm of a shaft or hub by ISO 4156-1, with their limits if `field` gives a class and a letter.

    The spline's `length` sets the allowance for helix errors. By default it is half the pitch diameter.

    The example EXT 25z x 1m x 30P x 4h:

    >>> shaft = part(1, 25, "30P", False, (4, "h"))
    >>> [round(size, 3) for size in shaft.thickness_limits], round(shaft.root_limits[0], 2)
    ([1.536, 1.555], 23.26)
    """
    basic = _nominal(m, z, profile, is_hub)
    if field is None:
        return replace(basic, designation=f"{basic.designation} ISO 4156")
    grade, letter = field
    total, tan_alpha = total_tolerance(m, z, grade), math.tan(math.radians(basic.pressure_angle))
    length = m * z / 2 if length is None else length
    deviations = form_deviations(m, z, grade, length)
    if (allowance := 0.6 * math.hypot(*deviations)) >= total:
        raise SplineError(f"at a length of {length:g} mm, errors of form take up the whole tolerance of class {grade}")
    es = _deviation(m * z, letter, total, is_hub)
    # The roots have the tolerance of the coarsest class, whatever the spline's own.
    deeper = total_tolerance(m, z, CLASSES[-1]) / tan_alpha
    tip, root = basic.tip_diameter + min(es, 0) / tan_alpha, basic.root_diameter + es / tan_alpha
    tips = tip_limits(tip, is_hub, 10 if m <= 0.75 else 11 if m < 2 else 12)
    roots = (root, root + deeper) if is_hub else (root - deeper, root)
    actual, effective = thickness_limits(basic.thickness + es, total, allowance, is_hub)
    return replace(
        basic,
        designation=f"{basic.designation} x {grade}{letter} ISO 4156",
        tip_diameter=tip,
        root_diameter=root,
        form_diameter=basic.form_diameter if is_hub else _shaft_form_diameter(m, z, PROFILES[profile], es),
        tolerances=Tolerances(grade, letter, actual, effective, tips, roots, deviations),
    )
