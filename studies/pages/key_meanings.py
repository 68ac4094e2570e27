"""Gives each key of the config the docstring under it as its description.

Pydantic can do this itself, but it would read the source at every start of the program.
"""

import ast
import inspect
import textwrap
from functools import cache
from itertools import pairwise

from pydantic import BaseModel


@cache
def _docstrings(table: type) -> dict[str, str]:
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(table))).body
    assert isinstance(definition, ast.ClassDef)
    return {
        key.target.id: inspect.cleandoc(under.value.value)
        for key, under in pairwise(definition.body)
        if isinstance(key, ast.AnnAssign) and isinstance(key.target, ast.Name)
        if isinstance(under, ast.Expr) and isinstance(under.value, ast.Constant) and isinstance(under.value.value, str)
    }


def describe_keys(base: type[BaseModel]) -> None:
    """Of every table that is derived from `base`."""
    for table in base.__subclasses__():
        for name, field in table.model_fields.items():
            owner = next(each for each in table.__mro__ if name in inspect.get_annotations(each))
            field.description = _docstrings(owner).get(name, field.description)
        describe_keys(table)
