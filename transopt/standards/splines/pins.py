"""The size over two pins of a splined shaft, and between two pins of a hub. Lengths are in mm."""

import math

from transopt.frozen import frozen
from transopt.standards.data_files import read_table
from transopt.standards.iso21771 import arc_inv, inv
from transopt.standards.splines.part import Limits, Part, SplineError

_R40 = (
    *(100, 106, 112, 118, 125, 132, 140, 150, 160, 170, 180, 190, 200, 212, 224, 236, 250, 265, 280, 300),
    *(315, 335, 355, 375, 400, 425, 450, 475, 500, 530, 560, 600, 630, 670, 710, 750, 800, 850, 900, 950),
)


@frozen
class Measurement:
    """A pin's diameter, and the nominal, least and greatest size over or between two such pins."""

    pin: float
    nominal: float
    limits: Limits
    touches_root: bool = False  # unless it is flattened on that side


def _half_angle_at_base(part: Part, thickness: float) -> float:
    """Half the angle in radians that the shaft's tooth, or the hub's space, takes up on the base circle."""
    return thickness / part.pitch_diameter + float(inv(math.radians(part.pressure_angle)))


def _seat(part: Part, thickness: float, pin: float) -> tuple[float, float]:
    """The diameters of the circles through the pin's center and through its contact with the flanks."""
    db, half = part.base_diameter, _half_angle_at_base(part, thickness)
    involute = half - pin / db if part.is_hub else half + pin / db - math.pi / part.teeth
    if involute > 0:
        phi = float(arc_inv(involute))
        if (roll := math.tan(phi) + (pin if part.is_hub else -pin) / db) > 0:
            return db / math.cos(phi), db * math.hypot(1, roll)
    raise SplineError(
        f"a pin of {pin:g} mm is too {'large' if part.is_hub else 'small'}: it does not rest on the flanks"
    )


def size_by_pins(part: Part, thickness: float, pin: float) -> float:
    """The size in mm over two pins, or between them in a hub, at an actual thickness or space width in mm.

    It follows from the involute, and is the same in DIN 5480-1 and ISO 4156. The table of DIN 5480-2 for W 26x1.25x19:

    >>> from transopt.standards.splines import din5480
    >>> shaft = din5480.part(26, 1.25, 19, is_hub=False)
    >>> round(size_by_pins(shaft, shaft.thickness, 2.75), 3)
    29.026
    """
    centers = _seat(part, thickness, pin)[0] * (math.cos(math.pi / (2 * part.teeth)) if part.teeth % 2 else 1)
    return centers - pin if part.is_hub else centers + pin


def measure(part: Part, pin: float) -> Measurement:
    """The limits in mm of the size by pins of `pin` mm.

    Raises SplineError unless, at every limit of the part, the pins touch the involute and stand out from the tips.
    """
    if not 0 < pin < 10 * part.module:
        raise SplineError(
            f"a pin of {pin:g} mm does not suit a module of {part.module:g} mm: take about twice the module"
        )
    # With this sign, a greater diameter is nearer the tip in both parts.
    outward = -1 if part.is_hub else 1
    shortest_tip, tallest_tip = sorted(outward * each for each in part.tip_limits)
    touches_root = False
    for thickness in part.thickness_limits:
        center, contact = (outward * each for each in _seat(part, thickness, pin))
        if contact > shortest_tip:
            raise SplineError(f"a pin of {pin:g} mm is too large: it rests on the edges of the tips")
        if contact < outward * part.form_diameter:
            raise SplineError(f"a pin of {pin:g} mm is too small: it touches beyond the form circle")
        if center + pin <= tallest_tip:
            raise SplineError(f"a pin of {pin:g} mm is too small: it does not stand out from the tips")
        touches_root |= center - pin <= max(outward * each for each in part.root_limits)
    least, greatest = (size_by_pins(part, thickness, pin) for thickness in part.thickness_limits)
    return Measurement(pin, size_by_pins(part, part.thickness, pin), (least, greatest), touches_root)


def ideal_pin(part: Part) -> float:
    """The diameter in mm of the pin that touches nominal flanks on the circle d + 2 x m, halfway up the teeth."""
    db = part.base_diameter
    alpha = math.acos(db / (part.pitch_diameter + 2 * part.profile_shift * part.module))
    half = _half_angle_at_base(part, part.thickness) - float(inv(alpha))
    phi = alpha - half if part.is_hub else alpha + math.pi / part.teeth - half
    return db * abs(math.tan(phi) - math.tan(alpha))


def _pin_series(part: Part) -> list[float]:
    if part.standard == "DIN 5480":
        return [float(row["D_M_mm"]) for row in read_table("din3977_balls")]
    return [number / divisor for divisor in (1000, 100, 10) for number in _R40]


def usual_measurement(part: Part) -> Measurement | None:
    """The measurement with the ideal pin, rounded up to DIN 3977 for DIN 5480 and to the series R40 for ISO 4156.

    If that pin does not seat, it is the nearest that does. One that needs a
    flat is the last resort. It is None if no pin of the series seats. The standard's example W 120x3x38x8f:

    >>> from transopt.standards.splines import din5480
    >>> found = usual_measurement(din5480.part(120, 3, 38, False, (8, "f")))
    >>> found.pin, [round(size, 3) for size in found.limits]
    (6.0, [125.956, 126.017])
    """
    ideal, series = ideal_pin(part), _pin_series(part)
    rounded_up = next(pin for pin in series if pin >= ideal)
    flattened = None
    for pin in sorted(series, key=lambda pin: (pin != rounded_up, abs(pin - ideal))):
        try:
            found = measure(part, pin)
        except SplineError:
            continue
        if not found.touches_root:
            return found
        flattened = flattened or found
    return flattened
