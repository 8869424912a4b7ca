"""The usual source filters. All open the file as the rest of Reweave does, so its other tracks follow the cuts."""
import os
import re
from fractions import Fraction

from ._bridge import Error, advise, ask
from ._constants import ColorFamily, SampleType
from ._core import core, provides
from ._engine import format_of, in_folder, listed
from ._formats import query_video_format
from ._nodes import AudioNode, VideoNode

#: Arguments that only say how the original indexes, seeks or decodes.
_ABOUT_DECODING = re.compile(r"cache|thread|seek|hw|decoder|ff_|^dr$|progress|drefs|absolute|device|nocrop|i420")

#: What DGIndex's Field_Operation and DGSource's fieldop are for a stream whose pulldown flags count.
_HONOUR_FLAGS = 0


def _open(path, pulldown=False, is_image=False):
    return VideoNode(ask("source", path=in_folder(path), pulldown=bool(pulldown), isImage=is_image))


def _note_unused(name, args):
    """Values that stand for "as the file has it" need no notice."""
    unused = [key for key, value in args.items() if value not in (None, 0, -1, "") and not _ABOUT_DECODING.search(key)]
    if unused:
        advise(f"{name}: these arguments had no effect: {', '.join(unused)}.")


def _finish(name, clip, fpsnum=None, fpsden=None, format=None, width=None, height=None, **others):
    if fpsnum and fpsnum > 0 and Fraction(fpsnum, fpsden or 1) != clip.fps:
        others["fpsnum"] = fpsnum
    _note_unused(name, others)
    size = {side: value for side, value in dict(width=width, height=height).items() if value and value > 0}
    return clip.resize.Bicubic(format=format_of(format) if format else None, **size) if format or size else clip


@provides("ffms2.Source")
def ffms2(source, track=None, cache=None, cachefile=None, fpsnum=None, fpsden=None, **others):
    return _finish("ffms2.Source", _open(source), fpsnum, fpsden, track=track, **others)


@provides("lsmas.LWLibavSource")
def lwlibav(source, stream_index=None, threads=None, cache=None, repeat=False, **others):
    return _finish("lsmas.LWLibavSource", _open(source, repeat), stream_index=stream_index, **others)


@provides("lsmas.LibavSMASHSource")
def libav_smash(source, track=None, threads=None, **others):
    return _finish("lsmas.LibavSMASHSource", _open(source), track=track, **others)


@provides("bs.VideoSource")
def best_source(source, track=None, variableformat=None, fpsnum=None, fpsden=None, rff=False, **others):
    clip = _open(source, rff)
    return _finish("bs.VideoSource", clip, fpsnum, fpsden, track=track, variableformat=variableformat, **others)


@provides("avisource.AVISource", "avisource.AVIFileSource", "avisource.OpenDMLSource")
def avi_source(path, **others):
    return _finish("AVISource", core.std.Splice([_open(each) for each in listed(path)]), **others)


@provides("bs.AudioSource", "bas.Source")
def audio_source(source, track=None, **others):
    advise("An audio clip has no effect: the video's own sound follows the script's cuts.")
    return AudioNode()


def _read_index(path):
    """The start of a text file, or nothing for a video that is named in its index's place."""
    if not re.search(r"\.(d2v|dgi)$", os.fsdecode(path), re.IGNORECASE):
        return None
    try:
        with open(os.path.join("/script", in_folder(path)), encoding="utf-8-sig", errors="replace") as file:
            return file.read(1 << 16)
    except OSError:
        raise Error(f"{os.fsdecode(path)} is not in the script's folder. Add it, or name the video itself.") from None


def _open_indexed(index, paths, pulldown):
    if not paths:
        raise Error(f"{os.fsdecode(index)} names no video.")
    folder = os.path.dirname(in_folder(index))
    beside = [os.path.join(folder, re.split(r"[\\/]", path)[-1]) for path in paths]
    found = [near if os.path.isfile(os.path.join("/script", near)) else path for near, path in zip(beside, paths)]
    return core.std.Splice([_open(path, pulldown) for path in found])


@provides("d2v.Source")
def d2v(input, threads=None, nocrop=None, rff=True):
    text = _read_index(input)
    if text is None:
        return _open(input, rff)
    # A heading, the number of files, and their paths.
    _, count, *lines = text.splitlines() + ["", ""]
    return _open_indexed(input, lines[: int(count)] if count.strip().isdigit() else [], rff)


@provides("dgdecodenv.DGSource")
def dg_source(source, fieldop=_HONOUR_FLAGS, **others):
    text, pulldown = _read_index(source), fieldop == _HONOUR_FLAGS
    if text is None:
        return _finish("DGSource", _open(source, pulldown), **others)
    # After the heading comes a paragraph with a path and a size on each line.
    paragraph = "".join(re.split(r"\n\s*\n", text)[1:2])
    return _finish("DGSource", _open_indexed(source, re.findall(r"(?m)^(.+) \d+\s*$", paragraph), pulldown), **others)


def _numbered(pattern, first):
    paths = []
    while os.path.isfile(os.path.join("/script", in_folder(pattern % (first + len(paths))))):
        paths.append(pattern % (first + len(paths)))
    return paths or [pattern % first]


@provides("imwri.Read")
def read_images(filename, firstnum=0, mismatch=False, alpha=False, float_output=False, **others):
    paths = [os.fsdecode(path) for path in listed(filename)]
    if len(paths) == 1 and re.search(r"%\d*d", paths[0]):
        paths = _numbered(paths[0], firstnum)
    _note_unused("imwri.Read", {"alpha": alpha, **others})

    def picture(path):
        clip = _open(path, is_image=True)[0].std.AssumeFPS(fpsnum=30)
        family = ColorFamily.GRAY if clip.format.color_family == ColorFamily.GRAY else ColorFamily.RGB
        depth = (SampleType.FLOAT, 32) if float_output else (clip.format.sample_type, clip.format.bits_per_sample)
        return clip.resize.Bicubic(format=query_video_format(family, *depth))

    return core.std.Splice([picture(path) for path in paths], mismatch=mismatch)
