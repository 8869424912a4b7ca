"""Clips whose size or format varies. The engine has none, so they are lists of runs of its clips."""
from collections import namedtuple
from fractions import Fraction

from . import _engine
from ._bridge import Error
from ._nodes import VideoNode

Run = namedtuple("Run", "clip first count")


def _common(values, otherwise):
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else otherwise


class VaryingNode(VideoNode):
    def __init__(self, runs):
        self._runs = runs
        clips = {run.clip for run in runs}
        self.width, self.height = _common([(clip.width, clip.height) for clip in clips], (0, 0))
        self.format = _common([clip.format for clip in clips], None)
        self.fps = _common([clip.fps for clip in clips], Fraction(0))
        self.num_frames = sum(run.count for run in runs)

    def _reference(self):
        if self.format and not self.format._is_renderable:
            raise Error(f"a clip in {self.format.name} can be inspected, but Reweave has no such pixels.")
        what = "format" if self.width else "size"
        raise Error(f"the clip's {what} varies. Resize it to one size and format first.")

    def get_frame(self, n):
        self._check_frame(n)
        if self.format and not self.format._is_renderable:
            self._reference()
        for clip, first, count in self._runs:
            if n < count:
                return clip.get_frame(first + n)
            n -= count


def runs_of(clip):
    return clip._runs if isinstance(clip, VaryingNode) else [Run(clip, 0, clip.num_frames)]


def frames_of(clip):
    return [Run(run.clip, run.first + n, 1) for run in runs_of(clip) for n in range(run.count)]


def are_alike(clips):
    is_constant = not any(isinstance(clip, VaryingNode) for clip in clips)
    return is_constant and len({(clip.width, clip.height, clip.format) for clip in clips}) == 1


def joined(given):
    """A clip of these runs: one of the engine's, if they are alike."""
    runs = []
    for run in given:
        if runs and runs[-1].clip is run.clip and runs[-1].first + runs[-1].count == run.first:
            runs[-1] = runs[-1]._replace(count=runs[-1].count + run.count)
        else:
            runs.append(run)
    if not runs:
        raise Error("No frames would be left.")
    if not are_alike({run.clip for run in runs}):
        return VaryingNode(runs)
    parts = [_engine.call("std.Trim", clip=clip, first=first, length=count) for clip, first, count in runs]
    return _engine.call("std.Splice", clips=parts)


def _trim(frames, first=0, last=None, length=None):
    end = last + 1 if last is not None else first + length if length is not None else len(frames)
    if not 0 <= first < end <= len(frames):
        raise Error(f"Trim: the frames must be from 0 to {len(frames) - 1}, got {first} to {end - 1}.")
    return frames[first:end]


def _select_every(frames, cycle, offsets, modify_duration=True):
    offsets = _engine.listed(offsets)
    return [frames[n + offset] for n in range(0, len(frames), cycle) for offset in offsets if n + offset < len(frames)]


_REARRANGING = {
    "std.Trim": _trim,
    "std.SelectEvery": _select_every,
    "std.Reverse": lambda frames: frames[::-1],
    "std.Loop": lambda frames, times=0: frames * times,
}


def call(id, args):
    """Calls one of the engine's filters, whose `clip` may vary."""
    clip = args.get("clip")
    if not isinstance(clip, VaryingNode) or clip.format and not clip.format._is_renderable:
        return _engine.call(id, **args)
    rest = {name: value for name, value in args.items() if name != "clip"}
    if id in _REARRANGING:
        return joined(_REARRANGING[id](frames_of(clip), **rest))
    results = {part: _engine.call(id, clip=part, **rest) for part in dict.fromkeys(run.clip for run in clip._runs)}
    if any(result.num_frames != part.num_frames for part, result in results.items()):
        raise Error(f"{_engine.short_name(id)}: the clip must have one size and format.")
    return joined(run._replace(clip=results[run.clip]) for run in clip._runs)
