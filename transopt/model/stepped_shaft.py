"""The sizes of a stepped shaft and of what sits on it, in mm. z runs along the stack.

Its thickest stretch, the crest, is a collar or a group of gears that are cut on it. Every other part slides on from the
nearer end, and a lock nut there clamps them all against the crest. Where a nut has no place, a circlip holds them.
A loose gear runs on needles over a clamped sleeve.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, TypeAlias

from transopt.frozen import frozen
from transopt.model.bearings import Cages, MountedBearing

if TYPE_CHECKING:
    from transopt.analysis.shafts.hubs import Key
    from transopt.analysis.shafts.splines import Spline

Purpose: TypeAlias = Literal[
    "body",
    "collar",
    "neck",
    "gear",
    "spline",
    "bearing seat",
    "journal",
    "thread",
    "drive end",
    "relief",
    "circlip groove",
]
Held: TypeAlias = Literal["cut on the shaft", "splined", "keyed", "loose", "sliding"]


@frozen
class Circlip:
    """A size of DIN 471."""

    size: float  # d1
    thickness: float  # s
    height: float  # b
    groove: float  # d2
    groove_width: float  # m
    edge: float  # n, the least length of shaft behind the groove

    @property
    def designation(self) -> str:
        return f"DIN 471 {self.size:g} x {self.thickness:g}"


@frozen
class Step:
    """A stretch of one diameter."""

    purpose: Purpose
    start: float
    end: float
    diameter: float  # that a plain bore needs to pass; of a cut gear, its root
    spline: Spline | None = None
    tip_diameter: float = 0.0  # of a cut gear
    circlip: Circlip | None = None  # in a groove, against its wall that is further from the crest

    @property
    def turned_diameter(self) -> float:
        """Of a spline its tips, which center an inner race."""
        return self.spline.tip_diameter if self.spline else self.diameter


@frozen
class Seat:
    """Where a gear, a synchronizer's hub or a drive end grips the shaft."""

    part: str
    held: Held
    start: float
    end: float
    diameter: float  # of the shaft
    spline: Spline | None = None
    key: Key | None = None
    cages: Cages | None = None

    @property
    def least_bore(self) -> float:
        """The greatest diameter that the part can slide over, unless that is its own spline."""
        return self.spline.hub_tip_diameter if self.spline else self.diameter

    @property
    def bore_radius(self) -> float:
        """From the axis to where the part's own steel is whole."""
        if self.cages:
            return self.cages.cage.outer / 2
        if self.spline:
            return self.spline.hub_root_diameter / 2
        return self.diameter / 2 + (self.key.section.t2 if self.key else 0.0)


@frozen
class HousingBearing:
    name: str
    start: float
    mounted: MountedBearing
    greatest_diameter: float  # that the housing and the neighbouring bearings leave

    @property
    def end(self) -> float:
        return self.start + self.mounted.width

    @property
    def load_center(self) -> float:
        return (self.start + self.end) / 2 + self.mounted.load_center


@frozen
class Pilot:
    """Needle cages on which a shaft's front runs inside the shaft before it."""

    host: str
    start: float
    cages: Cages

    @property
    def end(self) -> float:
        return self.start + self.cages.spread


@frozen
class Bore:
    start: float
    end: float
    diameter: float


@frozen
class SteppedShaft:
    name: str
    steps: tuple[Step, ...]  # in order, without gaps
    crest: tuple[float, float]
    seats: tuple[Seat, ...]
    drive_ends: tuple[Seat | None, Seat | None]  # at its front and its rear
    bearings: tuple[HousingBearing, ...]
    pilot: Pilot | None = None
    bores: tuple[Bore, ...] = ()  # where they overlap, the widest holds
    nominal_diameter: float = 0.0  # that no seat exceeds

    @property
    def start(self) -> float:
        return self.steps[0].start

    @property
    def end(self) -> float:
        return self.steps[-1].end

    def side_of(self, z: float) -> int:
        """The end over which a part comes to this place: -1 for the front, 1 for the rear."""
        return -1 if 2 * z < sum(self.crest) else 1

    def with_its_relief(self, end: Seat) -> tuple[float, float]:
        """The stretch whose strength follows from a drive end's size."""
        reliefs = (s for s in self.steps if s.purpose == "relief" and (s.end == end.start or s.start == end.end))
        along = (end.start, end.end, *(z for step in reliefs for z in (step.start, step.end)))
        return min(along), max(along)

    def step_at(self, z: float) -> Step:
        return next((step for step in self.steps if z < step.end), self.steps[-1])

    def bore_at(self, z: float) -> float:
        return max((bore.diameter for bore in self.bores if bore.start <= z <= bore.end), default=0.0)
