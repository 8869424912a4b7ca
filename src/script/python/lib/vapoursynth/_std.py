"""The parts of `std` that only make sense in Python, or that take a function or give a list."""
from . import _engine, _varying
from ._bridge import Error, advise
from ._constants import ColorFamily
from ._core import provides
from ._engine import listed
from ._nodes import VideoNode


def clips_in(function, name, given):
    clips = listed(given)
    if not clips or not all(isinstance(clip, VideoNode) for clip in clips):
        raise Error(f"{function}: {name} must be a clip or a list of clips.")
    return clips


@provides("std.Splice")
def splice(clips, mismatch=False):
    clips = clips_in("Splice", "clips", clips)
    if not mismatch or _varying.are_alike(clips):
        return _engine.call("std.Splice", clips=clips)
    return _varying.joined(run for clip in clips for run in _varying.runs_of(clip))


@provides("std.Interleave")
def interleave(clips, extend=None, mismatch=False, modify_duration=None):
    clips = clips_in("Interleave", "clips", clips)
    if not mismatch or _varying.are_alike(clips):
        return _engine.call("std.Interleave", clips=clips, extend=extend, modify_duration=modify_duration)
    lists = [_varying.frames_of(clip) for clip in clips]
    longest = max(map(len, lists))
    frames = [frames[min(n, len(frames) - 1)] for n in range(longest) for frames in lists]
    ends = [(len(frames) - 1) * len(lists) + place + 1 for place, frames in enumerate(lists)]
    result = _varying.joined(frames if extend else frames[: max(ends)])
    if modify_duration is None or modify_duration:
        result.fps *= len(clips)
    return result


@provides("std.BlankClip")
def blank_clip(
    clip=None, width=None, height=None, format=None, length=None, fpsnum=None, fpsden=None, color=None, keep=None,
    varsize=False, varformat=False,
):
    format = format and _engine.format_of(format)
    is_foreign = format and not format._is_renderable
    made = _engine.call(
        "std.BlankClip", clip=clip, width=width, height=height, length=length, fpsnum=fpsnum, fpsden=fpsden, keep=keep,
        **({} if is_foreign else {"format": format, "color": color}),
    )
    if not (is_foreign or varsize or varformat):
        return made
    node = _varying.VaryingNode(_varying.runs_of(made))
    node.format = None if varformat else format or made.format
    if varsize:
        node.width = node.height = 0
    return node


@provides("std.SplitPlanes")
def split_planes(clip):
    count = clip.format.num_planes if clip.format else 3
    planes = [_engine.call("std.ShufflePlanes", clips=clip, planes=n, colorfamily=ColorFamily.GRAY) for n in range(count)]
    # A function with one result never gives a list.
    return planes if count > 1 else planes[0]


def _with_table(id, args, function, entries):
    """Calls a look-up filter, with the values of `function` as its table."""
    if function is not None:
        if args["lut"] is not None or args["lutf"] is not None:
            raise Error(f"{_engine.short_name(id)}: give a table or a function, not both.")
        args["lutf" if args["floatout"] else "lut"] = [function(**entry) for entry in entries()]
    return _engine.call(id, **args)


def _samples(clip):
    clip._reference()
    if clip.format.sample_type != 0:
        raise Error(f"A look-up table needs an integer clip, got {clip.format.name}.")
    return range(1 << clip.format.bits_per_sample)


@provides("std.Lut")
def lut(clip, planes=None, lut=None, lutf=None, function=None, bits=None, floatout=None):
    args = dict(clip=clip, planes=planes, lut=lut, lutf=lutf, bits=bits, floatout=floatout)
    return _with_table("std.Lut", args, function, lambda: ({"x": x} for x in _samples(clip)))


@provides("std.Lut2")
def lut2(clipa, clipb, planes=None, lut=None, lutf=None, function=None, bits=None, floatout=None):
    args = dict(clipa=clipa, clipb=clipb, planes=planes, lut=lut, lutf=lutf, bits=bits, floatout=floatout)
    pairs = lambda: ({"x": x, "y": y} for y in _samples(clipb) for x in _samples(clipa))
    return _with_table("std.Lut2", args, function, pairs)


@provides("std.SetFrameProps")
def set_frame_props(clip, **props):
    """The engine's own takes only the properties that it knows."""
    known = _engine.descriptions()["std.SetFrameProps"]
    tags = {name: value for name, value in props.items() if name in known}
    clip = _varying.call("std.SetFrameProps", {"clip": clip, **tags})
    for name, value in props.items():
        if name not in tags:
            types = {type(each) for each in listed(value)}
            argument = "data" if types & {str, bytes} else "floatval" if float in types else "intval"
            clip = _varying.call("std.SetFrameProp", {"clip": clip, "prop": name, argument: value})
    return clip


@provides("std.SetMaxCPU")
def set_max_cpu(cpu):
    """There is one path for every CPU."""
    return cpu


@provides("std.LoadPlugin", "std.LoadAllPlugins", "avs.LoadPlugin")
def load_plugin(path, altsearchpath=None, forcens=None, forceid=None):
    advise(f"{path} is not loaded: native plugins cannot run here. Reweave's own filters take their place.")
