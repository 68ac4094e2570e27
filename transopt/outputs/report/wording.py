"""Names and numbers as the report writes them."""

from collections.abc import Iterable, Mapping

NOTHING = "\N{EN DASH}"

_UNITS = {
    "face_width": "mm",
    "center_distance": "mm",
    "module": "mm",
    "thickness_tolerance": "mm",
    "helix_angle": "°",
    "pressure_angle": "°",
    "length": "mm",
    "mass": "kg",
    "axial_force": "N",
    "driver_tip": "mm",
    "driven_tip": "mm",
    "least_diameter": "mm",
    "least module": "mm",
    "pinned module": "mm",
    "greatest helix_angle": "°",
    "pinned helix_angle": "°",
}
# The bounds that the study of the whole gearbox may set, each with the value that stands for none.
_UNSET = {
    "least_diameter": 0,
    "lowered face loads": "none",
    **dict.fromkeys(("least module", "pinned module", "greatest helix_angle", "pinned helix_angle"), -1),
}
_NAMES = {"driver_tip": "driver's tip diameter", "driven_tip": "driven gear's tip diameter"}


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def plural(part: str) -> str:
    return "clutch bodies" if part == "clutch body" else f"{part}s"


def number(value: float, digits: int = 4) -> str:
    """To significant digits, and with an exponent only where it is very large or small."""
    return f"{value:.0f}" if 10**digits - 1 <= abs(value) < 1e7 else f"{value:z.{digits}g}"


def amount(value: object, unit: str = "") -> str:
    text = number(value) if isinstance(value, float) else str(value)
    return f"{text}{unit}" if unit in ("", "°") else f"{text} {unit}"


def both(values: Iterable[float], spec: str) -> str:
    """Of the driver and the driven gear."""
    return " / ".join(format(value, f"z{spec}") for value in values)


def or_unlimited(value: float | None) -> str:
    return "unlimited" if value is None else number(value)


def name_and_unit(variable: str) -> tuple[str, str]:
    """A study of several pairs says whose variable it is: "module [mesh 1]"."""
    stem, _, owner = variable.partition(" [")
    name = _NAMES.get(stem, stem.replace("_", " "))
    return f"{name} ({owner.removesuffix(']')})" if owner else name, _UNITS.get(stem, "")


def axis_title(variable: str) -> str:
    return capital(", ".join(filter(None, name_and_unit(variable))))


def is_unset(variable: str, value: object) -> bool:
    """Whether the value only says that a trial sets no such bound."""
    return value is not None and _UNSET.get(variable.partition(" [")[0]) == value


def settings(params: Mapping[str, object]) -> str:
    named = ((*name_and_unit(variable), value) for variable, value in params.items() if not is_unset(variable, value))
    return ", ".join(f"{name} {amount(value, unit)}" for name, unit, value in named)
