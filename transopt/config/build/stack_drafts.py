"""Drafts of a stack: an order of the gears, to which the synchronizers are added. They are cheap enough to search."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, permutations, product
from typing import NamedTuple, TypeAlias

from transopt.config.build.shift_pattern import neighbouring_clutches
from transopt.config.build.sleeves import engage_in_turn
from transopt.config.build.stack import sets_around, sets_in_sequence, sets_on
from transopt.config.build.stack_order import order_of, sleeves_in_the_row, tradable_gears
from transopt.model.problem import Layout
from transopt.model.stack_order import LooseSide, StackFreedom, StackOrder

_MOST_WALLS = 2
_LONGEST_BLOCK = 3  # gear sets that move together

# A joint is the place before the gear set of that number in the order. A wall parts it into a front and a rear half.
_Place: TypeAlias = tuple[int, int]  # the joint, and 1 behind its wall or else 0
_Sleeves: TypeAlias = dict[tuple[_Place, int], tuple[int, ...]]  # by place and axis: the connections served


class Draft(NamedTuple):
    order: tuple[int, ...]
    loose: tuple[LooseSide | None, ...]
    hands: tuple[int, ...]
    walls: tuple[int, ...] = ()  # joints
    sides: tuple[tuple[int, int], ...] = ()  # gear sets whose own sleeve is to stand before (-1) or behind (1) them


class Laid(NamedTuple):
    """An order with each sleeve's place in its row, and the connections that the sleeve serves."""

    order: StackOrder
    sleeves: tuple[tuple[int, tuple[int, ...]], ...]

    @classmethod
    def of(cls, layout: Layout) -> "Laid":
        return cls(order_of(layout), tuple(sleeves_in_the_row(layout)))

    def draft(self, layout: Layout) -> Draft:
        own, row = self.order, self.order.row
        walls = tuple(joint for joint, words in enumerate(own.spacers) if "bearing" in words)
        lone = ((place, layout.connections[served[0]].gear_sets) for place, served in self.sleeves if len(served) == 1)
        sides = {sets[0]: 1 if place > row.index(sets[0]) else -1 for place, sets in lone if len(sets) == 1}
        return Draft(own.order, own.loose, own.hands, walls, tuple(sorted(sides.items())))


class _Clutch(NamedTuple):
    """A connection with a sleeve, on one of the shafts that it may have."""

    number: int
    axis: int
    gear_sets: tuple[int, ...]
    before: frozenset[int]  # the gear sets that must stand before its sleeve
    behind: frozenset[int]


def _other(side: LooseSide | None) -> LooseSide:
    return "driver" if side == "driven" else "driven"


