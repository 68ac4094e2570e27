"""What trials on real shafts teach about the face widths of pairs that have not been tried."""

import math
from dataclasses import replace

import numpy as np

from transopt.analysis.face_load.stand_in import lower_step
from transopt.analysis.gears.pair import rate_choice
from transopt.model.problem import Problem
from transopt.search.plans.path_loads import duty_along_the_paths
from transopt.search.reducers.findings import Findings
from transopt.search.reducers.stage_pairs import overload
from transopt.search.whole.needs import MeshNeeds, Needs
from transopt.standards import iso286
from transopt.standards.arrays import Array

_SWOLLEN = 1.12  # times the diameter of the known reducer's shaft: more than one size
_BELOW_A_FAILURE = 1.03
_STEPS_LOWER = 4  # so that the tables keep every pair that may hold on its shafts


def _shape(distances: Array, ratios: Array, widths: Array) -> Array:
    """The logarithms of pinion diameter and face width, as one complex number."""
    return np.asarray(np.log(distances / (1 + ratios)) + 1j * np.log(widths))


class Lessons:
    """The stand-ins for the face load stay the same for a whole study, so that its tables do too."""

    def __init__(self, problem: Problem, start: Findings) -> None:
        self.needs = Needs(tuple(MeshNeeds(lower_step(gap, _STEPS_LOWER)) for gap in start.gaps))
        self._problem, self._meshes = problem, self.needs.on_meshes(problem)
        self._factors: list[dict[complex, float]] = [{} for _ in self._meshes]
        self._found: list[Findings] = []

    def learn(self, found: Findings) -> None:
        self._found.append(found)
        ratios = {stage: pair.ratio for stage, pair in enumerate(found.pairs)}
        for stage, (mesh, pair) in enumerate(zip(self._meshes, found.pairs, strict=True)):
            if mesh.setup.gap_over_error:
                distance = found.distances[mesh.distance_index]
                loaded = replace(mesh, duty=duty_along_the_paths(self._problem, stage, ratios))
                center = iso286.limits(distance, self._problem.center_distance_classes[0])
                assumed = float(overload(rate_choice(loaded, pair.choice, center).strength.margins))
                shape = complex(_shape(*np.array([distance, pair.ratio, pair.face_width])))
                factor = found.overloads[stage] / assumed
                # Of two trials with one pair, that on the stiffer shafts counts.
                self._factors[stage][shape] = min(factor, self._factors[stage].get(shape, factor))

    def factors(self, stage: int, distances: Array, ratios: Array, widths: Array) -> Array:
        """On the widths that pairs need under the stand-in. Each is that of the most similar pair that was tried."""
        if not (known := self._factors[stage]):
            return np.ones(len(widths))
        apart = np.abs(np.subtract.outer(_shape(distances, ratios, widths), list(known)))
        return np.asarray(np.array(list(known.values()))[apart.argmin(axis=1)])

    def too_narrow(self, stage: int, known: Findings, ratios: Array) -> Array:
        """For each ratio from the input to this stage's wheel: the widest face on which its shaft swelled, or 0.

        A short hub needs a thick shaft for its key. That holds for any greater torque and any narrower face.
        """

        def hub(found: Findings) -> tuple[float, float, float]:
            ratio = math.prod(pair.ratio for pair in found.pairs[: stage + 1])
            return ratio, found.pairs[stage].face_width, found.estimate.diameters[stage][1]

        hubs, widths = [hub(each) for each in (known, *self._found)], np.zeros(len(ratios))
        thin = [each for each in hubs if each[2] <= _SWOLLEN * hubs[0][2]]
        for ratio, width, _ in set(hubs) - set(thin):
            held = max((each[0] for each in thin if each[1] <= width), default=ratio / _BELOW_A_FAILURE)
            if held < ratio:  # the threshold lies between the two, and trials close in on it by halves
                widths = np.maximum(widths, width * (ratios > (max(held, ratio / _BELOW_A_FAILURE) + ratio) / 2))
        return widths
