"""The trials that seek a better gearbox. Each is one move away from the best so far, or from a close runner-up.

Shafts and bearings come in sizes, so a gearbox that is a little heavier often lies next to a much lighter one. Trials
are taken in the order of the loss that earlier trials of the same move lead one to expect.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from transopt.analysis.face_load.stand_in import lower_step
from transopt.search.optuna.rounds import Params
from transopt.search.whole.experience import Experience, loss
from transopt.search.whole.findings import Hints, Tried, with_hints
from transopt.search.whole.moves import Moves
from transopt.search.whole.objective import Objective
from transopt.search.whole.settling import Attempt
from transopt.search.whole.stack_orders import FAVOURED
from transopt.search.whole.starts import RankedPlan
from transopt.search.whole.variables import AS_MEASURED, Move, Variables

_LOWERED_STEPS = 3
_THINNER_IN_ANOTHER_ORDER = 0.9
_WORTH_NEW_ORDERS = 0.95  # of the value of the gearbox that proposed the known ones
_PRICE_OF_A_DETAIL = 0.012  # the most that it may add to the gears, as a share of the whole
_MOST_ORIGINS = 16
# In percent of the objective.
_FURTHEST_RUNNER_UP = 2.5
_OF_DETAILS_AT_FIRST, _OF_DETAILS_AT_LAST = 1.2, -0.4  # added to the loss that is expected of them


def _gap(assumed: float, measured: float, move: Move, is_lowered: bool) -> float:
    """A stand-in for the face load. Narrower gears measure otherwise, so most moves follow a measure by one step."""
    if move.lowers == AS_MEASURED:
        return measured
    enough = max(assumed, measured)
    return lower_step(enough, _LOWERED_STEPS) if is_lowered else max(measured, lower_step(enough, 1))


class Improvements:
    def __init__(self, variables: Variables, plans: Sequence[RankedPlan], objective: Objective) -> None:
        self._variables, self._objective, self._moves = variables, objective, Moves(variables, plans, objective)

    def _origins(self, tried: Sequence[Tried], best: Tried) -> list[Tried]:
        """The best trials of other plans, or with a thinner shaft."""
        sized = (each for each in tried if each.findings.shortfall is not None)
        near = (each for each in sized if loss(each, best) < _FURTHEST_RUNNER_UP)
        found: list[Tried] = []
        for each in (best, *sorted(near, key=lambda each: loss(each, best))):
            if len(found) < _MOST_ORIGINS and not any(self._stands_for(better, each) for better in found):
                found.append(each)
        return found

    def _stands_for(self, better: Tried, other: Tried) -> bool:
        sizes = zip(better.findings.diameters, other.findings.diameters, strict=True)
        is_one_plan = all(better.params[name] == other.params[name] for name in self._variables.of_a_plan)
        return is_one_plan and all(own <= its for own, its in sizes)

    def _scores_on_these_shafts(self, params: Params, tried: Sequence[Tried]) -> tuple[float, ...]:
        own = self._variables
        alike = (each for each in tried if own.have_one_stack(each.params, params))
        scores = (each.findings.sized_scores for each in alike if own.stiffened(each.params) == own.stiffened(params))
        return tuple(sorted({score for each in scores for score in each}))

    def _source_of_orders(self, origin: Tried, tried: Sequence[Tried]) -> Tried:
        alike = (each for each in reversed(tried) if self._variables.have_one_stack(each.params, origin.params))
        return next((each for each in alike if each.holds and each.findings.orders), origin)

    def _from(self, origin: Tried, move: Move, best: Tried, tried: Sequence[Tried]) -> Params:
        """The sizes that the origin's shafts asked for may be more than these need, so they are found anew."""
        own, needs, found = self._variables, origin.findings.needs, origin.findings
        is_reordered = not own.have_one_stack(move.params, origin.params)
        kept = zip(needs.without_sizes().meshes, needs.meshes, found.gaps, own.lowered(move), strict=True)
        meshes = (
            replace(its if its.least_width else bare, gap=_gap(its.gap, measured, move, is_lowered))
            for bare, its, measured, is_lowered in kept
        )
        start, share = replace(needs, meshes=tuple(meshes)), _THINNER_IN_ANOTHER_ORDER if is_reordered else 1.0
        source = self._source_of_orders(origin, tried)
        has_orders = source.holds and source.findings.orders and not is_reordered
        for_a_detail = best.findings.score + _PRICE_OF_A_DETAIL * best.value if move.is_a_detail else math.inf
        attempt = Attempt(
            start.in_another_order() if move.name == FAVOURED else start,
            tuple((name, share * each) for name, each in found.diameters),
            own.stiffened(move.params),
            proven=None if is_reordered or not origin.holds else needs,
            greatest_score=min(best.findings.score * self._objective.reach, for_a_detail),
            known_scores=self._scores_on_these_shafts(move.params, tried),
            greatest_value=best.value,
            starts=() if is_reordered else found.least_diameters,
            new_orders_below=_WORTH_NEW_ORDERS * source.value if has_orders else None,
        )
        return with_hints(move.params, Hints(move.name, origin.number, attempt))

    def points(self, tried: Sequence[Tried], best: Tried, spent: float) -> Iterator[Params]:
        """The next trials, the most hopeful first. `spent` is the share of the study that is over."""
        since = next(each.number for each in tried if each.holds)
        experience = Experience(self._variables, [each for each in tried if each.number >= since], best)
        known = [each.params for each in tried if each.number >= since or each.findings.sizings]
        moves = [(best, move) for move in self._moves.of_the_best(best, self._source_of_orders(best, tried), known)]
        for origin in self._origins(tried, best):
            moves += ((origin, move) for move in self._moves.in_the_plan(origin))
            if origin.holds and origin.findings.diameters != best.findings.diameters:
                moves += ((origin, move) for move in self._moves.of_a_runner_up(origin))
        of_details = _OF_DETAILS_AT_FIRST + spent * (_OF_DETAILS_AT_LAST - _OF_DETAILS_AT_FIRST)
        moves.sort(key=lambda m: loss(m[0], best) + experience.expected_loss(*m) + of_details * m[1].is_a_detail)
        return (self._from(origin, move, best, tried) for origin, move in moves if move.params not in known)
