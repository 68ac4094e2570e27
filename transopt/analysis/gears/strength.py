"""A pair's strength under its duty: one load or a spectrum, the peak torque, scuffing and micropitting."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from itertools import starmap
from typing import TypeAlias

import numpy as np

from transopt.analysis.gears import validity
from transopt.analysis.gears.damage import solved_safety, summed_damage
from transopt.analysis.gears.first_sizing import buckingham_safety
from transopt.analysis.gears.limits import FLANK_SAFETY, ROOT_SAFETY, TOTAL_CONTACT_RATIO
from transopt.analysis.gears.method import Cells, fatigues, rating_at
from transopt.analysis.gears.micropitting import micropitting_margins
from transopt.analysis.margins import ROUNDING, Code, Margin, all_met
from transopt.frozen import frozen
from transopt.model.duty import Bins, Duty
from transopt.model.mesh import ROLES, Mesh
from transopt.standards.arrays import Both, Flag, Real, both, map_arrays
from transopt.standards.iso6336 import discontinuities
from transopt.standards.iso6336.inputs import Load
from transopt.standards.iso6336.rating import Rating
from transopt.standards.iso6336.spectrum import Fatigue
from transopt.standards.mesh_loss import mesh_loss
from transopt.standards.scuffing import scuffing

IN_A_GUARD_BAND = "in a guard band"
_GOVERNING_BINS = 6


@frozen
class LoadedFlank:
    """The bins that load one flank of the teeth in one way, with their ratings."""

    coasts: bool
    flank: int  # of the first gear
    loads: tuple[Load, ...]
    bins: Rating
    roots: Both[Fatigue]
    flanks: Both[Fatigue]


@frozen
class _Rated:
    """A mesh's candidates under its duty. Each rating is made once, however many meshes of a set ask for it."""

    mesh: Mesh
    cells: Cells

    @cached_property
    def flanks(self) -> list[LoadedFlank]:
        """A duty of one load counts as a spectrum of one bin."""
        return list(loaded_flanks(_as_bins(self.mesh), self.cells))


# The other meshes of a mesh's gears, each with its candidates.
Neighbours: TypeAlias = Sequence[tuple[Mesh, Cells]]
# For each of the two gears, and each of its loaded flanks: all that damages that flank, or the root below it.
_Damaging: TypeAlias = Both[list[list[Fatigue]]]


@frozen
class Strength:
    rating: Rating  # at the duty's one load, or at its greatest torque
    root_safety: Both[Real]
    flank_safety: Both[Real]
    margins: list[Margin]
    bins: tuple[Rating, ...] = ()  # of each group of a spectrum's bins


def stacked_bins(mesh: Mesh, cells: Cells) -> Iterator[tuple[Bins, Load]]:
    """Each group of a spectrum's bins, and the same as one load with the bins along a new first axis."""
    shapes = (cells.prepared.flanks.M[0], cells.face_width, cells.quality, mesh.duty.load.torque, mesh.duty.load.hours)
    dimensions = max(map(np.ndim, shapes))

    def stacked(values: Sequence[Real]) -> Real:
        array = np.array(values, dtype=float)
        return array.reshape(len(values), *[1] * (dimensions + 1 - array.ndim), *array.shape[1:])

    for bins in mesh.duty.spectrum:
        columns = (stacked([getattr(load, name) for load in bins.loads]) for name in ("torque", "speed", "hours", "KA"))
        torque, speed, hours, shock = columns
        by_annex_e = [load.KHbeta for load in bins.loads if load.KHbeta is not None]
        yield bins, Load(torque, speed, hours, shock, stacked(by_annex_e) if by_annex_e else None)


def loaded_flanks(mesh: Mesh, cells: Cells) -> Iterator[LoadedFlank]:
    """Rates each group of the spectrum's bins. A duty of one load has none."""
    for bins, stacked in stacked_bins(mesh, cells):
        rating = rating_at(mesh, cells, stacked)
        yield LoadedFlank(bins.coasts, bins.flank, bins.loads, rating, *fatigues(mesh, cells.prepared, rating))


