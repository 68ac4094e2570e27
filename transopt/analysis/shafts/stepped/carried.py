"""What each shaft of a layout carries: its parts in their places, and their forces and torques by load case.

Torques are in N mm with the application factor, and are positive where they turn the shaft counterclockwise.
"""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import numpy as np

from transopt.analysis.gears.limits import deepest_roots
from transopt.analysis.shafts.gear_forces import GearForces, GearLoad
from transopt.analysis.stack import gear_position
from transopt.frozen import frozen
from transopt.model.parts import Body, Shaft
from transopt.model.sleeves import SleeveSize
from transopt.model.stack import Slot
from transopt.standards.arrays import Array, Both


@frozen
class Teeth:
    """A gear's sizes that matter to its shaft."""

    root: float  # the least diameter
    tip: float
    least_rim: float
    module: float
    helix_angle: float  # rad

    @property
    def greatest_bore(self) -> float:
        return self.root - 2 * self.least_rim


@frozen(eq=False)
class Part:
    """A gear or a synchronizer."""

    name: str
    mounting: Literal["fixed", "loose", "sliding"]
    start: float
    end: float
    item: int  # its place in the stack
    torque: Array  # that it passes into the shaft
    teeth: Teeth | None = None
    load: GearLoad | None = None
    hub_length: float = math.inf  # of a synchronizer
    travel: float = 0.0  # of a sliding gear, behind it
    reach: float = 0.0  # of a loose gear's hub beyond each face, which `start` and `end` include

    @property
    def face(self) -> Both[float]:
        return self.start + self.reach, self.end - self.reach

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@frozen(eq=False)
class End:
    """An end of a shaft where torque enters or leaves: a drive end, or the hub of a carrier or a ring."""

    name: str
    torque: Array
    force: Array  # across the shaft, from a chain or a belt
    item: int | None = None  # the place in the stack of its planetary stage


@frozen(eq=False)
class Carried:
    shaft: Shaft
    parts: tuple[Part, ...]  # in order
    ends: Both[End | None]  # front and rear
    coupled: Array  # the torque that the next shaft's clutch puts into its rear
    thrust: Array
    rpm: Array
    greatest_rpm: float

    @property
    def name(self) -> str:
        return self.shaft.name

    def place(self, where: str = "") -> str:
        return f"shaft {self.name}, {where}" if where else f"shaft {self.name}"


def gears_of(forces: GearForces, stack: Sequence[Slot]) -> Iterator[tuple[str, str, int, Both[float], Teeth]]:
    """Each gear once: its name, its shaft, its place in the stack, its stretch and its teeth."""
    problem = forces.problem
    for index, pair in enumerate(forces.pairs):
        item = problem.stack.plane_of(problem.set_of_mesh[index])
        for i in (i for i in (0, 1) if pair.mesh.counts_in_mass[i]):
            root, tip = float(deepest_roots(pair.cut.pair, pair.cut.allowances)[i]), float(pair.cut.pair.gears[i].da)
            rim, section = pair.mesh.limits.min_rim * abs(tip - root) / 2, pair.cut.pair.section
            teeth = Teeth(root, tip, rim, float(section.mn), float(section.beta))
            stretch = gear_position(pair.mesh, i, float(pair.face_width), stack[item])
            yield pair.mesh.part_names[i], pair.mesh.shafts[i], item, stretch, teeth


