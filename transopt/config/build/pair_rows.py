"""Lays the columns of a table over the config of an existing pair, so that each row describes a pair."""

import warnings
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from pydantic import BaseModel

from transopt.config.build.existing_pair import Conditions, ExistingPair, conditions_of, existing_pair
from transopt.config.build.normal_section import spellings_of
from transopt.config.build.refusals import FirstCauses
from transopt.config.files.columns import Cells, columns_of, numbers_in
from transopt.config.files.source import ConfigSource, read_source
from transopt.config.schema.bounds import Bounds, bounds_of
from transopt.config.schema.faults import validated
from transopt.config.schema.load_tables import InputTable
from transopt.config.schema.pair_tables import ExistingGearTable, ExistingPairTable, PairConfig
from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.model.mesh import ROLES

Table = TypeVar("Table", bound=BaseModel)
KeyPath = tuple[str, ...]

_OF_PAIR = ("module", "helix_angle", "pressure_angle", "face_width", "center_distance", "life", "peak_torque")
# The keys of the config that each column replaces.
COLUMNS: dict[str, tuple[KeyPath, ...]] = {
    **{key: (("pair", key),) for key in _OF_PAIR},
    **{f"{role}_{key}": (("pair", role, key),) for key in ("teeth", "profile_shift", "quality") for role in ROLES},
    "quality": tuple(("pair", role, "quality") for role in ROLES),
    **{key: (("input", key),) for key in ("torque", "speed", "power", "application_factor")},
}
_SCHEMAS: dict[str, type[BaseModel]] = {
    "input": InputTable,
    "pair": ExistingPairTable,
    **dict.fromkeys(ROLES, ExistingGearTable),
}


def _bounds(column: str) -> Bounds:
    *_, table, key = COLUMNS[column][0]
    return bounds_of(_SCHEMAS[table], key)


def _with_key(data: Any, path: KeyPath, value: float) -> Any:
    """A copy of a config's keys with one of them set, and its other spellings gone."""
    if not isinstance(data, Mapping):
        return data  # validation says what is wrong with it
    key, *inner = path
    if inner:
        return {**data, key: _with_key(data.get(key, {}), tuple(inner), value)}
    return {name: stated for name, stated in data.items() if name not in spellings_of(key)} | {key: value}


def _with_array(table: Table, path: KeyPath, values: np.ndarray) -> Table:
    key, *inner = path
    return table.model_copy(update={key: _with_array(getattr(table, key), tuple(inner), values) if inner else values})


def _without_replaced_load(stated: InputTable, columns: Collection[str]) -> InputTable:
    """Two of power, torque and speed set the load, so a column of power or torque displaces a third in the config."""
    keys = ("power", "torque", "speed")
    if any(getattr(stated, key) is None for key in keys) or not ("power" in columns or "torque" in columns):
        return stated
    displaced = [key for key in keys if key not in columns][:1]
    return stated.model_copy(update=dict.fromkeys(displaced))


@frozen
class PairRows:
    """A table of pairs. The config holds a stand-in for each key that a column gives."""

    config: PairConfig
    conditions: Conditions
    columns: dict[str, Cells]
    index: pd.Index

    @property
    def bins(self) -> int:
        """How many bins the spectrum has. Without one, 0."""
        return sum(map(len, self.conditions.spectra.bins.values()))

    def pairs(self, rows: slice, faults: FirstCauses) -> ExistingPair:
        """These rows as one pair of arrays. Notes the fault of each row that describes no pair."""
        config = self.config
        for name, cells in self.columns.items():
            values = numbers_in(name, cells[rows], _bounds(name), faults)
            for path in COLUMNS[name]:
                config = _with_array(config, path, values)
        if "face_width" not in self.columns:
            # A spectrum's bins go before the axes that the width has, so it must have that of the rows.
            widths = np.full(rows.stop - rows.start, config.pair.face_width)
            config = _with_array(config, COLUMNS["face_width"][0], widths)
        return existing_pair(config, self.conditions, faults.refuse)


def _warn_of_idle_columns(rows: PairRows) -> None:
    sets_the_speed = rows.config.input.speed is None
    replaced = ("application_factor",) if sets_the_speed else ("application_factor", "torque", "power")
    if rows.bins and (idle := [name for name in replaced if name in rows.columns]):
        warnings.warn(f"table: the config's spectrum replaces {' and '.join(idle)}", stacklevel=5)


def load_rows(source: ConfigSource, table: object) -> PairRows:
    """Reads the config and the table's headings. The config may omit what the table gives. Raises InputError."""
    columns, index = columns_of(table, COLUMNS)
    if "quality" in columns and (own := [name for name in columns if name.endswith("_quality")]):
        raise InputError(f"table.{own[0]}: give either this or quality, which is that of both gears")
    data, _, folder = read_source(source)
    for name in columns:
        for path in COLUMNS[name]:
            data = _with_key(data, path, _bounds(name).limits["le"])
    config = validated(PairConfig, data)
    config = config.model_copy(update={"input": _without_replaced_load(config.input, columns)})
    rows = PairRows(config, conditions_of(config, folder), columns, index)
    _warn_of_idle_columns(rows)
    return rows