def _rating_at_the_load(mesh: Mesh, cells: Cells, loaded: Sequence[LoadedFlank]) -> Rating:
    """A spectrum's greatest load is one of its bins, so its rating is at hand."""

    def is_the_load(load: Load) -> bool:
        pairs = zip(vars(load).values(), vars(mesh.duty.load).values(), strict=True)
        return all(own is other or not np.count_nonzero(own != other) for own, other in pairs)

    def of_bin(bins: Rating, k: int) -> Rating:
        with_bins = np.ndim(bins.mesh.Ft)
        return map_arrays(bins, lambda values: values[k % len(values)] if values.ndim == with_bins else values)

    found = (of_bin(side.bins, k) for side in loaded for k, load in enumerate(side.loads) if is_the_load(load))
    return next(found, None) or rating_at(mesh, cells, mesh.duty.load)


def _flanks_of(mesh: Mesh, i: int, first_gears_flank: int) -> tuple[str, int]:
    """The gear and which of its flanks is loaded. A ring takes the torque the other way round."""
    return mesh.gears[i].name, -first_gears_flank if i and mesh.is_internal else first_gears_flank


def _loading_the_same_flanks(mesh: Mesh, neighbours: Iterable[_Rated]) -> list[_Rated]:
    def flanks(each: Mesh) -> set[tuple[str, int]]:
        return {_flanks_of(each, i, bins.flank) for i in (0, 1) for bins in each.duty.as_spectrum}

    return [other for other in neighbours if flanks(mesh) & flanks(other.mesh)]


def _as_bins(mesh: Mesh) -> Mesh:
    return mesh if mesh.duty.spectrum else replace(mesh, duty=replace(mesh.duty, spectrum=mesh.duty.as_spectrum))


def _damaging(mesh: Mesh, loaded: Sequence[LoadedFlank], neighbours: Sequence[_Rated]) -> Both[_Damaging]:
    """Of the roots and of the flanks. A flank and its root fillet count their own cycles, whichever mesh loads them."""
    every = [(mesh, each) for each in loaded]
    every += ((other.mesh, each) for other in neighbours for each in other.flanks)
    roots: dict[tuple[str, int], list[Fatigue]] = {}
    flanks: dict[tuple[str, int], list[Fatigue]] = {}
    for its_mesh, each in every:
        for i in (0, 1):
            roots.setdefault(_flanks_of(its_mesh, i, each.flank), []).append(each.roots[i])
            flanks.setdefault(_flanks_of(its_mesh, i, each.flank), []).append(each.flanks[i])
    own = both(lambda i: dict.fromkeys(_flanks_of(mesh, i, each.flank) for each in loaded))
    return both(lambda i: [roots[key] for key in own[i]]), both(lambda i: [flanks[key] for key in own[i]])


def spectrum_safeties(
    mesh: Mesh,
    loaded: Sequence[LoadedFlank],
    neighbours: Sequence[_Rated] = (),
    safety: Callable[[Sequence[Fatigue]], Real] = solved_safety,
) -> tuple[Both[Real], Both[Real]]:
    """Of roots and flanks. `safety` finds that of one flank or root from all that damages it."""

    def least(by_flank: Sequence[Sequence[Fatigue]]) -> Real:
        return reduce(np.minimum, map(safety, by_flank))

    roots, flanks = _damaging(mesh, loaded, neighbours)
    return both(lambda i: least(roots[i])), both(lambda i: least(flanks[i]))


def _of_gears(name: str, values: Both[Real], least: float, code: Code = Code.OTHER_SAFETY) -> list[Margin]:
    return [
        Margin(name, value, "at least", least, "", role, code=code) for role, value in zip(ROLES, values, strict=True)
    ]


def static_rating(mesh: Mesh, cells: Cells) -> Rating | None:
    """The peak includes the shocks that KA stands for."""
    duty = mesh.duty
    if duty.peak_torque is None:
        return None
    return rating_at(mesh, cells, Load(duty.peak_torque, duty.load.speed, 0.0, KHbeta=duty.peak_face_load))


