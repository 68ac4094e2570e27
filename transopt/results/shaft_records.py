"""One shaft with its bearings, keys and small parts, for design.json. In mm, kg, N, N m, MPa, rpm and hours.

z runs along the shaft. Loads include each case's shock factor. A pair of planes is (x-z, y-z).
"""

from collections.abc import Iterable
from typing import Literal

from transopt.analysis.shafts.contour import Purpose
from transopt.analysis.shafts.elastic_line import Section
from transopt.analysis.shafts.parts import Kind, Turned
from transopt.frozen import frozen
from transopt.model import stepped_shaft
from transopt.model.bearings import Role
from transopt.results.base_records import Fitted, Interval, Point, Record
from transopt.results.needle_records import NeedleRecord
from transopt.results.spline_records import SplineRecord

Planes = tuple[tuple[float, ...], tuple[float, ...]]


class ShaftMaterial(Record):
    name: str
    tensile_strength: float
    yield_strength: float
    elastic_modulus: float
    density: float
    surface: str
    case_hardened: bool = False


class ShaftSegment(Record):
    purpose: Purpose | stepped_shaft.Purpose
    position: Interval
    fit: Fitted  # of a spline, its tips; of a cut gear, its roots
    spline: str | None = None  # its designation. A seat or a drive end has its sizes


class ShaftBore(Record):
    position: Interval
    diameter: float


class BeamSection(Record):
    """A stretch of the beam as it is solved. Teeth count up to their middle."""

    position: Interval
    outer_diameter: float
    inner_diameter: float

    @classmethod
    def of(cls, section: Section) -> "BeamSection":
        diameters = {"outer_diameter": section.outer_diameter, "inner_diameter": section.inner_diameter}
        return cls(position=(section.start, section.end), **diameters)


class PilotBearing(Record):
    host: str  # the shaft in whose bore it runs
    position: Interval
    needles: NeedleRecord


class DriveEnd(Record):
    name: str  # "drive end", or the hub of a planetary stage's carrier or ring
    position: Interval
    spline: SplineRecord | None  # None where it has a key


class ShaftNotch(Record):
    """Moment, torque and the first two stresses are those of `case`, which has the least fatigue safety."""

    name: str
    kind: Literal["shoulder", "keyway", "groove", "plain", "spline"]
    position: float
    diameter: float
    radius: float | None  # the least that may be cut
    bending_factor: float  # Kf
    torsion_factor: float  # Kfs
    endurance_limit: float
    case: str
    moment: float
    torque: float
    alternating_stress: float
    mean_stress: float
    fatigue_safety: float
    greatest_stress: float  # of all cases
    yield_safety: float
    greatest_radius: float | None = None  # on which the mating part still seats; None where nothing lies against it


class ShaftBearing(Record):
    name: str
    designation: str
    type: str
    bore: float
    outer_diameter: float
    width: float
    position: Interval
    load_center: float
    dynamic_rating: float
    static_rating: float
    limiting_speed: float
    mass: float
    radial_load: float  # the greatest of all cases
    axial_load: float
    equivalent_load: float  # the mean that does the same damage
    life: float
    reliability: float
    static_safety: float
    shaft_fit: Fitted
    housing_fit: Fitted
    role: Role = "adjusted"
    holds: int = 0  # of an adjusted one on a stepped shaft: 1 if it takes a thrust along z, else -1
    count: int = 1  # 2 for a matched pair. The load ratings are those of one
    stiffness: float | None = None  # N/mm, radial


class ShaftKey(Record):
    """Its box is width x height x length, and starts shaft_depth under the shaft's surface. Two keys are opposite."""

    name: str
    part: str | None  # None on the drive end
    designation: str
    shaft_diameter: float
    width: float
    height: float
    length: float
    shaft_depth: float  # t1
    hub_depth: float  # t2
    depth_tolerance: float  # plus only
    count: int
    position: Interval
    shaft_fit: Fitted  # of the keyway's width
    hub_fit: Fitted
    pressure: float
    shear: float
    mass: float  # of one
    floor_radius: Interval | None = None  # in shaft and hub; None in a run of 0.1.0, which rated 0.02 d

    @property
    def drawn_radius(self) -> float:
        """The least, as rated."""
        return self.floor_radius[0] if self.floor_radius else 0.0


