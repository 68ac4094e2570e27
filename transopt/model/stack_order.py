"""The choices that a search of the stack makes, and what the config leaves it free to change."""

from typing import Literal, TypeAlias

from transopt.frozen import frozen

LooseSide: TypeAlias = Literal["driver", "driven"]


@frozen
class StackOrder:
    """A stack in one row, with its loose gears and helix hands. A config can state each part of it."""

    row: tuple[int | str, ...]  # gear sets by number, and the words "synchronizer", "gap" and "bearing"
    loose: tuple[LooseSide | None, ...]  # by gear set. None where its gears cannot trade that role
    hands: tuple[int, ...]  # by gear set, of its first driver: 1 right, -1 left

    @property
    def order(self) -> tuple[int, ...]:
        """The gear sets from the engine's end."""
        return tuple(entry for entry in self.row if isinstance(entry, int))

    @property
    def spacers(self) -> tuple[tuple[str, ...], ...]:
        """What stands before the first gear set, and then what stands behind each."""
        found: list[tuple[str, ...]] = [()]
        for entry in self.row:
            found[-1:] = [found[-1], ()] if isinstance(entry, int) else [(*found[-1], entry)]
        return tuple(found)


@frozen
class StackFreedom:
    """What `housing.stack = "search"` may change besides the order, and the lengths that it builds with."""

    loose: tuple[int, ...]  # the gear sets whose loose gear may be on either shaft
    hands: tuple[int, ...]  # those whose helix may have either hand
    allows_walls: bool
    keeps_neighbours: bool  # a sleeve serves two speeds only if one follows the other
    gap: float
    synchronizer: float
