"""Crosses reducers that were tried: each stage from another one. Their real overloads say more than a list's guess."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from transopt.analysis.margins import ROUNDING
from transopt.model.choice import Choice
from transopt.model.problem import Problem
from transopt.search.reducers.estimate import Outlines
from transopt.search.reducers.findings import Findings
from transopt.search.reducers.shortlist import WIDTH_WITH_THE_RATIO, Listed

_MOST_CROSSINGS = 20_000
_GREATEST_OVERLOAD = 1.002


def outlines_of(problem: Problem, found: Findings) -> Outlines:
    pairs = tuple(each.choice for each in found.pairs)
    return Outlines.of(problem, Choice(found.distances, problem.center_distance_classes[0], pairs))


def crossings(problem: Problem, ranked: Sequence[Findings]) -> Iterator[Listed]:
    """Those that keep the ratio and should hold, the least estimate first. `ranked` has the best reducer first."""
    count, speed = len(problem.meshes), problem.speeds[0]
    ranked = ranked[: math.floor(_MOST_CROSSINGS ** (1 / count))]
    own = [outlines_of(problem, each) for each in ranked]
    # By parent, figure and stage.
    figures = np.array([np.vstack([each.distances, each.ratios, each.widths, *each.tip_radii]) for each in own])
    parents, stages = np.indices((len(ranked),) * count).reshape(count, -1).T, np.arange(count)
    ratios, loads = figures[parents, 1, stages], np.cumprod(figures[:, 1], axis=1) / figures[:, 1]
    growth = np.cumprod(ratios, axis=1) / ratios / loads[parents, stages]
    overloads = np.array([each.overloads for each in ranked])[parents, stages] * growth**WIDTH_WITH_THE_RATIO
    keep = (overloads <= _GREATEST_OVERLOAD).all(axis=1)
    keep &= np.abs(ratios.prod(axis=1) / speed.ratio - 1) <= speed.ratio_tolerance + ROUNDING
    if len(problem.center_distances) == 1:
        keep &= np.ptp(figures[parents, 0, stages], axis=1) == 0
    parents = parents[keep]
    distances, ratios, widths, *radii = (figures[parents, figure, stages] for figure in range(figures.shape[1]))
    values = ranked[0].estimate.values(problem, Outlines(distances, ratios, widths, (radii[0], radii[1])))
    for row in np.argsort(values, kind="stable")[: np.isfinite(values).sum()]:
        pairs = tuple(ranked[parent].pairs[stage] for stage, parent in enumerate(parents[row]))
        yield Listed(tuple(distances[row].tolist()), pairs, float(values[row]))
