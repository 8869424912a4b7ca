"""Calls the engine's own filters, with VapourSynth's leniency about the types of arguments."""
import math
import os
from collections.abc import Iterable
from enum import Enum
from functools import cache
from numbers import Real

from . import _formats
from ._bridge import Error, advise, ask
from ._nodes import VideoNode


@cache
def descriptions():
    """Each filter's parameters by their names, under its id and its aliases.

    They are in the original's order, with any of its own that the engine will refuse.
    """
    found = {}
    for described in ask("describe"):
        params = {name: {"name": name, "required": False} for name in described.get("positions", "").split()}
        params.update((param["name"], param) for param in described["params"])
        found.update(dict.fromkeys([described["id"], *described.get("aliases", [])], params))
    return found


def short_name(id):
    return id.partition(".")[2]


def listed(value):
    """Any sequence or iterator as a list, and a single value as a list of one."""
    is_single = isinstance(value, (str, bytes, bytearray, VideoNode, dict)) or not isinstance(value, Iterable)
    return [value] if is_single else list(value)


def format_of(value):
    """From a format, its id or its name."""
    if isinstance(value, str):
        if value.upper() not in _formats.by_name:
            raise Error(f"There is no format {value}.")
        return _formats.by_name[value.upper()]
    return _formats.get_video_format(value)


def in_folder(path):
    """A file's path within the script's folder.

    A script is often written elsewhere, so the longest end of the path that names a file there counts.
    """
    written = os.fsdecode(path)
    parts = [part for part in written.replace("\\", "/").split("/") if part not in ("", ".")]
    for start in range(len(parts)):
        if ".." not in parts[start:] and os.path.isfile(os.path.join("/script", *parts[start:])):
            return "/".join(parts[start:])
    return written.removeprefix("/script/")


def _plain(value, param):
    kind = param.get("kind")
    if isinstance(value, VideoNode):
        return value._reference()
    if kind == "format" and isinstance(value, (int, _formats.VideoFormat)):
        return format_of(value).name.upper()
    if isinstance(value, Enum):
        value = value.value
    if isinstance(value, (bytes, bytearray, os.PathLike)):
        value = os.fsdecode(bytes(value) if isinstance(value, bytearray) else value)
    if isinstance(value, str):
        return in_folder(value) if kind == "file" else value
    if not isinstance(value, Real) or not math.isfinite(value):
        raise Error(f"{param['name']} cannot be {value if isinstance(value, Real) else type(value).__name__}.")
    if kind == "bool":
        return bool(value)
    return int(value) if isinstance(value, int) else float(value)


def _sendable(value, param):
    values = [_plain(each, param) for each in listed(value)]
    return values if len(values) != 1 or param.get("list") else values[0]


def sendable(id, args):
    params = descriptions().get(id, {})
    try:
        return {
            name: _sendable(value, params.get(name, {"name": name})) for name, value in args.items() if value is not None
        }
    except Error as error:
        raise Error(f"{short_name(id)}: {error}") from None


def call(id, /, **args):
    facts = ask("filter", id=id, args=sendable(id, args))
    if facts.get("advice"):
        advise(f"{id}: {facts['advice']}")
    return VideoNode(facts)
