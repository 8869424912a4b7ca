"""`core`, its namespaces and their functions: the engine's registry, and those that are written in Python."""
from functools import cached_property

from . import _engine, _formats, _varying
from ._bridge import Error, log, suggestion, world
from ._constants import MessageType
from ._nodes import RawNode

#: The VapourSynth release whose API this follows.
RELEASE = 65

_TYPES = {"clip": "vnode", "float": "float", "text": "data", "file": "data", "function": "func"}

#: The functions that are written in Python, by id. They come before the engine's.
provided = {}

#: Gives the function for an id that neither has, or raises AttributeError. The module for stand-ins sets it.
find_absent = None


def provides(*ids):
    def register(function):
        provided.update(dict.fromkeys(ids, function))
        return function

    return register


def _type_of(param):
    is_text = any(isinstance(choice, str) for choice in param.get("choices", []))
    type = "data" if is_text else _TYPES.get(param.get("kind"), "int")
    return type + ("[]" if param.get("list") or param.get("kind") == "planes" else "")


def construct_signature(signature, return_signature=None, injected=None):
    from inspect import Parameter, Signature

    fields = [part.split(":") for part in getattr(signature, "signature", signature).split(";") if ":" in part]
    # Python wants no required parameter after an optional one.
    optional = [any("opt" in field[2:] for field in fields[: index + 1]) for index in range(len(fields))]
    params = [
        Parameter(f"{name}_" if name == "lambda" else name, Parameter.POSITIONAL_OR_KEYWORD, default=default)
        for (name, *_), default in zip(fields, (None if each else Parameter.empty for each in optional))
    ]
    return Signature(params[1:] if injected is not None else params)


class Function:
    __module__ = "vapoursynth"

    return_signature = "clip:vnode;"

    def __init__(self, plugin, name):
        self.plugin, self.name = plugin, name
        self._id = f"{plugin.namespace}.{name}"

    @property
    def _params(self):
        described = _engine.descriptions().get(self._id, {})
        if self._id in provided:
            code = provided[self._id].__code__
            required = code.co_argcount - len(provided[self._id].__defaults__ or ())
            return {
                name: {"kind": "clip" if "clip" in name else None, **described.get(name, {}), "required": i < required}
                for i, name in enumerate(code.co_varnames[: code.co_argcount])
            }
        return described

    @property
    def signature(self):
        params = self._params.items()
        return "".join(f"{name}:{_type_of(param)}{'' if param['required'] else ':opt'};" for name, param in params)

    @property
    def __signature__(self):
        return construct_signature(self.signature, injected=self.plugin._node)

    def _bind(self, values, named):
        params = self._params
        if len(values) > len(params):
            raise Error(f"{self.name}: it takes at most {len(params)} arguments, got {len(values)}.")
        args = dict(zip(params, values))
        for written, value in named.items():
            # An underscore before or after it lets a Python keyword be a name.
            spellings = (written, written.removeprefix("_"), written.removesuffix("_"))
            name = next((each for each in spellings if each in params), written)
            if name in args:
                raise Error(f"{self.name}: {name} is given twice.")
            args[name] = value
        return {name: value for name, value in args.items() if value is not None}

    def __call__(self, /, *values, **named):
        node = self.plugin._node
        args = self._bind(values if node is None else (node, *values), named)
        if self._id not in provided:
            return _varying.call(self._id, args)
        function, params = provided[self._id], self._params
        takes_any = function.__code__.co_flags & 0x08
        for name in args:
            if name not in params and not takes_any:
                raise Error(f'{self.name}: there is no argument "{name}"{suggestion(name, params)}')
        for name, param in params.items():
            if param["required"] and name not in args:
                raise Error(f"{self.name}: {name} is required.")
        return function(**args)

    def __repr__(self):
        return f"<vapoursynth.Function {self._id}>"


class Plugin:
    """A namespace. With a node, its functions take that as their first argument."""

    __module__ = "vapoursynth"

    def __init__(self, namespace, names, node=None):
        self.namespace = self.name = namespace
        self.identifier = f"reweave.{namespace}"
        self._names, self._node = names, node

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self._names:
            return Function(self, name)
        return find_absent(self, name)

    def __dir__(self):
        return [*super().__dir__(), *self._names]

    def functions(self):
        return (Function(self, name) for name in self._names)

    def get_functions(self):
        return {function.name: function.signature for function in self.functions()}

    def list_functions(self):
        return "".join(f"{name}({signature})\n" for name, signature in self.get_functions().items())

    def __repr__(self):
        return f"<vapoursynth.Plugin {self.namespace}>"


class Core:
    __module__ = "vapoursynth"

    add_cache = True
    flags = 0

    def __init__(self):
        #: What the script has asked of the engine.
        self._wishes = {}
        self._log_handlers = []

    @cached_property
    def _namespaces(self):
        namespaces = {}
        for id in sorted({*world["filters"], *provided}):
            namespace, _, name = id.partition(".")
            namespaces.setdefault(namespace, []).append(name)
        return namespaces

    def _plugin(self, namespace, node=None):
        if namespace.startswith("_"):
            raise AttributeError(namespace)
        plugin = Plugin(namespace, self._namespaces.get(namespace, []), node)
        return plugin if plugin._names else find_absent(plugin, None)

    __getattr__ = _plugin

    def __dir__(self):
        return [*super().__dir__(), *self._namespaces]

    @property
    def core(self):
        return self

    @property
    def num_threads(self):
        return self._wishes.get("threads", world["threads"])

    @num_threads.setter
    def num_threads(self, count):
        self._wishes["threads"] = world["threads"] if count < 1 else min(int(count), world["threads"])

    @property
    def max_cache_size(self):
        return self._wishes.get("cacheMegabytes", int(world["cacheMegabytes"]))

    @max_cache_size.setter
    def max_cache_size(self, megabytes):
        if megabytes <= 0:
            raise ValueError("max_cache_size must be a positive number.")
        # Scripts ask for most of a workstation's memory, as a ceiling.
        self._wishes["cacheMegabytes"] = max(1, min(int(megabytes), world["mostCacheMegabytes"]))

    def set_max_cache_size(self, mb):
        self.max_cache_size = mb
        return self.max_cache_size

    def plugins(self):
        return (self._plugin(namespace) for namespace in self._namespaces)

    def get_plugins(self):
        return {
            plugin.identifier: {
                "namespace": plugin.namespace,
                "identifier": plugin.identifier,
                "name": plugin.name,
                "functions": plugin.get_functions(),
            }
            for plugin in self.plugins()
        }

    def list_functions(self):
        return "".join(f"namespace: {plugin.namespace}\n{plugin.list_functions()}" for plugin in self.plugins())

    query_video_format = register_format = staticmethod(_formats.query_video_format)
    get_video_format = staticmethod(_formats.get_video_format)

    def get_format(self, id):
        try:
            return self.get_video_format(id)
        except Error:
            return None

    def log_message(self, message_type, message):
        for handler in self._log_handlers:
            handler(MessageType(message_type), message)
        if not self._log_handlers:
            log(["info", "info", "warning", "error", "error"][message_type], str(message))

    def add_log_handler(self, handler):
        self._log_handlers.append(handler)
        return handler

    def remove_log_handler(self, handle):
        self._log_handlers.remove(handle)

    def version(self):
        return f"Reweave {world['version']}, with the API of VapourSynth\nCore R{RELEASE}\nAPI R4.0\n"

    def version_number(self):
        return RELEASE

    __str__ = version


core = RawNode.core = Core()
