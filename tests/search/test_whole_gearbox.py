"""The study of the whole gearbox, held to properties: no expected value is the search's own."""

import pytest

import transopt
from tests import problems
from tests.problems import changed, designed


def two_speeds(**changes):
    """On splined shafts, whose bearings stand far from the gears."""
    base = {
        "shafts": problems.ready("tractor")["shafts"] | {"end_gap": 70, "max_deflection": 1.0},
        "housing.stack": ["2", "synchronizer", "3"],
        "search.face_width": {"min": 14, "max": 40, "step": 2},
        "search.center_distance": [86, 88, 91],
        "optimizer.trials": 2,
        "output.formats": [],
    }
    return changed(problems.small_search(), base | {key.replace("__", "."): each for key, each in changes.items()})


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    return transopt.run(two_speeds(), folder), folder


def test_check_sizes_the_same_shafts_from_the_pinned_config(run, tmp_path):
    design, folder = run
    again = transopt.check(folder / "pinned.toml", tmp_path)
    assert again.feasible and again.shafts == design.shafts


def test_the_report_plots_the_trials_against_a_variable_of_words(run):
    (report,) = transopt.export(run[1], "html")
    assert "Trials against lowered face loads" in report.read_text(encoding="utf-8")


def test_the_study_comes_before_the_eight_steps(run):
    assert [step.code for step in run[0].steps][:3] == ["gearbox", "face_width", "center_distance"]


@pytest.mark.parametrize("distance", [86, 91])
def test_a_pinned_center_distance_gives_no_lighter_gears(run, distance):
    pinned = designed(two_speeds(search__center_distance=distance, optimizer__mass_allowance=0))
    assert run[0].weighted_mass <= 1.025 * pinned.weighted_mass  # the rules may add 2 %


def test_a_least_diameter_is_kept():
    least = {"shafts.pinned.output.least_diameter": 50}
    design = designed(two_speeds(search__center_distance=88, optimizer__gearbox_trials=1, **least))
    output = next(shaft for shaft in design.shafts if shaft.name == "output")
    assert output.diameter >= 50


def test_a_shaft_is_stiffened_where_its_gears_need_it():
    """Without helix corrections the gears pay for every bit of bending."""
    spur = {"search.helix_angle": 0, "limits.min_total_contact_ratio": None, "limits.max_specific_sliding": None}
    config = two_speeds(search__center_distance=91, search__face_width={"min": 10, "max": 50, "step": 1})
    config = changed(config, spur | {"input.power": 30, "rating.helix_modification": "none"})
    stiffened = designed(config)
    thinnest = designed(changed(config, {"shafts.diameters": [20, 24, 28, 32, 38]}))  # the last is the first that holds
    (study,) = (step for step in stiffened.steps if step.code == "gearbox")
    assert any(value for name, value in study.decisions[0].choice.items() if name.startswith("least_diameter"))
    assert stiffened.mass < thinnest.mass
