"""Walks through the orders of a stack by their estimates, and picks a few unlike ones for exact trials."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from transopt.analysis.evaluation import Evaluation
from transopt.config.build.stack_drafts import Draft, Drafter, Laid
from transopt.config.build.stack_order import usable
from transopt.model.stack_order import StackOrder
from transopt.search.whole.stack_estimate import StackEstimate

_MOST_WALKED_WHOLE = 800  # drafts: every order with every choice of loose gears
_MOST_DRAFTS = 1500  # after which no further step is taken
_BEAM = 2  # drafts from which each step goes on
_MOST_CHECKED = 4  # for each order that is wanted
_LEAST_CHANGE = 1e-6  # kg


class _Rated(NamedTuple):
    rank: float
    mass: float
    draft: Draft
    laid: Laid


def _character(rated: _Rated) -> object:
    """Orders that agree in this tend to hold or to fail together."""
    order = rated.laid.order
    return order.loose.count("driver"), len(rated.laid.sleeves), order.row.count("bearing")


class Walk:
    def __init__(self, evaluation: Evaluation) -> None:
        self._problem = problem = evaluation.gearbox.problem
        assert problem.stack_freedom
        self._freedom, self._own = problem.stack_freedom, Laid.of(problem)
        self._drafter, self._estimate = Drafter(problem, self._freedom), StackEstimate(evaluation)
        self._start = self._own.draft(problem)
        self._by_draft: dict[Draft, Laid | None] = {}
        self._rated: dict[StackOrder, _Rated] = {}

    def _rate(self, drafts: Iterable[Draft]) -> list[_Rated]:
        """Those of the drafts that can be built, best first."""
        drafts = list(drafts)
        self._by_draft |= {each: self._drafter.laid(each) for each in drafts if each not in self._by_draft}
        built = {laid.order: (each, laid) for each in drafts if (laid := self._by_draft[each])}
        if new := [each for order, each in built.items() if order not in self._rated]:
            ranks, masses = self._estimate([laid for _, laid in new])
            for (draft, laid), rank, mass in zip(new, ranks.tolist(), masses.tolist(), strict=True):
                self._rated[laid.order] = _Rated(round(rank, 9), mass, draft, laid)
        return sorted((self._rated[order] for order in built), key=lambda each: each.rank)

    def _changes(self, draft: Draft) -> list[Iterator[Draft]]:
        """By kind of change."""
        drafter = self._drafter
        kinds = (drafter.other_orders, drafter.other_loose_gears, drafter.other_walls, drafter.other_hands)
        return [kind(draft) for kind in kinds]

    def _descend(self) -> None:
        """Each step goes on from the best drafts whose neighbours are not known yet."""
        count, expanded, least = len(self._start.order), {self._own.order}, 0.0
        if math.factorial(count) * 2 ** len(self._freedom.loose) <= _MOST_WALKED_WHOLE:
            self._rate(self._drafter.every_order(self._start))
        budget, steps_without_gain = len(self._by_draft) + _MOST_DRAFTS, 0
        while len(self._by_draft) < budget and steps_without_gain < 2:
            ranked = sorted(self._rated.values(), key=lambda each: each.rank)
            beam = [each for each in ranked if each.laid.order not in expanded][: _BEAM if steps_without_gain else 1]
            expanded |= {each.laid.order for each in beam}
            found = self._rate(draft for each in beam for draft in chain(*self._changes(each.draft)))
            steps_without_gain = 0 if found and found[0].rank < least else steps_without_gain + 1
            least = min([least, *(each.rank for each in found[:1])])

    def _checked(self, rated: _Rated) -> _Rated | None:
        """The draft as a config would build it, which may give a lone sleeve another place."""
        if (layout := usable(self._problem, rated.laid.order, self._freedom)) is None:
            return None
        laid = Laid.of(layout)
        if {(at, frozenset(own)) for at, own in laid.sleeves} == {
            (at, frozenset(own)) for at, own in rated.laid.sleeves
        }:
            return rated
        ranks, masses = self._estimate([laid])
        return _Rated(float(ranks[0]), float(masses[0]), rated.draft, laid)

    def single_changes(self, labels: Sequence[str]) -> Iterator[tuple[str, float, StackOrder]]:
        """Each usable one with its name and its rank. The estimate misses much that decides a shaft's size."""
        named = list(self._drafter.single_changes(self._start, labels))
        self._rate(draft for _, draft in named)
        for name, draft in named:
            laid = self._by_draft[draft]
            if laid and laid.order != self._own.order and (checked := self._checked(self._rated[laid.order])):
                yield name, checked.rank, checked.laid.order

    def promising(self, most: int) -> list[tuple[float, StackOrder]]:
        """The best order, the best with the same loose gears, then single changes and unlike orders in turn.

        No two differ in their hands alone.
        """
        near = [self._rate(kind) for kind in self._changes(self._start)]
        self._descend()
        far = sorted(self._rated.values(), key=lambda each: each.rank)
        picked: dict[object, _Rated] = {}
        refused = {self._own.order}

        def pick(candidates: Iterable[_Rated], worst: float = math.inf) -> None:
            for each in candidates:
                key = each.laid.order.row, each.laid.order.loose
                if len(picked) >= most or each.rank >= worst or len(refused) > _MOST_CHECKED * most:
                    return
                is_no_change = key == (self._own.order.row, self._own.order.loose) and abs(each.rank) < _LEAST_CHANGE
                if key not in picked and each.laid.order not in refused and not is_no_change:
                    if checked := self._checked(each):
                        picked[key] = checked
                        return
                    refused.add(each.laid.order)

        def is_unlike_the_picked(each: _Rated) -> bool:
            return all(_character(each) != _character(other) for other in picked.values())

        own = self._own.order
        pick(far)
        pick([each for each in far if each.laid.order.loose == own.loose], worst=0.0)
        for kind in sorted((each for each in near if each), key=lambda each: each[0].rank):
            pick(kind, worst=0.0)
            pick(filter(is_unlike_the_picked, far), worst=0.0)
        for _ in range(most):
            pick(far)
        return [(each.mass, each.laid.order) for each in sorted(picked.values(), key=lambda each: each.rank)]
