"""The problem to solve: a layout with its variables, limits and housing. It is validated, frozen and in plain units."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from transopt.frozen import frozen
from transopt.model.mesh import Mesh
from transopt.model.parts import Axis, Connection, Shaft
from transopt.model.stack import Stack
from transopt.model.stack_order import StackFreedom
from transopt.model.stages import Speed, Stage, held_shafts
from transopt.standards.arrays import Both

if TYPE_CHECKING:
    from shapely import Polygon
    from shapely.geometry.base import BaseGeometry

    from transopt.config.build.shafting import Shafting
    from transopt.config.schema.common_tables import OptimizerTable
    from transopt.config.schema.load_tables import BinTable
    from transopt.config.schema.output_tables import OutputTable, VehicleTable
    from transopt.config.schema.reducer_tables import ReducerTable
    from transopt.config.schema.synchronizer_tables import SynchronizersTable
    from transopt.config.schema.tradeoff_tables import TradeoffsTable


@frozen(eq=False)
class Housing:
    outline: Polygon
    keep_outs: tuple[Polygon, ...]
    space: BaseGeometry  # the outline less the keep-out zones
    clearance: float
    length: float
    input_shaft: Both[float] | None = None
    shaft_direction: float | None = None
    centers: tuple[Both[float] | None, ...] = ()  # by axis, where the config pins them
    synchronizer_length: float | None = None  # where the config states it
    axes_apart: tuple[tuple[int, int, float], ...] = ()  # two axes, and the distance that the parts on them need


@frozen
class Wall:
    """Of the case whose mass is estimated, in mm and kg/m3."""

    thickness: float
    density: float


@frozen
class CenterDistance:
    """The distance between two axes, which all meshes between them share."""

    axes: Both[int]
    distances: tuple[float, ...]  # the values to choose from; none for an idler's, which follow from its teeth
    name: str


@frozen
class Tie:
    meshes: tuple[int, ...]
    variable: str


@frozen(eq=False, kw_only=True)
class Layout:
    """The parts of a gearbox and the ways through it. Parts name each other by their place in these lists.

    Axis 0 is the input's. A gear set is a group of meshes that share gears, and so one plane, module and helix angle.
    A mesh that shares no gear is a set of its own.
    """

    axes: tuple[Axis, ...]
    center_distances: tuple[CenterDistance, ...]
    shafts: tuple[Shaft, ...]
    meshes: tuple[Mesh, ...]
    gear_sets: tuple[tuple[int, ...], ...]
    stages: tuple[Stage, ...]
    connections: tuple[Connection, ...]
    speeds: tuple[Speed, ...]
    stack: Stack
    ties: tuple[Tie, ...]
    stack_freedom: StackFreedom | None = None  # where the stack is searched

    @property
    def searches_stack(self) -> bool:
        return self.stack_freedom is not None

    @cached_property
    def set_of_mesh(self) -> dict[int, int]:
        return {mesh: number for number, meshes in enumerate(self.gear_sets) for mesh in meshes}

    @cached_property
    def stage_of_mesh(self) -> dict[int, Stage]:
        return {mesh: stage for stage in self.stages for mesh in stage.meshes}

    @property
    def planetaries(self) -> list[Stage]:
        return [stage for stage in self.stages if stage.planetary]

    @property
    def held_shafts(self) -> set[str]:
        return held_shafts(self.stages)

    @property
    def held_shaft_of_sleeve(self) -> dict[str, str]:
        """The sleeves of planetary stages, each with the held member's shaft that it sits on."""
        held = self.held_shafts
        on_held = (each for each in self.connections if each.bodies[1].name in held)
        return {each.sleeve: each.bodies[1].name for each in on_held if each.sleeve}

    @property
    def pins(self) -> set[str]:
        """The shafts of idlers and planets, which stand still in their carrier."""
        return {self.meshes[stage.meshes[0]].shafts[1] for stage in self.stages if len(stage.meshes) > 1}

    @property
    def sliding_gears(self) -> set[str]:
        return {each.bodies[0].name for each in self.connections if each.kind == "sliding gear"}

    def shares_gears(self, mesh: int) -> bool:
        return len(self.gear_sets[self.set_of_mesh[mesh]]) > 1

    @property
    def needs_a_plan(self) -> bool:
        """Only a speed that is one untied pair knows its load and its ratio from the config alone."""
        return bool(self.ties) or not all(speed.is_one_pair for speed in self.speeds)


@frozen
class Origin:
    """The config as the user wrote it, what its files held, and a hash of what they mean."""

    text: str
    spectra: dict[str, tuple[BinTable, ...]]
    digest: str
    resolved: dict[str, Any]  # in plain units, with every default
    bearing_file: bytes | None = None


@frozen(eq=False, kw_only=True)
class Problem(Layout):
    name: str
    housing: Housing  # of a reducer, empty until its shell is drawn
    reducer: ReducerTable | None
    shafting: Shafting | None
    synchronizers: SynchronizersTable | None = None  # where they are sized
    tradeoffs: TradeoffsTable | None
    center_distance_classes: tuple[str, ...]  # finest first
    optimizer: OptimizerTable
    output: OutputTable
    vehicle: VehicleTable | None
    input_torque: float
    input_speed: float
    origin: Origin
    warnings: tuple[str, ...] = ()  # about the config itself
    wall: Wall | None = None
    weighs_gears_as_built: bool = False  # in the bill; otherwise as cylinders at their pitch diameter

    @property
    def has_sized_parts(self) -> bool:
        """Whether shafts or synchronizers are sized, which then limit the gears in turn."""
        return bool(self.shafting or self.synchronizers)
