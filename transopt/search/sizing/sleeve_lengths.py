"""Sizes the synchronizers, and gives each the length in the stack that it needs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from transopt.analysis.kinematics import Motion
from transopt.analysis.with_choice import CutPair
from transopt.model.problem import Problem
from transopt.model.sleeves import SleeveSize
from transopt.search.sizing.synchronizers import size_synchronizers


def with_sized_sleeves(
    problem: Problem,
    pairs: Sequence[CutPair],
    motions: Sequence[Motion],
    hub_bores: Mapping[str, float],
    greatest_diameters: Mapping[str, float],
) -> tuple[Problem, dict[str, SleeveSize]]:
    """`motions` are by speed, `hub_bores` by shaft, and `greatest_diameters` by sleeve. A stated length is kept."""
    if problem.synchronizers is None:
        return problem, {}
    stated = problem.housing.synchronizer_length
    sizes = size_synchronizers(problem, problem.synchronizers, pairs, motions, hub_bores, greatest_diameters, stated)
    items = (
        replace(item, length=max(sizes[name].length for name in item.sleeves)) if item.sleeves else item
        for item in problem.stack.items
    )
    return replace(problem, stack=replace(problem.stack, items=tuple(items))), sizes
