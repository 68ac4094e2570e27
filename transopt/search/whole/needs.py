"""What shafts, bearings and synchronizers ask of the gears, as limits inside the search of the gears."""

from dataclasses import replace
from typing import Any

from pydantic import TypeAdapter

from transopt.analysis.face_load.on_shafts import is_stated
from transopt.frozen import frozen
from transopt.model.mesh import Mesh, ShaftClearance
from transopt.model.problem import Problem
from transopt.standards.arrays import Both, both

_USUAL_GAP = 0.519  # one of the stand-in's steps


@frozen
class MeshNeeds:
    """Pairs are (driver, driven). A size of 0 asks for nothing."""

    gap: float = 0.0  # the stand-in for the load across the face
    least_width: float = 0.0
    root_diameters: Both[float] = (0.0, 0.0)
    bore_radii: Both[float] = (0.0, 0.0)  # that the gear must leave a rim over
    passing: Both[tuple[tuple[int, float], ...]] = ((), ())  # axes, each with the radius that it has beside the gear
    narrowed: tuple[tuple[str, tuple[float, ...]], ...] = ()  # grids that a trial narrows to spare the shafts

    def on(self, mesh: Mesh, clearance: float) -> Mesh:
        """The mesh with these as its limits."""
        narrowed: dict[str, Any] = dict(self.narrowed)
        widths = tuple(each for each in mesh.grids.face_width if each >= self.least_width) or mesh.grids.face_width[-1:]
        mesh = replace(
            mesh,
            setup=replace(mesh.setup, gap_over_error=self.gap),
            grids=replace(mesh.grids, face_width=widths, **narrowed),
        )
        if not any((*self.root_diameters, *self.bore_radii, *self.passing)):
            return mesh
        bores = both(lambda i: self.bore_radii[i] or None)
        return replace(
            mesh, shaft_clearance=ShaftClearance(self.root_diameters, bores, None, clearance, 0.0, self.passing)
        )


@frozen
class Needs:
    meshes: tuple[MeshNeeds, ...]
    length: float = 0.0  # that the stack takes beyond what the config states
    axes_apart: tuple[tuple[int, int, float], ...] = ()

    @classmethod
    def none(cls, problem: Problem) -> "Needs":
        return cls((MeshNeeds(),) * len(problem.meshes))

    @classmethod
    def from_json(cls, data: object) -> "Needs":
        return TypeAdapter(cls).validate_python(data)

    def as_json(self) -> object:
        return TypeAdapter(Needs).dump_python(self, mode="json")

    def without_sizes(self) -> "Needs":
        """Only what holds for any gears: the face loads, the length, and the shafts that pass."""
        return replace(self, meshes=tuple(MeshNeeds(each.gap, passing=each.passing) for each in self.meshes))

    def in_another_order(self) -> "Needs":
        """Without what the order of the stack decides: which shafts pass a gear, and part of the length."""
        meshes = tuple(replace(each, passing=((), ())) for each in self.meshes)
        return replace(self, meshes=meshes, length=self.length / 2, axes_apart=())

    def with_gaps_of(self, other: "Needs") -> "Needs":
        meshes = zip(self.meshes, other.meshes, strict=True)
        return replace(self, meshes=tuple(replace(own, gap=its.gap) for own, its in meshes))

    def on_meshes(self, problem: Problem) -> tuple[Mesh, ...]:
        clearance = (problem.reducer or problem.housing).clearance
        return tuple(needs.on(mesh, clearance) for needs, mesh in zip(self.meshes, problem.meshes, strict=True))

    def on_housing(self, problem: Problem) -> Problem:
        """The problem with this length at the start of its stack, and with its axes kept apart."""
        rows = zip(problem.stack.items, problem.stack.follows, strict=True)
        items = tuple(item if follows else replace(item, lead=item.lead + self.length) for item, follows in rows)
        housing = replace(problem.housing, axes_apart=self.axes_apart)
        return replace(problem, stack=replace(problem.stack, items=items), housing=housing)

    def on(self, problem: Problem) -> Problem:
        return replace(self.on_housing(problem), meshes=self.on_meshes(problem))


def usual_face_loads(stated: Problem) -> Needs:
    """Those of stiff shafts and corrected helices."""
    is_on_shafts = stated.shafting is not None and stated.shafting.shafts.feed_misalignment
    is_rated = (is_on_shafts and not mesh.setup.planets and not is_stated(mesh) for mesh in stated.meshes)
    return Needs(tuple(MeshNeeds(_USUAL_GAP if each else 0.0) for each in is_rated))
