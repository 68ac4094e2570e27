"""The reducer's search: its shortcuts against the long way, and its refinement."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import transopt
from tests import problems
from tests.problems import changed
from transopt.analysis.gears.pair import rate_pair
from transopt.analysis.margins import all_met
from transopt.config.load import load_problem
from transopt.search.candidates.table import ANY_RADII
from transopt.search.candidates.table_cache import TableCache
from transopt.search.candidates.weights import Goal
from transopt.search.plans.study import Plans
from transopt.search.reducers.crossing import crossings
from transopt.search.reducers.estimate import Estimate, Outlines, value_of
from transopt.search.reducers.findings import findings_of
from transopt.search.reducers.stage_pairs import narrow_front, narrowest_options
from transopt.search.waivers import strictest


def plans_of(config):
    problem = load_problem(config)
    return Plans(problem, strictest(problem))


def plan(plans, first, second, ratio):
    names, values = list(plans.task.space), list(plans.task.space.values())
    return dict(zip(names, (first, second, min(values[2], key=lambda step: abs(step - ratio))), strict=True))


@pytest.mark.parametrize("name", ["baja_reducer", "reducer_5kw"])
def test_each_option_is_as_narrow_as_rating_every_width_allows(name):
    problem = load_problem(problems.ready(name))
    mesh = problem.meshes[0].within(3, 3.1)
    table, widths = TableCache(problem)(mesh, 70.0), np.array(mesh.grids.face_width)
    holds = np.array([all_met(rate_pair(mesh, table.toothings, table.center, b, 7).margins) for b in widths[:45]])
    narrowest = widths[holds.argmax(axis=0)][holds.any(axis=0)]
    found = narrowest_options(table, mesh.grids).widths
    assert len(narrowest)
    assert found[found <= widths[44]].tolist() == narrowest.tolist()


@pytest.mark.parametrize(
    ("name", "objective", "distances"),
    [("reducer_5kw", "volume", [(90, 110), (86, 114)]), ("baja_reducer", "mass", [(76.2, 101.6), (78.74, 104.14)])],
)
def test_the_estimate_is_near_the_value_on_similar_shafts(name, objective, distances):
    plans = plans_of(changed(problems.ready(name), {"reducer.objective": objective}))
    known, other = (plans.reducer(plan(plans, *each, 3.3)) for each in distances)
    (estimated,) = Estimate.of(known).values(other.problem, Outlines.of(other.problem, other.choice))
    assert estimated == pytest.approx(value_of(other), rel=0.015)


@pytest.mark.parametrize("distance", [45.0, 56.0, 80.0])
def test_the_narrow_front_starts_like_the_front_of_every_width(distance):
    problem = load_problem(problems.ready("baja_reducer"))
    mesh = problem.meshes[0].within(3, 3.3)
    short = narrow_front(TableCache(problem)(mesh, distance), mesh.grids)
    whole = TableCache(problem)(mesh, distance).front(mesh.grids, ANY_RADII, Goal.SCORE)
    assert short.widths[:1].tolist() == whole.widths[:1].tolist()
    assert short.values.min(initial=1e9) == whole.values.min(initial=1e9)


def test_a_limit_on_the_loss_is_kept_where_the_lightest_pairs_break_it():
    near = {"stages.0.center_distance": 90, "stages.1.center_distance": 110, "stages.0.ratio": [3.25, 3.33]}
    config = changed(problems.ready("reducer_5kw"), near | {"optimizer.layout_trials": 2, "output.formats": []})
    plans = plans_of(config)
    lightest = plans.reducer(plan(plans, 90.0, 110.0, 3.29))
    assert 1 - lightest.totals.efficiency > 0.022 >= 1 - problems.designed(config).reducer.efficiency


def refinable():
    return changed(problems.small_reducer(), {"optimizer.layout_trials": 3, "output.formats": []} | problems.ANY_RANGE)


@pytest.fixture(scope="module")
def refined():
    return problems.designed(refinable())


def test_the_refinement_is_no_worse_than_the_best_of_every_plan(refined):
    plans = plans_of(refinable())
    space = plans.task.space
    outcomes = [plans.task.judge(dict(zip(space, each, strict=True))) for each in itertools.product(*space.values())]
    least = min(outcome.values[0] for outcome in outcomes if outcome.feasible)
    assert refined.reducer.volume / 1000 <= least * (1 + 1e-9)
    assert refined.steps[1].decisions[0].value == pytest.approx(refined.reducer.volume / 1000)
    volumes = [candidate.volume for candidate in refined.candidates]
    assert volumes == sorted(volumes)


def test_a_run_that_stops_in_the_refinement_resumes_to_the_same_design(refined, tmp_path):
    def stop(doing, _):
        if "refinement" in doing and "trial 2 " in doing:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        transopt.run(refinable(), tmp_path, progress=stop)
    resumed = transopt.run(refinable(), tmp_path)
    assert (resumed.steps, resumed.pairs, resumed.candidates) == (refined.steps, refined.pairs, refined.candidates)


def test_crossings_keep_the_ratio_and_take_only_stages_that_should_hold():
    plans = plans_of(problems.ready("reducer_5kw"))
    problem, speed = plans.planner.problem, plans.planner.problem.speeds[0]
    first, other_split = (findings_of(plans.task.judge(plan(plans, 90, 110, each)).notes) for each in (3.5, 2.6))
    wider = tuple(pair._replace(face_width=pair.face_width + 1) for pair in first.pairs)
    parents = [replace(first, overloads=(0.9, 1.2)), replace(first, pairs=wider, overloads=(1.2, 0.9))]
    (crossed,) = crossings(problem, [*parents, replace(other_split, overloads=(1.2, 0.1))])
    assert crossed.pairs == (first.pairs[0], wider[1])
    assert abs(crossed.pairs[0].ratio * crossed.pairs[1].ratio / speed.ratio - 1) <= speed.ratio_tolerance
