"""vsutil for a script that does not bring its own, over the filters of that name."""
import re
from enum import Enum, IntEnum
from functools import partial, wraps

import vapoursynth as vs
from vapoursynth import core

EXPR_VARS = "xyzabcdefghijklmnopqrstuvw"


class Range(IntEnum):
    LIMITED = 0
    FULL = 1


class Dither(str, Enum):
    NONE = "none"
    ORDERED = "ordered"
    RANDOM = "random"
    ERROR_DIFFUSION = "error_diffusion"


def fallback(value, fallback_value):
    return fallback_value if value is None else value


def iterate(base, function, count):
    if count < 0:
        raise ValueError("iterate: count cannot be negative.")
    for _ in range(count):
        base = function(base)
    return base


def resolve_enum(enum, value, var_name, fn=None):
    try:
        return None if value is None else enum(value)
    except ValueError:
        members = ", ".join(map(repr, enum))
        raise ValueError(f"{f'{fn.__name__}: ' if fn else ''}{var_name} must be in {members}.") from None


def _disallowing(what, is_fixed, function=None, /, *, only_first=False):
    if function is None:
        return partial(_disallowing, what, is_fixed, only_first=only_first)

    @wraps(function)
    def guarded(*args, **named):
        values = [*args, *named.values()][: 1 if only_first else None]
        if not all(is_fixed(value) for value in values if isinstance(value, vs.VideoNode)):
            raise ValueError(f"{function.__name__}: Variable-{what} clips are not supported.")
        return function(*args, **named)

    return guarded


disallow_variable_format = partial(_disallowing, "format", lambda clip: clip.format)
disallow_variable_resolution = partial(_disallowing, "resolution", lambda clip: clip.width)


@disallow_variable_format
def depth(clip, bitdepth, /, sample_type=None, *, range=None, range_in=None, dither_type=None):
    return core.vsutil.depth(
        clip,
        bitdepth,
        sample_type=resolve_enum(vs.SampleType, sample_type, "sample_type", depth),
        range=resolve_enum(Range, range, "range", depth),
        range_in=resolve_enum(Range, range_in, "range_in", depth),
        dither_type=resolve_enum(Dither, dither_type, "dither_type", depth),
    )


def frame2clip(frame, /, *, enforce_cache=None):
    blank = core.std.BlankClip(width=frame.width, height=frame.height, format=frame.format, length=1, fpsnum=1)
    kept = frame.copy()
    return blank.std.ModifyFrame(blank, lambda n, f: kept)


@disallow_variable_format
def plane(clip, planeno, /):
    return clip if clip.format.num_planes == 1 and planeno == 0 else core.vsutil.plane(clip, planeno)


@disallow_variable_format
def get_y(clip, /):
    if clip.format.color_family == vs.RGB:
        raise ValueError("get_y: The clip must have a luma plane.")
    return plane(clip, 0)


@disallow_variable_format
def split(clip, /):
    return [plane(clip, number) for number in range(clip.format.num_planes)]


def join(planes, family=vs.YUV):
    return core.vsutil.join(planes, family)


def insert_clip(clip, /, insert, start_frame):
    if start_frame + insert.num_frames > clip.num_frames:
        raise ValueError("insert_clip: the inserted clip would end after the other.")
    return core.vsutil.insert_clip(clip, insert, start_frame)


@disallow_variable_format
def get_depth(clip, /):
    return clip.format.bits_per_sample


@disallow_variable_format
def _levels(clip, chroma):
    """The lowest, the neutral and the highest sample."""
    if clip.format.sample_type == vs.FLOAT:
        return (-0.5, 0.0, 0.5) if chroma else (0.0, 0.5, 1.0)
    return 0.0, 2.0 ** (get_depth(clip) - 1), 2.0 ** get_depth(clip) - 1


def get_lowest_value(clip, chroma=False):
    return _levels(clip, chroma)[0]


def get_neutral_value(clip, chroma=False):
    return _levels(clip, chroma)[1]


def get_peak_value(clip, chroma=False):
    return _levels(clip, chroma)[2]


@disallow_variable_format
@disallow_variable_resolution
def get_plane_size(frame, /, planeno):
    sub_w, sub_h = (frame.format.subsampling_w, frame.format.subsampling_h) if planeno else (0, 0)
    return -(-frame.width >> sub_w), -(-frame.height >> sub_h)


@disallow_variable_format
def get_subsampling(clip, /):
    if clip.format.color_family != vs.YUV:
        return None
    if not (digits := clip.format.name[3:6]).isdigit():
        raise ValueError("get_subsampling: Unknown subsampling.")
    return digits


def is_image(filename, /):
    endings = r"a?png|avif|bmp|dpx|exr|gif|hei[cf]|ico|jp2|jpe|jpe?g|jxl|p[abgnp]m|psd|svg|tga|tiff?|webp"
    return re.search(rf"\.({endings})$", str(filename), re.IGNORECASE) is not None


def get_w(height, aspect_ratio=16 / 9, *, only_even=True, mod=None):
    step = mod or (2 if only_even else 1)
    return step * round(height * aspect_ratio / step)


def _coding(bits, range, chroma):
    """The sample for black or grey, and the span of the samples."""
    if bits == 32:
        return 0, 1
    if range == Range.FULL:
        return (1 << bits - 1 if chroma else 0), (1 << bits) - 1
    return (128 if chroma else 16) << bits - 8, (224 if chroma else 219) << bits - 8


def scale_value(value, input_depth, output_depth, range_in=0, range=None, scale_offsets=False, chroma=False):
    range_in = resolve_enum(Range, range_in, "range_in", scale_value)
    range = fallback(resolve_enum(Range, range, "range", scale_value), range_in)
    (zero_in, span_in), (zero, span) = _coding(input_depth, range_in, chroma), _coding(output_depth, range, chroma)
    return (value - zero_in) * span / span_in + zero if scale_offsets else value * span / span_in
