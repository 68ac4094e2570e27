"""Optimizes multi-speed transmissions. The names in `__all__` are the public API; every submodule is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from transopt.errors import InputError, NoFeasibleDesignError

__version__ = "0.4.0"
__all__ = [
    "Design",
    "InputError",
    "NoFeasibleDesignError",
    "PairRating",
    "check",
    "dashboard",
    "equivalent_load",
    "export",
    "fit",
    "init",
    "load_design",
    "rate",
    "rate_many",
    "run",
    "spline",
    "worker",
]

if TYPE_CHECKING:
    from transopt.api import check, run
    from transopt.config.ready import init
    from transopt.fits import fit, spline
    from transopt.outputs.export import export
    from transopt.rating_api import equivalent_load, rate, rate_many
    from transopt.results.folder import load_design
    from transopt.results.records import Design, PairRating
    from transopt.search.optuna.dashboard import dashboard
    from transopt.search.optuna.database.worker import worker

# Loaded on first use, so that `transopt --help` does not wait for NumPy and Optuna.
_HOMES = {
    "Design": "results.records",
    "PairRating": "results.records",
    "check": "api",
    "equivalent_load": "rating_api",
    "rate": "rating_api",
    "rate_many": "rating_api",
    "dashboard": "search.optuna.dashboard",
    "export": "outputs.export",
    "fit": "fits",
    "init": "config.ready",
    "load_design": "results.folder",
    "run": "api",
    "spline": "fits",
    "worker": "search.optuna.database.worker",
}


def _load(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'transopt' has no attribute {name!r}")
    return getattr(import_module(f"transopt.{_HOMES[name]}"), name)


if not TYPE_CHECKING:
    __getattr__ = _load
