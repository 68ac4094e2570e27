"""Axes, shafts, and the connections that join one turning body to another."""

from typing import Literal, NamedTuple, TypeAlias

from transopt.frozen import frozen
from transopt.standards.arrays import Both

ConnectionKind: TypeAlias = Literal["fixed", "synchronizer", "dog clutch", "sliding gear"]


class Body(NamedTuple):
    """Something that turns as one piece. A gear and a shaft may have the same name."""

    kind: Literal["shaft", "gear", "housing"]
    name: str


HOUSING = Body("housing", "housing")


@frozen
class Axis:
    """A line that one or more shafts turn about. Twin countershafts and planets are copies of one axis."""

    name: str
    copies: int = 1
    about: int | None = None  # the axis around which the copies are spaced evenly
    carries_planets: bool = False  # it lies inside a ring gear, and needs no place of its own


@frozen
class Shaft:
    """A planet carrier is a shaft too. The shafts of one axis are listed in the order in which power reaches them."""

    name: str
    axis: int
    is_input: bool = False
    is_output: bool = False
    around: str | None = None  # the shaft that runs through this hollow one

    @property
    def body(self) -> Body:
        return Body("shaft", self.name)


@frozen
class Connection:
    """Makes two bodies turn together: always if it is fixed, and otherwise in the speeds that engage it.

    A sliding gear always turns with its shaft. What a speed engages are its `meshes`.
    """

    kind: ConnectionKind
    bodies: Both[Body]  # a sleeve sits on the second
    gear_sets: tuple[int, ...] = ()  # a sleeve must lie beside one of these in the stack
    sleeve: str | None = None  # the synchronizer or dog clutch. One sleeve may serve two connections
    meshes: tuple[int, ...] = ()

    @property
    def has_a_sleeve(self) -> bool:
        return self.kind in ("synchronizer", "dog clutch")

    @property
    def name(self) -> str:
        first, second = self.bodies
        return f"{first.name} to {second.name}"
