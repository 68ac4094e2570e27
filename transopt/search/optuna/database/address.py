"""A database's URL, taken apart so that its password goes to the driver and nowhere else."""

import re
import sqlite3
from dataclasses import field
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from transopt.errors import InputError
from transopt.frozen import frozen

_FORMS = "postgresql://USER:PASSWORD@HOST:PORT/DATABASE or sqlite:///FILE"
# What is wrong is never quoted: it may be a piece of the password.
_MALFORMED = f"storage: is not of the form {_FORMS}; in a password, write ? as %3F, & as %26 and % as %25"
_POSTGRES = ("postgresql", "postgres", "postgresql+psycopg")
_SQLITE = "sqlite:///file"
_SECRET_OPTIONS = ("password", "sslpassword", "oauth_client_secret", "scram_client_key", "scram_server_key")
_PLACE = re.compile(r"(?:\[(?P<ipv6>[\da-fA-F:.]+)\]|(?P<host>[\w.%-]*))(?::(?P<port>\d{1,5}))?(?:/(?P<name>[^?]*))?")
_SECONDS_TO_CONNECT, _SECONDS_FOR_A_LOCK = 5, 60


@frozen
class Address:
    shown: str  # the URL without secrets
    dialect: str  # a URL that tells Optuna the kind of database, and no more
    options: dict[str, Any] = field(repr=False)  # for the driver

    def connect(self) -> Any:
        driver = sqlite3 if self.dialect == _SQLITE else import_module("psycopg")
        return driver.connect(**self.options)

    def without_secrets(self, text: str) -> str:
        for secret in filter(None, map(self.options.get, _SECRET_OPTIONS)):
            text = text.replace(secret, "***")
        return text


def _postgres_options(query: str) -> dict[str, Any]:
    try:
        from psycopg import pq
    except ImportError:
        install = 'in transopt\'s source folder, run: pip install ".[postgres]"'
        raise InputError(f"storage: PostgreSQL needs the driver psycopg; {install}") from None
    known = {option.keyword.decode() for option in pq.Conninfo.get_defaults()}
    stated = [each.partition("=") for each in query.split("&") if each]
    if not all(key in known and equals for key, equals, _ in stated):
        raise InputError("storage: an option after ? is not one of PostgreSQL's; in a password, write & as %26")
    return {"connect_timeout": _SECONDS_TO_CONNECT} | {key: unquote(value) for key, _, value in stated}


def _postgres(rest: str) -> Address:
    """The last @ before the options ends the password, which may so hold @, : or / as they are."""
    head, *query = re.split(r"\?(?=\w+=)", rest, maxsplit=1)
    login, _, place = head.rpartition("@")
    user, _, password = login.partition(":")
    found = _PLACE.fullmatch(place)
    if not found or "\0" in unquote(rest):
        raise InputError(_MALFORMED)
    stated = {
        "user": unquote(user),
        "password": unquote(password),
        "host": found["ipv6"] or unquote(found["host"]),
        "port": found["port"],
        "dbname": unquote(found["name"] or ""),
    }
    options = {key: value for key, value in stated.items() if value} | _postgres_options("".join(query))
    return Address(
        f"postgresql://{user}@{place}" if user else f"postgresql://{place}", "postgresql+psycopg://", options
    )


def parse(text: str) -> Address:
    scheme, _, rest = text.partition("://")
    if scheme in _POSTGRES:
        return _postgres(rest)
    if scheme == "sqlite" and re.fullmatch(r"/[^?\0]+", rest) and rest != "/:memory:":
        file = str(Path(rest[1:]).absolute())
        return Address(text, _SQLITE, {"database": file, "timeout": _SECONDS_FOR_A_LOCK, "check_same_thread": False})
    raise InputError(_MALFORMED)
