"""Longer hubs for slimmer needle cages, held to the bill of materials and to the housing's length."""

import pytest

from tests.problems import changed, checked, published
from transopt.search.sizing.stepped import all_shafts


def narrow_gears(length):
    """Such gears tilt hard on short cages."""
    config = changed(published(), {"shafts.joints": "spline", "optimizer.objective": "total_mass"})
    config["housing"]["length"] = length
    for speed in config["speeds"]:
        speed["face_width"] = 20
    return config


def stack_length(design):
    return next(limit.value for limit in design.limits if limit.name == "stack length")


def thickest_race(design):
    races = (part for shaft in design.shafts for part in shaft.parts if part.kind == "inner race")
    return max(max(radius for radius, _ in part.profile) - min(radius for radius, _ in part.profile) for part in races)


@pytest.fixture(scope="module")
def with_the_shortest_hubs():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(all_shafts, "LENGTH_FOR_HUBS", 0.0)
        return checked(narrow_gears(400))


def test_longer_hubs_take_thinner_races_and_save_mass(with_the_shortest_hubs):
    design = checked(narrow_gears(400))
    assert stack_length(design) > stack_length(with_the_shortest_hubs)
    assert thickest_race(design) < thickest_race(with_the_shortest_hubs)
    assert design.total_mass < with_the_shortest_hubs.total_mass


def test_they_never_make_the_stack_too_long(with_the_shortest_hubs):
    shortest = stack_length(with_the_shortest_hubs)
    assert stack_length(checked(narrow_gears(shortest + 1))) <= shortest + 1
