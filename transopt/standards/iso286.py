"""ISO 286-1:2010, limits and fits: every hole and shaft class from IT01 to IT18, for sizes up to 3150 mm.

Sizes and results are in mm. The tables and the private functions work in um, as the standard does.
"""

import math
import re
from functools import lru_cache
from typing import Literal

from transopt.frozen import frozen
from transopt.standards.data_files import read_table

MAX_SIZE = 3150.0
GRADES = ("01", *(str(number) for number in range(19)))

_A_TO_H = ("a", "b", "c", "cd", "d", "e", "ef", "f", "fg", "g", "h")
_K_TO_ZC = ("k", "m", "n", "p", "r", "s", "t", "u", "v", "x", "y", "z", "za", "zb", "zc")
SHAFT_LETTERS = (*_A_TO_H, "js", "j", *_K_TO_ZC)


class ToleranceError(ValueError):
    """A size, class or fit that ISO 286 does not define."""


class _UndefinedError(Exception):
    """Why a valid class has no limits at a valid size."""


@frozen
class Limits:
    """A toleranced size. `lower` and `upper` are deviations from `size`, and may share a sign."""

    size: float
    designation: str
    lower: float
    upper: float

    @property
    def minimum(self) -> float:
        """The lower limit of size in mm."""
        return _clean(self.size + self.lower)

    @property
    def maximum(self) -> float:
        """The upper limit of size in mm."""
        return _clean(self.size + self.upper)

    @property
    def tolerance(self) -> float:
        """The width in mm between the two limits."""
        return _clean(self.upper - self.lower)

    @property
    def is_hole(self) -> bool:
        """Whether the class is a hole's, which capitals show."""
        return self.designation[0].isupper()

    def __str__(self) -> str:
        return f"{self.size:.10g} {self.designation} ({format_deviation(self.upper)}/{format_deviation(self.lower)})"


@frozen
class Fit:
    """A hole and a shaft of one nominal size. A negative clearance is an interference."""

    hole: Limits
    shaft: Limits

    @property
    def min_clearance(self) -> float:
        """The clearance in mm of the largest shaft in the smallest hole."""
        return _clean(self.hole.minimum - self.shaft.maximum)

    @property
    def max_clearance(self) -> float:
        """The clearance in mm of the smallest shaft in the largest hole."""
        return _clean(self.hole.maximum - self.shaft.minimum)

    @property
    def kind(self) -> Literal["clearance", "transition", "interference"]:
        """Whether the parts always have clearance, always interfere, or may do either.

        Limits that only touch, as in H7/h6, do not make a transition fit.
        """
        if self.min_clearance >= 0:
            return "clearance"
        return "interference" if self.max_clearance <= 0 else "transition"


def limits(size: float, designation: str) -> Limits:
    """The limits in mm of a hole (capitals) or a shaft (small letters), by ISO 286-1.

    A size on a range's edge is in the lower range. The table of housing bores in NSK's catalogue E1102e:

    >>> print(limits(30, "K7"))
    30 K7 (+0.006/-0.015)
    """
    letters, grade = parse_class(designation)
    return _limits(_checked_size(size), letters, grade)


@lru_cache(maxsize=4096, typed=True)
def _limits(size: float, letters: str, grade: str) -> Limits:
    try:
        lower, upper = _deviations(size, letters, grade)
    except _UndefinedError as reason:
        raise ToleranceError(f"ISO 286 does not define {letters}{grade} at {size:.10g} mm: {reason}") from None
    result = Limits(size, letters + grade, _clean(lower / 1000), _clean(upper / 1000))
    if result.minimum <= 0:
        raise ToleranceError(f"{result} is impossible: its lower limit of size is not positive")
    return result


def fit(size: float, designation: str) -> Fit:
    """The limits and clearances in mm of a fit that is written as hole/shaft, by ISO 286-1.

    >>> fit(25, "H7/g6").kind
    'clearance'
    """
    classes = designation.split("/")
    if len(classes) != 2:
        raise ToleranceError(f"{designation!r} is not a fit: write a hole and a shaft class, as in H7/g6")
    hole, shaft = (limits(size, name) for name in classes)
    if not hole.is_hole or shaft.is_hole:
        raise ToleranceError(
            f"{designation!r} is not a fit: the hole comes first in capitals, then the shaft in small letters (H7/g6)"
        )
    return Fit(hole, shaft)