def scuffing_safeties(mesh: Mesh, cells: Cells, rating: Rating, loaded: Sequence[LoadedFlank]) -> Both[Real]:
    """By flash and by integral temperature. A moment's overload scuffs, so of a spectrum the worst bin counts."""
    if not loaded:
        found = scuffing(cells.prepared, rating, mesh.setup, mesh.oil)
        return found.flash_SB, found.int_SS
    by_bin = [
        scuffing(cells.prepared, side.bins, mesh.setup, mesh.oil, first_drives=not side.coasts) for side in loaded
    ]
    flash: Real = reduce(np.minimum, (np.asarray(each.flash_SB).min(axis=0) for each in by_bin))
    integral: Real = reduce(np.minimum, (np.asarray(each.int_SS).min(axis=0) for each in by_bin))
    return flash, integral


def least_buckingham_safety(mesh: Mesh, cells: Cells) -> Real:
    """The dynamic load rises with speed, so any bin may be the worst."""
    by_side = [np.min(buckingham_safety(mesh, cells, bins), axis=0) for _, bins in stacked_bins(mesh, cells)]
    return reduce(np.minimum, by_side) if by_side else buckingham_safety(mesh, cells, mesh.duty.load)


def _other_margins(mesh: Mesh, cells: Cells, rating: Rating, loaded: Sequence[LoadedFlank]) -> list[Margin]:
    wanted, bins = mesh.safeties, (side.bins for side in loaded)
    margins = validity.range_margins(mesh, validity.load_ranges(mesh, cells.prepared, rating, bins))
    if static := static_rating(mesh, cells):
        margins += _of_gears("static root safety", static.SF, wanted.min_static_root_safety)
        margins += _of_gears("static flank safety", static.SH, wanted.min_static_flank_safety)
    if wanted.min_flash_safety or wanted.min_integral_safety:
        flash, integral = scuffing_safeties(mesh, cells, rating, loaded)
        for method, value, least in (
            ("flash", flash, wanted.min_flash_safety),
            ("integral", integral, wanted.min_integral_safety),
        ):
            if least:
                margins.append(
                    Margin(f"scuffing safety by {method} temperature", value, "at least", least, code=Code.OTHER_SAFETY)
                )
    micropitting = micropitting_margins(mesh, cells, rating, [side.bins for side in loaded])
    margins += (replace(margin, code=Code.OTHER_SAFETY) for margin in micropitting)
    if wanted.min_buckingham_safety:
        value = least_buckingham_safety(mesh, cells)
        margins.append(
            Margin("Buckingham's safety", value, "at least", wanted.min_buckingham_safety, code=Code.OTHER_SAFETY)
        )
    if pitches := mesh.limits.face_width_in_pitches:
        width = cells.face_width / (np.pi * cells.prepared.pair.section.mn)
        margins.append(Margin("least face width in pitches", width, "at least", pitches[0]))
        margins.append(Margin("greatest face width in pitches", width, "at most", pitches[1]))
    if mesh.limits.max_axial_force is not None:
        margins.append(Margin("axial force", rating.mesh.Fa, "at most", mesh.limits.max_axial_force, "N"))
    if least := mesh.limits.min_efficiency:
        loss = 100 - mesh_loss(cells.prepared, rating, mesh.setup, mesh.oil).mesh_efficiency_pct
        margins.append(Margin("mesh loss", loss, "at most", 100 * (1 - least), "%"))
    if least := mesh.limits.min_total_contact_ratio:
        margins.append(Margin(TOTAL_CONTACT_RATIO, rating.mesh.eps_gamma, "at least", least))
    return margins


def _on_the_worse_side(mesh: Mesh, ratings: Sequence[Rating]) -> Mesh | None:
    """The mesh as rated without the gain of a formula's discontinuity, if any candidate is in its guard band."""
    guard_band = mesh.guard_band
    if (
        guard_band
        and not mesh.agma
        and any(discontinuities.any_near(mesh.setup, rating, guard_band) for rating in ratings)
    ):
        return replace(mesh, setup=replace(mesh.setup, guard_band=guard_band), guard_band=None)
    return None


