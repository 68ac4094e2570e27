"""The sound toothings at one center distance, for the tables of all meshes that are cut alike.

A toothing is sound if it meets every limit that width, grade and load leave unchanged. Each tooth pair is listed when
a table first asks for it.
"""

import math
from dataclasses import replace

import numpy as np

from transopt.analysis.gears import limits, validity
from transopt.analysis.gears.backlash import assumed_allowances
from transopt.analysis.gears.blank import face_area, outer_diameter
from transopt.analysis.gears.pair import cut, geometry
from transopt.analysis.margins import all_met
from transopt.model.choice import Toothing
from transopt.model.duty import Duty
from transopt.model.mesh import Grids, Mesh
from transopt.search.candidates import listing
from transopt.search.candidates.kept import Kept
from transopt.search.candidates.packed import Packed
from transopt.standards import iso286
from transopt.standards.arrays import Array, both
from transopt.standards.iso6336.inputs import Load
from transopt.standards.iso6336.rating import Prepared

_FEW_CANDIDATES = 3000  # take hardly longer to list than a single one
_WIDER = 1.15  # on the bounds of a ratio
_MOST_KEPT_WHOLE = 12_000  # toothings
_NO_DUTY = Duty(Load(math.nan, math.nan, math.nan))


def at_any_ratio(mesh: Mesh) -> Mesh:
    """The mesh without what only picks tooth pairs. No rating depends on that."""
    return replace(mesh.within(1.0, 1.0), ratio=None, grids=replace(mesh.grids, teeth=None))


def without_stand_in(mesh: Mesh) -> Mesh:
    return replace(mesh, setup=replace(mesh.setup, gap_over_error=0.0))


def without_load(mesh: Mesh) -> Mesh:
    return replace(without_stand_in(mesh), duty=_NO_DUTY, guard_band=None)


def stocked(mesh: Mesh, offered: Grids) -> Mesh:
    """The mesh without all that a stock serves every value of, and with the `offered` grids where they hold its own."""
    bare = without_load(at_any_ratio(mesh))
    is_within = all(set(getattr(mesh.grids, name)) <= set(getattr(offered, name)) for name in listing.OF_A_TOOTHING)
    grids = replace(offered if is_within else mesh.grids, face_width=(), quality=(), teeth=None)
    gears = both(lambda i: replace(mesh.gears[i], name="", shaft="", axis=0, hand=1))
    return replace(bare, name="", label="", key="", grids=grids, gears=gears)


def _sound(mesh: Mesh, block: Toothing, center: iso286.Limits) -> tuple[Toothing, Array, Packed[Prepared]]:
    """The block's sound toothings, their sizes, and their teeth ready to be rated."""
    pair = geometry(mesh, block, center.size)
    allowances = assumed_allowances(mesh, pair, center)
    margins = limits.geometry_margins(mesh, pair, allowances, center)
    margins += validity.range_margins(mesh, validity.ranges_before_the_root(mesh, pair, allowances.lower))
    toothings = listing.where(block, pair.meshes & all_met(margins))
    teeth = cut(mesh, toothings, center)
    prepared = teeth.prepared
    keep = np.flatnonzero(all_met(limits.form_margins(mesh, prepared, teeth.allowances)))
    outer = both(lambda i: outer_diameter(mesh, prepared.pair, i))
    areas = both(lambda i: face_area(mesh, prepared.pair, i))
    roots = limits.deepest_roots(prepared.pair, teeth.allowances)
    sizes, packed = np.array(np.broadcast_arrays(*outer, *roots, *areas)), Packed.of(prepared)
    if len(keep) == len(packed):
        return toothings, sizes, packed
    return listing.take(toothings, keep), sizes[:, keep], packed.only(keep)


