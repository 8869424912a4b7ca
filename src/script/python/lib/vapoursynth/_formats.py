"""Pixel formats, with VapourSynth's names and ids."""
from ._bridge import Error
from ._constants import ColorFamily, SampleType, constants, enumeration

_SUBSAMPLINGS = {(0, 0): "444", (1, 0): "422", (1, 1): "420", (2, 0): "411", (2, 2): "410", (0, 1): "440"}
_FIELDS = ("color_family", "sample_type", "bits_per_sample", "subsampling_w", "subsampling_h")

_by_id = {}


class VideoFormat:
    """There is one object for each format."""

    __module__ = "vapoursynth"

    def __init__(self, id, family, sample_type, bits, sub_w, sub_h):
        self.id = id
        self.color_family = ColorFamily(family)
        self.sample_type = SampleType(sample_type)
        self.bits_per_sample = bits
        self.bytes_per_sample = 1 if bits <= 8 else 2 if bits <= 16 else 4
        self.subsampling_w = sub_w
        self.subsampling_h = sub_h
        self.num_planes = 1 if family == ColorFamily.GRAY else 3
        letter = {16: "H", 32: "S"}[bits] if sample_type == SampleType.FLOAT else None
        if family == ColorFamily.YUV:
            subsampling = _SUBSAMPLINGS.get((sub_w, sub_h), f"ssw{sub_w}ssh{sub_h}")
            self.name = f"YUV{subsampling}P{letter or bits}"
        else:
            self.name = f"Gray{letter or bits}" if family == ColorFamily.GRAY else f"RGB{letter or 3 * bits}"

    @property
    def _is_renderable(self):
        """VapourSynth can describe more formats than the engine can hold."""
        has_depth = self.sample_type == SampleType.FLOAT or self.bits_per_sample <= 16
        return has_depth and (self.subsampling_w, self.subsampling_h) in _SUBSAMPLINGS

    def _as_dict(self):
        return {field: getattr(self, field) for field in _FIELDS}

    def replace(self, *, core=None, **changes):
        return query_video_format(**{**self._as_dict(), **changes})

    def __int__(self):
        return self.id

    __index__ = __int__

    def __eq__(self, other):
        return isinstance(other, VideoFormat) and other.id == self.id

    def __hash__(self):
        return self.id

    def __repr__(self):
        return f"<vapoursynth.VideoFormat {self.name}>"


def query_video_format(color_family, sample_type, bits_per_sample, subsampling_w=0, subsampling_h=0):
    fields = (color_family, sample_type, bits_per_sample, subsampling_w, subsampling_h)
    depths = {SampleType.INTEGER: range(8, 33), SampleType.FLOAT: (16, 32)}.get(sample_type, ())
    halvings = range(5 if color_family == ColorFamily.YUV else 1)
    is_subsampled_well = subsampling_w in halvings and subsampling_h in halvings
    if color_family not in (1, 2, 3) or bits_per_sample not in depths or not is_subsampled_well:
        raise Error("Invalid format specified: " + ", ".join(f"{n}={v}" for n, v in zip(_FIELDS, fields)))
    fields = [int(field) for field in fields]
    id = sum(field << shift for field, shift in zip(fields, (28, 24, 16, 8, 0)))
    if id not in _by_id:
        _by_id[id] = VideoFormat(id, *fields)
    return _by_id[id]


def get_video_format(id):
    id = int(id)
    return query_video_format(id >> 28, id >> 24 & 15, id >> 16 & 255, id >> 8 & 255, id & 255)


def _all_renderable():
    for sample_type, bits in [(0, bits) for bits in range(8, 17)] + [(1, 16), (1, 32)]:
        yield query_video_format(ColorFamily.GRAY, sample_type, bits)
        yield query_video_format(ColorFamily.RGB, sample_type, bits)
        for subsampling in _SUBSAMPLINGS:
            yield query_video_format(ColorFamily.YUV, sample_type, bits, *subsampling)


#: By the engine's names.
by_name = {format.name.upper(): format for format in _all_renderable()}

constants["PresetFormat"] = enumeration(
    "PresetVideoFormat",
    NONE=0,
    GRAY32=query_video_format(ColorFamily.GRAY, SampleType.INTEGER, 32).id,
    **{name: format.id for name, format in by_name.items()},
)
