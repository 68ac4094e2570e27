"""Gives gears, sleeves and shafts their places along the stick diagram, in pixels and in the order of the stack."""

from collections.abc import Iterator
from statistics import fmean
from typing import Literal, TypeAlias

from transopt.frozen import frozen
from transopt.results.layout_records import Connection, Planetary, Side
from transopt.results.records import Design, Gear, GearPair

Member: TypeAlias = Literal["sun", "carrier", "ring"]
Slot: TypeAlias = tuple[int, int]  # a plane, and how many places to its right (or, if negative, its left)

LETTER = 6.8  # a generous mean width
ARM: dict[Member, float] = {"sun": 0.0, "carrier": 26.0, "ring": 38.0}  # from the teeth to where it meets its shaft
LOCKING_ARM = 50.0
SLIDE = 16.0  # of a sliding gear out of mesh
_LONGEST_TITLE = 16
_PLANE, _PLANETARY, _SLEEVE, _LEAD, _OVERHANG = 40.0, 124.0, 36.0, 64.0, 12.0


@frozen
class Sleeve:
    """A sleeve whose two gears are no neighbours in the stack is drawn as two, each with one side."""

    connection: Connection
    x: float
    sides: tuple[tuple[Side, float], ...]  # each with the x of the part that it engages


def shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_TITLE else name[: _LONGEST_TITLE - 1] + "\N{HORIZONTAL ELLIPSIS}"


def _planes(design: Design) -> list[list[GearPair]]:
    """The pairs that share gears, from the engine's end on."""
    planes: list[list[GearPair]] = []
    for pair in design.pairs:
        names = {gear.part_name for gear in pair.gears}
        joined = [plane for plane in planes if any(gear.part_name in names for each in plane for gear in each.gears)]
        planes = [plane for plane in planes if plane not in joined]
        planes.append([*(each for plane in joined for each in plane), pair])
    return sorted(planes, key=lambda plane: sum(plane[0].gears[0].axial_position))