class Stock:
    """Toothings are only ever added, so each keeps its number."""

    def __init__(self, mesh: Mesh, center: iso286.Limits, cuts: Kept[Packed[Prepared]], looks_ahead: bool) -> None:
        """`mesh` is `stocked`. A stock that `looks_ahead` expects to be asked for neighbouring ratios."""
        self._mesh, self.center, self._cuts, self._looks_ahead = mesh, center, cuts, looks_ahead
        self.toothings = listing.joined([])
        self.sizes = np.empty((6, 0))  # both gears' outer diameters, root diameters and cross-sections
        self._listed = np.empty(0, dtype=int)  # the codes of the tooth pairs
        self._codes = np.empty(0, dtype=int)  # by toothing

    def __len__(self) -> int:
        return len(self._codes)

    def _unlisted(self, pairs: Array) -> Array:
        return np.asarray(pairs[~listing.are_among(listing.pair_codes(*pairs.T), self._listed)])

    def _unshifted(self, pairs: Array) -> Toothing:
        grids = replace(self._mesh.grids, teeth=tuple(map(tuple, pairs.tolist())))
        return listing.unshifted(self._mesh, grids, self.center.size, sifted=True)

    def _add(self, asking: Mesh, pairs: Array) -> None:
        mesh, unshifted = self._mesh, self._unshifted(pairs)
        are_few = np.size(unshifted.module) * len(mesh.grids.profile_shift) < _FEW_CANDIDATES
        if self._looks_ahead and are_few and not asking.grids.teeth:
            low, high = asking.ratio_bounds
            near = listing.tooth_pairs(asking.within(low / _WIDER, high * _WIDER), mesh.grids, self.center.size)
            every = np.concatenate([pairs, self._unlisted(near.astype(int))])
            pairs = every[np.unique(listing.pair_codes(*every.T), return_index=True)[1]]
            unshifted = self._unshifted(pairs)
        self._listed = np.append(self._listed, listing.pair_codes(*pairs.T))
        blocks = listing.blocks(unshifted, mesh.grids.profile_shift)
        if not (parts := [_sound(mesh, block, self.center) for block in blocks]):
            return
        toothings, sizes, cuts = zip(*parts, strict=True)
        before = self._cuts.pop(self)
        has_every_cut = before is not None or not len(self)
        self.toothings = listing.joined([self.toothings, *toothings])
        self.sizes = np.concatenate([self.sizes, *sizes], axis=1)
        self._codes = listing.pair_codes(*self.toothings.teeth)
        if has_every_cut and len(self) <= _MOST_KEPT_WHOLE:
            joined = Packed.joined(cuts if before is None else [before, *cuts])
            if joined is not None:
                self._cuts.get(self, lambda: joined)

    def numbers_for(self, mesh: Mesh) -> Array:
        """The toothings that the mesh's ratio and grids allow, in an order that no earlier question changes."""
        pairs = listing.tooth_pairs(mesh, mesh.grids, self.center.size).astype(int)
        pairs = pairs[np.asarray(all_met(limits.tooth_count_margins(mesh, (pairs[:, 0], pairs[:, 1]))))]
        if len(new := self._unlisted(pairs)):
            self._add(mesh, new)
        own, wanted = self.toothings, listing.pair_codes(*pairs.T)
        numbers = np.flatnonzero(listing.within(own, mesh.grids, self._mesh.grids))
        numbers = numbers[listing.are_among(self._codes[numbers], wanted)]
        by_teeth = np.argsort(wanted)
        place = by_teeth[np.searchsorted(wanted, self._codes[numbers], sorter=by_teeth)]
        module, _, _, helix, _, pressure = listing.columns(own)
        return np.asarray(numbers[np.lexsort((place, pressure[numbers], helix[numbers], module[numbers]))])

    def _cut(self, numbers: Array) -> Packed[Prepared]:
        return Packed.of(cut(self._mesh, listing.take(self.toothings, numbers), self.center).prepared)

    def ready(self, numbers: Array, rows: Array) -> tuple[Packed[Prepared], Array]:
        """Teeth that are ready to be rated, and the place of each row among them. `numbers` are a table's."""
        is_evicted = self not in self._cuts and 2 * len(numbers) < len(self)
        if len(self) <= _MOST_KEPT_WHOLE and not is_evicted:
            return self._cuts.get(self, lambda: self._cut(np.arange(len(self)))), numbers[rows]
        if len(numbers) <= _MOST_KEPT_WHOLE // 3:
            return self._cuts.get((self, numbers.tobytes()), lambda: self._cut(numbers)), rows
        distinct, places = np.unique(rows, return_inverse=True)
        return self._cut(numbers[distinct]), places
