"""A value for every variable: what the search hands to the final check."""

from transopt.frozen import frozen
from transopt.model.mesh import Mesh
from transopt.model.stack_order import StackOrder
from transopt.standards import iso286
from transopt.standards.arrays import Both, Real


@frozen
class Toothing:
    """The variables that set the geometry at a center distance. Angles in degrees; the shift is the driver's."""

    module: Real
    teeth: Both[Real]
    helix_angle: Real
    profile_shift: Real
    pressure_angle: Real


@frozen
class PairChoice:
    """With neither allowance nor series, the allowances are those that the mesh assumes."""

    toothing: Toothing
    face_width: float
    quality: float
    allowance: tuple[float, float] | None = None
    series: str | None = None

    @property
    def ratio(self) -> float:
        return float(self.toothing.teeth[1] / self.toothing.teeth[0])


@frozen
class Choice:
    center_distances: tuple[float, ...]  # in the order of the layout's
    center_distance_class: str
    pairs: tuple[PairChoice, ...]
    centers: tuple[Both[float], ...] | None = None  # where the search found room for the axes
    fold_angle: float = 0.0  # of a reducer
    planets: tuple[int, ...] = ()  # of each planetary stage
    least_diameters: tuple[tuple[str, float], ...] = ()  # by shaft: where its sizing starts
    keeps_its_centers: bool = False  # the shafts were sized for them, so roomier ones might not hold
    stack_order: StackOrder | None = None  # in place of the problem's own

    def center(self, mesh: Mesh) -> iso286.Limits:
        return iso286.limits(self.center_distances[mesh.distance_index], self.center_distance_class)
