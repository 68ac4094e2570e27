"""Gives each clutch its synchronizer or dog clutch: the sleeve that lies beside it in the stack."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from transopt.errors import InputError
from transopt.model.parts import Connection
from transopt.model.problem import Layout
from transopt.model.stack import Stack
from transopt.model.stages import Speed


def _speed_that_needs_both(layout: Layout, first: Connection, second: Connection) -> Speed | None:
    both = {layout.connections.index(first), layout.connections.index(second)}
    return next((speed for speed in layout.speeds if both <= speed.engaged), None)


def _sit_alike(first: Connection, second: Connection) -> bool:
    return (first.kind, first.bodies[1]) == (second.kind, second.bodies[1])


def engage_in_turn(layout: Layout, first: int, second: int) -> bool:
    """Whether no speed needs both of these connections, and one input drives through each.

    A dual clutch engages the next speed while the other input still drives, so their gears are better kept apart.
    """
    inputs = [{speed.input for speed in layout.speeds if number in speed.engaged} for number in (first, second)]
    return bool(inputs[0] & inputs[1]) and not any({first, second} <= speed.engaged for speed in layout.speeds)


def may_share_a_sleeve(layout: Layout, first: Connection, second: Connection) -> bool:
    """A sleeve sits on one shaft, and engages one side at a time."""
    return _sit_alike(first, second) and engage_in_turn(layout, *map(layout.connections.index, (first, second)))


def _planes_beside(stack: Stack, place: int) -> tuple[set[int], set[int]]:
    """The gear sets before and after a synchronizer, with only gaps between."""

    def reach(start: int, steps: list[list[int]]) -> Iterator[int]:
        for other in steps[start]:
            item = stack.items[other]
            if item.kind == "gap":
                yield from reach(other, steps)
            elif item.gear_set is not None:
                yield item.gear_set

    backward = [list(each) for each in stack.follows]
    forward: list[list[int]] = [[] for _ in backward]
    for later, earlier in enumerate(backward):
        for each in earlier:
            forward[each].append(later)
    return set(reach(place, backward)), set(reach(place, forward))


class _Assignment:
    def __init__(self, layout: Layout) -> None:
        self._layout, self._stack = layout, layout.stack
        self._axis_of = {shaft.name: shaft.axis for shaft in layout.shafts}
        self.places = [i for i, item in enumerate(layout.stack.items) if item.kind == "synchronizer"]
        self._planes = {place: _planes_beside(self._stack, place) for place in self.places}
        self.waiting = [each for each in layout.connections if each.has_a_sleeve]
        self.sleeves: list[tuple[int | None, list[Connection]]] = []  # each with its place in the stack

    def _add(self, place: int | None, *served: Connection) -> None:
        self.sleeves.append((place, list(served)))
        self.waiting = [each for each in self.waiting if each not in served]

    def _suits(self, place: int, connection: Connection) -> bool:
        """One place has room for one sleeve on each axis."""
        shaft = self._stack.items[place].shaft
        axis = self._axis_of[connection.bodies[1].name]
        is_taken = any(
            at == place and self._axis_of[own[0].bodies[1].name] == axis and not _sit_alike(own[0], connection)
            for at, own in self.sleeves
        )
        # A planetary stage's sleeve may be listed with any shaft of its axis.
        return not is_taken and (shaft is None or self._axis_of[shaft] == axis)

    def _beside(self, place: int, side: int) -> list[Connection]:
        planes = self._planes[place][side]
        return [each for each in self.waiting if planes & set(each.gear_sets) and self._suits(place, each)]

    def _sleeve_at(self, place: int, connection: Connection) -> list[Connection] | None:
        return next((own for at, own in self.sleeves if at == place and _sit_alike(own[0], connection)), None)

    def pair_across_each_synchronizer(self) -> None:
        for place in self.places:
            for first in self._beside(place, 0):
                second = next(
                    (e for e in self._beside(place, 1) if e != first and may_share_a_sleeve(self._layout, first, e)),
                    None,
                )
                if second and first in self._beside(place, 0) and not self._sleeve_at(place, first):
                    self._add(place, first, second)

    def _places_for(self, connection: Connection) -> list[int]:
        return [at for at in self.places if connection in (*self._beside(at, 0), *self._beside(at, 1))]

    def serve_single_sides(self) -> None:
        """Raises InputError where one sleeve would have to engage two gears at once."""
        while servable := [each for each in self.waiting if self._places_for(each)]:
            # The clutch with the least choice goes first, so that no other takes its only place.
            connection = min(servable, key=lambda each: len(self._places_for(each)))
            places = self._places_for(connection)
            place = min(
                places,
                key=lambda at: (
                    # One sleeve both holds and locks a planetary stage.
                    all(each.gear_sets != connection.gear_sets for each in self._sleeve_at(at, connection) or ()),
                    self._sleeve_at(at, connection) is not None,
                    any(at == taken for taken, _ in self.sleeves),
                    connection not in self._beside(at, 0),  # a derived stack has it behind its gear
                ),
            )
            if (sleeve := self._sleeve_at(place, connection)) is None:
                self._add(place, connection)
                continue
            for other in sleeve:
                if speed := _speed_that_needs_both(self._layout, other, connection):
                    raise InputError(
                        f"housing.stack: {speed.label} cannot be engaged: it needs {other.name} and {connection.name}, "
                        "but one synchronizer lies between them, and engages only one side at a time"
                    )
            sleeve.append(connection)
            self.waiting.remove(connection)

    def pair_the_rest(self) -> None:
        """These have no place in the stack."""
        for first, second in combinations(list(self.waiting), 2):
            if first in self.waiting and second in self.waiting and may_share_a_sleeve(self._layout, first, second):
                self._add(None, first, second)
        for connection in list(self.waiting):
            self._add(None, connection)


def with_sleeves(layout: Layout) -> tuple[Layout, list[str]]:
    """The layout with every clutch on a named sleeve, and the warnings about those that the stack has no room for."""
    assignment = _Assignment(layout)
    assignment.pair_across_each_synchronizer()
    assignment.serve_single_sides()
    without_room = [each.bodies[0].name if each.bodies[0].kind == "gear" else each.name for each in assignment.waiting]
    assignment.pair_the_rest()
    items, sleeve_of = list(layout.stack.items), dict[Connection, str]()
    number = len(assignment.places)
    for place, served in assignment.sleeves:
        if place is None:
            number += 1
            name = f"{served[0].kind} {number}"
        else:
            name = f"{served[0].kind} {assignment.places.index(place) + 1}"
            name += f" on {served[0].bodies[1].name}" if items[place].sleeves else ""
            items[place] = replace(items[place], sleeves=(*items[place].sleeves, name))
        sleeve_of |= dict.fromkeys(served, name)
    connections = tuple(replace(each, sleeve=sleeve_of.get(each)) for each in layout.connections)
    warnings = []
    if without_room:
        warnings.append(
            f"housing.stack has no synchronizer beside {', '.join(map(repr, dict.fromkeys(without_room)))}, so the "
            'length that engaging them needs was not checked; housing.stack = "derived" puts the synchronizers in'
        )
    return replace(layout, connections=connections, stack=replace(layout.stack, items=tuple(items))), warnings
