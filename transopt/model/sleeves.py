"""The sizes of a synchronizer or dog clutch, in mm and kg."""

from typing import Literal, TypeAlias

from transopt.frozen import frozen

SleeveKind: TypeAlias = Literal["cone", "dog"]


@frozen
class SleeveSize:
    """A hub with its sleeve, rings and dog teeth. Its sides are in the order of the layout's connections."""

    kind: SleeveKind
    cones: tuple[int, ...]  # the friction faces of each side; 0 for a dog clutch
    cone_diameter: float  # the mean one of the outermost cone; 0 for a dog clutch
    cone_face: float  # along the cone; 0 for a dog clutch
    dog_teeth: int
    dog_module: float
    dog_overlaps: tuple[float, ...]  # of each side: the length that carries torque, without the chamfers
    length: float  # in the stack, from gear face to gear face
    hub_length: float  # of its spline on the shaft
    outer_diameter: float  # over the sleeve
    bore: float  # the shaft's diameter that it was sized for
    mass: float  # of one, where its shaft has copies
    greatest_diameter: float | None = None  # that the parts of other shafts leave

    @property
    def dog_diameter(self) -> float:
        return self.dog_teeth * self.dog_module