class ShaftSeat(Record):
    part: str
    kind: Literal["gear", "synchronizer"]
    held: stepped_shaft.Held
    position: Interval
    bore: Fitted | None  # of a splined hub, its tips
    spline: SplineRecord | None = None
    needles: NeedleRecord | None = None
    must_be_shaped: bool = False  # a hob would strike another step of the shaft


class ShaftCase(Record):
    """The arrays are values at `z`. A moment has the sign of its plane's curvature."""

    name: str
    speed: float
    hours: float
    reactions: tuple[tuple[float, float, float], ...]  # on the shaft, of each bearing and then of its pilot bearing
    z: tuple[float, ...]
    shear: Planes
    moment: Planes
    torque: tuple[float, ...]
    deflection: Planes


class ShaftPart(Record):
    """Keyways and fillets are not in the profile. A bearing's is its envelope."""

    name: str
    kind: Kind
    designation: str
    mass: float
    profile: tuple[Point, ...]  # (radius, z); the last point is the first
    gear: str | None = None  # with which a hub is one piece

    @classmethod
    def of(cls, part: Turned) -> "ShaftPart":
        return cls(**{name: getattr(part, name) for name in cls.model_fields})

    @property
    def position(self) -> Interval:
        return min(z for _, z in self.profile), max(z for _, z in self.profile)

    @property
    def outer_diameter(self) -> float:
        return 2 * max(radius for radius, _ in self.profile)


class Shaft(Record):
    name: str
    center: Point
    material: ShaftMaterial
    diameter: float
    position: Interval
    segments: tuple[ShaftSegment, ...]
    notches: tuple[ShaftNotch, ...]
    bearings: tuple[ShaftBearing, ...]  # in the housing, from the front on
    keys: tuple[ShaftKey, ...]
    cut_gears: tuple[str, ...]
    seats: tuple[ShaftSeat, ...]
    input_rotation: Literal["clockwise", "counterclockwise"]  # looking along the stack; the loads depend on it
    cases: tuple[ShaftCase, ...]
    parts: tuple[ShaftPart, ...]
    volume: float  # of the shaft alone, at the body's diameter through any gear that is cut on it
    mass: float
    construction: Literal["plain", "stepped", "pin"] = "plain"
    copies: int = 1  # twin shafts, or the pins of planets. Masses are those of one
    sections: tuple[BeamSection, ...] = ()  # absent from designs of release 0.1.0
    bores: tuple[ShaftBore, ...] = ()  # where they overlap, the widest holds
    pilot: PilotBearing | None = None
    drive_ends: tuple[DriveEnd, ...] = ()  # of a stepped shaft
    unretained: tuple[str, ...] = ()  # the parts beside a sliding gear that have no room for their circlip
    unreached: tuple[tuple[str, str], ...] = ()  # each gear and sleeve that have no room for a clutch body between them

    @property
    def rotation_note(self) -> str:
        return f"Loads and bearing lives are for an input that turns {self.input_rotation}, looking along the stack."

    @property
    def total_mass(self) -> float:
        """With everything on it but the gears."""
        return sum(part.mass for part in self.parts) + sum(key.count * key.mass for key in self.keys)


@frozen
class Mounting:
    """How one gear or synchronizer sits on its shaft."""

    shaft: Shaft
    seat: ShaftSeat
    key: ShaftKey | None
    hubs: tuple[ShaftPart, ...]

    @property
    def is_cut(self) -> bool:
        return self.seat.held == "cut on the shaft"

    @property
    def position(self) -> Interval:
        """With its hubs."""
        along = (*self.seat.position, *(z for hub in self.hubs for z in hub.position))
        return min(along), max(along)


def mountings(shafts: Iterable[Shaft]) -> dict[str, Mounting]:
    """By the part's name."""
    return {
        seat.part: Mounting(
            shaft,
            seat,
            next((key for key in shaft.keys if key.part == seat.part), None),
            tuple(part for part in shaft.parts if part.gear == seat.part),
        )
        for shaft in shafts
        for seat in shaft.seats
    }