def _strength(own: _Rated, neighbours: Iterable[_Rated]) -> Strength:
    mesh, cells, others = own.mesh, own.cells, _loading_the_same_flanks(own.mesh, neighbours)
    if others:
        mesh = _as_bins(mesh)
    loaded = own.flanks if mesh.duty.spectrum else []
    rating = _rating_at_the_load(mesh, cells, loaded)
    root, flank = spectrum_safeties(mesh, loaded, others) if loaded else (rating.SF, rating.SH)
    wanted = mesh.safeties
    margins = _of_gears(ROOT_SAFETY, root, wanted.min_root_safety, Code.FATIGUE_SAFETY)
    margins += _of_gears(FLANK_SAFETY, flank, wanted.min_flank_safety, Code.FATIGUE_SAFETY)
    margins += _other_margins(mesh, cells, rating, loaded)
    if guarded := _on_the_worse_side(mesh, [rating, *(side.bins for side in loaded)]):
        worse = _strength(_Rated(guarded, cells), others)
        margins += _of_gears(f"{ROOT_SAFETY} {IN_A_GUARD_BAND}", worse.root_safety, wanted.min_root_safety)
        margins += _of_gears(f"{FLANK_SAFETY} {IN_A_GUARD_BAND}", worse.flank_safety, wanted.min_flank_safety)
    return Strength(rating, root, flank, margins, tuple(side.bins for side in loaded))


def strength(mesh: Mesh, cells: Cells, neighbours: Neighbours = ()) -> Strength:
    """Rates the pair under its duty. The damage that `neighbours` do to a shared gear's flanks is added to its own."""
    return _strength(_Rated(mesh, cells), starmap(_Rated, neighbours))


def strengths_of_a_set(meshes: Iterable[tuple[Mesh, Cells]]) -> list[Strength]:
    """The `strength` of each mesh, with the others as its neighbours."""
    together = list(starmap(_Rated, meshes))
    return [_strength(own, (other for other in together if other is not own)) for own in together]


def _endures(mesh: Mesh, loaded: Sequence[LoadedFlank], neighbours: Sequence[_Rated]) -> Flag:
    wanted = (mesh.safeties.min_root_safety, mesh.safeties.min_flank_safety)
    endures: Flag = True
    for of_gears, safety in zip(_damaging(mesh, loaded, neighbours), wanted, strict=True):
        for parts in (*of_gears[0], *of_gears[1]):
            endures = endures & (summed_damage(parts, safety - ROUNDING / 2) <= 1)
    return endures


def _holds(own: _Rated, neighbours: Sequence[_Rated]) -> Flag:
    mesh, cells, neighbours = own.mesh, own.cells, _loading_the_same_flanks(own.mesh, neighbours)
    if not (neighbours or mesh.duty.spectrum):
        return all_met(strength(mesh, cells).margins)
    mesh, loaded = _as_bins(mesh), own.flanks
    verdict = _endures(mesh, loaded, neighbours)
    if not np.count_nonzero(verdict):
        return verdict
    rating = _rating_at_the_load(mesh, cells, loaded)
    verdict = verdict & all_met(_other_margins(mesh, cells, rating, loaded))
    if guarded := _on_the_worse_side(mesh, [rating, *(side.bins for side in loaded)]):
        verdict = verdict & _endures(mesh, list(loaded_flanks(guarded, cells)), neighbours)
    return verdict


def is_strong_enough(*meshes: tuple[Mesh, Cells]) -> Flag:
    """The verdict of `strength` on one mesh, or on all the meshes of a set.

    Under a spectrum it sums the damage at the least safety, and solves for none.
    """
    together = list(starmap(_Rated, meshes))
    verdict: Flag = True
    for own in together:
        if np.count_nonzero(verdict):
            verdict = verdict & _holds(own, [other for other in together if other is not own])
    return verdict


def governing_bins(duty: Duty) -> Duty:
    """The few bins likely to do most of the damage. A pair that fails under them fails under all."""

    def damaging_first(load: Load) -> float:
        return -float(7 * np.log(load.torque * load.KA) + np.log(load.speed * load.hours))

    few = (
        replace(bins, loads=tuple(sorted(bins.loads, key=damaging_first)[:_GOVERNING_BINS])) for bins in duty.spectrum
    )
    return replace(duty, spectrum=tuple(few))
