"""Work that is kept or cut short gives what working it out in full gives."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import shapely
from pytest import approx

from tests.brute_force import random_problem
from transopt.analysis.gears.damage import safety_between, solved_safety
from transopt.analysis.gears.method import Cells, rating_at
from transopt.analysis.gears.pair import cut, rate_choice
from transopt.analysis.gears.strength import strength
from transopt.analysis.placement.two_axes import wall_distance
from transopt.config.load import load_problem
from transopt.frozen import frozen
from transopt.model.choice import PairChoice
from transopt.model.duty import Bins, Duty
from transopt.search.candidates import listing
from transopt.search.candidates.kept import Kept, key_of
from transopt.search.candidates.packed import Packed
from transopt.search.candidates.table import ANY_RADII
from transopt.search.candidates.table_cache import TableCache
from transopt.search.candidates.weights import Goal
from transopt.search.rated_together import rated_together
from transopt.standards import arrays
from transopt.standards.iso6336.life import LifeCurve
from transopt.standards.iso6336.spectrum import fatigue


def first_mesh(seed):
    problem = load_problem(random_problem(seed))
    return problem, problem.meshes[0], problem.center_distances[0].distances[1]


def contents(table):
    front = table.front(table.mesh.grids, ANY_RADII, Goal.SCORE)
    rows = np.array(listing.columns(table.toothings)).tolist()
    return rows, front.rows.tolist(), front.columns.tolist(), table.least_widths.round(6).tolist()


@pytest.mark.parametrize("seed", range(3))
def test_a_table_is_the_same_whatever_was_asked_before(seed):
    problem, mesh, distance = first_mesh(seed)
    low, high = mesh.ratio_bounds
    tables = TableCache(problem)
    variants = [
        mesh.within(mesh.ratio, high),
        mesh.within(0.9 * low, 1.1 * high),
        mesh,
        replace(mesh, setup=replace(mesh.setup, gap_over_error=3.0)),
        replace(mesh, duty=mesh.duty.scaled(torque=0.5)),
        replace(mesh, grids=replace(mesh.grids, face_width=mesh.grids.face_width[1:])),
    ]
    found = [contents(tables(each, distance)) for each in variants]
    assert found == [contents(TableCache(problem)(each, distance)) for each in variants]
    assert any(rows for _, rows, _, _ in found)


@pytest.mark.parametrize("seed", range(3))
def test_leaving_beaten_columns_unrated_changes_no_front(seed, monkeypatch):
    problem, mesh, distance = first_mesh(seed)
    monkeypatch.setattr("transopt.search.candidates.table._CELLS_WORTH_A_CALL", 1)  # for many small rounds

    def fronts():
        table = TableCache(problem)(mesh, distance)
        smaller = (1.02 * table.least_radii()[0], np.inf)
        grids = [mesh.grids, *(replace(mesh.grids, face_width=(width,)) for width in mesh.grids.face_width)]
        found = (table.front(*each) for each in product(grids, (ANY_RADII, smaller), (Goal.SCORE, Goal.COST)))
        return [(front.rows.tolist(), front.columns.tolist()) for front in found]

    cut_short = fronts()
    monkeypatch.setattr("transopt.search.candidates.table.Table._beaten", lambda *_: [])
    assert cut_short == fronts()
    assert any(rows for rows, _ in cut_short)


def test_sifting_before_the_shifts_loses_no_toothing(monkeypatch):
    problem, mesh, distance = first_mesh(0)
    mesh = replace(mesh, waived_ranges=frozenset(), grids=replace(mesh.grids, pressure_angle=(14.0, 20.0)))
    found = [np.array(listing.columns(TableCache(problem)(mesh, distance).toothings))]
    monkeypatch.setattr(listing, "_may_keep_the_ranges", lambda *_: True)
    monkeypatch.setattr("transopt.analysis.gears.validity.ranges_before_the_root", lambda *_: ())
    found.append(np.array(listing.columns(TableCache(problem)(mesh, distance).toothings)))
    assert found[0].size
    assert np.array_equal(*found)


def test_the_rating_taken_from_a_spectrum_is_that_of_its_greatest_load():
    problem, mesh, distance = first_mesh(0)
    table, load = TableCache(problem)(mesh, distance), mesh.duty.load
    lesser = replace(load, torque=load.torque / 2, speed=load.speed * 1.5)
    mesh = replace(mesh, duty=Duty(load, (Bins((lesser, load)),)))
    cells = Cells(cut(mesh, table.toothings, table.center).prepared, np.array([[15.0], [30.0]]), 7.0)
    taken, rated = strength(mesh, cells).rating, rating_at(mesh, cells, load)
    for own, expected in zip((*taken.SF, *taken.SH, taken.mesh.Fa), (*rated.SF, *rated.SH, rated.mesh.Fa), strict=True):
        assert np.allclose(own, expected, rtol=1e-12)


def test_meshes_have_one_key_only_where_all_is_equal():
    _, mesh, _ = first_mesh(0)
    assert key_of(mesh) == key_of(first_mesh(0)[1])
    given = (replace(mesh.setup.given, of_pair={"KV": value}) for value in (1.1, 1.2))
    others = [
        mesh.with_gear(0, tip_diameter=50.0),
        mesh.with_blank(1, extra_width=3.5),
        mesh.within(1.0, 2.0),
        *(replace(mesh, setup=replace(mesh.setup, given=each)) for each in given),
    ]
    assert len({key_of(each) for each in (mesh, *others)}) == 6


def test_what_was_used_longest_ago_is_forgotten_first():
    kept, made = Kept(room=2), []
    for key in "abacab":
        kept.get(key, lambda key=key: made.append(key))
    assert made == list("abcb")


@pytest.mark.parametrize(("bins", "groups", "at_1e10"), list(product((1, 7), (1, 3), (0.85, 1.0))))
def test_secants_find_the_safety_that_halving_finds(bins, groups, at_1e10):
    """With a life factor of 1 the S-N line ends flat, and the damage has a step."""
    rng, curve = np.random.default_rng(bins + groups), LifeCurve(((1e3, 2.5), (3e6, 1.0), (1e10, at_1e10)))

    def part():
        stress, cycles = rng.uniform(200, 1200, (bins, 200)), 10 ** rng.uniform(0, 10, (bins, 200))
        return fatigue(curve, lambda life: 800 * curve.factor(life), stress, cycles)

    parts = [part() for _ in range(groups)]
    assert solved_safety(parts) == approx(safety_between(parts, 45)[0], rel=3e-10)


def test_single_numbers_compare_as_in_numpy():
    for first, second in product((-1.5, 0, 2.0, np.inf, np.nan), repeat=2):
        np.testing.assert_equal(arrays.maximum(first, second), np.maximum(first, second))
        np.testing.assert_equal(arrays.minimum(first, second), np.minimum(first, second))
        np.testing.assert_equal(arrays.where(first > 0, first, second), np.where(first > 0, first, second)[()])


@pytest.mark.parametrize("count", [3, 3000])
def test_the_distance_to_the_wall_is_shapelys(count):
    space = shapely.box(0, 0, 200, 120).difference(shapely.Point(60, 50).buffer(25))
    housing = replace(first_mesh(0)[0].housing, space=space)
    points = np.random.default_rng(0).uniform(-30, 230, (count, 2))
    signs = np.where(shapely.contains_xy(space, *points.T), 1, -1)
    assert wall_distance(housing, points) == approx(signs * shapely.distance(space.boundary, shapely.points(points)))


@pytest.mark.parametrize("seed", range(3))
def test_a_round_s_pairs_rate_together_as_they_do_one_by_one(seed):
    problem, mesh, distance = first_mesh(seed)
    table = TableCache(problem)(mesh, distance)
    rows = np.linspace(0, np.size(table.toothings.module) - 1, 8).astype(int)
    widths, quality = mesh.grids.face_width, mesh.grids.quality[0]
    pairs = [PairChoice(listing.one(table.toothings, row), widths[row % len(widths)], quality) for row in rows]
    together = rated_together(mesh, [(pair, table.center) for pair in pairs])
    assert together
    for (pair, center), rated in together.items():
        alone = rate_choice(mesh, pair, center)
        assert rated.mass == approx(alone.mass)
        assert {(m.name, m.gear): float(m.value) for m in rated.margins} == approx(
            {(m.name, m.gear): float(m.value) for m in alone.margins}
        )


def test_packed_records_keep_their_shape_types_and_rows():
    def record(start):
        return [(np.arange(start, start + 3.0), "name"), np.array([True, False, True]), np.array([7.0])]

    packed = Packed.joined([Packed.of(record(0)), Packed.of(record(10))])
    (numbers, name), flags, same = packed.only(np.array([1, 2, 4])).take(np.array([2, 1]))
    assert (len(packed), name, flags.dtype) == (6, "name", bool)
    assert (numbers.tolist(), flags.tolist(), same.tolist()) == ([11, 2], [False, True], [7, 7])


def test_records_that_differ_in_a_plain_number_are_not_joined():
    rows = np.arange(3.0)
    for other in ([rows, 2.0], [rows, rows], [1.0, rows]):
        assert Packed.joined([Packed.of([rows, 1.0]), Packed.of(other)]) is None


@pytest.mark.parametrize("seed", range(3))
def test_no_tooth_pair_within_the_ratio_s_tolerance_is_left_out(seed):
    _, mesh, distance = first_mesh(seed)
    low, high = mesh.ratio_bounds
    most = int(2 * distance / min(mesh.grids.module))
    every = {(z1, z2) for z1 in range(10, most) for z2 in range(10, most - z1) if low <= z2 / z1 <= high}
    assert every and every <= set(map(tuple, listing.tooth_pairs(mesh, mesh.grids, distance).tolist()))


def test_frozen_records_are_equal_by_their_class_and_values():
    @frozen
    class Shaft:
        diameter: float

    @frozen
    class Bore:
        diameter: float

    assert len({Shaft(40), Shaft(40.0), Shaft(42), Bore(40)}) == 3
    assert replace(Shaft(40), diameter=42) == Shaft(42) != Bore(42)
