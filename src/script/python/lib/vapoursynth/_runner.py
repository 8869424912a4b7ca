"""Performs the sandbox's tasks: the script itself, and then its per-frame functions."""
import io
import json
import linecache
import os
import sys
from types import ModuleType

from . import _bridge, _per_frame
from ._absent import AbsentModules
from ._bridge import Error, log, world
from ._core import core
from ._nodes import outputs

FOLDER = "/script"


class _Messages(io.TextIOBase):
    """Sends what is printed to the script's messages, a line at a time."""

    encoding = "utf-8"
    _begun = ""

    def writable(self):
        return True

    def write(self, text):
        *lines, self._begun = (self._begun + text).split("\n")
        for line in lines:
            log("info", line)
        return len(text)

    def finish(self):
        if self._begun:
            self.write("\n")


class _NoCtypes(ModuleType):
    """Lets a module that only imports ctypes load. The real one would end the sandbox at its first call."""

    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        raise PermissionError(f"There is no ctypes.{name}: a script runs in a sandbox, with no native code.")


_streams = (_Messages(), _Messages())


def _describe_output(index, output):
    try:
        alpha = {} if output.alpha is None else {"alpha": output.alpha._reference()}
        return {"index": index, "clip": output.clip._reference(), **alpha}
    except Error as error:
        return {"index": index, "refusal": f"Output {index} cannot be shown or written: {error}"}


def _run_script(task):
    path = f"{FOLDER}/{task['name']}"
    world.update(task["world"], file=path)
    os.chdir(FOLDER)
    sys.path[:] = [FOLDER, *sys.path, "/reweave/fallback"]
    sys.meta_path.append(AbsentModules())
    sys.argv = [path]
    sys.stdout, sys.stderr = _streams
    sys.modules.update(ctypes=_NoCtypes("ctypes"), _ctypes=None)
    # The editor's text may be newer than the file.
    linecache.cache[path] = (0, None, task["code"].splitlines(True), path)
    script = sys.modules["__main__"] = sys.modules["__vapoursynth__"] = ModuleType("__vapoursynth__")
    vars(script).update(task["args"], __file__=path)
    try:
        exec(compile(task["code"], path, "exec"), vars(script))
    except SystemExit as exit:
        if exit.code:
            raise
    return {"outputs": [_describe_output(*each) for each in outputs.items()], **core._wishes}


def _fault(error, line):
    """The innermost line of the script, and the error with its place in any module of the user's."""
    places, traceback = [], error.__traceback__
    while traceback:
        places.append((traceback.tb_frame.f_code.co_filename, traceback.tb_lineno))
        traceback = traceback.tb_next
    text = str(error)
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno))
        text = error.msg
    if not isinstance(error, Error):
        text = f"{type(error).__name__}: {text}" if text else type(error).__name__
    own = [(file, number) for file, number in places if file.startswith(f"{FOLDER}/")]
    if own and own[-1][0] != world["file"]:
        text += f" ({own[-1][0].removeprefix(f'{FOLDER}/')}, line {own[-1][1]})"
    line = next((number for file, number in reversed(own) if file == world["file"]), line)
    return f"fault {line or 0} {text}"


def _perform(task):
    is_frame = task["kind"] == "frame"
    try:
        try:
            return "result " + json.dumps(_per_frame.perform(task) if is_frame else _run_script(task))
        finally:
            for stream in _streams:
                stream.finish()
    except BaseException as error:
        # A function that has returned has no line, but the call that took it has.
        return _fault(error, _per_frame.callbacks[task["callback"]].line if is_frame else None)


def serve():
    _bridge.perform = _perform
    _bridge.await_answer()