class _Collector:
    def __init__(self, forces: GearForces, stack: Sequence[Slot], sleeves: Mapping[str, SleeveSize]) -> None:
        self._forces, self._problem, self._stack, self._sleeves = forces, forces.problem, stack, sleeves
        self._gears = list(gears_of(forces, stack))
        self._rings = {mesh.part_names[1] for mesh in self._problem.meshes if mesh.is_internal}

    def _through(self, numbers: Sequence[int], shaft: Shaft) -> Array:
        """What these connections pass into one copy of the shaft."""
        unit = np.array([sum(each.torques.get(n, 0.0) for n in numbers) for each in self._forces.motions])
        copies = self._problem.axes[shaft.axis].copies
        meshes = (mesh for mesh in self._problem.meshes if shaft.name in mesh.shafts and copies > 1)
        sharing = max((float(mesh.setup.Kgamma) for mesh in meshes), default=1.0)
        return np.asarray(unit * self._forces.input_torque * sharing / copies)

    def _gear_parts(self, shaft: Shaft) -> Iterator[Part]:
        for name, its_shaft, item, (start, end), teeth in self._gears:
            if its_shaft != shaft.name or name in self._rings:
                continue
            connections = enumerate(self._problem.connections)
            held = [n for n, each in connections if each.bodies[0] == Body("gear", name) and not each.has_a_sleeve]
            slides = any(self._problem.connections[n].kind == "sliding gear" for n in held)
            mounting: Literal["fixed", "loose", "sliding"] = "sliding" if slides else "fixed" if held else "loose"
            travel = self._stack[item + 1].end - end if slides else 0.0
            load = self._forces.on_gears[name]
            # A plane that is longer than its gears gives their needle cages a longer hub.
            reach = start - self._stack[item].start if mounting == "loose" and self._stack[item].item.length else 0.0
            stretch, torque = (start - reach, end + reach), self._through(held, shaft)
            yield Part(name, mounting, *stretch, item, torque, teeth, load, travel=travel, reach=reach)

    def _sleeve_parts(self, shaft: Shaft) -> Iterator[Part]:
        for item, slot in enumerate(self._stack):
            for name in slot.item.sleeves:
                sides = [n for n, each in enumerate(self._problem.connections) if each.sleeve == name]
                if self._problem.connections[sides[0]].bodies[1] == shaft.body:
                    hub = self._sleeves[name].hub_length if name in self._sleeves else math.inf
                    yield Part(name, "fixed", slot.start, slot.end, item, self._through(sides, shaft), hub_length=hub)

    def _member_ends(self, shaft: Shaft, coupled: Array) -> Iterator[tuple[int, End]]:
        """The hubs of the carriers and rings that this shaft is joined to, each with its side."""
        problem, none = self._problem, np.zeros(len(self._forces.cases), complex)
        for stage in problem.planetaries:
            assert stage.planetary
            for member in (each for each in ("carrier", "ring") if stage.planetary.shafts[each] == shaft.name):
                side = int(stage.planetary.entry == member)
                plane = problem.stack.plane_of(problem.set_of_mesh[stage.meshes[0]])
                name = f"hub of the {member} of {stage.name}"
                yield side, End(name, self._member_torque(stage.meshes, member, shaft) + coupled, none, plane)

    def _member_torque(self, meshes: Sequence[int], member: str, shaft: Shaft) -> Array:
        if member == "ring":
            seat = (Body("gear", self._problem.meshes[meshes[1]].part_names[1]), shaft.body)
            return self._through([n for n, each in enumerate(self._problem.connections) if each.bodies == seat], shaft)
        unit = np.zeros(len(self._forces.cases))
        for index in meshes:
            pair = self._forces.pairs[index]
            lever = pair.mesh.count * (1 - pair.ratio if pair.mesh.is_internal else 1 + pair.ratio)
            unit += [lever * float(each.meshes[index].torque) for each in self._forces.motions]
        return np.asarray(unit * self._forces.input_torque)

    def _drive_end(self, shaft: Shaft) -> End:
        forces = self._forces
        entering = [float(case.speed.input == shaft.name) for case in forces.cases]
        leaving = [m.ratio * (c.speed.output == shaft.name) for c, m in zip(forces.cases, forces.motions, strict=True)]
        torque = (np.array(entering) - leaving) * forces.input_torque
        assert self._problem.shafting
        pull = 0j
        if side := self._problem.shafting.pinned(shaft.name).side_load:
            pull = side.factor * 2 / side.pitch_diameter * cmath.exp(1j * math.radians(side.direction))
        return End("drive end", torque, pull * np.abs(torque))

    def carried(self, shaft: Shaft) -> Carried:
        parts = sorted((*self._gear_parts(shaft), *self._sleeve_parts(shaft)), key=lambda part: part.start)
        clutches = [n for n, each in enumerate(self._problem.connections) if each.bodies[0] == shaft.body]
        coupled = -self._through(clutches, shaft)
        ends: list[End | None] = [None, None]
        if shaft.is_input or shaft.is_output:
            ends[int(not shaft.is_input)] = self._drive_end(shaft)
        for side, end in self._member_ends(shaft, coupled):
            ends[side], coupled = end, 0 * coupled
        own = (name for name, its_shaft, *_ in self._gears if its_shaft == shaft.name)
        thrust = sum((self._forces.on_gears[name].thrust for name in own), start=0 * coupled)
        rpm, fastest = self._forces.rpm(shaft.body), self._forces.greatest_rpm(shaft.body)
        return Carried(shaft, tuple(parts), (ends[0], ends[1]), coupled, thrust, rpm, fastest)


def carried_by_shaft(
    forces: GearForces, stack: Sequence[Slot], sleeves: Mapping[str, SleeveSize]
) -> dict[str, Carried]:
    """Every shaft but the pins and the held members of planetary stages. Those of one axis follow the stack."""
    problem, collector = forces.problem, _Collector(forces, stack, sleeves)
    held = problem.held_shafts
    shafts = [shaft for shaft in problem.shafts if shaft.name not in held | problem.pins]
    outermost_first = [shaft for shaft in reversed(shafts) if shaft.is_input]
    ordered = sorted((*outermost_first, *(each for each in shafts if not each.is_input)), key=lambda each: each.axis)
    return {shaft.name: collector.carried(shaft) for shaft in ordered}
