"""The decorator of all classes that only hold values."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform, overload

T = TypeVar("T")


def _described(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _compare_by_value(kind: Any) -> None:
    values = attrgetter(*(each.name for each in fields(kind) if each.compare), "__class__.__name__")
    kind.__eq__ = lambda self, other: values(self) == values(other) if type(other) is type(self) else NotImplemented
    kind.__hash__ = vars(kind).get("__hash__") or (lambda self: hash(values(self)))


@overload
def frozen(kind: type[T], /) -> type[T]: ...
@overload
def frozen(*, eq: bool = True, kw_only: bool = False) -> Callable[[type[T]], type[T]]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(kind: Any = None, /, *, eq: bool = True, kw_only: bool = False) -> Any:
    """Makes a dataclass whose fields are never assigned to. mypy holds that, in place of a check at run time.

    With that check, a class takes four times as long to define and an instance three times as long to make.
    """

    def decorate(kind: Any) -> Any:
        kind.__doc__ = kind.__doc__ or kind.__name__  # or `dataclass` works one out from the signature
        kind.__repr__ = _described
        dataclass(kind, repr=False, eq=False, kw_only=kw_only)
        if eq:
            _compare_by_value(kind)
        return kind

    return decorate if kind is None else decorate(kind)
