"""The trials that seek a first gearbox that holds."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from transopt.search.optuna.rounds import Params
from transopt.search.whole.findings import Hints, Tried, with_hints
from transopt.search.whole.needs import Needs
from transopt.search.whole.settling import Attempt
from transopt.search.whole.variables import Move, Variables

_MOST_REPAIRS = 20  # trials around one gearbox that does not hold
_MUCH_STIFFER = 1.15
_SWOLLEN = 0.85  # of the shafts of a gearbox that fails: the next ones may hold at less


class Repairs:
    """`starts` are the plans to begin from, the best first, and `first` is what shafts usually need."""

    def __init__(self, variables: Variables, starts: Sequence[Params], first: Needs) -> None:
        self._variables, self._starts, self._first = variables, starts, first

    def _moves(self, anchor: Tried, params: Params) -> Iterator[Move]:
        """Another order and greater center distances help most shafts, so they come first."""
        own, failing = self._variables, set(anchor.findings.failing_axes)
        distances = sorted(own.distances, key=lambda name: not failing & set(own.distances[name]))
        stacks = (move for move, _ in own.other_stacks(anchor, anchor))
        yield from islice(stacks, 1)
        if not failing:
            yield Move("stiffer shafts", params | own.thicker(anchor, _MUCH_STIFFER))
        for name in distances:
            yield replace(own.stride(anchor.params, name, 1 + len(own.of_a_plan[name]) // 5), keeps_sizes=False)
        yield from islice(stacks, 2)
        yield from (own.stride(params, name, 1 + len(own.of_a_plan[name]) // 8) for name in distances)
        yield own.roomiest(params)
        for name in own.besides_distances:
            yield from own.strides(params, [name], [1 + len(own.of_a_plan[name]) // 8])
        yield from own.strides(params, [*distances, *own.besides_distances], (1, 2, 8))

    def _from(self, anchor: Tried, move: Move) -> Params:
        own, needs = self._variables, anchor.findings.needs
        if own.stiffened(move.params) != own.stiffened(anchor.params):
            needs = needs.with_gaps_of(self._first)
        if not own.have_one_stack(move.params, anchor.params):
            needs = self._first
        diameters = tuple((name, _SWOLLEN * each) for name, each in anchor.findings.diameters)
        attempt = Attempt(needs if move.keeps_sizes else needs.without_sizes(), diameters, own.stiffened(move.params))
        return with_hints(move.params, Hints(move.name, anchor.number, attempt))

    def _afresh(self, move: Move) -> Params:
        return with_hints(move.params, Hints(move.name, None, Attempt(self._first)))

    def _around(self, anchor: Tried, tried: Sequence[Tried]) -> Iterator[Params]:
        """Plans are tried under what the anchor's shafts ask for, each from the one whose gears come nearest."""
        around = [each for each in tried if each.findings.origin == anchor.number]
        alike = (each for each in around if each.findings.needs == anchor.findings.needs and not each.findings.sizings)
        nearest = min((anchor, *alike), key=lambda each: each.findings.gear_shortfall)
        known = [each.params for each in tried if each.findings.sizings or each.findings.origin == anchor.number]
        if len(around) < _MOST_REPAIRS:
            moves = self._moves(anchor, nearest.params)
            yield from (self._from(anchor, move) for move in moves if move.params not in known)

    def points(self, tried: Sequence[Tried]) -> Iterator[Params]:
        """The next trials, the most hopeful first."""
        seen = [each.params for each in tried]
        first = [Move("plan 1", self._starts[0]), self._variables.roomiest(self._starts[0])]
        yield from (self._afresh(move) for move in first if move.params not in seen)
        sized = (each for each in tried if each.findings.shortfall is not None)
        for anchor in sorted(sized, key=lambda each: each.findings.shortfall or 0.0):
            yield from self._around(anchor, tried)
        for number, start in enumerate(self._starts, 1):
            if start not in seen:
                yield self._afresh(Move(f"plan {number}", start))
