"""Decides where each shaft has its bearings: at its ends, in the walls that it passes, or inside the shaft before
it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from transopt.analysis.margins import ROUNDING
from transopt.analysis.shafts.stepped.carried import Carried, Part
from transopt.analysis.stack import stack_length
from transopt.frozen import frozen
from transopt.model.problem import Problem
from transopt.model.stack import Slot
from transopt.standards.arrays import Both

_CONCENTRIC_PILOT = 24.0  # mm: the length for the needles between concentric shafts


@frozen
class Site:
    """A place for a housing bearing, which reaches from `face` towards `side`: -1 to the front, 1 to the rear."""

    face: float
    side: int
    is_outboard: bool = False  # it is the second on this side, a distance beyond the first
    free_length: float = math.inf
    item: int | None = None  # the place in the stack that must move back to give more length


@frozen
class Arrangement:
    carried: Carried
    sites: tuple[Site, ...]  # from the front on
    host: str | None = None  # the shaft that holds its pilot bearing
    pilot_stretch: Both[float] = (0.0, 0.0)
    runs_through_its_host: bool = False
    hosts_a_nose: bool = False  # the next shaft's pilot bearing runs in its rear end


def end_gap(problem: Problem) -> float:
    """From a bearing to the nearest gear. It holds a collar with a washer on each side."""
    assert problem.shafting
    shafts = problem.shafting.shafts
    return problem.reducer.gap if problem.reducer else shafts.end_gap if "end_gap" in shafts.model_fields_set else 7.0


def _planetary_planes(problem: Problem) -> set[int]:
    return {problem.stack.plane_of(problem.set_of_mesh[stage.meshes[0]]) for stage in problem.planetaries}


def wall_items(problem: Problem, carried: Mapping[str, Carried]) -> set[int]:
    """The places in the stack that have a wall with bearings before them.

    These are the stated ones, and those where a shaft needs a bearing between its own gears and another's on its axis.
    """
    planes = _planetary_planes(problem)
    found = {place for place, item in enumerate(problem.stack.items) if item.kind == "bearing"}
    for each in carried.values():
        found |= {after.item for before, after in pairwise(each.parts) if {before.item, after.item} & planes}
    for before, after in pairwise(carried.values()):
        if before.shaft.around == after.name and after.parts:
            found.add(after.parts[0].item)
    return found


class _Arranger:
    def __init__(self, problem: Problem, carried: Mapping[str, Carried], stack: Sequence[Slot]) -> None:
        self._problem, self._stack, self._gap = problem, stack, end_gap(problem)
        self._planes, self._walls = _planetary_planes(problem), wall_items(problem, carried)
        self._planetary_sleeves = set(problem.held_shaft_of_sleeve)

    def _meets_a_planetary(self, carried: Carried, side: int) -> bool:
        end, parts = carried.ends[side], carried.parts
        return bool(end and end.item is not None) or bool(parts and parts[-side].item in self._planes)

    def is_piloted_in(self, before: Carried, after: Carried) -> bool:
        if before.shaft.axis != after.shaft.axis or not (before.parts and after.parts):
            return False
        if before.shaft.around:
            return True
        is_free = not (self._meets_a_planetary(before, 1) or self._meets_a_planetary(after, 0))
        is_alone = not any(shaft.around == before.name for shaft in self._problem.shafts)
        return before.shaft.is_input and is_alone and is_free and not self._problem.reducer

    def _engages(self, first: Part, second: Part) -> bool:
        names = {first.name, second.name}
        return any({each.sleeve, each.bodies[0].name} == names for each in self._problem.connections)

    def _in_the_walls(self, carried: Carried, parts: Sequence[Part]) -> Iterator[Site]:
        """A bearing cannot stand between a synchronizer and its gear."""
        for item in sorted(self._walls):
            slot = self._stack[item]
            start = slot.start - slot.item.lead
            for before, after in pairwise(parts):
                is_free = before.end + before.travel <= start + ROUNDING and slot.start <= after.start + ROUNDING
                is_its_own = slot.item.kind != "bearing" or slot.item.shaft in (None, carried.name)
                if is_free and is_its_own and not self._engages(before, after):
                    yield Site(start + self._gap, 1, free_length=slot.item.lead - 2 * self._gap, item=item)

    def _past_the_sleeves(self, item: int, side: int) -> float:
        """The face of a place in the stack, or of the synchronizers and travels beside it, which other shafts may
        have.

        A planetary stage's sleeve belongs to that stage alone, since no bearing may stand between the two.
        """
        follows, slot = self._problem.stack.follows, self._stack[item]
        beside = follows[item] if side < 0 else [n for n, earlier in enumerate(follows) if item in earlier]
        if item not in self._planes:
            beside = [n for n in beside if not self._planetary_sleeves & set(self._stack[n].item.sleeves)]
        kinds = ("synchronizer", "travel") if side > 0 else ("synchronizer",)
        faces = [self._past_the_sleeves(n, side) for n in beside if self._stack[n].item.kind in kinds]
        return min([slot.start, *faces]) if side < 0 else max([slot.end, *faces])

    def _beside(self, carried: Carried, part: Part, side: int) -> Site:
        """The bearing before or behind a part. A reducer's outer ones stand in its shell."""
        face = self._past_the_sleeves(part.item, side) + side * self._gap
        beyond = [each for each in carried.parts if (each.middle - part.middle) * side > 0]
        if beyond:
            sun = beyond[0]
            free = face - sun.end if side < 0 else sun.start - face
            return Site(face, side, free_length=free - self._gap, item=max(part.item, sun.item))
        shares_its_axis = any(s.axis == carried.shaft.axis and s.name != carried.name for s in self._problem.shafts)
        if self._problem.reducer and not (shares_its_axis and carried.ends[side > 0] is None):
            face = 0.0 if side < 0 else stack_length(self._stack)
        return Site(face, side)

    def _on_one_side(self, carried: Carried) -> tuple[Site, Site]:
        """Of a shaft that carries only a sun, a carrier or a ring: both bearings stand on the side away from it."""
        side = -1 if self._meets_a_planetary(carried, 1) else 1
        if carried.parts:
            face = self._beside(carried, carried.parts[0 if side > 0 else -1], side).face
        else:
            end = carried.ends[0] if carried.ends[0] and carried.ends[0].item is not None else carried.ends[1]
            assert end and end.item is not None
            side = 1 if end is carried.ends[0] else -1
            face = self._stack[end.item].end if side > 0 else self._stack[end.item].start
        near, far = Site(face, side), Site(face, side, is_outboard=True)
        return (near, far) if side > 0 else (far, near)

    def sites(self, carried: Carried, is_piloted: bool, hosts_a_nose: bool) -> tuple[Site, ...]:
        parts = [part for part in carried.parts if part.item not in self._planes]
        if not parts:
            return self._on_one_side(carried)
        assert self._problem.shafting
        overhung = self._problem.shafting.pinned(carried.name).overhung
        front = [] if is_piloted or overhung == "front" else [self._beside(carried, parts[0], -1)]
        rear = [] if hosts_a_nose or overhung == "rear" else [self._beside(carried, parts[-1], 1)]
        if rear and carried.shaft.around:  # its bearing stands in one wall with those of the shafts that pass
            wall = self._stack[min((n for n in self._walls if self._stack[n].start > parts[-1].end), default=0)]
            rear = [Site(max(rear[0].face, wall.start - wall.item.lead + self._gap), 1)]
        found = [*front, *self._in_the_walls(carried, parts), *rear]
        if not found:
            found = [self._beside(carried, parts[-1], 1) if is_piloted else self._beside(carried, parts[0], -1)]
        if len(found) + is_piloted < 2:
            outboard = Site(found[0].face, found[0].side, is_outboard=True)
            found = [outboard, *found] if outboard.side < 0 else [*found, outboard]
        return tuple(found)


def arrangements(problem: Problem, carried: Mapping[str, Carried], stack: Sequence[Slot]) -> dict[str, Arrangement]:
    arranger, found = _Arranger(problem, carried, stack), dict[str, Arrangement]()
    hosts = {
        after.name: before for before, after in pairwise(carried.values()) if arranger.is_piloted_in(before, after)
    }
    for name, own in carried.items():
        hosts_a_nose = any(host is own and not own.shaft.around for host in hosts.values())
        sites = arranger.sites(own, name in hosts, hosts_a_nose)
        if (host := hosts.get(name)) is None:
            found[name] = Arrangement(own, sites, hosts_a_nose=hosts_a_nose)
        elif host.shaft.around:
            face = found[host.name].sites[-1].face
            found[name] = Arrangement(
                own, sites, host.name, (face, face + _CONCENTRIC_PILOT), runs_through_its_host=True
            )
        else:
            found[name] = Arrangement(
                own, sites, host.name, (host.parts[0].start - end_gap(problem), host.parts[-1].end)
            )
    return found
