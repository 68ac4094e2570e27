"""Estimates the volume or mass of many reducers from their gears alone, and from one similar reducer with shafts."""

import math
from dataclasses import replace

import numpy as np

from transopt.analysis.evaluation import Evaluation
from transopt.analysis.gears.pair import geometry
from transopt.analysis.placement import shell
from transopt.analysis.shafts.parts import spacer_diameter
from transopt.config.schema.reducer_tables import ReducerTable
from transopt.frozen import frozen
from transopt.model.choice import Choice
from transopt.model.problem import Problem
from transopt.search.reducers.folds import room_missed
from transopt.standards.arrays import Array, Both

_TURNS = np.exp(1j * np.radians(np.arange(0, 90, 1.0)))  # of the shell around a folded chain


@frozen
class Outlines:
    """The gears of many reducers. Each array has a row for each reducer and a column for each stage."""

    distances: Array
    ratios: Array
    widths: Array
    tip_radii: Both[Array]

    @classmethod
    def of(cls, problem: Problem, choice: Choice) -> "Outlines":
        rows = []
        for mesh, pair in zip(problem.meshes, choice.pairs, strict=True):
            distance = choice.center_distances[mesh.distance_index]
            tips = (float(gear.da) / 2 for gear in geometry(mesh, pair.toothing, distance).gears)
            rows.append((distance, pair.ratio, pair.face_width, *tips))
        distances, ratios, widths, *radii = np.array(rows).T[:, None]
        return cls(distances, ratios, widths, (radii[0], radii[1]))


def _inside(spec: ReducerTable, centers: Array, radii: Array, length: Array) -> Array:
    """The shell's volume around circles that lie along the last dimension. Infinite where it is too large."""
    width, height = ((each + radii).max(axis=-1) - (each - radii).min(axis=-1) for each in (centers.real, centers.imag))
    return np.where(shell.oversize(spec, width, height) > 0, np.inf, shell.shell_volume(spec, width, height, length))


@frozen
class Estimate:
    """What one evaluated reducer tells of those like it. Their shafts are taken to be as thick as its own."""

    diameters: tuple[Both[float], ...]  # by stage, of the shafts under its gears
    length_besides_faces: float  # inside the shell
    most_width: float | None  # of all faces together, under the limits on length
    other_losses: float  # of bearings and seals, as a share of the power
    rest: float = 0.0  # of its value, beyond what the other terms give

    @classmethod
    def of(cls, evaluation: Evaluation) -> "Estimate":
        problem, totals = evaluation.problem, evaluation.totals
        assert problem.reducer and totals
        faces, sized = sum(pair.face_width for pair in evaluation.choice.pairs), evaluation.gearbox.shaft_diameters
        lengths = (float(each.reserve) for each in totals.margins if each.name.endswith(" length"))
        found = cls(
            tuple((sized[mesh.shafts[0]], sized[mesh.shafts[1]]) for mesh in problem.meshes),
            totals.shell.length - 2 * problem.reducer.wall - faces,
            min((faces + reserve for reserve in lengths), default=None),
            (1 - totals.efficiency) * (1 - totals.losses["meshes"] / sum(totals.losses.values())),
        )
        gears = Outlines.of(problem, evaluation.choice)
        # A reducer that breaks a limit of space has no estimate of its own. Its straight chain stands in.
        own = next(filter(math.isfinite, (found.values(problem, gears, rough)[0] for rough in (False, True))))
        return replace(found, rest=value_of(evaluation) - float(own))

    def shaft_radii(self, problem: Problem) -> list[float]:
        """By axis, with the spacers that a passing gear must clear."""
        radii = [0.0] * len(problem.axes)
        for mesh, diameters in zip(problem.meshes, self.diameters, strict=True):
            for axis, diameter in zip(mesh.axes, diameters, strict=True):
                radii[axis] = spacer_diameter(diameter) / 2
        return radii

    def _shell(self, problem: Problem, spec: ReducerTable, gears: Outlines, length: Array, may_fold: bool) -> Array:
        count, stages = gears.distances.shape
        radii, steps = np.zeros((count, len(problem.axes))), np.zeros((count, len(problem.axes)))
        for index, mesh in enumerate(problem.meshes[:stages]):
            steps[:, mesh.distance_index + 1] = gears.distances[:, index]
            for axis, tips in zip(mesh.axes, gears.tip_radii, strict=True):
                radii[:, axis] = np.maximum(radii[:, axis], tips[:, index] + spec.clearance)
        if not may_fold:
            centers = np.cumsum(steps, axis=1)
            is_placed = room_missed(spec, centers, radii, [-math.inf] * len(problem.axes)) == 0
            return np.where(is_placed, _inside(spec, centers, radii, length), np.inf)
        bends = np.exp(1j * np.multiply.outer(np.radians(spec.fold_angle), np.arange(-1, steps.shape[1] - 1)))
        centers = np.cumsum(steps[:, None] * bends, axis=2)
        is_placed = room_missed(spec, centers, radii[:, None], self.shaft_radii(problem)) == 0
        # Of the folds that fit, the least, the middle one and the greatest stand for all.
        counted = np.cumsum(is_placed, axis=1)
        folds = [(counted >= np.maximum(share * counted[:, -1:], 1)).argmax(axis=1) for share in (0, 0.5, 1)]
        turned = (centers[np.arange(count), fold][:, None] * _TURNS[:, None] for fold in folds)
        volumes = [_inside(spec, each, radii[:, None], length[:, None]).min(axis=1) for each in turned]
        return np.where(is_placed.any(axis=1), np.min(volumes, axis=0), np.inf)

    def values(self, problem: Problem, gears: Outlines, is_rough: bool = False) -> Array:
        """In the study's unit. Infinite where a limit of space breaks.

        A rough one knows no limits and leaves the chain straight. It ranks reducers, or their first stages.
        """
        spec = problem.reducer
        assert spec
        is_folded, by_mass = spec.arrangement == "folded", spec.objective == "mass"
        if is_rough:
            spec = spec.model_copy(update=dict.fromkeys(("input_to_output", "max_width", "max_height")))
        faces = gears.widths.sum(axis=1)
        length = faces + self.length_besides_faces
        walls = self._shell(problem, spec, gears, length, is_folded and not is_rough)
        total = walls * (spec.shell_density * 1e-9 if by_mass else 1e-3)
        shafts = {}
        for index, mesh in enumerate(problem.meshes[: gears.widths.shape[1]]):
            ratio, pinion = gears.ratios[:, index], 2 * gears.distances[:, index] / (1 + gears.ratios[:, index])
            for i, diameter in enumerate((pinion, pinion * ratio)):
                bore = self.diameters[index][i]
                price = np.pi / 4 * (mesh.setup.materials[i].density * 1e-9 if by_mass else 1e-3)
                total = total + price * np.maximum(diameter**2 - bore**2, 0) * mesh.gear_width(
                    i, gears.widths[:, index]
                )
                shafts[mesh.axes[i]] = price * bore**2
        total = total + sum(shafts.values()) * length + self.rest
        is_too_long = not is_rough and self.most_width is not None and faces > self.most_width + 1e-6
        return np.where(is_too_long, np.inf, total)


def value_of(evaluation: Evaluation) -> float:
    """The reducer's mass in kg or its volume in cm3, whichever is sought."""
    spec, totals = evaluation.problem.reducer, evaluation.totals
    assert spec and totals
    return totals.mass if spec.objective == "mass" else totals.volume / 1000
