"""The way out of the sandbox: one file, on which every message that is written gets one back.

This package is there for the script's convenience. Nothing outside trusts it.
"""
import json
import os
import sys

_FILE = 3

#: What the main task says of the engine, and under "file" the script's own path.
world = {}

#: Gives the message that ends a task. The runner sets it.
perform = None


class Error(Exception):
    """What VapourSynth raises for most mistakes."""

    __module__ = "vapoursynth"

    @property
    def value(self):
        return self.args[0] if self.args else ""


def _receive():
    parts = []
    while part := os.read(_FILE, 1 << 18):
        parts.append(part)
    return json.loads(b"".join(parts))


def _send(message):
    os.write(_FILE, message.encode(errors="replace"))


def await_answer():
    """Performs tasks until an answer comes. A frame that is waited for may need a per-frame function."""
    while "kind" in (message := _receive()):
        _send(perform(message))
    return message


def ask(op, **request):
    _send("request " + json.dumps({"op": op, **request}))
    answer = await_answer()
    if "refusal" in answer:
        raise Error(answer["refusal"])
    return answer.get("value")


def script_line():
    """The innermost line of the script that is running now."""
    frame = sys._getframe()
    while frame and frame.f_code.co_filename != world["file"]:
        frame = frame.f_back
    return frame and frame.f_lineno


def log(level, text):
    line = script_line()
    ask("log", level=level, text=text[:4000], **({"line": line} if line else {}))


def advise(text):
    """A notice that stays with the script's line."""
    log("advice", text)


def suggestion(name, known):
    """Ends a sentence about an unknown name."""
    from difflib import get_close_matches

    lowered = {each.lower(): each for each in known}
    near = get_close_matches(name.lower(), lowered, 1, 0.7)
    return f'; did you mean "{lowered[near[0]]}"?' if near else "."
