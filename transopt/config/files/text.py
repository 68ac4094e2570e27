"""Turns a user's file into text, however it was saved."""

import codecs
import logging
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from transopt.errors import InputError
from transopt.frozen import frozen

MAX_FILE_SIZE = 2_000_000

# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARING_LINES = 3
_DECLARATION = re.compile(rb'[ \t"]*#.{0,40}?coding ?[:=] *([-\w]{1,30})', re.IGNORECASE)
_CODE_PAGES = re.compile(r"cp\d|iso8859|koi8|mac-|shift_jis|gb|big5|euc_|tis-|ascii|utf-8")
# In no other common code page do these bytes spell a number or a unit.
_BEYOND_DOUBT = "\xa0°µ·²³\u2013"
_CURE = 'save the file as UTF-8, or name its code page in its first line, such as "# coding: cp1251"'

_log = logging.getLogger("transopt")


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(f"{path}: is a folder, where a file is needed")
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_SIZE + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from error
    if len(data) > MAX_FILE_SIZE:
        raise InputError(f"{path}: the file is larger than the limit of {MAX_FILE_SIZE // 1_000_000} MB")
    return data


@frozen
class Text:
    path: Path
    content: str
    is_guessed: bool  # the file is in a code page that it does not name

    def doubts(self, part: object) -> bool:
        """Whether another code page could give this part of the file another meaning."""
        return self.is_guessed and any(not char.isascii() and char not in _BEYOND_DOUBT for char in str(part))

    def accept(self, doubtful: Sequence[str]) -> None:
        """`doubtful` are the places, other than names and comments, whose meaning rests on the guess."""
        if doubtful:
            raise InputError(f"{where}: cannot be read safely, as the file is not UTF-8; {_CURE}" for where in doubtful)
        if self.is_guessed:
            _log.warning(
                "%s: is not UTF-8, and was read as Windows-1252. No number or unit depends on that. "
                "If a name looks wrong, %s.",
                self.path,
                _CURE,
            )


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) // 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    # UTF-8 goes before a declaration, which stays behind when an editor converts the file.
    with suppress(UnicodeDecodeError):
        data.decode("utf-8")
        return "utf-8"
    return None


def _declared_encoding(path: Path, data: bytes) -> str | None:
    match = next(filter(None, map(_DECLARATION.match, data.splitlines()[:_DECLARING_LINES])), None)
    if match is None:
        return None
    with suppress(LookupError):
        if _CODE_PAGES.match(name := codecs.lookup(match[1].decode()).name):
            return name
    raise InputError(f"{path}: declares the unknown code page {match[1].decode()!r}; {_CURE}")


def read_text(path: Path) -> Text:
    """The caller must `accept` it, once it knows which parts are numbers."""
    data = read_bytes(path)
    encoding = _unicode_encoding(data) or _declared_encoding(path, data)
    try:
        # A soft hyphen would be dropped unseen, but is a letter in other code pages.
        text = data.decode(encoding) if encoding else data.decode("cp1252", "replace").replace("\xad", "\ufffd")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}: line {line} is not {encoding} text, as the file's start says; save the file as UTF-8"
        ) from error
    return Text(path, unicodedata.normalize("NFC", re.sub(r"\r+\n?", "\n", text)), encoding is None)
