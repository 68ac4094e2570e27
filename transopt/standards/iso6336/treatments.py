"""The standard's kinds of material, and the constants that each selects in parts 1 to 3."""

from typing import Literal, TypeAlias

from transopt.frozen import frozen

Points: TypeAlias = tuple[tuple[float, float], ...]


@frozen
class Treatment:
    """A kind of material and heat treatment in ISO 6336, with the life curves and constants that it selects."""

    code: str
    description: str
    group: Literal["soft", "hard", "iron"]  # for running-in and size
    flank_life: Points  # (cycles, ZNT) from the static end to the knee
    root_life: Points  # (cycles, YNT)
    slip_layer: Points  # (yield or tensile strength, thickness in mm)
    root_surface: tuple[float, float, float, float]  # YRrelT = a - b (Rz + 1)^c, and its value below Rz 1
    static_notch: tuple[float, float] | None  # slope and offset on YS; None where the yield strength sets it
    mean_stress: tuple[float, float]  # mean stress sensitivity for endurance and static strength


STEEL_FLANK: Points = ((1e5, 1.6), (5e7, 1.0))
SOME_PITTING_FLANK: Points = ((6e5, 1.6), (1e7, 1.3), (1e9, 1.0))
_NITRIDED_FLANK: Points = ((1e5, 1.3), (2e6, 1.0))
_SOFT_ROOT: Points = ((1e4, 2.5), (3e6, 1.0))
_HARD_ROOT: Points = ((1e3, 2.5), (3e6, 1.0))
_NITRIDED_ROOT: Points = ((1e3, 1.6), (3e6, 1.0))

_NORMALIZED = (STEEL_FLANK, _SOFT_ROOT, ((300.0, 0.0833), (400.0, 0.0445)), (5.306, 4.203, 0.01, 1.07), None)
_STEEL_SURFACE = (1.674, 0.529, 0.1, 1.12)
_TEMPERED_SLIP: Points = ((500, 0.0281), (600, 0.0194), (800, 0.0064), (1000, 0.0014))
_TEMPERED = (STEEL_FLANK, _SOFT_ROOT, _TEMPERED_SLIP, _STEEL_SURFACE)
_HARDENED = (STEEL_FLANK, _HARD_ROOT, ((0.0, 0.003),), _STEEL_SURFACE, (0.44, 0.12))
_BRITTLE_SURFACE = (4.299, 3.259, 0.005, 1.025)
_NITRIDED_NOTCH = (((0.0, 0.1005),), _BRITTLE_SURFACE, (0.2, 0.6), (0.3, 0.3))
_IRON = (_NITRIDED_FLANK, _NITRIDED_ROOT, ((150.0, 0.3124), (300.0, 0.3095)), _BRITTLE_SURFACE, (0.0, 1.0), (0.3, 0.3))

TREATMENTS = {
    treatment.code: treatment
    for treatment in (
        Treatment("St", "normalized steel", "soft", *_NORMALIZED, (0.3, 0.5)),
        Treatment("St cast", "normalized cast steel", "soft", *_NORMALIZED, (0.4, 0.6)),
        Treatment("V carbon", "through-hardened carbon steel", "soft", *_TEMPERED, None, (0.3, 0.5)),
        Treatment("V alloy", "through-hardened alloy steel", "soft", *_TEMPERED, None, (0.3, 0.5)),
        Treatment("V cast", "through-hardened cast steel", "soft", *_TEMPERED, None, (0.4, 0.6)),
        Treatment("Eh", "case-hardened steel", "hard", *_HARDENED, (0.4, 0.7)),
        Treatment("IF", "induction- or flame-hardened steel", "hard", *_HARDENED, (0.4, 0.6)),
        Treatment("NT", "nitrided nitriding steel", "hard", _NITRIDED_FLANK, _NITRIDED_ROOT, *_NITRIDED_NOTCH),
        Treatment("NV nitrided", "nitrided steel", "hard", _NITRIDED_FLANK, _NITRIDED_ROOT, *_NITRIDED_NOTCH),
        Treatment(
            "NV nitrocarburized",
            "nitrocarburized steel",
            "hard",
            ((1e5, 1.1), (2e6, 1.0)),
            ((1e3, 1.1), (3e6, 1.0)),
            *_NITRIDED_NOTCH,
        ),
        Treatment("GGG pearlitic", "pearlitic or bainitic nodular iron", "soft", *_TEMPERED, None, (0.3, 0.3)),
        Treatment("GTS", "malleable iron", "soft", *_TEMPERED, (0.075, 0.85), (0.3, 0.3)),
        Treatment("GGG ferritic", "ferritic nodular iron", "iron", *_IRON),
        Treatment("GG", "grey iron", "iron", *_IRON),
    )
}
