"""What a speed's path is made of: gear pairs, idler trains and planetary stages."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

from transopt.frozen import frozen
from transopt.model.duty import Duty

Member: TypeAlias = Literal["sun", "carrier", "ring"]


@frozen
class Idler:
    """The variables of a gear between a stage's driver and driven gear. Its center distances follow from its teeth."""

    bridges: int  # the center distance between those two gears
    outer_teeth: tuple[tuple[int, int], ...] | None  # theirs, where the config lists them
    teeth: tuple[float, ...]
    profile_shift: tuple[float, ...]
    driven_profile_shift: tuple[float, ...]


@frozen
class Planetary:
    """A stage whose first mesh is sun to planet and whose second is planet to ring. The third member stands still."""

    planets: tuple[int, ...]  # the numbers to choose from
    entry: Member
    exit: Member
    shafts: dict[Member, str]
    stated_shafts: dict[Member, str]  # as the config names them, where the held one may be "housing"
    teeth: tuple[tuple[int, int, int], ...] | None  # of sun, planet and ring, where the config lists them
    states_load_sharing: bool

    @property
    def held(self) -> Member:
        return next(member for member in self.shafts if member not in (self.entry, self.exit))


@frozen(eq=False)
class Stage:
    """One step of a path. A plain pair's ratio is a limit of its mesh; the others have theirs here."""

    name: str
    label: str
    meshes: tuple[int, ...]
    ratio: float | None = None
    ratio_tolerance: float = 0.0
    idler: Idler | None = None
    planetary: Planetary | None = None


def held_shafts(stages: Iterable[Stage]) -> set[str]:
    """The shafts of the members that stand still in the planetary stages."""
    return {stage.planetary.shafts[stage.planetary.held] for stage in stages if stage.planetary}


class Pass(NamedTuple):
    """A stage in a path. The direction is 1 from driver to driven gear, and -1 where the power comes the other way."""

    stage: int
    direction: int


@frozen
class Speed:
    """One way through the gearbox. A take-off is a speed with an output of its own."""

    name: str
    label: str
    ratio: float
    ratio_tolerance: float
    duty: Duty  # at the input shaft
    passes: tuple[Pass, ...] = ()
    path: tuple[int, ...] = ()  # the meshes of those stages
    engaged: frozenset[int] = frozenset()  # the connections that are closed besides the fixed ones
    input: str = ""
    output: str = ""
    is_takeoff: bool = False
    is_one_pair: bool = False  # its ratio is then a limit of that pair
