"""Gears and shafts in turn: the gears get shafts, and the next gears allow for what those ask."""

from collections.abc import Callable
from dataclasses import replace
from typing import Generic, Protocol, TypeVar

from transopt.analysis.evaluation import Evaluation
from transopt.frozen import frozen
from transopt.model.problem import Problem
from transopt.search.whole.asking import LEAST_GROWTH, MOST_GROWTH, asked_by
from transopt.search.whole.needs import Needs

_MOST_TURNS = 4


class Gears(Protocol):
    @property
    def is_feasible(self) -> bool: ...


G = TypeVar("G", bound=Gears)


@frozen
class Turn(Generic[G]):
    """`evaluation` is that of the last gears which got shafts, if any did."""

    gears: G
    needs: Needs  # that those gears were found under
    evaluation: Evaluation | None = None
    sizings: int = 0


@frozen
class Turns(Generic[G]):
    """What differs between a gearbox in a given housing and a reducer."""

    stated: Problem
    gears_under: Callable[[Needs], G]
    is_worth_shafts: Callable[[G], bool]
    on_shafts: Callable[[Turn[G]], Evaluation]
    is_settled: Callable[[Evaluation], bool]
    proven: Needs | None = None  # of a similar gearbox that holds
    is_good_after: Callable[[G, G], bool] = lambda _gears, _last: True

    def _next_gears(self, evaluation: Evaluation, last: Turn[G]) -> tuple[G, Needs]:
        """Where no good gears can grow as much as the shafts ask, a little more may still be enough."""
        asked = (
            asked_by(self.stated, evaluation, last.needs, self.proven, most) for most in (MOST_GROWTH, LEAST_GROWTH)
        )
        found = []
        for needs in dict.fromkeys(asked):
            found.append((self.gears_under(needs), needs))
            if found[-1][0].is_feasible and self.is_good_after(found[-1][0], last.gears):
                return found[-1]
        return next((each for each in found if each[0].is_feasible), found[0])

    def last(self, now: Turn[G]) -> Turn[G]:
        """Takes turns from this one on, until the whole is settled or no better gears are left."""
        while now.gears.is_feasible and self.is_worth_shafts(now.gears):
            evaluation = self.on_shafts(now)
            now = replace(now, evaluation=evaluation, sizings=now.sizings + 1)
            if self.is_settled(evaluation):
                break
            gears, needs = self._next_gears(evaluation, now)
            is_last = needs == now.needs or now.sizings == _MOST_TURNS
            now = replace(now, gears=gears, needs=needs)
            if is_last:
                break
        return now
