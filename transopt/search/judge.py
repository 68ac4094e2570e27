"""Turns a whole design into a trial's outcome: its limits as constraints and its figures as attributes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from transopt.analysis import limit_checks
from transopt.analysis.gears.backlash import backlash_range
from transopt.analysis.gears.pair import Cut, RatedPair, cut_as_chosen, rate_set
from transopt.analysis.limit_check import LimitCheck, limit_check
from transopt.analysis.margins import Margin
from transopt.config.schema.common_tables import OptimizerTable
from transopt.frozen import frozen
from transopt.model.choice import Choice, PairChoice
from transopt.model.problem import Problem
from transopt.search.candidates.kept import key_of
from transopt.search.candidates.weights import angle_weight, grade_weight
from transopt.search.lookahead import Lookahead
from transopt.search.plans.path_loads import path_ratio
from transopt.standards import iso286


@frozen
class Verdict:
    choice: Choice
    pairs: tuple[RatedPair, ...]
    constraints: dict[str, float]
    checks: list[LimitCheck]  # of all but single pairs
    mass: float
    cost: float
    score: float

    @property
    def is_feasible(self) -> bool:
        return max(self.constraints.values()) <= 0

    @cached_property
    def broken(self) -> list[LimitCheck]:
        of_pairs = (limit_check(each, pair.mesh) for pair in self.pairs for each in pair.margins if not each.met)
        return [*of_pairs, *(check for check in self.checks if not check.met)]


def _violation(limit: Margin | LimitCheck) -> float:
    """The share by which it is broken. What lacks less than the rounding is not."""
    relative = float(limit.relative) if isinstance(limit, Margin) else limit.relative_margin
    return 0.0 if relative < 0 and limit.met else -relative


def _worst(violations: Iterable[tuple[str, float]]) -> dict[str, float]:
    worst: dict[str, float] = {}
    for name, violation in violations:
        if name not in worst or violation > worst[name]:
            worst[name] = violation
    return worst


def constraints_of(checks: Sequence[LimitCheck]) -> dict[str, float]:
    """The worst of each kind, as the share by which it is broken."""
    return _worst((check.name, _violation(check)) for check in checks)


class _Judged:
    """What every trial with this pair needs of it."""

    def __init__(self, pair: RatedPair, settings: OptimizerTable) -> None:
        self.pair = pair
        self.cost = float(pair.mass * grade_weight(settings, pair.mesh, pair.quality))
        self.angle_weight = float(angle_weight(settings, pair.mesh, pair.toothing.pressure_angle))
        self.constraints = _worst((each.name, _violation(each)) for each in pair.margins)


def pair_figures(pair: RatedPair) -> dict[str, Any]:
    gears, mesh, toothing = pair.cut.pair.gears, pair.strength.rating.mesh, pair.toothing
    backlash = backlash_range(pair.cut.pair, pair.cut.allowances, pair.center)
    figures = {
        "face_width": pair.face_width,
        "quality": pair.quality,
        "module": toothing.module,
        "driver_teeth": gears[0].z,
        "driven_teeth": toothing.teeth[1],
        "helix_angle": toothing.helix_angle,
        "profile_shift": gears[0].x,
        "driven_profile_shift": gears[1].x,
        "pressure_angle": toothing.pressure_angle,
        "root_safety": np.minimum(*pair.strength.root_safety),
        "flank_safety": np.minimum(*pair.strength.flank_safety),
        "total_contact_ratio": mesh.eps_gamma,
        "driver_sliding": gears[0].zeta_f,
        "driven_sliding": gears[1].zeta_f,
        "axial_force": mesh.Fa,
        "least_backlash": backlash[0],
        "greatest_backlash": backlash[1],
    }
    return {name: round(float(value), 5) for name, value in figures.items()} if pair.cut.prepared.can_be_rated else {}


class Judge:
    """Without a look-ahead there is no housing to judge."""

    def __init__(self, problem: Problem, lookahead: Lookahead | None = None) -> None:
        self._problem, self._lookahead = problem, lookahead
        self._gear_set = lru_cache(maxsize=256)(self._as_in_other_plans)
        self._cut = lru_cache(maxsize=64)(self._new_cut)
        self._mesh_keys = lru_cache(maxsize=None)(lambda members: tuple(key_of(problem.meshes[i]) for i in members))

    def _new_cut(self, index: int, choice: PairChoice, center: iso286.Limits) -> Cut:
        return cut_as_chosen(self._problem.meshes[index], choice, center)

    def _as_in_other_plans(
        self, members: tuple[int, ...], choices: tuple[tuple[PairChoice, iso286.Limits], ...]
    ) -> list[_Judged]:
        if self._lookahead is None:
            return self._rate_together(members, choices)
        key = (self._mesh_keys(members), choices)
        found: list[_Judged] = self._lookahead.source.judged.get(key, lambda: self._rate_together(members, choices))
        return found

    def _rate_together(
        self, members: tuple[int, ...], choices: tuple[tuple[PairChoice, iso286.Limits], ...]
    ) -> list[_Judged]:
        chosen = [(index, *choice) for index, choice in zip(members, choices, strict=True)]
        cuts = [self._cut(index, replace(pair, face_width=0, quality=0), center) for index, pair, center in chosen]
        pairs = rate_set([(self._problem.meshes[index], pair, center) for index, pair, center in chosen], cuts)
        return [_Judged(pair, self._problem.optimizer) for pair in pairs]

    def _housing_checks(self, lookahead: Lookahead, pairs: Sequence[RatedPair], choice: Choice) -> list[LimitCheck]:
        radii = lookahead.envelopes.radii(limit_checks.gear_radii(pairs))
        oracle = lookahead.oracle(choice.center_distances)
        placement = oracle.nearest(radii)
        checks = limit_checks.housing_checks(self._problem, lookahead.envelopes, pairs, placement)
        if not oracle.frame.keeps_the_distances(placement.centers):
            checks.append(limit_check(Margin("places for the shafts at their distances", 0.0, "at least", 1.0)))
        return checks

    def __call__(self, choice: Choice, rated: RatedPair | None = None) -> Verdict:
        """`rated` is one of the choice's pairs that shares no gear, where the caller has rated it."""
        problem, settings = self._problem, self._problem.optimizer
        found: dict[int, _Judged] = {}
        for members in problem.gear_sets:
            if rated and rated.mesh is problem.meshes[members[0]]:
                found[members[0]] = _Judged(rated, settings)
                continue
            choices = tuple((choice.pairs[index], choice.center(problem.meshes[index])) for index in members)
            found.update(zip(members, self._gear_set(members, choices), strict=True))
        judged = [found[index] for index in sorted(found)]
        pairs = tuple(each.pair for each in judged)
        ratios = {index: pair.ratio for index, pair in enumerate(pairs)}
        overall = [path_ratio(problem, speed, ratios) for speed in problem.speeds]
        checks = limit_checks.path_checks(problem, pairs, choice.center_distances, overall)
        if self._lookahead:
            checks += self._housing_checks(self._lookahead, pairs, choice)
        costs = [each.cost for each in judged]
        constraints = [*(each.constraints for each in judged), constraints_of(checks)]
        return Verdict(
            choice,
            pairs,
            _worst(item for each in constraints for item in each.items()),
            checks,
            sum(float(pair.mass) for pair in pairs),
            sum(costs),
            float(np.dot(costs, [each.angle_weight for each in judged])),
        )
