"""The order of the parts along the shafts, and their places once the face widths are known."""

from functools import cached_property
from typing import Literal, TypeAlias

from transopt.frozen import frozen

ItemKind: TypeAlias = Literal["pair", "travel", "synchronizer", "gap", "bearing"]


@frozen
class StackItem:
    """The plane of a gear set, the travel of its sliding gear, or a stated length between planes."""

    name: str
    kind: ItemKind
    length: float = 0.0  # besides the gears' width
    gear_set: int | None = None  # whose width it takes
    shaft: str | None = None  # where it takes length on one shaft only
    sleeves: tuple[str, ...] = ()
    lead: float = 0.0  # the length that is kept free before it, for bearings, collars and nuts


@frozen
class Stack:
    """Each item starts where the last of those that it follows ends. Items follow only earlier ones."""

    items: tuple[StackItem, ...] = ()
    follows: tuple[tuple[int, ...], ...] = ()

    @classmethod
    def in_one_row(cls, items: tuple[StackItem, ...]) -> "Stack":
        return cls(items, tuple((place - 1,) if place else () for place in range(len(items))))

    @cached_property
    def before(self) -> tuple[frozenset[int], ...]:
        """For each item, all that end before it starts, whatever the face widths."""
        found: list[frozenset[int]] = []
        for earlier in self.follows:
            found.append(frozenset(earlier).union(*(found[place] for place in earlier)))
        return tuple(found)

    def may_overlap(self, first: int, second: int) -> bool:
        return first not in self.before[second] and second not in self.before[first]

    def plane_of(self, gear_set: int) -> int:
        return next(i for i, item in enumerate(self.items) if item.kind == "pair" and item.gear_set == gear_set)


@frozen
class Slot:
    item: StackItem
    start: float
    end: float
