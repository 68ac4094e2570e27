"""DIN 6885-1 parallel keys of form A, with round ends, rated as in DIN 6892 method C. In mm, N mm and MPa."""

from functools import cache

from transopt.frozen import frozen
from transopt.standards.data_files import read_table

LENGTHS = (
    *(6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 70, 80, 90, 100),
    *(110, 125, 140, 160, 180, 200, 220, 250, 280, 320, 360),
)
# The table has lengths for shafts over the first diameter and up to the second.
DIAMETERS = (6.0, 130.0)
SHAFT_WIDTH_CLASS = "N9"
HUB_WIDTH_CLASS = "JS9"

# The shaft twists, so a key carries no load beyond this many diameters.
_CARRYING_DIAMETERS = 1.3
# Two keys never share the load evenly.
_EFFECTIVE_KEYS = {1: 1.0, 2: 1.5}


@frozen
class Section:
    """The sizes in mm of a key, `b` wide and `h` high, and of its keyways."""

    b: float
    h: float
    t1: float  # depth in the shaft
    t2: float  # depth in the hub
    lengths: tuple[float, ...]
    depth_tolerance: float  # plus only
    floor_radius: tuple[float, float]  # least and greatest, in shaft and hub; a standard key's chamfer clears no more


@cache
def section(d: float) -> Section:
    """Looks up the key for a shaft of `d` mm in DIN 6885-1. A diameter on a range's edge is in the lower range.

    The standard's row for shafts over 22 mm up to 30 mm:

    >>> key = section(30)
    >>> key.b, key.h, key.t1, key.t2
    (8.0, 7.0, 4.0, 3.3)
    """
    if not DIAMETERS[0] < d <= DIAMETERS[1]:
        raise ValueError(f"keys are for shafts over {DIAMETERS[0]:g} mm up to {DIAMETERS[1]:g} mm, not {d:g} mm")
    row = next(row for row in read_table("keys") if d <= float(row["d_to_mm"]))
    return Section(
        float(row["b_mm"]),
        float(row["h_mm"]),
        float(row["t1_shaft_mm"]),
        float(row["t2_hub_mm"]),
        tuple(float(each) for each in LENGTHS if float(row["l_min_mm"]) <= each <= float(row["l_max_mm"])),
        float(row["depth_tol_plus_mm"]),
        (float(row["r_min_mm"]), float(row["r_max_mm"])),
    )


def carrying_length(d: float, b: float, length: float, count: int = 1) -> float:
    """The length in mm that carries load, of `count` keys together, by DIN 6892 method C.

    The round ends carry nothing. These rules are customary, and were not checked against the standard's text.
    """
    return min(length - b, _CARRYING_DIAMETERS * d) * _EFFECTIVE_KEYS[count]


def pressure(T: float, d: float, flank_height: float, carrying: float) -> float:
    """The mean pressure in MPa on a keyway's flank, from the torque in N mm and the carrying sizes in mm."""
    return 2 * T / (d * flank_height * carrying)


def shear(T: float, d: float, b: float, carrying: float) -> float:
    """The mean shear stress in MPa across a key `b` mm wide, from the torque in N mm and the carrying length in mm."""
    return 2 * T / (d * b * carrying)
