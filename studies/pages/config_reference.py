"""Makes docs/config.md and docs/config.schema.json from the config's models.

python -m studies.pages.config_reference [--write]
"""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from pydantic.fields import FieldInfo

from studies.pages.config_schema import Model, declaring, one_line, schema_text
from studies.pages.config_values import describe, number
from studies.pages.key_meanings import describe_keys
from transopt.config.build import grid_size, library
from transopt.config.files.sheet_file import MAX_ROWS
from transopt.config.files.text import MAX_FILE_SIZE
from transopt.config.load import load_problem
from transopt.config.schema.common_tables import MAX_SPEEDS, GearboxTables
from transopt.config.schema.faults import table_in
from transopt.config.schema.fields import MAX_GRID_VALUES, Table
from transopt.config.schema.gearbox_tables import Config
from transopt.config.schema.load_tables import MAX_BINS
from transopt.config.schema.material_tables import MaterialTable
from transopt.config.schema.pair_tables import PairConfig
from transopt.config.schema.reducer_tables import ReducerConfig
from transopt.standards import agma2001
from transopt.standards.iso53 import RACKS
from transopt.standards.iso6336 import inputs
from transopt.standards.iso6336.treatments import TREATMENTS

ROOT = Path(__file__).resolve().parents[2]

_PARTS = {"both": GearboxTables, "multispeed": Config, "reducer": ReducerConfig, "rate": PairConfig}


def _table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (headings, ["---"] * len(headings), *rows)
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _default(field: FieldInfo) -> str:
    value = field.default
    if field.is_required():
        return "required"
    if field.default_factory or value in (None, "", ()):
        return ""
    if isinstance(value, tuple) and len(value) > 1 and isinstance(value[0], float):
        return f"{value[0]:g} to {value[-1]:g} by {value[1] - value[0]:g}"
    return ", ".join(
        number(each) if type(each) in (int, float) else f"`{json.dumps(each).strip(chr(34))}`"
        for each in (value if isinstance(value, tuple) else [value])
    )


def _row(name: str, field: FieldInfo) -> tuple[str, ...]:
    values = describe(field.annotation, field.metadata)
    key = f"`{field.alias or name}`"
    return key, values.words, values.unit, values.bounds, _default(field), one_line(field.description)


def _keys(model: Model, names: Iterable[str]) -> list[str]:
    fields = {name: model.model_fields[name] for name in names}
    rows = [_row(name, field) for name, field in fields.items() if not table_in(field.annotation)]
    return [_table(("Key", "Type", "Unit", "Range", "Default", "Meaning"), rows)] if rows else []


def _link(heading: str) -> str:
    return f"[`{heading}`](#{re.sub(r'[^a-z_]', '', heading.lower())})"


class _Sections:
    """Remembers under which heading each table and each group of keys was listed."""

    def __init__(self) -> None:
        self._listed: dict[Model, str] = {}

    def below(self, model: Model, names: Iterable[str], path: str = "") -> Iterator[str]:
        for name in names:
            field = model.model_fields[name]
            if table := table_in(field.annotation):
                schema = describe(field.annotation, field.metadata).schema
                dotted = f"{path}{name}{'.NAME' * ('additionalProperties' in schema)}"
                yield f"### `{(heading := f'[[{dotted}]]' if 'items' in schema else f'[{dotted}]')}`"
                yield from self._section(table, field, schema, heading, f"{dotted}.")

    def _section(self, table: Model, field: FieldInfo, schema: dict, heading: str, path: str) -> Iterator[str]:
        about = ["**Required.**" * field.is_required(), "" if table in self._listed else one_line(table.__doc__)]
        about.append(one_line(field.description))
        if "maxItems" in schema:
            least = schema.get("minItems")
            about.append(f"{f'{least} to' if least else 'At most'} {schema['maxItems']} of them.")
        groups = {name: declaring(table, name) for name in table.model_fields}
        own = [name for name, group in groups.items() if group not in self._listed]
        if places := dict.fromkeys(self._listed[group] for group in groups.values() if group in self._listed):
            about.append(f"It {'also ' * bool(own)}takes {_taken(groups, self._listed, places)}.")
        self._listed = dict.fromkeys(groups.values(), heading) | self._listed
        yield " ".join(filter(None, about))
        yield from _keys(table, sorted(own, key=lambda name: table.__mro__.index(groups[name])))
        yield from self.below(table, own, path)


