"""What a local job does before its first call. This module loads nothing heavy, so that it comes first."""

import gc
import os
import signal
from contextlib import suppress
from multiprocessing.connection import Connection
from pkgutil import resolve_name
from threading import Thread


def begin(lifeline: Connection) -> None:
    """Ends this process as soon as the run closes the lifeline's other end, or dies. Ctrl-C is the run's to handle."""

    def end_with_the_run() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=end_with_the_run, daemon=True).start()
    gc.set_threshold(1_000_000)  # a search makes many small objects and few cycles


def load(function: str) -> None:
    """Imports the function of this name."""
    resolve_name(function)
