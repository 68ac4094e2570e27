"""Rates a table of existing pairs in chunks, so that the memory in use does not grow with the table."""

import os
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

import numpy as np
import pandas as pd

from transopt.analysis.gears import validity
from transopt.analysis.gears.method import contact_stress, load_factors, root_stress
from transopt.analysis.gears.pair import RatedPair
from transopt.analysis.gears.strength import static_rating
from transopt.config.build.pair_rows import PairRows, load_rows
from transopt.config.build.refusals import FirstCauses
from transopt.config.files.source import ConfigSource
from transopt.model.mesh import ROLES
from transopt.results.existing_pair import rated_pair
from transopt.standards.arrays import Both, Real

# Smaller chunks suit the cache, but then the threads spend their time handing each other Python's lock.
CHUNK_ROWS = 32_768
# More would only wait for that lock, each with a chunk in memory.
_MOST_THREADS = 4


def _of_gears(name: str, values: Both[Real]) -> dict[str, Real]:
    return {f"{role}_{name}": value for role, value in zip(ROLES, values, strict=True)}


def _figures(rated: RatedPair) -> dict[str, Real]:
    """The result's numbers by column. Under a spectrum, stresses and factors are those at its greatest torque."""
    pair, rating = rated.cut.pair, rated.strength.rating
    dynamic, face, transverse = load_factors(rating)
    figures = _of_gears("root_safety", rated.strength.root_safety)
    figures |= _of_gears("flank_safety", rated.strength.flank_safety)
    if static := static_rating(rated.mesh, rated.cells):
        figures |= _of_gears("static_root_safety", static.SF) | _of_gears("static_flank_safety", static.SH)
    return {
        **figures,
        **_of_gears("root_stress", root_stress(rating)),
        **_of_gears("contact_stress", contact_stress(rating)),
        "center_distance": rated.center.size,
        **_of_gears("profile_shift", (pair.gears[0].x, pair.gears[1].x)),
        "transverse_contact_ratio": pair.eps_alpha,
        "overlap_ratio": rating.mesh.eps_beta,
        "total_contact_ratio": rating.mesh.eps_gamma,
        "dynamic_factor": dynamic,
        "face_load_factor": face,
        "transverse_load_factor": transverse,
    }


def _verdicts(rated: RatedPair, faults: FirstCauses) -> dict[str, np.ndarray]:
    """For each row: the first limit that it breaks, the first range of validity that it leaves, and its fault."""
    mesh, prepared, is_rated = rated.mesh, rated.cut.prepared, ~faults.noted
    broken, left = FirstCauses(len(is_rated)), FirstCauses(len(is_rated))
    for margin in rated.margins:
        broken.note(is_rated & np.logical_not(margin.met), ", ".join(filter(None, (margin.name, margin.gear))))
    for each in chain(
        validity.load_ranges(mesh, prepared, rated.strength.rating, rated.strength.bins),
        validity.geometry_ranges(mesh, prepared, rated.cut.allowances.lower),
    ):
        left.note(is_rated & np.logical_not(each.holds), each.name)
    return {
        "meets_limits": is_rated & ~broken.noted,
        "broken_limit": broken.texts,
        "outside_validity": left.texts,
        "fault": faults.texts,
    }


def _rate_chunk(table: PairRows, rows: slice) -> dict[str, np.ndarray]:
    faults = FirstCauses(rows.stop - rows.start)
    # Rows with a fault go through the formulas with the rest, and their figures are then dropped.
    with np.errstate(all="ignore"):
        rated = rated_pair(table.pairs(rows, faults), faults.refuse)
        kept = np.where(faults.noted, np.nan, 1.0)
        figures = {name: kept * values for name, values in _figures(rated).items() if name not in table.columns}
        return figures | _verdicts(rated, faults)


def _threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def rate_rows(config: ConfigSource, table: object) -> pd.DataFrame:
    """Rates each row of the table. Raises InputError for a fault of the config or of the columns."""
    stated = load_rows(config, table)
    count, step = len(stated.index), max(CHUNK_ROWS // max(stated.bins // 2, 1), 1)
    # Rating no rows finds the config's faults and the result's columns before any thread starts.
    result = {name: np.empty(count, empty.dtype) for name, empty in _rate_chunk(stated, slice(0, 0)).items()}

    def fill(start: int) -> None:
        rows = slice(start, min(start + step, count))
        for name, values in _rate_chunk(stated, rows).items():
            result[name][rows] = values

    with ThreadPoolExecutor(_threads()) as pool:
        # On an error or an interrupt, `map` cancels the chunks that have not started.
        for _ in pool.map(fill, range(0, count, step)):
            pass
    # With its type stated, pandas neither converts nor copies a column.
    columns = {name: pd.Series(values, dtype=values.dtype, copy=False) for name, values in result.items()}
    frame = pd.DataFrame(columns, copy=False)
    frame.index = stated.index.copy()
    return frame
