"""Which shifts a gearbox makes, and in which order each of them engages its sleeves.

Connections that take each other's place form a group. The main group is the first along the power's way that has more
than two choices, or else the first. A group ahead of it is a splitter, and one behind it is a range.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Literal, TypeAlias

from transopt.analysis.kinematics import Motion
from transopt.frozen import frozen
from transopt.model.parts import HOUSING, Body
from transopt.model.problem import Layout

Role: TypeAlias = Literal["splitter", "main", "range"]


@frozen
class GearChange:
    """Speeds and connections are named by their places in the layout."""

    start: int | None  # None: from rest
    end: int
    engages: tuple[int, ...]  # in turn. The other connections of `end` stay closed


def sides_of_sleeves(layout: Layout) -> dict[str, list[int]]:
    """The connections that each sleeve serves."""
    found: dict[str, list[int]] = {}
    for number, connection in enumerate(layout.connections):
        if connection.sleeve:
            found.setdefault(connection.sleeve, []).append(number)
    return found


def _groups(layout: Layout) -> dict[int, set[int]]:
    """For each connection that is shifted, all that can take its place, and itself."""
    groups = {number: {number} for speed in layout.speeds for number in speed.engaged}
    driving = [speed.engaged for speed in layout.speeds if not speed.is_takeoff]
    for first, second in combinations(driving, 2):
        if len(first - second) == len(second - first) == 1:
            joined = set[int]().union(*(groups[number] for number in first ^ second))
            groups |= dict.fromkeys(joined, joined)
    return groups


def _along_the_power(layout: Layout, index: int, motion: Motion) -> list[int]:
    """The connections that a speed engages, from its input to its output."""
    speed = layout.speeds[index]
    if len(speed.engaged) < 2:
        return list(speed.engaged)
    ties = [{*layout.connections[number].bodies} - {HOUSING} for number in motion.torques]
    for mesh in (layout.meshes[number] for number in motion.meshes):
        ties.append({mesh.carrier, *(Body("gear", name) for name in mesh.part_names)} - {HOUSING})
    distance: dict[Body, int] = {}
    front = {Body("shaft", speed.input)}
    while front:
        distance |= dict.fromkeys(front, len(distance))
        front = {body for tie in ties if not tie.isdisjoint(front) for body in tie if body not in distance}

    def place(number: int) -> tuple[int, int]:
        return min(distance.get(body, len(distance)) for body in layout.connections[number].bodies), number

    return sorted(speed.engaged, key=place)


def roles(layout: Layout, motions: Sequence[Motion]) -> dict[int, Role]:
    """The group of each connection that is shifted."""
    groups = _groups(layout)
    found: dict[int, Role] = {}
    for index, speed in sorted(enumerate(layout.speeds), key=lambda each: each[1].is_takeoff):
        if speed.engaged <= found.keys():
            continue
        chain = _along_the_power(layout, index, motions[index])
        main = next((place for place, number in enumerate(chain) if len(groups[number]) > 2), 0)
        for place, number in enumerate(chain):
            is_main = place == main or speed.is_takeoff
            found.setdefault(number, "main" if is_main else "splitter" if place < main else "range")
    return found


def _series(layout: Layout, motions: Sequence[Motion]) -> list[list[int]]:
    """The speeds that one input shaft drives in one direction, slowest first."""
    found: dict[tuple[str, str, bool], list[int]] = {}
    for index in sorted(range(len(motions)), key=lambda index: -abs(motions[index].ratio)):
        speed = layout.speeds[index]
        if not speed.is_takeoff:
            found.setdefault((speed.input, speed.output, motions[index].ratio > 0), []).append(index)
    return list(found.values())


def _neighbours(layout: Layout, series: list[int], role_of: dict[int, Role]) -> list[tuple[int, int]]:
    """Speeds that are next to each other by ratio, or with the splitter and the range left as they are."""
    alike: dict[frozenset[int], list[int]] = {}
    for index in series:
        kept = frozenset(number for number in layout.speeds[index].engaged if role_of[number] != "main")
        alike.setdefault(kept, []).append(index)
    pairs = {pair for each in (series, *alike.values()) for pair in pairwise(each)}
    return sorted(pairs, key=lambda pair: (series.index(pair[0]), series.index(pair[1])))


def _between(layout: Layout, start: int, end: int, role_of: dict[int, Role]) -> GearChange:
    """The main group engages last, and goes through neutral whenever the range changes."""
    engaged = layout.speeds[end].engaged
    moved = engaged - layout.speeds[start].engaged
    if any(role_of[number] == "range" for number in moved):
        moved |= {number for number in engaged if role_of[number] == "main"}
    order = ("range", "splitter", "main")
    return GearChange(start, end, tuple(sorted(moved, key=lambda number: (order.index(role_of[number]), number))))


def gear_changes(layout: Layout, motions: Sequence[Motion], role_of: dict[int, Role]) -> Iterator[GearChange]:
    """From rest into the slowest speed of each series, and up and down between neighbours.

    A connection that none of these engages, such as a take-off's, is engaged from rest.
    """
    waiting = set(role_of)
    for series in _series(layout, motions):
        main = sorted(number for number in layout.speeds[series[0]].engaged if role_of[number] == "main")
        changes = [GearChange(None, series[0], tuple(main))]
        for low, high in _neighbours(layout, series, role_of):
            changes += (_between(layout, low, high, role_of), _between(layout, high, low, role_of))
        waiting -= {number for change in changes for number in change.engages}
        yield from changes
    for number in sorted(waiting):
        engaging = (index for index, speed in enumerate(layout.speeds) if number in speed.engaged)
        yield GearChange(None, max(engaging, key=lambda index: abs(motions[index].ratio)), (number,))
