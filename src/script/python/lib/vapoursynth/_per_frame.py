"""std.FrameEval and std.ModifyFrame, whose functions the engine calls when it makes a frame."""
import sys
from collections import namedtuple

from . import _varying
from ._bridge import Error, ask, script_line
from ._core import provides
from ._frames import VideoFrame
from ._nodes import VideoNode, forgotten
from ._std import clips_in

Callback = namedtuple("Callback", "name function inputs wanted line")

callbacks = []


def _add(name, clip, function, inputs, wanted):
    try:
        if not isinstance(clip, VideoNode) or not callable(function):
            raise Error("it takes a clip and a function.")
        references = [each._reference() for each in inputs]
        facts = ask("perFrame", clip=clip._reference(), clips=references, callback=len(callbacks))
    except Error as error:
        raise Error(f"{name}: {error}") from None
    callbacks.append(Callback(name, function, inputs, wanted, script_line()))
    return VideoNode(facts)


@provides("std.FrameEval")
def frame_eval(clip, eval, prop_src=None, clip_src=None):
    inputs = [] if prop_src is None else clips_in("FrameEval", "prop_src", prop_src)
    return _add("FrameEval", clip, eval, inputs, VideoNode)


@provides("std.ModifyFrame")
def modify_frame(clip, clips, selector):
    return _add("ModifyFrame", clip, selector, clips_in("ModifyFrame", "clips", clips), VideoFrame)


def perform(task):
    name, function, inputs, wanted, _ = callbacks[task["callback"]]
    n = task["n"]
    frames = [VideoFrame(clip, facts["n"], facts["props"]) for clip, facts in zip(inputs, task["frames"])]
    # A frame must not depend on the order in which frames are made.
    if random := sys.modules.get("random"):
        random.seed(task["callback"] << 32 | n)
    result = function(n=n, f=frames if len(frames) > 1 else frames[0]) if frames else function(n=n)
    if not isinstance(result, wanted):
        kind = "clip" if wanted is VideoNode else "frame"
        raise Error(f"{name}: the function must return a {kind}, got {type(result).__name__}.")
    if isinstance(result, _varying.VaryingNode):
        result = result.get_frame(min(n, result.num_frames - 1))
    if isinstance(result, VideoFrame):
        result._send_pixels()
        choice = {"of": result._node._reference(), "n": result._n, "props": result.props.copy()}
    else:
        choice = {"of": result._reference()}
    choice["forgotten"], forgotten[:] = forgotten[:], []
    return choice
