"""The Pareto front of gears alone. A trial tightens a limit for each objective, and takes the lightest design."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from transopt.analysis.gears.losses import efficiency
from transopt.analysis.gears.pair import RatedPair
from transopt.analysis.margins import Code
from transopt.analysis.stack import slots, stack_length
from transopt.config.schema.tradeoff_tables import Objective, TradeoffsTable
from transopt.frozen import frozen
from transopt.model.choice import Choice
from transopt.model.mesh import Mesh
from transopt.model.problem import Problem
from transopt.search.judge import Verdict
from transopt.search.optuna.rounds import GEARBOX, Direction, Outcome, Params, Round, Topic
from transopt.search.state import Search
from transopt.search.tradeoffs.relaxations import with_limits, with_safeties


@frozen
class _Aim:
    label: str
    direction: Direction
    measure: Callable[[Problem, Verdict], float]


def _least_safety(pair: RatedPair) -> float:
    margins = (margin for margin in pair.margins if margin.code is Code.FATIGUE_SAFETY)
    return min((float(margin.value / margin.limit) for margin in margins if margin.limit), default=1.0)


def _loss(pair: RatedPair) -> float:
    return 100 * (1 - efficiency(pair.mesh, pair.cells, pair.strength.rating))


def _length(problem: Problem, verdict: Verdict) -> float:
    return stack_length(slots(problem, [pair.face_width for pair in verdict.choice.pairs]))


def _over_pairs(
    total: Callable[[list[float]], float], of_pair: Callable[[RatedPair], Any]
) -> Callable[[Problem, Verdict], float]:
    return lambda _, verdict: total([float(of_pair(pair)) for pair in verdict.pairs])


AIMS: dict[Objective, _Aim] = {
    "mass": _Aim("mass, kg", "minimize", lambda _, verdict: verdict.mass),
    "center_distance": _Aim("center distance, mm", "minimize", lambda _, verdict: verdict.choice.center_distances[0]),
    "length": _Aim("stack length, mm", "minimize", _length),
    "safety": _Aim("least safety over its limit", "maximize", _over_pairs(min, _least_safety)),
    "contact_ratio": _Aim(
        "least total contact ratio", "maximize", _over_pairs(min, lambda p: p.strength.rating.mesh.eps_gamma)
    ),
    "power_loss": _Aim("greatest mesh loss, %", "minimize", _over_pairs(max, _loss)),
    "axial_force": _Aim("greatest axial force, N", "minimize", _over_pairs(max, lambda p: p.strength.rating.mesh.Fa)),
    "grade_cost": _Aim(
        "grades finer than the coarsest", "minimize", _over_pairs(sum, lambda p: p.mesh.coarsest_grade - p.quality)
    ),
}


def steps(first: float, last: float, count: int) -> list[float]:
    return sorted({float(f"{value:.4g}") for value in np.linspace(first, last, count)})


def front_topic(objectives: Mapping[str, Direction]) -> Topic:
    return Topic("trade-offs", "trade-offs", "Designs that no other beats in every objective.", objectives, "tradeoffs")


def settings_around(problem: Problem, at: Mapping[Objective, float], faces: float) -> dict[str, Sequence[float]]:
    """Limits around a design's own figures, each with the loosest first. `faces` is its gears' total width."""
    spacers, longest = at["length"] - faces, np.inf if problem.reducer else problem.housing.length
    return {
        "length": steps(spacers + 0.6 * faces, min(longest, spacers + 1.6 * faces), 16)[::-1],
        "safety": steps(1.0, 1.5, 21),
        "contact_ratio": steps(0.99 * at["contact_ratio"], at["contact_ratio"] + 1.0, 16),
        "power_loss": steps(0.55 * at["power_loss"], 1.3 * at["power_loss"], 16)[::-1],
        "axial_force": steps(0.5 * at["axial_force"], 1.25 * at["axial_force"], 16)[::-1],
        "grade_cost": sorted({grade for mesh in problem.meshes for grade in mesh.grids.quality}),
    }


def tightened(problem: Problem, params: Params) -> Problem:
    """The problem with a trial's settings as limits, where they are tighter than its own."""

    def tighter(mesh: Mesh) -> Mesh:
        own, factor, limits = mesh.limits, params.get("safety", 1.0), {}
        if "contact_ratio" in params:
            limits["min_total_contact_ratio"] = max(params["contact_ratio"], own.min_total_contact_ratio or 0)
        if "power_loss" in params:
            limits["min_efficiency"] = max(1 - params["power_loss"] / 100, own.min_efficiency or 0)
        if "axial_force" in params:
            limits["max_axial_force"] = min(
                params["axial_force"], np.inf if own.max_axial_force is None else own.max_axial_force
            )
        grades = (
            tuple(grade for grade in mesh.grids.quality if grade >= params.get("grade_cost", 0))
            or mesh.grids.quality[-1:]
        )
        mesh = with_safeties(mesh, ("min_root_safety", "min_flank_safety"), factor)
        return replace(with_limits(mesh, **limits), grids=replace(mesh.grids, quality=grades))

    housing = replace(problem.housing, length=min(params.get("length", np.inf), problem.housing.length))
    return replace(problem, meshes=tuple(map(tighter, problem.meshes)), housing=housing)


class Front:
    def __init__(self, search: Search, spec: TradeoffsTable) -> None:
        self._search, self._problem, self._spec = search, search.problem, spec
        self._lightest = search.judge(search.choice)

    @property
    def topic(self) -> Topic:
        return front_topic({AIMS[name].label: AIMS[name].direction for name in self._spec.objectives})

    def _settings(self) -> dict[str, Sequence[float]]:
        """Around the lightest design's own figures, each with the loosest setting first."""
        problem, lightest = self._problem, self._lightest
        at = {name: aim.measure(problem, lightest) for name, aim in AIMS.items()}
        spacers = stack_length(slots(problem, [0.0] * len(problem.meshes)))
        every = settings_around(problem, at, at["length"] - spacers)
        return {name: values for name, values in every.items() if name in self._spec.objectives}

    def choice(self, params: Params) -> Choice:
        first, *others = self._problem.center_distances
        offered = (replace(first, distances=(params["center_distance"],)), *others)
        return Search(replace(tightened(self._problem, params), center_distances=offered)).choice

    def _judge(self, params: Params) -> Outcome:
        """By the config's own limits: a design that misses only a tightened one is still a design."""
        verdict = self._search.judge(self.choice(params))
        figures: dict[str, float] = {name: round(aim.measure(self._problem, verdict), 6) for name, aim in AIMS.items()}
        return Outcome(tuple(figures[name] for name in self._spec.objectives), verdict.constraints, figures)

    @property
    def task(self) -> Round:
        settings = self._settings()
        space = {
            "center_distance": self._problem.center_distances[0].distances,
            **{name: sorted(values) for name, values in settings.items()},
        }
        start = {
            "center_distance": self._lightest.choice.center_distances[0],
            **{name: values[0] for name, values in settings.items()},
        }
        return Round(GEARBOX, space, self._judge, start, self._spec.trials)
