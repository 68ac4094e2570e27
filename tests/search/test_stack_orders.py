"""Properties of a searched stack: any order that it offers can be built, shifted, stated and checked again."""

import os
import tomllib
from dataclasses import replace
from functools import cache

import pytest

from tests import pinned_layouts
from tests.generated_layouts import generated_layout
from tests.problems import changed, checked, published, ready
from tests.test_generated_layouts import design_of
from transopt.analysis.evaluation import evaluate
from transopt.config.build.stack_drafts import Drafter, Laid
from transopt.config.build.stack_order import order_of, reordered, why_unusable
from transopt.config.load import load_problem
from transopt.errors import InputError
from transopt.results.design_record import design_record
from transopt.results.pinned_config import pinned_config
from transopt.search import pipeline
from transopt.search.sizing.gearbox import sized
from transopt.search.whole.stack_orders import FAVOURED, as_params, from_params, proposals, space

SEARCH = {"housing.stack": "search"}
SPLINED = {"shafts.joints": "spline", "search.helix_angle": 8}
PINNED = {
    "one pair a speed": changed(published(), {"shafts.joints": "spline"}),
    "plain shafts": changed(published(), {"shafts": {}}),
    "splitter": pinned_layouts.splitter(SPLINED),
    "transaxle": pinned_layouts.transaxle(SPLINED),
    "take-off": pinned_layouts.with_a_takeoff(SPLINED),
}
SEEDS = range(int(os.environ["TRANSOPT_LAYOUTS"])) if "TRANSOPT_LAYOUTS" in os.environ else (5,)
READY = ("tractor", "automotive_6speed", "dual_clutch_6speed", "motorcycle_6speed", "tractor_12x4", "truck_16speed")


def choice_of(config, monkeypatch):
    """What `check` hands to the final check."""

    class CaughtError(Exception):
        pass

    def catch(_, choice, *__):
        raise CaughtError(choice)

    with monkeypatch.context() as patch, pytest.raises(CaughtError) as caught:
        patch.setattr(pipeline, "final_check", catch)
        checked(config)
    return caught.value.args[0]


@cache
def searched(name):
    return load_problem(changed(ready(name), SEARCH))


def parts(problem):
    """All that an order decides. A spur gear's hand means nothing."""
    hands = [[gear.hand for gear in mesh.gears] for mesh in problem.meshes if any(mesh.grids.helix_angle)]
    engaged = [{problem.connections[number] for number in speed.engaged} for speed in problem.speeds]
    return problem.stack, set(problem.connections), engaged, hands


def pattern(problem):
    sleeves = {}
    for speed in problem.speeds:
        for number in speed.engaged:
            sleeves.setdefault(problem.connections[number].sleeve, set()).add(speed.name)
    return sorted("".join(sorted(each)) for each in sleeves.values())


@pytest.mark.parametrize("layout", [*PINNED, *SEEDS])
def test_every_proposed_order_is_usable_and_can_be_pinned(layout, monkeypatch):
    if layout in PINNED:
        config = PINNED[layout]
    else:
        pinned = pinned_config(load_problem(generated_layout(layout)), design_of(layout), None)
        config = changed(tomllib.loads(pinned), {"shafts.joints": "spline"})
    problem, choice = load_problem(changed(config, SEARCH)), choice_of(config, monkeypatch)
    first = evaluate(sized(problem, choice))
    own = as_params(problem, order_of(problem))
    proposed = [(each.name, from_params(problem, own | each.changed)) for each in proposals(first, 6)]
    orders, favoured = [order for _, order in proposed], [order for name, order in proposed if name == FAVOURED]
    assert favoured and len({order_of(problem), *favoured}) == len(favoured) + 1
    assert order_of(problem) not in orders
    for order in orders:
        params = as_params(problem, order)
        assert all(params[name] in values for name, values in space(problem).items())
        assert from_params(problem, params) == order == order_of(reordered(problem, order))
    order = max(orders, key=lambda each: each.loose.count("driver"))
    other = evaluate(sized(problem, replace(choice, stack_order=order)))
    assert [each.ratio for each in other.motions] == pytest.approx([each.ratio for each in first.motions])
    design = design_record(problem, other)
    pinned = tomllib.loads(pinned_config(problem, design, None))
    assert parts(load_problem(pinned)) == parts(reordered(problem, order))
    again = checked(pinned)
    assert again.total_mass == pytest.approx(design.total_mass)
    assert again.shift_pattern == design.shift_pattern


@pytest.mark.parametrize("name", READY)
def test_the_search_can_reach_the_ready_stacks(name):
    problem, stated = searched(name), load_problem(ready(name))
    order = order_of(stated)
    assert from_params(problem, as_params(problem, order)) == order
    assert parts(reordered(problem, order)) == parts(stated)
    assert Drafter(problem, problem.stack_freedom).laid(Laid.of(stated).draft(stated)).order == order


def test_a_sleeve_serves_neighbouring_speeds():
    assert pattern(searched("tractor")) == ["12", "34"]
    assert set(pattern(searched("automotive_6speed"))) <= {"12", "23", "34", "45", "56", *"123456R"}
    assert set(pattern(searched("dual_clutch_6speed"))) <= {"13", "24", "35", "46", "1R", "5R", *"123456R"}


def test_other_patterns_need_the_key():
    crossed = replace(order_of(searched("tractor")), row=(0, "synchronizer", 2, "gap", 1, "synchronizer", 3))
    with pytest.raises(InputError, match="not neighbours"):
        reordered(searched("tractor"), crossed)
    free = load_problem(changed(ready("tractor"), SEARCH | {"housing.shift_pattern": "any"}))
    assert pattern(reordered(free, crossed)) == ["13", "24"]


def test_what_the_config_states_stays_pinned():
    problem = load_problem(changed(ready("tractor"), SEARCH | {"speeds.3.loose": "driver", "speeds.0.hand": "left"}))
    own = order_of(problem)
    assert (own.loose[3], own.hands[0]) == ("driver", -1)
    assert (problem.stack_freedom.loose, problem.stack_freedom.hands) == ((0, 1, 2), (1, 2, 3))
    with pytest.raises(InputError, match="pins"):
        reordered(problem, replace(own, hands=(1, 1, 1, 1)))
    assert not load_problem(changed(ready("tractor"), SEARCH | {"shafts.loose_gears": "driver"})).stack_freedom.loose


def test_without_shafts_the_stack_is_the_shortest():
    """Four speeds need two sleeves and one gap, in whatever order the config lists them."""
    config = changed(published(), SEARCH)
    config["speeds"] = [config["speeds"][i] for i in (0, 2, 1, 3)]
    kinds = [item.kind for item in load_problem(config).stack.items]
    assert (kinds.count("synchronizer"), kinds.count("gap")) == (2, 1)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        (SEARCH, "housing.stack: check needs a stated"),
        ({"housing.shift_pattern": "any"}, 'shift_pattern: needs stack = "search"'),
        (SEARCH | {"synchronizers.sleeves": {"synchronizer 1": {}}}, "names sleeves by their places"),
    ],
)
def test_what_cannot_be_searched_is_refused(changes, fault):
    with pytest.raises(InputError, match=fault):
        checked(changed(published(), changes))


@pytest.mark.parametrize("seed", [18, 63])
def test_a_derived_stack_keeps_a_take_off_ahead_of_the_splitter(seed):
    derived = load_problem(generated_layout(seed))
    assert [item.name for item in derived.stack.items if item.kind == "pair"][:3] == ["pump", "low", "high"]
    assert why_unusable(derived, load_problem(changed(generated_layout(seed), SEARCH)).stack_freedom) is None
