"""Nested records of equally long arrays, held as one matrix, so that taking rows or adding some is one operation."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, TypeAlias

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Array, T, field_names

_Rebuild: TypeAlias = Callable[[Iterator[Array]], Any]  # takes the next arrays that it needs


def _taken_apart(record: Any, arrays: list[Array], outline: list[object]) -> _Rebuild | None:
    """Appends the record's arrays. Gives what makes it again from such arrays, or None where it has none.

    `outline` gets a mark for each array, and each number that is no array.
    """
    kind: Any = type(record)
    if kind is np.ndarray and record.ndim:
        arrays.append(record)
        outline.append(np.ndarray)
        dtype = record.dtype
        return next if dtype == np.float64 else lambda lines: next(lines).astype(dtype)
    if record is None or isinstance(record, int | float | np.generic | np.ndarray):
        outline.append(record if record is None else float(record))
        return None
    is_a_sequence = kind in (tuple, list)
    values = list(record) if is_a_sequence else [getattr(record, name) for name in field_names(kind)]
    found = ((place, _taken_apart(value, arrays, outline)) for place, value in enumerate(values))
    parts = [(place, rebuild) for place, rebuild in found if rebuild]
    for place, _ in parts:
        values[place] = None  # or the first arrays would never be freed

    def rebuilt(lines: Iterator[Array]) -> Any:
        own = values.copy()
        for place, rebuild in parts:
            own[place] = rebuild(lines)
        return kind(own) if is_a_sequence else kind(*own)

    return rebuilt if parts else None


@frozen(eq=False)
class Packed(Generic[T]):
    matrix: Array  # a line for each array
    rebuild: _Rebuild
    outline: list[object]

    @classmethod
    def of(cls, record: T) -> "Packed[T]":
        """An array of one value stands for that value in every row."""
        arrays: list[Array] = []
        outline: list[object] = []
        rebuild = _taken_apart(record, arrays, outline)
        assert rebuild
        matrix = np.empty((len(arrays), max(map(len, arrays), key=lambda length: length != 1)))
        for line, values in zip(matrix, arrays, strict=True):
            line[:] = values
        return cls(matrix, rebuild, outline)

    @classmethod
    def joined(cls, parts: Sequence["Packed[T]"]) -> "Packed[T] | None":
        """None where the parts differ in what is no array. A formula may give one number where all rows share it."""
        if any(part.outline != parts[0].outline for part in parts):
            return None
        matrix = np.concatenate([part.matrix for part in parts], axis=1) if len(parts) > 1 else parts[0].matrix
        return cls(matrix, parts[0].rebuild, parts[0].outline)

    def __len__(self) -> int:
        return int(self.matrix.shape[1])

    def only(self, rows: Array) -> "Packed[T]":
        return Packed(self.matrix.take(rows, axis=1), self.rebuild, self.outline)

    def take(self, rows: Array | int) -> T:
        """The record with these rows of every array. One row gives plain numbers."""
        record: T = self.rebuild(iter(self.matrix.take(rows, axis=1)))
        return record
