"""What the shafts do to the load across a mesh's face, and the corrections that answer it. Amounts are in µm."""

from transopt.frozen import frozen
from transopt.standards.arrays import Both

FLANKS = ("right", "left")  # of a tooth that points up, seen from the face toward the stack's start
END_RELIEF_LENGTH = 0.1  # of the face, at each end
# Of the rated torques: where KHbeta is worked out anew for the torque capacity.
TORQUE_SHARES = (0.01, 0.04, 0.12, 0.3, 0.5, 0.7, 0.85, 1.0, 1.1, 1.25, 1.5, 2.0, 3.0, 5.0, 20.0)


@frozen
class HelixCorrection:
    """What is taken off one gear's flanks, over its whole face or over each of its two helices."""

    slopes: Both[float] = (0.0, 0.0)  # by FLANKS: how much more comes off at the second face than at the first
    crowning: float = 0.0  # at both ends
    is_end_relief: bool = False  # the crowning is two straight ramps, and no parabola

    @property
    def crowning_tolerance(self) -> float:
        """Either way."""
        return float(max(2, round(self.crowning / 5))) if self.crowning else 0.0


@frozen
class Distribution:
    """The load across the face in one load case, with the errors that make it worst."""

    case: str
    flank: str
    KHbeta: float
    positions: tuple[float, ...]  # mm from the middle of the contact, along the stack
    gaps: tuple[float, ...]  # from deflection alone, under an even load
    line_loads: tuple[float, ...]  # N/mm along the line of action


@frozen
class FaceLoad:
    """One mesh by ISO 6336-1 annex E. Pairs are (driver, driven)."""

    corrections: Both[HelixCorrection]  # of the gears, whichever mesh they were designed for
    manufacturing_error: float
    governing: Distribution  # the running case that does the most damage
    governing_deflection: float  # of the teeth in that case, under an even load
    KHbeta: float  # at the greatest running load, as are the next two
    shaft_gap: float
    twist_gap: float
    # Each gear's shaft with its bearings: what one slope for each flank leaves of its gap, weighted by damage.
    uncorrectable_gaps: Both[float]
    # The greatest line load at any lesser torque, over the greatest that is rated. Above 1 the slopes overcorrect.
    part_load_ratio: float
    KHbeta_by_case: tuple[tuple[int, float], ...]  # each with its number among the gearbox's load cases
    is_rated: bool  # False where the config states the face load factor, or what it follows from
