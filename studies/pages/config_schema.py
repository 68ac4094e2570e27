"""The config's JSON Schema. Pydantic's own describes values after their units, grids and lists are resolved."""

import inspect
import json
from collections.abc import Iterator

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from studies.pages.config_values import DEFINITIONS, Schema, describe, reference
from studies.pages.key_meanings import describe_keys
from transopt.config.schema.faults import table_in
from transopt.config.schema.fields import Table
from transopt.config.schema.gear_tables import AGMA_FACTORS, ISO_FACTORS, Factor
from transopt.config.schema.gearbox_tables import Config
from transopt.config.schema.reducer_tables import ReducerConfig

Model = type[BaseModel]


def one_line(text: str | None) -> str:
    return " ".join(inspect.cleandoc(text or "").split())


def declaring(model: Model, name: str) -> Model:
    return next(each for each in model.__mro__ if name in inspect.get_annotations(each))


def tables(model: Model) -> Iterator[Model]:
    yield model
    for field in model.model_fields.values():
        if table := table_in(field.annotation):
            yield from tables(table)


def _key(name: str, field: FieldInfo) -> Schema:
    values, table = describe(field.annotation, field.metadata), table_in(field.annotation)
    # Draft 7 passes over whatever stands beside a reference.
    schema = {"allOf": [values.schema]} if "$ref" in values.schema else dict(values.schema)
    if name == "factors":
        symbols = dict.fromkeys(ISO_FACTORS + AGMA_FACTORS, reference("factor"))
        schema |= {"properties": symbols, "additionalProperties": False}
    meaning = one_line(field.description or (table and table.__doc__))
    schema["description"] = f"{meaning} Plain numbers are in {values.unit}." if values.unit else meaning
    if not (table or field.is_required() or field.default_factory or field.default in (None, "")):
        schema["default"] = field.default
    return schema


def _table(model: Model, first_in: dict[tuple[Model, str], Model]) -> Schema:
    """A key that several tables take is described in the first."""
    keys = {}
    for name, field in model.model_fields.items():
        first, key = first_in.setdefault((declaring(model, name), name), model), field.alias or name
        keys[key] = _key(key, field) if first is model else reference(f"{first.__name__}/properties/{key}")
    return {
        "type": "object",
        "properties": keys,
        "required": [name for name, field in model.model_fields.items() if field.is_required()],
        "additionalProperties": False,
    }


def schema_text() -> str:
    """With a line for each key, so that a change reads well."""
    describe_keys(Table)
    models = dict.fromkeys([*tables(Config), *tables(ReducerConfig)])
    first_in: dict[tuple[Model, str], Model] = {}
    top = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "transopt config",
        "if": {"properties": {"kind": {"const": "reducer"}}, "required": ["kind"]},
        "then": reference(ReducerConfig.__name__),
        "else": reference(Config.__name__),
        "definitions": {
            **DEFINITIONS,
            "factor": describe(Factor).schema,
            **{model.__name__: _table(model, first_in) for model in models},
        },
    }
    return _laid_out(top, 0) + "\n"


def _laid_out(node: object, depth: int) -> str:
    if not isinstance(node, dict) or depth == 4:
        return json.dumps(node, ensure_ascii=False)
    lines = (f'{"  " * (depth + 1)}"{key}": {_laid_out(value, depth + 1)}' for key, value in node.items())
    return "{\n" + ",\n".join(lines) + f"\n{'  ' * depth}}}"
