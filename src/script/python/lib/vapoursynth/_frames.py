"""Frames. Their pixels stay in the engine until a plane is looked at."""
from binascii import a2b_base64, b2a_base64
from collections.abc import MutableMapping

from ._bridge import Error, ask
from ._constants import SampleType

_PART_BYTES = 1 << 21


def _stored(name, value):
    """A property's value as the engine keeps it."""
    if isinstance(value, (list, tuple)):
        values = [_stored(name, each) for each in value]
        return values[0] if len(values) == 1 else values
    if isinstance(value, (bytes, bytearray)):
        return value.decode(errors="replace")
    if isinstance(value, (str, float)):
        return value
    if isinstance(value, int):
        return int(value)
    raise Error(f"The property {name} must be a number, text or a list of numbers, got {type(value).__name__}.")


class FrameProps(MutableMapping):
    """A mapping whose keys are attributes too."""

    __module__ = "vapoursynth"

    def __init__(self, values, readonly):
        vars(self).update(_values={name: _stored(name, value) for name, value in values.items()}, _readonly=readonly)

    def _writable(self):
        if self._readonly:
            raise Error("Cannot change the properties of a read-only frame. Change those of frame.copy().")
        return self._values

    def __getitem__(self, name):
        return self._values[name]

    def __setitem__(self, name, value):
        self._writable()[name] = _stored(name, value)

    def __delitem__(self, name):
        del self._writable()[name]

    def __getattr__(self, name):
        try:
            return vars(self)["_values"][name]
        except KeyError:
            raise AttributeError(f"The frame has no property {name}.") from None

    __setattr__ = __setitem__
    __delattr__ = __delitem__

    def __iter__(self):
        return iter(self._values)

    def __len__(self):
        return len(self._values)

    def copy(self):
        return dict(self._values)

    def __repr__(self):
        return f"<vapoursynth.FrameProps {self._values}>"


class VideoFrame:
    __module__ = "vapoursynth"

    def __init__(self, node, n, props, readonly=True):
        self.format, self.width, self.height = node.format, node.width, node.height
        self.readonly = readonly
        self.closed = False
        self._node, self._n = node, n
        self._props = FrameProps(props, readonly)
        self._planes = {}
        #: The planes that may differ from the engine's.
        self._written = set()

    @property
    def props(self):
        return self._props

    @props.setter
    def props(self, values):
        self._props._writable()
        self._props = FrameProps(values, False)

    def copy(self):
        copy = VideoFrame(self._node, self._n, self.props, readonly=False)
        copy._planes = {plane: bytearray(data) for plane, data in self._planes.items()}
        copy._written = set(self._written)
        return copy

    def _size(self, plane):
        """The height and the width."""
        if not 0 <= plane < len(self):
            raise IndexError(f"{self.format.name} has no plane {plane}.")
        sub_w, sub_h = (self.format.subsampling_w, self.format.subsampling_h) if plane else (0, 0)
        return -(-self.height >> sub_h), -(-self.width >> sub_w)

    def get_stride(self, plane):
        return self._size(plane)[1] * self.format.bytes_per_sample

    def _bytes(self, plane):
        if plane not in self._planes:
            stride, data = self.get_stride(plane), bytearray()
            while (top := len(data) // stride) < self._size(plane)[0]:
                data += a2b_base64(ask("rows", of=self._node._reference(), n=self._n, plane=plane, top=top))
            self._planes[plane] = data
        return self._planes[plane]

    def get_read_array(self, plane):
        codes = " e f" if self.format.sample_type == SampleType.FLOAT else "BH"
        view = memoryview(self._bytes(plane)).cast(codes[self.format.bytes_per_sample - 1], self._size(plane))
        if self.readonly:
            return view.toreadonly()
        self._written.add(plane)
        return view

    def get_write_array(self, plane):
        if self.readonly:
            raise Error("Cannot write to a read-only frame. Write to frame.copy().")
        return self.get_read_array(plane)

    def get_read_ptr(self, plane):
        raise Error("A pointer needs ctypes, which the sandbox does not have. frame[plane] gives the samples.")

    get_write_ptr = get_read_ptr

    def readchunks(self):
        return (memoryview(self._bytes(plane)).toreadonly() for plane in range(len(self)))

    def _send_pixels(self):
        """For a frame that a per-frame function returns."""
        for plane in self._written:
            data = memoryview(self._planes[plane])
            for offset in range(0, len(data), _PART_BYTES):
                part = b2a_base64(data[offset : offset + _PART_BYTES], newline=False)
                ask("pixels", plane=plane, offset=offset, data=part.decode())

    def __getitem__(self, plane):
        return self.get_read_array(plane + len(self) if plane < 0 else plane)

    def __len__(self):
        return self.format.num_planes

    def close(self):
        self.closed = True

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def __repr__(self):
        return f"<vapoursynth.VideoFrame {self.width}x{self.height} {self.format.name}>"
