"""What an AGMA rating needs besides the geometry and the description of the gears that it shares with ISO 6336."""

from dataclasses import field

from transopt.frozen import frozen
from transopt.standards.arrays import Both
from transopt.standards.iso6336.inputs import Given, Setup

PAIR_FACTORS = ("Kv", "Km", "Ks", "I", "Cp", "Cf", "KR", "KT", "Cpf", "Cpm", "Cma", "Cmc", "Ce")
GEAR_FACTORS = ("J", "KB", "YN", "ZN", "CH", "YM")

# The mesh alignment factor Cma as a polynomial in the face width in inches, constant term first.
GEARINGS = {
    "open": (0.247, 0.0167, -0.765e-4),
    "commercial": (0.127, 0.0158, -1.093e-4),
    "precision": (0.0675, 0.0128, -0.926e-4),
    "extra_precision": (0.0380, 0.0102, -0.822e-4),
}
RELIABILITY_FACTORS = {0.5: 0.70, 0.9: 0.85, 0.99: 1.0, 0.999: 1.25, 0.9999: 1.5}


@frozen
class AgmaSetup:
    """The choices of an AGMA 2001 rating, with each gear's allowable stress numbers in MPa."""

    setup: Setup
    allowables: Both[Both[float]]  # each gear's (s_at, s_ac)
    reliability: float = 0.99
    gearing: str = "commercial"
    adjusted: bool = False  # at assembly, or lapped
    critical_service: bool = False
    quality_number: int | None = None  # Qv; None: 17 less the ISO grade
    given: Given = field(default_factory=Given)

    def __post_init__(self) -> None:
        if self.gearing not in GEARINGS:
            raise ValueError(f"gearing must be one of {', '.join(GEARINGS)}, not {self.gearing!r}")
        least, most = min(RELIABILITY_FACTORS), max(RELIABILITY_FACTORS)
        if not least <= self.reliability <= most:
            raise ValueError(f"AGMA 2001 covers a reliability of {least} to {most}, not {self.reliability}")
