"""The study in which runs and workers find each other.

A run is one trial of it, with a heartbeat. The trial's attributes hold the run's latest question to each worker, and
that worker's latest answer. Each attribute has one writer, so nobody races for anything.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import optuna
from optuna.exceptions import UpdateFinishedTrialError
from optuna.storages import RDBStorage
from optuna.trial import FrozenTrial, TrialState

import transopt
from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.search.optuna.database import connection

NAME, VERSION = "run", "transopt"  # a run's user attributes
QUESTION, ANSWER = "transopt:question for ", "transopt:answer of "  # its system attributes, with a worker's name
RECIPE = "transopt:recipe"  # a heavy round's study holds it under this key
_STUDY = "transopt runs"


@frozen
class Entry:
    """A run in a database."""

    storage: RDBStorage
    trial_id: int
    name: str

    def post(self, key: str, value: Any) -> None:
        with suppress(UpdateFinishedTrialError):
            self.storage.set_trial_system_attr(self.trial_id, key, value)

    def posts(self) -> dict[str, Any]:
        return self.storage.get_trial_system_attrs(self.trial_id)

    def workers(self) -> set[str]:
        """A worker joins with an empty answer."""
        return {key.removeprefix(ANSWER) for key in self.posts() if key.startswith(ANSWER)}


class Register:
    def __init__(self, storage: RDBStorage) -> None:
        self.storage = storage
        self._study = optuna.create_study(storage=storage, study_name=_STUDY, load_if_exists=True)
        self._id = storage.get_study_id_from_name(_STUDY)

    def runs(self) -> list[FrozenTrial]:
        """A run that has died counts as finished."""
        optuna.storages.fail_stale_trials(self._study)
        return self._study.get_trials(deepcopy=False)

    def entry_of(self, run: FrozenTrial) -> Entry:
        trial_id = self.storage.get_trial_id_from_study_id_trial_number(self._id, run.number)
        return Entry(self.storage, trial_id, run.user_attrs[NAME])

    def _wait_for_namesake(self, name: str) -> None:
        """One that was killed just now looks alive until its grace is over."""
        deadline = time.monotonic() + connection.GRACE + 2 * connection.HEARTBEAT
        while any(run.state == TrialState.RUNNING and run.user_attrs.get(NAME) == name for run in self.runs()):
            if time.monotonic() > deadline:
                raise InputError(f"storage: the run {name!r} is going on there already; join it with transopt worker")
            time.sleep(connection.HEARTBEAT)

    @contextmanager
    def entered(self, name: str) -> Iterator[Entry]:
        self._wait_for_namesake(name)
        entry = optuna.create_trial(state=TrialState.WAITING, user_attrs={NAME: name, VERSION: transopt.__version__})
        trial_id = self.storage.create_new_trial(self._id, entry)
        with connection.beating(self.storage, trial_id):
            self.storage.set_trial_state_values(trial_id, TrialState.RUNNING)
            start, state = time.monotonic(), TrialState.FAIL
            try:
                yield Entry(self.storage, trial_id, name)
                state = TrialState.COMPLETE
            finally:
                seconds = [time.monotonic() - start] if state == TrialState.COMPLETE else None
                with suppress(UpdateFinishedTrialError), connection.ignoring_failures():
                    self.storage.set_trial_state_values(trial_id, state, seconds)
