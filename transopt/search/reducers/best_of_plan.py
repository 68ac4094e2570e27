"""The reducer that one plan leaves: its stages, its fold, and the shafts and shell around them."""

import math
from dataclasses import replace

from transopt.analysis.evaluation import Evaluation, evaluate
from transopt.analysis.margins import all_met
from transopt.analysis.shafts.parts import spacer_diameter
from transopt.config.schema.reducer_tables import ReducerTable
from transopt.frozen import frozen
from transopt.model.choice import Choice, PairChoice
from transopt.model.mesh import Mesh, ShaftClearance
from transopt.model.problem import Problem
from transopt.search.candidates.nearest_pair import nearest_pair
from transopt.search.candidates.table_cache import TableCache
from transopt.search.optuna.rounds import Params
from transopt.search.plans.planner import Planner
from transopt.search.reducers.estimate import Outlines
from transopt.search.reducers.findings import Hints
from transopt.search.reducers.folds import fold_angle
from transopt.search.reducers.stage_pairs import narrow_front
from transopt.search.sizing.gearbox import sized
from transopt.search.stack_length import share_length
from transopt.search.whole.needs import Needs
from transopt.search.whole.turns import Turn, Turns


def _clear_of_neighbours(problem: Problem, spec: ReducerTable, distances: list[float]) -> list[Mesh]:
    """A stage's gears also pass the shafts of the stages before and after it."""
    meshes = [
        replace(
            mesh, shaft_clearance=mesh.shaft_clearance or ShaftClearance((0.0, 0.0), (None, None), None, spec.clearance)
        )
        for mesh in problem.meshes
    ]
    if spec.arrangement == "coaxial":
        return meshes
    clearances = [mesh.shaft_clearance for mesh in meshes if mesh.shaft_clearance]
    before = [
        math.inf,
        *(a - spacer_diameter(each.diameters[0]) / 2 for a, each in zip(distances, clearances, strict=True)),
    ]
    after = [
        *(a - spacer_diameter(each.diameters[1]) / 2 for a, each in zip(distances, clearances, strict=True)),
        math.inf,
    ]
    return [
        replace(mesh, shaft_clearance=replace(clearances[i], greatest_tip_radii=(before[i], after[i + 1])))
        for i, mesh in enumerate(meshes)
    ]


def _lightest_pairs(
    planned: Problem, spec: ReducerTable, tables: TableCache, distances: list[float]
) -> tuple[PairChoice, ...] | None:
    """A wider face also lengthens the shell, so width is priced by the shell's cross-section."""
    own = [tables(mesh, distances[mesh.distance_index]) for mesh in planned.meshes]
    fronts = [narrow_front(table, mesh.grids) for table, mesh in zip(own, planned.meshes, strict=True)]
    if all(len(front.rows) for front in fronts):
        density = spec.shell_density if spec.objective == "mass" else planned.meshes[0].setup.materials[0].density
        mass_per_width = 2 * (sum(distances) + 4 * max(distances)) * spec.wall * density * 1e-9
        fronts = [replace(front, values=front.values + mass_per_width * front.widths) for front in fronts]
        taken = 2 * spec.wall + spec.gap * (len(own) + 1) + sum(mesh.extra_length for mesh in planned.meshes)
        if shared := share_length(fronts, (spec.max_length or math.inf) - taken):
            return tuple(
                table.choice(front.rows[at], front.columns[at])
                for table, front, at in zip(own, fronts, shared[1], strict=True)
            )
    return None


@frozen
class Stages:
    """A pair for each stage: the lightest that hold under the shafts' needs, or else the nearest."""

    planned: Problem
    choice: Choice
    is_feasible: bool


class PlannedReducer:
    """`stated` is the problem without the search's own cautions, which the planner's has."""

    def __init__(self, stated: Problem, planner: Planner, tables: TableCache, plan: Params, hints: Hints) -> None:
        assert stated.reducer
        self._stated, self._spec, self._planner, self._tables = stated, stated.reducer, planner, tables
        self._hints, self._distances, self._plan = hints, planner.distances(plan), dict(plan)
        if hints.pairs:  # later turns keep the leading teeth
            for stage, name in planner.ratio_names.items():
                self._plan[name] = "{:g}/{:g}".format(*hints.pairs[stage].choice.toothing.teeth)

    def _choice(self, pairs: tuple[PairChoice, ...]) -> Choice:
        finest, least = self._stated.center_distance_classes[0], self._hints.least_diameters
        return Choice(tuple(self._distances), finest, pairs, least_diameters=least)

    def _stages_under(self, needs: Needs) -> Stages:
        meshes = _clear_of_neighbours(needs.on(self._planner.problem), self._spec, self._distances)
        planned = self._planner.settle(self._plan, meshes)
        if pairs := _lightest_pairs(planned, self._spec, self._tables, self._distances):
            return Stages(planned, self._choice(pairs), True)
        tables = ((self._tables(mesh, self._distances[mesh.distance_index]), mesh.grids) for mesh in planned.meshes)
        return Stages(planned, self._choice(tuple(nearest_pair(*each)[1] for each in tables)), False)

    def _may_win(self, stages: Stages) -> bool:
        if self._hints.to_beat is None:
            return True
        estimate, value = self._hints.to_beat
        return bool(estimate.values(self._stated, Outlines.of(self._stated, stages.choice))[0] < value)

    def _on_shafts(self, turn: Turn[Stages]) -> Evaluation:
        planned, choice = turn.gears.planned, turn.gears.choice
        return evaluate(sized(self._stated, replace(choice, fold_angle=fold_angle(planned, self._spec, choice))))

    def _is_settled(self, evaluation: Evaluation) -> bool:
        """Other gears from the shafts' needs would not mend a limit of the whole, such as that on its loss.

        Given pairs that prove too weak stay as they are: the study learns from them.
        """
        if self._hints.pairs and not all(all_met(pair.strength.margins) for pair in evaluation.pairs):
            return True
        pairs_hold = all(all_met(pair.margins) for pair in evaluation.pairs)
        return pairs_hold and all(check.met for check in evaluation.shaft_checks)

    def settled(self) -> Evaluation:
        """It may break limits. The first gears always get shafts, so that a trial says what blocks it."""
        needs, given = self._hints.needs, tuple(each.choice for each in self._hints.pairs)
        first = Stages(needs.on(self._stated), self._choice(given), True) if given else self._stages_under(needs)
        start = Turn(replace(first, is_feasible=True), needs)

        def is_worth_shafts(stages: Stages) -> bool:
            return stages is start.gears or self._may_win(stages)

        last = Turns(self._stated, self._stages_under, is_worth_shafts, self._on_shafts, self._is_settled).last(start)
        assert last.evaluation
        return last.evaluation
