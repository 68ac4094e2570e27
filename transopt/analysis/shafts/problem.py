"""What a shaft carries. x, y and z are right-handed, with z along the shaft; units are mm, N, N m and rpm."""

import math
from itertools import pairwise
from typing import Literal

from transopt.analysis.margins import ROUNDING
from transopt.frozen import frozen


@frozen
class Mounted:
    name: str
    kind: Literal["gear", "synchronizer"]
    start: float
    end: float
    loose: bool = False
    root_diameter: float = 0.0  # of a synchronizer, the outer diameter if it is known
    tooth_depth: float = 0.0
    min_rim: float = 1.2  # in tooth depths
    greatest_hub_diameter: float = math.inf  # that clears other shafts' parts, along the free shaft on both sides

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@frozen
class MeshForce:
    part: str
    force: tuple[float, float, float]
    at: tuple[float, float]  # the mesh point, from the shaft's center


@frozen
class LoadCase:
    """A case of 0 hours is a peak: it counts for yield, the bearings' static limits and the keys only."""

    name: str
    rpm: float
    hours: float
    shock: float  # KA, on forces and torque
    forces: tuple[MeshForce, ...]
    torque: float
    torque_path: tuple[str | None, str | None]  # two fixed parts; None is the drive end


@frozen
class ShaftProblem:
    name: str
    start: float  # the inner faces of the two bearings
    end: float
    mounted: tuple[Mounted, ...]
    cases: tuple[LoadCase, ...]
    drive_end: Literal["start", "end"] | None
    idle_rpm: float = 0.0  # the most that it may turn without load

    def __post_init__(self) -> None:
        """These are the caller's mistakes, and each would drop a load in silence."""
        names = {part.name for part in self.mounted}
        if not self.cases or not self.mounted or len(names) < len(self.mounted):
            raise ValueError(f"shaft {self.name} needs load cases, and mounted parts with different names")
        faces = (self.start, *(z for part in self.in_order for z in (part.start, part.end)), self.end)
        if any(a > b + ROUNDING for a, b in pairwise(faces)) or any(p.start >= p.end for p in self.mounted):
            raise ValueError(f"the parts of shaft {self.name} must lie side by side between its bearings")
        ends = {part.name for part in self.mounted if not part.loose} | ({None} if self.drive_end else set())
        for case in self.cases:
            if any(mesh.part not in names for mesh in case.forces):
                raise ValueError(f"case {case.name} loads a part that is not on shaft {self.name}")
            if case.torque and not ends.issuperset(case.torque_path):
                raise ValueError(f"the torque of case {case.name} must run between fixed parts of shaft {self.name}")

    @property
    def in_order(self) -> list[Mounted]:
        return sorted(self.mounted, key=lambda part: part.start)

    def place(self, where: str = "") -> str:
        return f"shaft {self.name}, {where}" if where else f"shaft {self.name}"
