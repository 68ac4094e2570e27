"""Two gears in mesh: their variables, limits and load."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from transopt.frozen import frozen
from transopt.model.duty import Duty
from transopt.model.face_load import FaceLoad
from transopt.model.gear import Gear
from transopt.model.parts import HOUSING, Body
from transopt.standards import agma2001
from transopt.standards.arrays import Both, Real, both
from transopt.standards.iso6336.inputs import Given, GuardBand, Setup
from transopt.standards.oil import Oil

if TYPE_CHECKING:
    from transopt.config.schema.common_tables import PairLimits, Safeties
    from transopt.config.schema.gear_tables import AgmaTable

ROLES = ("driver", "driven")
AGMA = "AGMA 2001-D04"


@frozen
class Grids:
    """The values that each variable of a mesh may take."""

    face_width: tuple[float, ...]
    quality: tuple[float, ...]
    module: tuple[float, ...]
    teeth: tuple[tuple[int, int], ...] | None  # None: all that the ratio allows
    helix_angle: tuple[float, ...]
    profile_shift: tuple[float, ...]
    pressure_angle: tuple[float, ...]


@frozen
class Thickness:
    """Where thickness allowances come from: pinned, from DIN 3967 series, or else in steps from the backlash range."""

    allowance: Both[float] | None
    series: tuple[str, ...]
    least_tolerance: float
    of_gears: Both[Both[float]] | None = None  # each gear's own (lower, upper), in place of all above
    assume_narrowest: bool = False  # until step 8 chooses; otherwise the widest that backlash permits


@frozen
class ShaftClearance:
    """What the shafts ask of (driver, driven)."""

    diameters: Both[float]
    bore_radii: Both[float | None]  # with the keyway; None for a gear that may be cut on its shaft
    greatest_tip_radii: Both[float] | None = None  # to clear shafts besides the mate's
    clearance: float = 0.0
    passing_radius: float = 0.0  # of every shaft that runs past, unless it is known better
    passing: Both[tuple[tuple[int, float], ...]] = ((), ())  # axes, each with the radius that it has beside the gear


@frozen(eq=False)
class Mesh:
    """A pair of gears to design. Pairs of values are (driver, driven)."""

    name: str
    label: str  # "speed 1", "mesh low" or "stage 2"
    key: str  # in the config
    ratio: float | None  # None where only the speeds' overall ratios hold it
    duty: Duty
    setup: Setup
    oil: Oil
    limits: PairLimits
    safeties: Safeties
    grids: Grids
    thickness: Thickness
    shorten_tips: bool
    gears: Both[Gear]
    carrier: Body = HOUSING  # the body that holds both gears' axes
    distance_index: int = 0
    ratio_is_a_range: bool = False  # then `ratio` is the middle of that range, and no target
    shaft_clearance: ShaftClearance | None = None
    face_load: FaceLoad | None = None  # once it is evaluated on its shafts
    counts_in_mass: Both[bool] = (True, True)  # a gear that is in several meshes counts in the first
    # Of the config's own grids, since narrowing those must not change what a grade or an angle costs.
    coarsest_grade: float = 0.0
    may_keep_preferred_angle: bool = False
    helix_gap: float = 0.0
    driven_shift: float | None = None  # of an existing gear, where the center distance is opened for backlash
    guard_band: GuardBand | None = None
    waived_ranges: frozenset[str] | None = None  # with a set, the search keeps every other range of validity
    agma_choices: tuple[AgmaTable, Given] | None = None

    @property
    def part_names(self) -> Both[str]:
        return self.gears[0].name, self.gears[1].name

    @property
    def shafts(self) -> Both[str]:
        return self.gears[0].shaft, self.gears[1].shaft

    @property
    def axes(self) -> Both[int]:
        return self.gears[0].axis, self.gears[1].axis

    @property
    def count(self) -> int:
        """How many of this mesh act side by side, and share the torque."""
        return max(gear.copies for gear in self.gears)

    @property
    def is_internal(self) -> bool:
        return self.setup.is_internal

    def with_blank(self, index: int, **changes: Any) -> Mesh:
        """The mesh with other values in what the rating knows of one gear."""
        own = self.setup.gears
        return replace(
            self, setup=replace(self.setup, gears=both(lambda i: replace(own[i], **changes) if i == index else own[i]))
        )

    def with_gear(self, index: int, **changes: Any) -> Mesh:
        """The mesh with other values for one of its gears."""
        return replace(self, gears=both(lambda i: replace(self.gears[i], **changes) if i == index else self.gears[i]))

    @cached_property
    def agma(self) -> agma2001.AgmaSetup | None:
        """Follows `setup`, which layouts change."""
        if self.agma_choices is None:
            return None
        table, given = self.agma_choices
        allowables = both(lambda i: agma2001.allowables_of(self.setup.materials[i]))
        return agma2001.AgmaSetup(self.setup, allowables, given=given, **dict(table))

    @property
    def extra_length(self) -> float:
        """What the pair takes of the stack beyond its face width."""
        return self.helix_gap + max(gear.extra_width for gear in self.setup.gears)

    def within(self, least: float, greatest: float) -> Mesh:
        """With these bounds on its ratio."""
        tolerance = max(greatest - least, 0.0) / (greatest + least)
        return replace(
            self, ratio=(least + greatest) / 2, limits=self.limits.model_copy(update={"ratio_tolerance": tolerance})
        )

    @property
    def ratio_bounds(self) -> Both[float]:
        tolerance = self.limits.ratio_tolerance
        return (self.ratio * (1 - tolerance), self.ratio * (1 + tolerance)) if self.ratio else (0.0, math.inf)

    def gear_width(self, index: int, face_width: Real) -> Real:
        return face_width + self.setup.gears[index].extra_width + self.helix_gap

    @property
    def standard(self) -> str:
        return AGMA if self.agma_choices else f"ISO 6336:{self.setup.edition}"

    @property
    def given(self) -> Given:
        return (self.agma or self.setup).given
