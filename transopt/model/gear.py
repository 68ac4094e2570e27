"""One gear as a part. It may be in several meshes."""

from transopt.frozen import frozen
from transopt.model.web import Web
from transopt.standards.arrays import Real


@frozen(eq=False)
class Gear:
    """Where a gear sits, and what its drawing fixes. Its teeth, shift and width are variables of its meshes."""

    name: str
    shaft: str
    axis: int
    hand: int = 1  # of the helix: 1 right, -1 left
    copies: int = 1  # how many of it the gearbox has, on twin shafts or as planets
    tip_chamfer: float = 0.0
    tip_diameter: Real | None = None  # stated, or shortened for another of its meshes
    bore: float | None = None
    span_teeth: int | None = None
    ball_diameter: float | None = None
    grade: int | None = None  # in place of the mesh's

    def grade_or(self, of_mesh: Real) -> Real:
        """The gear's own grade, or else the mesh's."""
        return of_mesh if self.grade is None else self.grade

    wants_a_web: bool = False  # until its shaft is known; then it has a `web`, or stays solid
    web: Web | None = None
