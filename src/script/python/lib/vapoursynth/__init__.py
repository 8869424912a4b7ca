"""VapourSynth's Python API, over Reweave's engine."""
from collections import namedtuple as _namedtuple
from types import MappingProxyType as _MappingProxyType

from . import _absent, _constants, _nodes, _per_frame, _sources, _std
from ._bridge import Error
from ._core import RELEASE as _RELEASE
from ._core import Core, Function, Plugin, construct_signature, core
from ._environment import Environment, EnvironmentPolicy, get_current_environment, has_policy, register_policy
from ._formats import VideoFormat
from ._frames import FrameProps, VideoFrame
from ._nodes import AudioNode, RawNode, VideoNode, VideoOutputTuple

globals().update(_constants.constants)

__version__ = _namedtuple("VapourSynthVersion", "release_major release_minor")(_RELEASE, 0)
__api_version__ = _namedtuple("VapourSynthAPIVersion", "api_major api_minor")(4, 0)

# The names of earlier releases.
Format, VideoProps, AlphaOutputTuple, RawFrame = VideoFormat, FrameProps, VideoOutputTuple, VideoFrame
vpy_current_environment = get_current_environment


def get_core(threads=None, add_cache=None, accept_lowercase=None):
    if threads:
        core.num_threads = threads
    return core


def set_message_handler(handler_func):
    core._log_handlers[:] = [handler_func] if handler_func else []


def get_outputs():
    return _MappingProxyType(_nodes.outputs)


def get_output(index=0):
    return _nodes.outputs[index]


def clear_output(index=0):
    _nodes.outputs.pop(index, None)


def clear_outputs():
    _nodes.outputs.clear()
