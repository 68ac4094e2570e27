"""Settles the gears and the shafts of one plan in turn, until the gears hold on the shafts that they lead to."""

import math
from collections.abc import Iterable
from dataclasses import replace

from transopt.analysis import limit_checks
from transopt.analysis.evaluation import Evaluation, evaluate
from transopt.analysis.limit_check import LimitCheck
from transopt.analysis.placement.two_axes import ROUGH
from transopt.config.build.stack_order import reordered
from transopt.errors import NoFeasibleDesignError
from transopt.frozen import frozen
from transopt.model.choice import Choice
from transopt.model.problem import Problem
from transopt.model.stack_order import StackOrder
from transopt.search.optuna.rounds import Params
from transopt.search.plans.study import Plans
from transopt.search.preferences import Concessions, conceding
from transopt.search.sizing.gearbox import sized
from transopt.search.state import Search
from transopt.search.whole import stack_orders
from transopt.search.whole.narrowing import narrowed
from transopt.search.whole.needs import Needs
from transopt.search.whole.objective import objective_of
from transopt.search.whole.turns import Turn, Turns

_MUCH_HEAVIER = 1.1  # gears that are forced to a size get wide, which lengthens the shafts that they should spare
_BLANK_OVER_BUILT = 1.5  # what the gears' score may rise by, for each kilogram that the whole has to spare
_WARM_START, _COLDEST_START = 0.9, 0.75  # of a shaft's last diameter. Starting there saves most of the sizing's trials


@frozen
class Attempt:
    """Where settling starts, and when it may give up."""

    needs: Needs
    diameters: tuple[tuple[str, float], ...] = ()  # of a similar gearbox's shafts
    stiffened: tuple[tuple[str, float], ...] = ()  # the least diameters that the trial asks for
    proven: Needs | None = None
    greatest_score: float | None = None  # of gears that are worth their shafts
    known_scores: tuple[float, ...] = ()  # of gears that have had these shafts already
    greatest_value: float | None = None  # of a gearbox that is worth another turn
    starts: tuple[tuple[str, float], ...] = ()  # where the sizing of that gearbox's shafts began
    new_orders_below: float | None = None  # a value above which the stack's known proposals still serve


def _score(search: Search) -> float:
    return search.judge(search.choice).score


@frozen
class Settled:
    """The last turn. `evaluation` is that of the last gears which got shafts, if any did."""

    search: Search
    needs: Needs  # of that search
    evaluation: Evaluation | None
    sizings: int
    value: float | None = None  # of that evaluation
    sized_scores: tuple[float, ...] = ()  # of all the gears that got shafts
    refusal: tuple[str, ...] = ()  # why no shafts could be built around the gears at all

    @property
    def score(self) -> float:
        """Of the search's gears."""
        return _score(self.search)

    @property
    def holds(self) -> bool:
        return self.evaluation is not None and self.evaluation.is_feasible


def shortfall(checks: Iterable[LimitCheck]) -> float:
    """How far a gearbox is from holding. Each kind of limit counts once for each part that breaks it."""
    worst: dict[tuple[str, str], float] = {}
    for check in (each for each in checks if not each.met):
        worst[check.name, check.subject] = max(worst.get((check.name, check.subject), 0.0), -check.relative_margin)
    return sum(0.05 + min(each, 1.0) for each in worst.values())


def placed(search: Search, choice: Choice) -> Choice:
    """Fixes the places of more than two axes. They are sampled, and other places would load the shafts otherwise."""
    if sum(axis.copies for axis in search.problem.axes if not axis.carries_planets) <= 2:
        return choice
    radii = search.lookahead.envelopes.radii(limit_checks.gear_radii(search.judge(choice).pairs))
    frame = search.lookahead.oracle(choice.center_distances).frame
    found = [frame.roomiest(radii, ROUGH), *([frame.measure(choice.centers, radii)] if choice.centers else [])]
    return replace(choice, centers=max(found, key=lambda each: each.clearance).centers, keeps_its_centers=True)


def evaluated(stated: Problem, search: Search, choice: Choice) -> Evaluation:
    """The whole gearbox of this choice, with the tolerances that the search assumes."""
    meshes = (
        replace(mesh, thickness=its.thickness) for mesh, its in zip(stated.meshes, search.problem.meshes, strict=True)
    )
    return evaluate(sized(replace(stated, meshes=tuple(meshes)), choice))


