"""What each gear must stay clear of besides the wall: the shafts that run past it, and other gears in its plane.

An axis reaches from its first gear in the stack to its last.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product

from transopt.frozen import frozen
from transopt.model.mesh import Mesh, ShaftClearance
from transopt.model.problem import Problem
from transopt.standards.arrays import Both


@frozen
class Envelopes:
    """Circles about the axes. Each holds the gears of one axis that must stay clear of the same things."""

    axes: tuple[int, ...]  # by envelope
    of_mesh: tuple[Both[int], ...]  # the envelopes of each mesh's two gears. A planet is inside its ring's
    passing: tuple[Both[int], ...]  # an envelope, and an axis that runs past it
    passing_radii: tuple[float, ...]  # of that axis, there
    apart: tuple[Both[int], ...]  # two envelopes with gears in one plane

    def radii(self, gear_radii: Sequence[Both[float]]) -> tuple[float, ...]:
        """Each envelope's radius, from those of every mesh's gears."""
        found = [0.0] * len(self.axes)
        for envelopes, radii in zip(self.of_mesh, gear_radii, strict=True):
            for envelope, radius in zip(envelopes, radii, strict=True):
                found[envelope] = max(found[envelope], radius)
        return tuple(found)


def _places(problem: Problem) -> list[list[int]]:
    """For each mesh, the items of the stack that its gears may take up."""
    items = list(enumerate(problem.stack.items))
    return [
        [at for at, item in items if item.gear_set == problem.set_of_mesh[index]]
        for index in range(len(problem.meshes))
    ]


def _is_a_planet(problem: Problem, mesh: Mesh, i: int) -> bool:
    return problem.axes[mesh.axes[i]].carries_planets


def _passes(problem: Problem) -> Iterator[tuple[int, int, int]]:
    """A mesh, one of its gears, and an axis that runs past it and is not the mate's."""
    if problem.reducer:  # its shafts are designed, and measured as they are
        return
    places, before = _places(problem), problem.stack.before
    for axis in (number for number, axis in enumerate(problem.axes) if not axis.carries_planets):
        own = {at for index, mesh in enumerate(problem.meshes) if axis in mesh.axes for at in places[index]}
        for index, mesh in enumerate(problem.meshes):
            ends_earlier = own <= before[places[index][0]]
            starts_later = all(places[index][-1] in before[at] for at in own)
            if problem.shafting:  # a drive end needs a way out
                ends_earlier &= not any(shaft.is_output and shaft.axis == axis for shaft in problem.shafts)
                starts_later &= not any(shaft.is_input and shaft.axis == axis for shaft in problem.shafts)
            if axis not in mesh.axes and not (ends_earlier or starts_later):
                yield from ((index, i, axis) for i in (0, 1) if not _is_a_planet(problem, mesh, i))


def _passing_radii(problem: Problem, meshes: Sequence[Mesh]) -> dict[tuple[int, int, int], float]:
    """By mesh, gear and axis: the radius of what runs past that gear."""
    needed = [mesh.shaft_clearance or ShaftClearance((0.0, 0.0), (None, None)) for mesh in meshes]
    found = {(index, i, axis): needed[index].passing_radius for index, i, axis in _passes(problem)}
    for index, i in product(range(len(meshes)), (0, 1)):
        found |= {(index, i, axis): radius for axis, radius in needed[index].passing[i]}
    return found


def distance_between(problem: Problem, first: int, second: int) -> int | None:
    return next((n for n, each in enumerate(problem.center_distances) if set(each.axes) == {first, second}), None)


def _in_one_plane(problem: Problem) -> Iterator[Both[str]]:
    """Gears on different axes that may lie side by side and do not mesh. An idler's gap has a limit of its own."""
    places, meshes = _places(problem), problem.meshes
    spared = {frozenset(mesh.part_names) for mesh in meshes}
    spared |= {
        frozenset((meshes[s.meshes[0]].part_names[0], meshes[s.meshes[1]].part_names[1]))
        for s in problem.stages
        if s.idler
    }
    for first, second in combinations(range(len(meshes)), 2):
        if any(problem.stack.may_overlap(*items) for items in product(places[first], places[second])):
            for one, other in product(meshes[first].gears, meshes[second].gears):
                are_planets = any(problem.axes[gear.axis].carries_planets for gear in (one, other))
                if one.axis != other.axis and not are_planets and frozenset((one.name, other.name)) not in spared:
                    yield one.name, other.name


def envelopes(problem: Problem) -> Envelopes:
    """Groups the gears for placing the axes. Where nothing but the wall is near, each axis has one envelope."""
    meshes = problem.meshes
    passing: dict[tuple[str, int], float] = {}
    for (index, i, axis), radius in _passing_radii(problem, meshes).items():
        if distance_between(problem, meshes[index].axes[i], axis) is None:
            key = meshes[index].part_names[i], axis
            passing[key] = max(radius, passing.get(key, 0.0))
    beside = set(_in_one_plane(problem))
    in_a_shared_plane = {name for names in beside for name in names}

    def kind_of(mesh: Mesh, i: int) -> tuple[int, list[int], str]:
        gear = mesh.gears[1 - i if _is_a_planet(problem, mesh, i) else i]
        return (
            gear.axis,
            sorted(axis for name, axis in passing if name == gear.name),
            gear.name * (gear.name in in_a_shared_plane),
        )

    every = [kind_of(mesh, i) for mesh in meshes for i in (0, 1)]
    kinds = sorted(kind for place, kind in enumerate(every) if kind not in every[:place])
    of_mesh = tuple((kinds.index(every[2 * n]), kinds.index(every[2 * n + 1])) for n in range(len(meshes)))
    of_gear = {
        name: envelope
        for mesh, own in zip(meshes, of_mesh, strict=True)
        for name, envelope in zip(mesh.part_names, own, strict=True)
    }
    apart = {(of_gear[one], of_gear[other]) for one, other in beside}
    apart |= {(number, number) for number, (axis, _, _) in enumerate(kinds) if problem.axes[axis].copies > 1}
    passed: dict[Both[int], float] = {}
    for (name, axis), radius in sorted(passing.items(), key=lambda each: (of_gear[each[0][0]], each[0][1], each[1])):
        passed[of_gear[name], axis] = radius
    return Envelopes(
        axes=tuple(axis for axis, _, _ in kinds),
        of_mesh=of_mesh,
        passing=tuple(passed),
        passing_radii=tuple(passed.values()),
        apart=tuple(sorted(apart)),
    )


def clear_of_passing_shafts(problem: Problem, meshes: Sequence[Mesh], distances: Sequence[float]) -> list[Mesh]:
    """Limits each gear's radius where a center distance fixes the way to a passing shaft.

    A distance of 0 is still open.
    """
    found = list(meshes)
    for (index, i, axis), radius in _passing_radii(problem, meshes).items():
        mesh = found[index]
        if (between := distance_between(problem, mesh.axes[i], axis)) is not None and distances[between]:
            needed = mesh.shaft_clearance or ShaftClearance(
                (0.0, 0.0), (None, None), clearance=problem.housing.clearance
            )
            radii = list(needed.greatest_tip_radii or (math.inf, math.inf))
            radii[i] = min(radii[i], distances[between] - radius)
            found[index] = replace(mesh, shaft_clearance=replace(needed, greatest_tip_radii=(radii[0], radii[1])))
    return found