class Columns:
    """Each plane of gears has a column of its own, also where the stack has two of them side by side."""

    def __init__(self, design: Design, idler_shafts: frozenset[str]) -> None:
        self._design = design
        self._planes = _planes(design)
        self.gears: dict[str, Gear] = {gear.part_name: gear for pair in design.pairs for gear in pair.gears}
        self._plane_of = {
            gear.part_name: number for number, plane in enumerate(self._planes) for pair in plane for gear in pair.gears
        }
        self._stages = {
            self._plane_of[design.pair(each.pairs[0]).gears[0].part_name]: each for each in design.planetaries
        }
        self._axis_of = {shaft: axis for axis in design.axes for shaft in axis.shafts}
        speeds = (*design.speeds, *design.takeoffs)
        self.inputs = {speed.input_shaft for speed in speeds if speed.input_shaft}
        self.outputs = {speed.output_shaft for speed in speeds if speed.output_shaft}
        self.held = {stage.shaft_of(stage.held) for stage in design.planetaries}

        titles = [self._titles(number, idler_shafts) for number in range(len(self._planes))]
        wanted = list(self._sleeve_slots())
        widths = {slot: _SLEEVE for _, slot, _ in wanted}
        for number, lines in enumerate(titles):
            least = _PLANETARY if number in self._stages else _PLANE
            widths[number, 0] = max(least, LETTER * max(map(len, lines)) + 8)
        for each in design.shift_elements:
            if each.kind == "sliding gear":
                widths[self._plane_of[each.sides[0].parts[0]], 0] += 2 * SLIDE
        at: dict[Slot, float] = {}
        end = _LEAD
        for slot in sorted(widths):
            at[slot] = end + widths[slot] / 2
            end += widths[slot]
        self.width = end + _LEAD / 2
        self.titles = [(at[number, 0], lines) for number, lines in enumerate(titles)]
        self.x = {name: at[number, 0] for name, number in self._plane_of.items()}  # by gear

        # For each planetary stage, 1 if its output is on its right and -1 if on its left.
        self.ways = {stage.name: self._way(number, stage) for number, stage in self._stages.items()}
        self.spans = self._spans([(connection.shaft, at[slot]) for connection, slot, _ in wanted])
        self.sleeves = [
            Sleeve(connection, at[slot], tuple((side, self._engaged_at(side, at[slot])) for side in sides))
            for connection, slot, sides in wanted
        ]
        self.entries = {shaft: self._lead_out(shaft, -1) for shaft in sorted(self.inputs)}
        self.exits = {shaft: self._lead_out(shaft, 1) for shaft in sorted(self.outputs)}
        for shaft, x in (*self.entries.items(), *self.exits.items()):
            self.spans[shaft] = min(x, self.spans[shaft][0]), max(x, self.spans[shaft][1])

    def _titles(self, number: int, idler_shafts: frozenset[str]) -> list[str]:
        if stage := self._stages.get(number):
            return [shortened(stage.name)]
        return [shortened(pair.name) for pair in self._planes[number] if pair.gears[0].shaft not in idler_shafts]

    def _planes_on(self, shaft: str) -> list[int]:
        """A shaft that carries nothing lies beyond the last plane, or before the first if it is an input."""
        found = {self._plane_of[name] for name, gear in self.gears.items() if gear.shaft == shaft}
        found |= {number for number, stage in self._stages.items() if stage.shaft_of("carrier") == shaft}
        return sorted(found) or [-1 if shaft in self.inputs else len(self._planes)]

    def _way(self, number: int, stage: Planetary) -> int:
        before, after = (fmean(self._planes_on(stage.shaft_of(member))) for member in (stage.input, stage.output))
        return -1 if before > number or after < number else 1

    def _beside(self, connection: Connection, side: Side) -> tuple[int, int]:
        """The plane of what this side engages, and the way from there to the sleeve, or 0 if either will do."""
        own = fmean(self._planes_on(connection.shaft))
        if side.joins == "shaft":
            planes = self._planes_on(side.parts[0])
            return (planes[-1], 1) if fmean(planes) <= own else (planes[0], -1)
        gear, plane = self.gears[side.parts[0]], self._plane_of[side.parts[0]]
        if gear.shaft != connection.shaft:
            return plane, 1 if plane <= own else -1
        if connection.position:
            return plane, 1 if sum(connection.position) > sum(gear.axial_position) else -1
        return plane, 0

    def _sleeve_slots(self) -> Iterator[tuple[Connection, Slot, tuple[Side, ...]]]:
        taken: set[tuple[str, Slot]] = set()

        def free(axis: str, plane: int, way: int) -> Slot:
            ways = (way,) if way else (1, -1)
            slots = ((plane, each * step) for step in range(1, len(taken) + 2) for each in ways)
            slot = next(slot for slot in slots if (axis, slot) not in taken)
            taken.add((axis, slot))
            return slot

        for connection in self._design.shift_elements:
            if connection.kind == "sliding gear" or connection.shaft in self.held:
                continue
            axis = self._axis_of[connection.shaft]
            places = [self._beside(connection, side) for side in connection.sides]
            (first, first_way), (last, last_way) = min(places), max(places)
            between = any(first < plane < last for shaft in axis.shafts for plane in self._planes_on(shaft))
            if first < last and not between and first_way >= 0 >= last_way:
                taken.add((axis.name, (last, -1)))
                yield connection, free(axis.name, first, 1), connection.sides
                continue
            for side, (plane, way) in zip(connection.sides, places, strict=True):
                towards_the_other = 0 if first == last else 1 if plane == first else -1
                yield connection, free(axis.name, plane, way or towards_the_other), (side,)

    def port(self, stage: Planetary, member: Member) -> float:
        """Where the input or output member of a planetary stage meets its shaft."""
        way = self.ways[stage.name] * (1 if member == stage.output else -1)
        return self.x[self._design.pair(stage.pairs[0]).gears[0].part_name] + way * ARM[member]

    def _spans(self, sleeves: list[tuple[str, float]]) -> dict[str, tuple[float, float]]:
        """From each shaft's first part to its last. Planets and held members have no shaft to draw."""
        points = [(shaft, x + end) for shaft, x in sleeves for end in (-4, 4)]
        for name, gear in self.gears.items():
            if self._plane_of[name] not in self._stages:
                points += [(gear.shaft, self.x[name] + end) for end in (-_OVERHANG, _OVERHANG)]
        for each in self._design.shift_elements:
            if each.kind == "sliding gear":
                points += [(each.shaft, self.x[each.sides[0].parts[0]] + way * (SLIDE + 8)) for way in (-1, 1)]
        for stage in self._stages.values():
            points += [(stage.shaft_of(member), self.port(stage, member)) for member in (stage.input, stage.output)]
            if any(each.shaft == stage.shaft_of(stage.held) for each in self._design.shift_elements):
                middle = self.port(stage, "sun")
                points.append((stage.shaft_of(stage.output), middle + self.ways[stage.name] * LOCKING_ARM))
        bare = self.inputs - {shaft for shaft, _ in points}
        points += [(shaft, _LEAD - _OVERHANG) for shaft in bare]
        points += [(shaft, self.width - _OVERHANG) for shaft in self.outputs - {shaft for shaft, _ in points}]
        places: dict[str, list[float]] = {}
        for shaft, x in points:
            places.setdefault(shaft, []).append(x)
        return {shaft: (min(each), max(each)) for shaft, each in places.items()}

    def _engaged_at(self, side: Side, sleeve: float) -> float:
        if side.joins == "gear":
            return self.x[side.parts[0]]
        return min(self.spans[side.parts[0]], key=lambda end: abs(end - sleeve))

    def _lead_out(self, shaft: str, way: int) -> float:
        """The edge at which a shaft leaves the drawing: the usual one, unless only the other is free."""
        axis = self._axis_of[shaft]
        if shaft in axis.concentric:
            return 20.0 * axis.concentric.index(shaft)
        others = [fmean(self.spans[each]) for each in axis.shafts if each != shaft and each in self.spans]
        blocked = {1 if middle > fmean(self.spans[shaft]) else -1 for middle in others}
        if blocked == {way}:
            way = -way
        return self.width if way > 0 else 0.0

    def depth(self, shaft: str) -> int:
        """How many shafts run inside this one."""
        axis, (start, end) = self._axis_of[shaft], self.spans[shaft]
        order = list(dict.fromkeys((*axis.concentric, *axis.shafts)))
        inner = (each for each in order[: order.index(shaft)] if each in self.spans)
        overlapping = (each for each in inner if self.spans[each][0] < end and start < self.spans[each][1])
        return max((self.depth(each) + 1 for each in overlapping), default=0)
