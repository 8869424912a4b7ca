"""Clips. The engine holds them, and the sandbox knows them by number."""
from collections import namedtuple
from fractions import Fraction
from io import TextIOBase
from operator import index as as_index

from . import _formats
from ._bridge import Error, ask
from ._frames import VideoFrame

VideoOutputTuple = namedtuple("VideoOutputTuple", "clip alpha alt_output", module="vapoursynth")

outputs = {}

#: The numbers of clips that nothing refers to any more. A per-frame function may make new ones for every frame.
forgotten = []


class RawNode:
    """Every namespace of filters is an attribute, whose functions take the node as their first argument."""

    __module__ = "vapoursynth"

    #: Set by the module that defines it, which needs this one.
    core = None

    def __getattr__(self, name):
        return self.core._plugin(name, self)

    def __dir__(self):
        return [*super().__dir__(), *self.core._namespaces]

    def __copy__(self):
        return self

    def __deepcopy__(self, memo):
        return self


class VideoNode(RawNode):
    __module__ = "vapoursynth"

    _number = None
    flags = 0

    def __init__(self, facts):
        self._number = facts["clip"]
        self.format = _formats.by_name[facts["format"]]
        self.width, self.height, self.num_frames = facts["width"], facts["height"], facts["numFrames"]
        self.fps = Fraction(facts["fps"]["num"], facts["fps"]["den"]) if facts["fps"] else Fraction(0)

    def __del__(self):
        if self._number is not None:
            forgotten.append(self._number)

    def _reference(self):
        """How a request names it."""
        return {"clip": self._number}

    @property
    def fps_num(self):
        return self.fps.numerator

    @property
    def fps_den(self):
        return self.fps.denominator if self.fps else 0

    def _check_frame(self, n):
        if not 0 <= as_index(n) < self.num_frames:
            raise ValueError(f"Frame {n} is beyond the clip, which has frames 0 to {self.num_frames - 1}.")

    def get_frame(self, n):
        self._check_frame(n)
        return VideoFrame(self, n, ask("frame", of=self._reference(), n=n)["props"])

    def get_frame_async(self, n, cb=None):
        """The frame is ready when this returns, since the sandbox has one thread."""
        from concurrent.futures import Future

        future = Future()
        try:
            future.set_result(self.get_frame(n))
        except Error as error:
            future.set_exception(error)
        if cb is None:
            return future
        cb(None if future.exception() else future.result(), future.exception())

    def get_frame_async_raw(self, n, cb, wrapper=None):
        done = self.get_frame_async(n)
        outcome = done.exception() or done.result()
        if callable(cb):
            return cb(self, n, outcome)
        settle = cb.set_exception if done.exception() else cb.set_result
        wrapper(settle, outcome) if wrapper else settle(outcome)

    def frames(self, prefetch=None, backlog=None, close=False):
        return (self.get_frame(n) for n in range(self.num_frames))

    def output(self, fileobj, y4m=False, progress_update=None, prefetch=0, backlog=-1):
        if isinstance(fileobj, TextIOBase):
            raise Error("A script has no standard output. Use clip.set_output(), and render it with -o - for Y4M.")
        if y4m:
            fileobj.write(self._y4m_header().encode())
        for done, frame in enumerate(self.frames(), 1):
            for chunk in [b"FRAME\n"] * bool(y4m) + [*frame.readchunks()]:
                fileobj.write(chunk)
            if progress_update:
                progress_update(done, self.num_frames)

    def _y4m_header(self):
        self._reference()
        name, bits = self.format.name, self.format.bits_per_sample
        if name.startswith("RGB") or self.format.sample_type != 0:
            raise Error(f"Y4M cannot hold {name}.")
        colours, before_depth = (name[3:6], "p") if name.startswith("YUV") else ("mono", "")
        depth = f"{before_depth}{bits}" if bits > 8 else ""
        return f"YUV4MPEG2 C{colours}{depth} W{self.width} H{self.height} F{self.fps_num}:{self.fps_den} Ip A0:0\n"

    def set_output(self, index=0, alpha=None, alt_output=0):
        if alpha is not None:
            gray = self.format and _formats.query_video_format(1, self.format.sample_type, self.format.bits_per_sample)
            shape = (self.width, self.height, self.num_frames, gray)
            if not isinstance(alpha, VideoNode) or (alpha.width, alpha.height, alpha.num_frames, alpha.format) != shape:
                raise Error("set_output: alpha must be a grey clip of the same size, depth and length.")
        outputs[as_index(index)] = VideoOutputTuple(self, alpha, alt_output)

    def __len__(self):
        return self.num_frames

    def __getitem__(self, key):
        if not isinstance(key, slice):
            if not -self.num_frames <= as_index(key) < self.num_frames:
                raise IndexError(f"Frame {key} is beyond the clip's {self.num_frames} frames.")
            return self.std.Trim(first=key % self.num_frames, length=1)
        frames = range(self.num_frames)[key]
        if not frames:
            raise Error(f"The slice would leave none of the clip's {self.num_frames} frames.")
        part = self.std.Trim(min(frames[0], frames[-1]), max(frames[0], frames[-1]))
        if frames.step < 0:
            part = part.std.Reverse()
        return part.std.SelectEvery(abs(frames.step), 0) if abs(frames.step) > 1 and len(frames) > 1 else part

    def __add__(self, other):
        return self.core.std.Splice([self, other]) if isinstance(other, VideoNode) else NotImplemented

    def __mul__(self, times):
        return self.std.Loop(times) if isinstance(times, int) else NotImplemented

    __rmul__ = __mul__

    def __repr__(self):
        size = f"{self.width}x{self.height}" if self.width else "varying size"
        format = self.format.name if self.format else "varying format"
        return f"<vapoursynth.VideoNode {size}, {format}, {self.num_frames} frames at {self.fps or 'varying'} fps>"


class AudioNode(RawNode):
    """Sound follows the pictures by itself. This only lets a script that also cuts it run."""

    __module__ = "vapoursynth"

    def __getattr__(self, name):
        raise AttributeError(f"Sound follows the script's cuts by itself, so an audio clip has no {name}. Remove this.")

    def _itself(self, *_):
        return self

    __getitem__ = __add__ = __mul__ = _itself

    def set_output(self, index=0):
        """The export has the sound with the pictures."""