def _least_diameters(stated: Problem, last: dict[str, float], attempt: Attempt) -> tuple[tuple[str, float], ...]:
    """A shaft's size depends a little on where its sizing starts, so a start that still suits is used again."""
    found, stiffened, starts = {}, dict(attempt.stiffened), dict(attempt.starts)
    for name in {**last, **stiffened}:
        assert stated.shafting
        own, offered = stated.shafting.pinned(name), stated.shafting.diameters(name)
        diameter, start = last.get(name, 0.0), starts.get(name, 0.0)
        if start < _COLDEST_START * diameter or not any(start <= each < diameter for each in offered):
            start = math.floor(_WARM_START * diameter)
        least = max(start, stiffened.get(name, 0.0), own.least_diameter or 0.0)
        if not own.diameter and least > min(offered):
            found[name] = float(min(least, max(offered)))
    return tuple(found.items())


class Settler:
    def __init__(self, stated: Problem, plans: Plans, concessions: Concessions) -> None:
        self.stated, self.plans, self.concessions = stated, plans, concessions
        self.objective = objective_of(stated)

    def search(self, plan: Params, needs: Needs) -> Search:
        """The search of the gears that a plan and the shafts' needs leave."""
        needs = narrowed(self.stated, needs, plan)
        planned = self.plans.planned(plan, needs, self._in_its_order(plan).stack)
        return Search(conceding(planned, self.concessions), self.plans.tables)

    def _order(self, plan: Params) -> StackOrder | None:
        is_chosen = self.stated.searches_stack and stack_orders.space(self.stated).keys() <= plan.keys()
        return stack_orders.from_params(self.stated, plan) if is_chosen else None

    def _in_its_order(self, plan: Params) -> Problem:
        order = self._order(plan)
        return reordered(self.stated, order) if order else self.stated

    def choice(self, plan: Params, search: Search, least_diameters: tuple[tuple[str, float], ...]) -> Choice:
        """The search's gears, with all else that the final check must be told."""
        return replace(placed(search, search.choice), least_diameters=least_diameters, stack_order=self._order(plan))

    def settled(self, plan: Params, attempt: Attempt) -> Settled:
        diameters, values = dict(attempt.diameters), list[float]()
        scores: list[float] = []

        def is_worth_shafts(search: Search) -> bool:
            greatest = attempt.greatest_score or math.inf
            if values and attempt.greatest_value and self.objective.is_total:
                greatest = max(greatest, scores[-1] + _BLANK_OVER_BUILT * (attempt.greatest_value - values[-1]))
            return _score(search) not in attempt.known_scores and _score(search) < greatest

        def on_shafts(turn: Turn[Search]) -> Evaluation:
            nonlocal diameters
            if turn.evaluation and all(check.met for check in turn.evaluation.shaft_checks):
                diameters = turn.evaluation.gearbox.shaft_diameters
            search, least = turn.gears, _least_diameters(self.stated, diameters, attempt)
            evaluation = evaluated(self.stated, search, self.choice(plan, search, least))
            values.append(self.objective.value(evaluation, search.judge(search.choice)))
            scores.append(_score(search))
            return evaluation

        turns = Turns(
            self._in_its_order(plan),
            gears_under=lambda needs: self.search(plan, needs),
            is_worth_shafts=is_worth_shafts,
            on_shafts=on_shafts,
            is_settled=lambda evaluation: evaluation.is_feasible or values[-1] >= (attempt.greatest_value or math.inf),
            proven=attempt.proven,
            is_good_after=lambda search, before: _score(search) < _MUCH_HEAVIER * _score(before),
        )
        first = Turn(self.search(plan, attempt.needs), attempt.needs)
        try:
            last = turns.last(first)
        except NoFeasibleDesignError as error:  # it ends this plan, and not the study
            return Settled(first.gears, first.needs, None, len(values) + 1, refusal=error.reasons)
        value = values[-1] if values else None
        return Settled(last.gears, last.needs, last.evaluation, last.sizings, value, tuple(scores))