class Drafter:
    """Lays out drafts of one layout, and finds those that are one change away."""

    def __init__(self, layout: Layout, freedom: StackFreedom) -> None:
        self._freedom, self._sequence = freedom, sorted(sets_in_sequence(layout))
        self._planetaries = {layout.set_of_mesh[stage.meshes[0]] for stage in layout.planetaries}
        self._to_a_sun = {  # a wall parts these, so they need no gap
            (n, layout.set_of_mesh[stage.meshes[0]])
            for stage in layout.planetaries
            for n in sets_on(layout, layout.meshes[stage.meshes[0]].shafts[0])
            if freedom.allows_walls
        }
        held = layout.held_shafts
        self._of_planetaries = {n for n, each in enumerate(layout.connections) if each.bodies[1].name in held}
        self._hollow = {n for shaft in layout.shafts if shaft.around for n in sets_on(layout, shaft.name)}
        axis_of = {shaft.name: shaft.axis for shaft in layout.shafts}
        tradable = {each.engaging: (n, each) for n, each in tradable_gears(layout).items() if n in freedom.loose}
        self._clutches: list[tuple[_Clutch, int | None, LooseSide | None]] = []
        ways = {}
        for number, connection in enumerate(layout.connections):
            options: list[tuple[int | None, LooseSide | None, int]] = [(None, None, number)]
            if number in tradable:
                gear_set, gear = tradable[number]
                options = [(gear_set, gear.side, number), (gear_set, _other(gear.side), gear.fixed)]
            for its_set, side, seat in options if connection.has_a_sleeve else ():
                way = replace(connection, bodies=layout.connections[seat].bodies)
                before, behind = map(frozenset, sets_around(layout, way))
                clutch = _Clutch(number, axis_of[way.bodies[1].name], way.gear_sets, before, behind)
                ways[clutch] = way
                self._clutches.append((clutch, its_set, side))
        neighbours = neighbouring_clutches(layout)
        # For two clutches that a synchronizer between them would both serve: whether it may.
        self._shares: dict[tuple[_Clutch, _Clutch], bool] = {}
        for first, second in permutations(ways, 2):
            are_alike = (ways[first].kind, ways[first].bodies[1]) == (ways[second].kind, ways[second].bodies[1])
            if are_alike and engage_in_turn(layout, first.number, second.number):
                is_usual = frozenset((first.number, second.number)) in neighbours
                self._shares[first, second] = is_usual or not freedom.keeps_neighbours
        self._by_loose: dict[tuple[LooseSide | None, ...], dict[int, list[_Clutch]]] = {}

    def _clutches_by_set(self, loose: tuple[LooseSide | None, ...]) -> dict[int, list[_Clutch]]:
        if loose not in self._by_loose:
            own = [each for each, gear_set, side in self._clutches if gear_set is None or loose[gear_set] == side]
            self._by_loose[loose] = {n: [each for each in own if n in each.gear_sets] for n in range(len(loose))}
        return self._by_loose[loose]

    def _sleeves(self, draft: Draft, at: dict[int, int]) -> _Sleeves | None:
        """Pairs first, from the front on, as a stated stack is read. Each other clutch then takes the best place."""
        order, sides, by_set = draft.order, dict(draft.sides), self._clutches_by_set(draft.loose)
        found: _Sleeves = {}
        paired_at: dict[int, int] = {}

        def reaches(clutch: _Clutch, joint: int) -> bool:
            return all(at[n] < joint for n in clutch.before) and all(at[n] >= joint for n in clutch.behind)

        for joint in range(1, len(order)):
            if joint in draft.walls or sides.get(order[joint - 1]) == -1:
                continue
            for first, second in product(by_set[order[joint - 1]], by_set[order[joint]]):
                is_free = first.number not in paired_at and second.number not in paired_at
                key = ((joint, 0), first.axis)
                if is_free and self._shares.get((first, second)) and key not in found and reaches(first, joint):
                    found[key] = (first.number, second.number)
                    paired_at[first.number] = paired_at[second.number] = joint

        def places(clutch: _Clutch) -> Iterator[tuple[_Place, int]]:
            for gear_set, side in product(clutch.gear_sets, (1, -1)):
                joint = at[gear_set] + (side > 0)
                across = at[gear_set] + side
                others = by_set[order[across]] if 0 <= across < len(order) and joint not in draft.walls else ()
                would_pair = any(
                    (clutch, e) in self._shares and paired_at.get(e.number, joint) >= joint for e in others
                )
                if reaches(clutch, joint) and not would_pair:
                    yield (joint, int(side < 0 and joint in draft.walls)), side * sides.get(gear_set, 0)

        lone = {each: list(places(each)) for n in order for each in by_set[n] if each.number not in paired_at}
        for clutch in sorted(lone, key=lambda each: len(lone[each])):
            if clutch.number in self._of_planetaries and lone[clutch]:  # one sleeve holds and locks it
                key = (lone[clutch][0][0], clutch.axis)
                found[key] = (*found.get(key, ()), clutch.number)
                continue
            taken = {place for place, _ in found}
            free = [
                (-is_wanted, place not in taken, not 0 < place[0] < len(order), number, place)
                for number, (place, is_wanted) in enumerate(lone[clutch])
                if (place, clutch.axis) not in found
            ]
            if not free:
                return None
            found[min(free)[-1], clutch.axis] = (clutch.number,)
        return found

    def laid(self, draft: Draft) -> Laid | None:
        """None where the draft cannot be built. What it gives must still pass `why_unusable`."""
        order = draft.order
        at = {gear_set: place for place, gear_set in enumerate(order)}
        if any(at[first] > at[second] for first, second in self._sequence):
            return None
        if any(self._has_a_wall_anyway(order[joint - 1], order[joint]) for joint in draft.walls):
            return None
        if (sleeves := self._sleeves(draft, at)) is None:
            return None
        taken, in_the_row = {place for place, _ in sleeves}, {}
        row: list[int | str] = []
        for joint in range(len(order) + 1):
            for half in (0, 1) if joint in draft.walls else (0,):
                row += ["bearing"] * half
                if (joint, half) in taken:
                    in_the_row[joint, half] = len(row)
                    row.append("synchronizer")
            if joint < len(order):
                leaves_a_hollow_shaft = order[joint - 1] in self._hollow and order[joint] not in self._hollow
                is_open = joint and isinstance(row[-1], int) and (order[joint - 1], order[joint]) not in self._to_a_sun
                if self._freedom.gap and (is_open or (joint and leaves_a_hollow_shaft)):
                    row.append("gap")
                row.append(order[joint])
        placed = sorted((in_the_row[place], served) for (place, _), served in sleeves.items())
        return Laid(StackOrder(tuple(row), draft.loose, draft.hands), tuple(placed))

    def _has_a_wall_anyway(self, before: int, behind: int) -> bool:
        return bool({before, behind} & self._planetaries) or (before in self._hollow and behind not in self._hollow)

    def other_orders(self, draft: Draft) -> Iterator[Draft]:
        """A block of gear sets moves or is turned round, two sets trade places, or a sleeve changes sides."""
        order, count = draft.order, len(draft.order)
        orders = []
        for start, end in combinations(range(count + 1), 2):
            block, rest = order[start:end], order[:start] + order[end:]
            orders.append(order[:start] + block[::-1] + order[end:])
            orders.append(order[:start] + block[-1:] + block[1:-1] + block[:1] + order[end:] if block[1:] else order)
            for place in range(len(rest) + 1) if len(block) <= _LONGEST_BLOCK else ():
                orders += (rest[:place] + each + rest[place:] for each in (block, block[::-1]))
        yield from (draft._replace(order=each, sides=()) for each in dict.fromkeys(orders))
        for gear_set, side in product(order, (-1, 1)):
            yield draft._replace(sides=tuple(sorted((dict(draft.sides) | {gear_set: side}).items())))

    def other_loose_gears(self, draft: Draft) -> Iterator[Draft]:
        """One pair's loose gear changes shafts, or those of two neighbours, or all."""
        free = [n for n in draft.order if n in self._freedom.loose]
        for sets in (*(free[n : n + count] for count in (1, 2) for n in range(len(free))), free):
            loose = tuple(_other(side) if n in sets else side for n, side in enumerate(draft.loose))
            yield draft._replace(loose=loose, sides=())

    def other_hands(self, draft: Draft) -> Iterator[Draft]:
        """One helix changes its hand, or all do."""
        for sets in (*((n,) for n in self._freedom.hands), self._freedom.hands):
            yield draft._replace(hands=tuple(-hand if n in sets else hand for n, hand in enumerate(draft.hands)))

    def other_walls(self, draft: Draft) -> Iterator[Draft]:
        """A wall is added, removed or moved."""
        for joint in range(1, len(draft.order)) if self._freedom.allows_walls else ():
            for walls in ({*draft.walls} ^ {joint}, {joint}):
                if len(walls) <= _MOST_WALLS:
                    yield draft._replace(walls=tuple(sorted(walls)), sides=())

    def single_changes(self, draft: Draft, labels: Sequence[str]) -> Iterator[tuple[str, Draft]]:
        """The smallest changes of each kind, each with a name that the same change to any other draft has too."""
        order, bare = draft.order, draft._replace(sides=())
        for joint in range(1, len(order)):
            between = " and ".join(labels[n] for n in sorted(order[joint - 1 : joint + 1]))
            swapped = (*order[: joint - 1], order[joint], order[joint - 1], *order[joint + 1 :])
            yield f"swap: {between}", bare._replace(order=swapped)
            if self._freedom.allows_walls:
                if len(walls := {*draft.walls} ^ {joint}) <= _MOST_WALLS:
                    verb = "added" if joint in walls else "removed"
                    yield f"wall: {verb} between {between}", bare._replace(walls=tuple(sorted(walls)))
                for old in (each for each in draft.walls if 0 < abs(each - joint) <= 2 and joint in walls):
                    yield f"wall: moved between {between}", bare._replace(walls=tuple(sorted(walls - {old})))
        for n in self._freedom.loose:
            loose = (*draft.loose[:n], _other(draft.loose[n]), *draft.loose[n + 1 :])
            yield f"loose gear: {labels[n]} {loose[n]}", bare._replace(loose=loose)
        names = (*(labels[n] for n in self._freedom.hands), "all")
        yield from zip((f"hand: {name}" for name in names), self.other_hands(draft), strict=True)

    def every_order(self, draft: Draft) -> Iterator[Draft]:
        """With every choice of loose gears, and the draft's own hands and walls."""
        sides: list[tuple[LooseSide | None, ...]] = [
            ("driven", "driver") if n in self._freedom.loose else (side,) for n, side in enumerate(draft.loose)
        ]
        for order, loose in product(permutations(sorted(draft.order)), product(*sides)):
            yield draft._replace(order=order, loose=loose, sides=())
