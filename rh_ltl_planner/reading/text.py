"""The one place where a text file's bytes become text."""

import codecs
import os
import unicodedata
from pathlib import Path

from rh_ltl_planner import limits
from rh_ltl_planner.errors import InputError, LimitError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    """The file's text, with `\\n` line ends and composed accents, whatever saved it."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder, not a file")
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path}: cannot read the file: {cause}") from None
    if len(data) > limits.FILE_BYTES:
        raise LimitError(f"{path}: the file is over the limit of {limits.FILE_BYTES >> 20} MiB")
    try:
        text = _decode(data)
    except UnicodeError:
        raise InputError(f"{path}: this is not a text file. Save it as UTF-8.") from None
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def resolve_path(text: str, folder: Path) -> Path:
    """Where `text` points: `package://`, `~`, an absolute path, or one relative to `folder`."""
    if "\0" in text:
        raise InputError(f"{quoted(text)} is not a path")
    if not text.startswith("package://"):
        return folder / os.path.expanduser(text)
    package, _, inside = text.removeprefix("package://").partition("/")
    for prefix in filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)):
        if os.path.isdir(os.path.join(prefix, "share", package)):
            return Path(prefix, "share", package, inside)
    raise InputError(
        f"the ROS package {quoted(package)} is not on AMENT_PREFIX_PATH. "
        "Source the workspace that has it, or give a plain path."
    )
