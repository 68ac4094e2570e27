"""Keeps what was costly to work out, under keys that hold all that it depends on."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Generic

import numpy as np

from transopt.standards.arrays import T, field_names

_PLAIN = frozenset((type(None), bool, int, float, str))


def _hashable(value: Any) -> Any:
    """The value itself where it is compared by what it holds, and else its parts."""
    kind: Any = type(value)
    if kind in _PLAIN:
        return value
    if kind is np.ndarray:
        return value.shape, value.tobytes()
    if kind is tuple or kind is list:
        return tuple(map(_hashable, value))
    if kind is dict:
        return _hashable(list(value.items()))
    if field_names(kind) and "__eq__" not in vars(kind):
        return key_of(value)
    try:
        hash(value)
    except TypeError:
        return _hashable(vars(value))
    return value


def key_of(record: Any) -> Hashable:
    """Equal for dataclasses with equal fields. Every field is in it, so that a new one can never be forgotten."""
    kind: Any = type(record)
    return tuple([_hashable(getattr(record, name)) for name in field_names(kind)])


class Kept(Generic[T]):
    """Forgets what was used longest ago once the sizes add up to more than `room`."""

    def __init__(self, room: int, size: Callable[[T], int] = lambda _: 1) -> None:
        self._room, self._size = room, size
        self._kept: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        found = self._kept.pop(key, None)
        if found is None:
            value = make()
            found = value, self._size(value)
            self._room -= found[1]
            while self._room < 0 and self._kept:
                self._room += self._kept.popitem(last=False)[1][1]
        self._kept[key] = found
        return found[0]

    def __contains__(self, key: Hashable) -> bool:
        return key in self._kept

    def pop(self, key: Hashable) -> T | None:
        """Forgets the value, and gives it if there was one."""
        value, size = self._kept.pop(key, (None, 0))
        self._room += size
        return value
