"""Where the study of the whole gearbox starts: plans that suit the gears, and a first idea of the shafts."""

import math
from collections.abc import Sequence
from dataclasses import replace

from transopt.analysis.stack import longest_row, slots
from transopt.frozen import frozen
from transopt.model.problem import Problem
from transopt.search.lookahead import Lookahead, Space
from transopt.search.optuna.rounds import FinishedTrial, Params
from transopt.search.plans.study import CENTER_DISTANCE
from transopt.search.state import Search
from transopt.search.whole.needs import Needs, usual_face_loads

_SHORT_SLEEVE = 12.0  # mm


@frozen
class RankedPlan:
    plan: Params
    score: float  # of its gears


def usual_needs(stated: Problem) -> Needs:
    """What shafts ask of the gears before any are sized."""
    return replace(usual_face_loads(stated), length=_length_of_the_sleeves(stated))


def _length_of_the_sleeves(stated: Problem) -> float:
    """A low guess of what sized synchronizers add to the stack."""
    if stated.synchronizers is None or stated.housing.synchronizer_length is not None:
        return 0.0
    row = longest_row(stated, slots(stated, [0.0] * len(stated.meshes)))
    return _SHORT_SLEEVE * sum(bool(slot.item.sleeves) for slot in row)


def of_the_study(ranked: Sequence[FinishedTrial]) -> list[RankedPlan]:
    """The feasible plans among a study's ranked trials, each once, or else the nearest."""
    feasible = [trial for trial in ranked if trial.user_attrs["feasible"]] or ranked[:1]
    # Plans of one score differ only in a variable that changes nothing.
    plans = {round(trial.values[0], 9): trial for trial in reversed(feasible)}
    return [RankedPlan(plans[score].user_attrs["params"], score) for score in sorted(plans)]


def by_center_distance(gears_alone: Search, needs: Needs) -> list[RankedPlan]:
    """For a gearbox without a plan: the center distances that have gears under these needs, the lightest first."""
    lookahead = Lookahead(needs.on(gears_alone.problem), gears_alone.lookahead.source)
    space = Space.of(lookahead.problem)
    found = (lookahead.best(replace(space, center_distances=(each,))) for each in space.center_distances)
    ranked = [RankedPlan({CENTER_DISTANCE: each.choice.center_distances[0]}, each.value) for each in found if each]
    without_needs = RankedPlan({CENTER_DISTANCE: gears_alone.choice.center_distances[0]}, math.inf)
    return sorted(ranked, key=lambda each: each.score) or [without_needs]