def parse_class(designation: str) -> tuple[str, str]:
    """Splits a class into its letters and its grade. The first letter's case tells hole from shaft: "Js7" is JS7."""
    match = re.fullmatch(r"([A-Za-z]+)\s*([0-9]+)", designation.strip())
    if not match:
        raise ToleranceError(f"{designation!r} is not a tolerance class: write letters and a grade, as in H7 or g6")
    written, grade = match.groups()
    in_case = str.upper if written[0].isupper() else str.lower
    if written.lower() not in SHAFT_LETTERS:
        known = in_case(", ".join(SHAFT_LETTERS))
        raise ToleranceError(f"unknown letter {written!r} in {designation!r}: ISO 286 has {known}")
    if grade not in GRADES:
        raise ToleranceError(f"unknown grade {grade!r} in {designation!r}: ISO 286 has 01, 0 and 1 to 18")
    return in_case(written), grade


def format_deviation(mm: float) -> str:
    """A deviation as on a drawing: a bare "0", or a sign and three decimals, or up to five for parts of a um."""
    digits = f"{mm:+.5f}"
    if float(digits) == 0:
        return "0"
    return digits.removesuffix("0").removesuffix("0")


def _clean(mm: float) -> float:
    """Drops float noise; adding 0.0 turns -0.0 into 0.0."""
    return round(mm, 9) + 0.0


def _checked_size(size: float) -> float:
    if not math.isfinite(size):
        raise ToleranceError(f"the size must be finite, not {size}")
    # Noise in a computed size must not tip it over the edge of a range.
    size = _clean(float(size))
    if size <= 0:
        raise ToleranceError(f"the size must be positive, not {size:.10g} mm")
    if size > MAX_SIZE:
        raise ToleranceError(f"the size {size:.10g} mm is out of range: ISO 286 ends at {MAX_SIZE:g} mm")
    return size


def _deviations(size: float, letters: str, grade: str) -> tuple[float, float]:
    """The lower and the upper deviation."""
    letter, is_hole = letters.lower(), letters.isupper()
    number = GRADES.index(grade) - 1  # IT01 is -1, so that grades compare
    if size <= 1 and number >= 14:
        raise _UndefinedError("IT14 to IT18 are not used up to 1 mm")
    if size <= 1 and letter in ("a", "b"):
        raise _UndefinedError(f"{letters} is not used up to 1 mm")
    IT = _look_up("iso286_grades", f"IT{grade}", size)
    if letter == "js":
        return -IT / 2, IT / 2
    if letter in _A_TO_H:
        es = _look_up("iso286_shafts", letter, size)
        return (-es, IT - es) if is_hole else (es - IT, es)
    if is_hole:
        ES = _hole_upper_deviation(size, letter, number)
        return ES - IT, ES
    ei = _shaft_lower_deviation(size, letter, number)
    return ei, ei + IT


def _shaft_lower_deviation(size: float, letter: str, grade: int) -> float:
    """ei of the shafts j to zc."""
    if letter == "j":
        if not 5 <= grade <= 8:
            raise _UndefinedError("j has grades 5 to 8 only")
        return _look_up("iso286_shafts", f"j{grade}", size)
    if letter == "k" and not 4 <= grade <= 7:
        return 0.0
    return _look_up("iso286_shafts", letter, size)


def _hole_upper_deviation(size: float, letter: str, grade: int) -> float:
    """ES of the holes J to ZC: the shaft's ei mirrored, plus delta in the finer grades, with these exceptions."""
    if letter == "j":
        if not 6 <= grade <= 8:
            raise _UndefinedError("J has grades 6 to 8 only")
        return _look_up("iso286_j_holes", f"J{grade}", size)
    if letter == "k" and grade > 8 and size > 3:
        raise _UndefinedError("K above IT8 exists only up to 3 mm")
    if letter == "m" and grade == 6 and 250 < size <= 315:
        return -9.0
    if letter == "n" and grade > 8:
        if size <= 1:
            raise _UndefinedError("N above IT8 is not used up to 1 mm")
        if 3 < size <= 500:
            return 0.0
    ES = -_look_up("iso286_shafts", letter, size)
    last_grade_with_delta = 8 if letter in ("k", "m", "n") else 7
    return ES + _delta(size, grade) if grade <= last_grade_with_delta else ES


def _delta(size: float, grade: int) -> float:
    """The step from the next finer grade, which gives P7/h6 the same interference as H7/p6."""
    if not 3 < size <= 500:
        return 0.0
    if grade < 3:
        raise _UndefinedError("the holes K to ZC start at IT3 over 3 mm up to 500 mm")
    return _look_up("iso286_grades", f"IT{grade}", size) - _look_up("iso286_grades", f"IT{grade - 1}", size)


def _look_up(table: str, column: str, size: float) -> float:
    rows = [row for row in read_table(table) if row[column]]
    for row in rows:
        if float(row["over_mm"]) < size <= float(row["to_mm"]):
            return float(row[column])
    raise _UndefinedError(f"it exists only over {rows[0]['over_mm']} mm up to {rows[-1]['to_mm']} mm")
