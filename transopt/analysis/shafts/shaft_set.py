"""Sizes all shafts of a gearbox together, and finds what they ask of the gears in turn."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

from transopt.analysis.margins import ROUNDING, Margin
from transopt.analysis.shafts import ShaftDesign, ShaftProblem
from transopt.analysis.shafts.built import BuiltShaft
from transopt.analysis.shafts.gear_forces import GearForces
from transopt.analysis.shafts.loads import ShaftLoads
from transopt.analysis.shafts.parts import Turned, turned_parts
from transopt.analysis.shafts.result import rate_shaft
from transopt.analysis.stack import slots_of_meshes
from transopt.analysis.with_choice import CutPair
from transopt.frozen import frozen
from transopt.model.gearbox import ShaftSize
from transopt.model.mesh import Mesh, ShaftClearance
from transopt.model.problem import Problem
from transopt.model.stack import Slot
from transopt.standards.arrays import Both, both

WALL_BETWEEN_BEARINGS = 2.0  # mm
_TOUCHING = 0.5  # mm along the shafts: faces that are closer may rub


@frozen
class ShaftSet:
    loads: ShaftLoads
    problems: dict[str, ShaftProblem]
    designs: dict[str, ShaftDesign]
    centers: dict[str, complex]

    @property
    def forces(self) -> GearForces:
        return self.loads.forces

    @cached_property
    def built(self) -> dict[str, BuiltShaft]:
        """By name. An idler's or a planet's pin is not among them."""
        return {name: design.built for name, design in self.designs.items()}

    @cached_property
    def _parts(self) -> dict[str, list[Turned]]:
        return {name: list(turned_parts(design)) for name, design in self.designs.items()}

    def free_radius(self, around: str, to: str, start: float, end: float) -> float:
        """From one shaft's axis to another shaft with its spacers, hubs and synchronizers, along this stretch."""
        beside = (p for p in self._parts[to] if p.stretch[0] < end - ROUNDING and p.stretch[1] > start + ROUNDING)
        return abs(self.centers[around] - self.centers[to]) - max((part.radius for part in beside), default=-math.inf)

    def _wall(self, first: str, second: str) -> float:
        outer = self.designs[first].bearing_diameter + self.designs[second].bearing_diameter
        return abs(self.centers[first] - self.centers[second]) - outer / 2

    def _beside_teeth(self, name: str) -> Iterator[Margin]:
        """The least radial gap from this shaft's spacers and hubs to other shafts' teeth that pass or abut them."""
        rings = [part for part in self._parts[name] if part.kind in ("spacer", "hub")]
        gaps = [
            (abs(self.centers[name] - self.centers[shaft]) - tip - ring.radius, ring.name)
            for shaft, tip, (start, end) in self.loads.tips()
            for ring in rings
            if self.loads.axis_of[shaft] != self.loads.axis_of[name]
            and start - _TOUCHING < ring.stretch[1]
            and ring.stretch[0] < end + _TOUCHING
        ]
        if gaps:
            gap, ring = min(gaps)
            yield Margin("clearance of spacers and hubs", gap, "at least", 0.0, "mm", ring, 50.0)

    @property
    def side_by_side(self) -> list[Both[str]]:
        return [(a, b) for a, b in combinations(self.designs, 2) if self.loads.axis_of[a] != self.loads.axis_of[b]]

    @property
    def margins(self) -> list[tuple[str, Margin]]:
        """With the name of the shaft."""
        found = [
            (
                name,
                replace(
                    margin, gear=(margin.gear or "").removeprefix(self.problems[name].place()).lstrip(", ") or None
                ),
            )
            for name, design in self.designs.items()
            for margin in (*design.margins, *self._beside_teeth(name))
        ]
        for first, second in self.side_by_side:
            wall = self._wall(first, second)
            margin = Margin(
                "wall between bearings", wall, "at least", WALL_BETWEEN_BEARINGS, "mm", f"to {second}", scale=50.0
            )
            found.append((first, margin))
            for name, other in ((first, second), (second, first)):
                for part in (part for part in self._parts[name] if part.kind == "synchronizer"):
                    free = self.free_radius(name, other, *part.stretch) - part.radius
                    found.append((name, Margin("synchronizer clearance", free, "at least", 0.0, "mm", part.name, 50.0)))
        return found


def rated_shafts(
    problem: Problem, loads: ShaftLoads, sizes: Mapping[str, ShaftSize], centers: Sequence[complex]
) -> ShaftSet:
    """Rates shafts whose sizes are given."""
    assert problem.shafting
    problems = {name: loads.problem_of(name, size.span) for name, size in sizes.items()}
    designs = {name: rate_shaft(problems[name], problem.shafting, size) for name, size in sizes.items()}
    return ShaftSet(loads, problems, designs, {name: centers[loads.axis_of[name]] for name in sizes})


def _clearance(mesh: Mesh, slot: Slot, shafts: ShaftSet, clearance: float) -> ShaftClearance:
    def greatest_tip_radius(i: int) -> float:
        others = [name for name, axis in shafts.loads.axis_of.items() if axis not in mesh.axes]
        if mesh.setup.gears[i].extra_width:
            others.append(mesh.shafts[1 - i])
        return min(
            (shafts.free_radius(mesh.shafts[i], name, slot.start, slot.end) for name in others), default=math.inf
        )

    designs = both(lambda i: shafts.designs[mesh.shafts[i]])
    bores = both(lambda i: designs[i].bore_radius(mesh.part_names[i]))
    return ShaftClearance(both(lambda i: designs[i].diameter), bores, both(greatest_tip_radius), clearance)


def on_its_shafts(problem: Problem, pairs: Sequence[CutPair], stack: Sequence[Slot], shafts: ShaftSet) -> Problem:
    """The problem with what the shafts ask of each mesh."""
    meshes, clearance = [], (problem.reducer or problem.housing).clearance
    for pair, slot in zip(pairs, slots_of_meshes(problem, stack), strict=True):
        meshes.append(replace(pair.mesh, shaft_clearance=_clearance(pair.mesh, slot, shafts, clearance)))
    return replace(problem, meshes=tuple(meshes))
