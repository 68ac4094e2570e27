"""A layout as any spelling of the config gives it: stages between named shafts, and paths through them."""

from dataclasses import field

from transopt.config.schema.common_tables import PairTable
from transopt.config.schema.gearbox_tables import IdlerTable, PlanetaryTable
from transopt.frozen import frozen
from transopt.model.parts import ConnectionKind
from transopt.model.stages import Speed
from transopt.standards.arrays import Both


@frozen
class PairSketch:
    """A gear pair, with or without an idler."""

    name: str
    label: str
    key: str  # in the config
    table: PairTable
    shafts: Both[str]
    distances: tuple[float, ...] | None = None  # in place of the search's
    distance_name: str | None = None
    ratio: float | None = None
    ratio_range: Both[float] | None = None  # in place of a ratio and its tolerance
    gear_names: Both[str | None] = (None, None)  # by which meshes share gears
    idler: IdlerTable | None = None
    loose: str | None = None
    engagement: ConnectionKind = "synchronizer"


@frozen
class PlanetarySketch:
    name: str
    label: str
    key: str
    table: PlanetaryTable


@frozen
class PathSketch:
    speed: Speed  # as yet without its passes and connections
    key: str
    stages: tuple[str, ...]


@frozen
class Sketch:
    """The stages are in an order in which the paths run forward, as far as there is one."""

    stages: tuple[PairSketch | PlanetarySketch, ...]
    paths: tuple[PathSketch, ...]
    inputs: tuple[str, ...]  # inner first
    stated_order: tuple[str, ...]  # of the stages in the config
    noun: str  # what the config calls a stage
    coaxial: tuple[tuple[str, ...], ...] = ()
    copies: dict[str, int] = field(default_factory=dict)
