"""Part 5: endurance limits from treatment, material quality and hardness, for 1 % probability of failure."""

import re
from typing import Literal, TypeAlias

import numpy as np

from transopt.frozen import frozen

Quality: TypeAlias = Literal["ML", "MQ", "ME"]

_HB_PER_HV = 0.95
# Rockwell C and Vickers hardness of steel, after ASTM E140.
_HRC = (20, 25, 30, 35, 40, 45, 48, 50, 52, 54, 56, 58, 60, 62, 64, 66, 68)
_HV = (238, 266, 302, 345, 392, 446, 484, 513, 544, 577, 613, 653, 697, 746, 800, 865, 940)

# The root limit of case-hardened MQ steel, by its core.
CORES = {"25 HRC": 425.0, "25 HRC, high hardenability": 461.0, "30 HRC": 500.0}


@frozen
class _Line:
    """limit = slope x hardness + offset, from `softest` to `hardest`. Harder material gains nothing more."""

    slope: float
    offset: float
    softest: float
    hardest: float


def _lines(softest: float, hardest: float, *constants: tuple[float, float]) -> tuple[_Line, ...]:
    return tuple(_Line(slope, offset, softest, hardest) for slope, offset in constants)


# ML, MQ and ME of each treatment. Normalized steels are in HBW, all others in HV.
_FLANK = {
    "Eh": (_Line(0, 1300, 600, 800), *_lines(653, 800, (0, 1500), (0, 1650))),  # 58 HRC is 653 HV; the table has 660
    "IF": (_Line(0.740, 602, 485, 615), *_lines(500, 615, (0.541, 882), (0.505, 1013))),
    "NT": _lines(650, 900, (0, 1125), (0, 1250), (0, 1450)),
    "NV nitrided": _lines(450, 650, (0, 788), (0, 998), (0, 1217)),
    "NV nitrocarburized": _lines(300, 450, (0, 650), (1.167, 425), (1.167, 425)),
    "V alloy": (*_lines(200, 360, (1.313, 188), (1.313, 373)), _Line(2.213, 260, 200, 390)),
    "V carbon": _lines(135, 210, (0.963, 283), (0.925, 360), (0.838, 432)),
    "St": _lines(110, 210, (1.0, 190), (1.0, 190), (1.520, 250)),
    "St cast": _lines(140, 210, (0.986, 131), (0.986, 131), (1.143, 237)),
}
_ROOT = {
    "Eh": (_Line(0, 312, 600, 800), *_lines(653, 800, (0, 425), (0, 525))),
    "IF": (_Line(0.305, 76, 485, 615), _Line(0.138, 290, 500, 570), _Line(0.271, 237, 500, 615)),
    "NT": _lines(650, 900, (0, 270), (0, 420), (0, 468)),
    "NV nitrided": _lines(450, 650, (0, 258), (0, 363), (0, 432)),
    "NV nitrocarburized": _lines(300, 450, (0, 224), (0.653, 94), (0.653, 94)),
    "V alloy": (*_lines(200, 360, (0.423, 104), (0.425, 187)), _Line(0.358, 231, 200, 390)),
    "V carbon": _lines(115, 215, (0.250, 108), (0.240, 163), (0.283, 202)),
    "St": _lines(110, 210, (0.455, 69), (0.455, 69), (0.386, 147)),
    "St cast": _lines(140, 210, (0.313, 62), (0.313, 62), (0.254, 137)),
}


def vickers(hardness: str) -> float:
    """The Vickers hardness of "310 HV", "300 HB" or "60 HRC". Of a range such as "58-62 HRC" the lower end counts."""
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*(?:-\s*(\d+(?:\.\d+)?))?\s*(HV|HBW?|HRC)\s*", hardness.upper())
    if not match:
        raise ValueError(f'write a hardness as "310 HV", "300 HB" or "58-62 HRC", not {hardness!r}')
    number, scale = min(float(match[1]), float(match[2] or match[1])), match[3]
    least, most = (_HRC[0], _HRC[-1]) if scale == "HRC" else (80, 1200)
    if not least <= number <= most:
        raise ValueError(f"a hardness in {scale} is from {least} to {most}, not {number:g}")
    if scale == "HRC":
        return float(np.interp(number, _HRC, _HV))
    return number if scale == "HV" else number / _HB_PER_HV


def brinell(hardness: str) -> float:
    """The Brinell hardness of a text that `vickers` reads, taken as 0.95 times the Vickers hardness."""
    return vickers(hardness) * _HB_PER_HV


def _limit(table: dict[str, tuple[_Line, ...]], treatment: str, quality: Quality, hardness: str) -> float:
    if treatment not in table:
        raise ValueError(f"the library has no endurance limits for {treatment}")
    line = table[treatment][("ML", "MQ", "ME").index(quality)]
    if not hardness:
        if line.slope:
            raise ValueError(f"the endurance limits of {treatment} follow from its hardness, which is not stated")
        return float(line.offset)
    number, scale = (brinell(hardness), "HBW") if treatment.startswith("St") else (vickers(hardness), "HV")
    if number < line.softest - 1e-9:
        raise ValueError(f"{hardness} is below the {line.softest:g} {scale} at which {treatment} {quality} starts")
    return line.slope * min(number, line.hardest) + line.offset


def flank_endurance(treatment: str, quality: Quality, hardness: str) -> float:
    """The endurance limit for contact stress, sigmaHlim in MPa, by ISO 6336-5:2016.

    The pinions of ISO/TR 6336-30:2022, examples 2 and 5:

    >>> round(flank_endurance("V alloy", "MQ", "310 HV")), round(flank_endurance("IF", "ML", "550 HV"))
    (780, 1009)
    """
    return _limit(_FLANK, treatment, quality, hardness)


def root_endurance(treatment: str, quality: Quality, hardness: str, core: str = "25 HRC") -> float:
    """The endurance limit for root stress, sigmaFlim in MPa, by ISO 6336-5:2016.

    The core counts only for case-hardened MQ steel. The pinions of ISO/TR 6336-30:2022, examples 1 and 2:

    >>> round(root_endurance("Eh", "MQ", "60 HRC", core="30 HRC")), round(root_endurance("V alloy", "MQ", "310 HV"))
    (500, 319)
    """
    limit = _limit(_ROOT, treatment, quality, hardness)
    return CORES[core] if (treatment, quality) == ("Eh", "MQ") else limit
