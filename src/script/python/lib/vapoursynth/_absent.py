"""What a script gets for a plugin or a module that is not there: our filter for that job, or the nearest one's name."""
import linecache
import re
import sys
from enum import Enum
from importlib.machinery import ModuleSpec

from . import _core, _engine
from ._bridge import Error, advise, ask, suggestion, world
from ._nodes import VideoNode

#: Collections of functions, which scripts often import without using them.
_COLLECTIONS = re.compile(r"\w+func|adjust|vstools|vskernels|vsrgtools|vsmasktools|vsscale|vsdeinterlace")


def _foreign(value):
    """An argument as the table of stand-ins takes it. What it cannot use only has to be there."""
    if isinstance(value, Enum):
        value = value.value
    if isinstance(value, (list, tuple)) and all(isinstance(each, (int, float, str)) for each in value):
        return list(value)
    return value if value is None or isinstance(value, (int, float, str)) else type(value).__name__


def _nearest(name):
    return ask("nearest", name=name[:200])


class StandIn:
    """A name in an absent module or plugin. Only a call tells whether something can take its place."""

    def __init__(self, name, node=None):
        self.__name__, self._node = name, node

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return StandIn(f"{self.__name__}.{name}")

    def __call__(self, /, *values, **named):
        values = [*values] if self._node is None else [self._node, *values]
        first = next((key for key, value in named.items() if isinstance(value, VideoNode)), None)
        clip = values.pop(0) if values else named.pop(first, None)
        found = isinstance(clip, VideoNode) and ask(
            "standIn",
            name=self.__name__,
            of=clip._reference(),
            positional=[_foreign(value) for value in values],
            named={key: _foreign(value) for key, value in named.items()},
        )
        if not found:
            module = self.__name__.partition(".")[0]
            raise Error(f"There is no {self.__name__}: {module}.py is not with the script.{_nearest(self.__name__)}")
        for step in found["steps"]:
            clip = _engine.call(step["filter"], clip=clip, **step.get("args", {}))
        advise(found["notice"])
        return clip


def _stood_in_for(module):
    return [name.partition(".")[2] for name in world["standIns"] if name.startswith(f"{module}.")]


def _written_after(namespace):
    """The function that the caller's line takes from a namespace, which Python has not asked for yet."""
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith("/reweave/"):
        frame = frame.f_back
    found = re.search(rf"\.{re.escape(namespace)}\.(\w+)", linecache.getline(frame.f_code.co_filename, frame.f_lineno))
    return found and found[1]


def find_absent(plugin, name):
    namespace = plugin.namespace
    known = _stood_in_for(namespace)
    if name in known:
        return StandIn(f"{namespace}.{name}", plugin._node)
    if name is not None:
        ending = suggestion(name, [*plugin._names, *known])
        raise AttributeError(f"There is no filter {namespace}.{name}{ending}{_nearest(f'{namespace}.{name}')}")
    if known:
        return plugin
    if name := _written_after(namespace):
        wanted = f"{namespace}.{name}"
        raise AttributeError(f"There is no plugin {namespace}, so {wanted} cannot run.{_nearest(wanted)}")
    members = dir(_core.core if plugin._node is None else plugin._node)
    raise AttributeError(f"There is no attribute or plugin {namespace}{suggestion(namespace, members)}")


class AbsentModules:
    """Last of Python's finders, so that a module in the script's folder comes first."""

    def find_spec(self, name, path=None, target=None):
        is_known = "." not in name and (_COLLECTIONS.fullmatch(name) or _stood_in_for(name))
        return ModuleSpec(name, self) if is_known else None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        module.__all__ = _stood_in_for(module.__name__)
        module.__getattr__ = StandIn(module.__name__).__getattr__


_core.find_absent = find_absent