def _taken(groups: dict[str, Model], listed: dict[Model, str], places: Iterable[str]) -> str:
    """The other tables say in their own entries which keys stay out."""
    parts = []
    for place in places:
        names = [f"`{name}`" for name, group in groups.items() if listed.get(group) == place]
        is_part = place in ("[[speeds]]", "[reducer]")
        parts.append(f"{', '.join(names)} of {_link(place)}" if is_part else _link(place))
    return (
        f"the keys {'of ' * parts[0].startswith('[')}{', and '.join(filter(None, [', '.join(parts[:-1]), parts[-1]]))}"
    )


def _reference() -> dict[str, str]:
    sections, parts = _Sections(), {}
    for part, model in _PARTS.items():
        names = [name for name in model.model_fields if model is GearboxTables or declaring(model, name) is model]
        parts[part] = "\n\n".join(filter(None, [*_keys(model, names), *sections.below(model, names)]))
    return parts


def _libraries() -> dict[str, str]:
    steels = []
    for name, listed in library.steels().items():
        steel = library.material(MaterialTable(name=name))
        strengths = (
            f"{value:.0f}" if value else "" for value in (steel.sigmaHlim, steel.sigmaFlim, steel.yield_strength)
        )
        steels.append((f"`{name}`", f"`{listed.treatment}`", listed.hardness, *strengths))
    oils = (
        (f"`{name}`", *(f"{value:g}" for value in (oil.viscosity_40, oil.viscosity_100, oil.density)), oil.base)
        for name, oil in library.oils().items()
    )
    factors = (
        (name, *(", ".join(f"`{symbol}`" for symbol in group) for group in (of.PAIR_FACTORS, of.GEAR_FACTORS)))
        for name, of in (("ISO 6336", inputs), ("AGMA 2001", agma2001))
    )
    return {
        "steels": _table(("Name", "Treatment", "Hardness", "sigmaHlim", "sigmaFlim", "Yield strength"), steels),
        "treatments": _table(("Treatment", "Material"), ((f"`{k}`", v.description) for k, v in TREATMENTS.items())),
        "oils": _table(("Name", "mm²/s at 40 C", "mm²/s at 100 C", "kg/m³", "Base"), oils),
        "racks": _table(
            ("Name", "Addendum", "Dedendum", "Root radius"),
            ((f"`{name}`", rack.haP, rack.hfP, rack.rhofP) for name, rack in RACKS.items()),
        ),
        "factors": _table(("Standard", "One value for the pair", "One value, or [driver, driven]"), factors),
    }


def _limits() -> str:
    sizes = list(grid_size.grid_sizes(load_problem(ROOT / "configs/tractor.toml")))
    rows = [
        ("Bytes in a file", MAX_FILE_SIZE, ""),
        ("Rows in a table file", MAX_ROWS, ""),
        ("Bins in one speed's spectrum", MAX_BINS, ""),
        ("Speeds, and meshes", MAX_SPEEDS, len(sizes)),
        ("Values in one grid", MAX_GRID_VALUES, sizes[0].counts["face_width"]),
        *(
            (f"One pair's {what}", limit, max(size.of(variables) for size in sizes))
            for variables, limit, what in grid_size.PAIR_LIMITS
        ),
        ("Candidates in all", grid_size.MAX_CANDIDATES, sum(size.candidates for size in sizes)),
    ]
    return _table(
        ("What", "Limit", "`tractor.toml`"), ((what, f"{limit:,}", used and f"{used:,}") for what, limit, used in rows)
    )


def files() -> dict[Path, str]:
    describe_keys(Table)
    template = Path(__file__).with_name("config_page.md").read_text(encoding="utf-8")
    page = template.format(**_reference(), **_libraries(), limits=_limits())
    return {ROOT / "docs/config.md": page, ROOT / "docs/config.schema.json": schema_text()}


if __name__ == "__main__":
    for path, text in files().items():
        if "--write" in sys.argv:
            path.write_text(text, encoding="utf-8", newline="\n")
        print(f"{path.name}: {'current' if path.read_text(encoding='utf-8') == text else 'out of date'}")
