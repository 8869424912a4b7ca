"""VapourSynth's API, tested from inside the sandbox. vapoursynth.test.ts runs this beside a video of 40 frames."""
import functools
import inspect
import io
import unittest
from fractions import Fraction

import vapoursynth as vs
from vapoursynth import core


def grey(value, **args):
    return core.std.BlankClip(**{"width": 4, "height": 2, "format": vs.GRAY8, "length": 1, "color": value, **args})


def values(clip):
    return [frame[0][0, 0] for frame in clip.frames()]


COUNTING = core.std.Splice([grey(n) for n in range(10)])


class Clips(unittest.TestCase):
    def test_slices_are_those_of_a_list(self):
        bounds = (None, -12, -3, 0, 4, 12)
        for key in (slice(start, end, step) for start in bounds for end in bounds for step in (None, 3, -2)):
            wanted = list(range(10))[key]
            if wanted:
                self.assertEqual(values(COUNTING[key]), wanted, key)
            else:
                self.assertRaises(vs.Error, COUNTING.__getitem__, key)

    def test_operators(self):
        self.assertEqual(values(COUNTING[-1] + COUNTING[2] * 2 + 2 * COUNTING[3]), [9, 2, 2, 3, 3])
        self.assertEqual(len(list(COUNTING)), 10)
        self.assertRaises(IndexError, lambda: COUNTING[10])
        self.assertRaises(TypeError, lambda: COUNTING + 1)

    def test_arguments(self):
        self.assertEqual(values(core.std.Trim(COUNTING, 2, 3)), values(COUNTING.std.Trim(_first=2, last_=3)))
        scaled = COUNTING.resize.Point(8, 4, vs.GRAY16, range_in=1, range=True)
        self.assertEqual((scaled.width, scaled.format.name, values(scaled[1])), (8, "Gray16", [257]))
        self.assertEqual(values(core.std.Expr((c for c in (COUNTING[1], COUNTING[2])), b"x y +")), [3])
        self.assertEqual(values(core.std.Merge(grey(0), grey(100), Fraction(1, 4))), [25])
        self.assertEqual(COUNTING.std.AssumeFPS(fpsnum=30000, fpsden=1001).fps, Fraction(30000, 1001))

    def test_mistakes(self):
        for pattern, call in {
            'no argument "lft"; did you mean "left"': lambda: COUNTING.std.Crop(lft=2),
            'no argument "mismach"; did you mean "mismatch"': lambda: core.std.Splice(COUNTING, mismach=1),
            "first is given twice": lambda: COUNTING.std.Trim(1, first=1),
            "takes at most 1 ": lambda: COUNTING.std.Reverse(1),
            "left cannot be dict": lambda: COUNTING.std.Crop({}),
            "Splice: clips is required": core.std.Splice,
        }.items():
            self.assertRaisesRegex(vs.Error, pattern, call)
        self.assertRaisesRegex(AttributeError, 'did you mean "Crop"', lambda: core.std.crop)
        self.assertFalse(hasattr(core, "akarin"))

    def test_tables_from_functions(self):
        self.assertEqual(values(COUNTING[:3].std.Lut(function=lambda x: 255 - x)), [255, 254, 253])
        self.assertEqual(values(core.std.Lut2(grey(7), grey(2), function=lambda x, y: max(x - y, 0))), [5])

    def test_formats(self):
        format = core.query_video_format(vs.YUV, vs.INTEGER, 10, 1, 1)
        self.assertEqual((format.id, format.id, format.bytes_per_sample), (vs.YUV420P10, 0x300A0101, 2))
        self.assertEqual(format.replace(bits_per_sample=32, sample_type=vs.FLOAT).name, "YUV420PS")
        self.assertRaises(vs.Error, format.replace, color_family=vs.RGB)
        odd = core.std.BlankClip(format=format.replace(subsampling_w=4))
        self.assertEqual(odd.format.subsampling_w, 4)
        self.assertRaisesRegex(vs.Error, "can be inspected", odd.get_frame, 0)

    def test_listings(self):
        self.assertIn("Crop", [function.name for function in core.std.functions()])
        self.assertIn("ffms2", [plugin.namespace for plugin in core.plugins()])
        self.assertEqual(core.std.Trim.signature, "clip:vnode;first:int:opt;last:int:opt;length:int:opt;")
        self.assertEqual([*inspect.signature(COUNTING.std.Trim).parameters], ["first", "last", "length"])
        for plugin in core.plugins():
            for function in plugin.functions():
                inspect.signature(function)

    def test_varying_clips(self):
        mixed = core.std.Interleave([COUNTING, grey(50, width=8, length=10)], mismatch=True)
        self.assertEqual((mixed.width, mixed.format.name, len(mixed), mixed.fps), (0, "Gray8", 20, 48))
        self.assertEqual([frame.width for frame in mixed[3:6].frames()], [8, 4, 8])
        self.assertEqual(values(mixed[:4].resize.Point(2, 2)), [0, 50, 1, 50])
        self.assertIsNone(core.std.Splice([COUNTING, grey(0, format=vs.GRAY16)], mismatch=True).format)
        self.assertRaisesRegex(vs.Error, "alike", core.std.Splice, [COUNTING, grey(0, width=8)])


class Frames(unittest.TestCase):
    def test_planes(self):
        for format, colour in {vs.YUV420P10: [600, 2, 3], vs.RGBS: [0.5, 0.25, 1], vs.YUV444PH: [0.5, 0, -0.25]}.items():
            frame = core.std.BlankClip(width=6, height=4, format=format, color=colour).get_frame(0)
            self.assertEqual([plane[1, 2] for plane in frame], colour)
        self.assertEqual(frame[0].shape, (4, 6))
        self.assertRaises(TypeError, frame[0].__setitem__, (0, 0), 1)

    def test_output(self):
        file = io.BytesIO()
        COUNTING[1:3].output(file, y4m=True)
        self.assertEqual(file.getvalue(), b"YUV4MPEG2 Cmono W4 H2 F24:1 Ip A0:0\nFRAME\n" + b"\1" * 8 + b"FRAME\n" + b"\2" * 8)

    def test_properties(self):
        props = COUNTING.std.PlaneStats().std.SetFrameProps(_Matrix=1, Name="a", Gain=0.5).get_frame(3).props
        self.assertEqual((props.PlaneStatsMax, props["_Matrix"], props.get("Name"), props.Gain), (3, 1, "a", 0.5))
        self.assertFalse("Other" in props or hasattr(props, "Other"))
        self.assertRaises(vs.Error, props.update, Other=1)

    def test_frame_eval(self):
        def choose(n, f, limit):
            return grey(100 + n, length=10) if f.props.PlaneStatsMax > limit else COUNTING

        chosen = COUNTING.std.FrameEval(functools.partial(choose, limit=7), prop_src=COUNTING.std.PlaneStats())
        self.assertEqual(values(chosen[6:]), [6, 7, 108, 109])
        self.assertRaisesRegex(vs.Error, "must return a clip, got int", values, COUNTING.std.FrameEval(lambda n: n))

    def test_writing_planes_larger_than_a_message(self):
        large = grey(5, width=2048, height=1200, format=vs.GRAY16)

        def mark(n, f):
            copy = f[1].copy()
            copy[0][1199, 2047] = 1000 + f[0][0][0, 0]
            copy.props.Marked = True
            return copy

        frame = large.std.ModifyFrame([COUNTING[9], large], mark).get_frame(0)
        self.assertEqual((frame[0][1199, 2047], frame[0][1199, 2046], frame.props.Marked), (1009, 5, 1))
        self.assertEqual(large.get_frame(0)[0][1199, 2047], 5)


class Files(unittest.TestCase):
    def test_source_filters(self):
        for clip in (
            core.ffms2.Source(r"D:\Captures\tape.mkv", cache=False),
            core.lsmas.LWLibavSource(source="tape.mkv"),
            core.bs.VideoSource("./tape.mkv"),
            core.d2v.Source("tape.d2v"),
            core.dgdecodenv.DGSource("tape.dgi"),
        ):
            self.assertEqual((len(clip), clip.fps), (40, 25))

    def test_pictures(self):
        clip = core.imwri.Read("picture%02d.png", firstnum=1)
        self.assertEqual((len(clip), clip.format.name, clip.fps), (2, "RGB24", 30))
        self.assertEqual([plane[0, 0] for plane in clip.get_frame(1)], [255, 0, 0])

    def test_modules_of_ours(self):
        import lvsfunc.dehalo
        import vsutil

        clip = core.std.BlankClip(width=64, height=48, format=vs.YUV420P8, color=[20, 30, 40])
        self.assertEqual([values(plane[0]) for plane in vsutil.split(vsutil.depth(clip, 10))], [[80], [120], [160]])
        self.assertEqual(values(vsutil.frame2clip(vsutil.join(vsutil.split(clip)).get_frame(0))), [20])
        self.assertEqual((vsutil.get_w(480), vsutil.scale_value(16, 8, 10)), (854, 64))
        self.assertEqual(values(lvsfunc.dehalo.fine_dehalo(clip, rx=2, show_mask=False)[0]), [20])
        self.assertEqual(len(lvsfunc.dehalo.bidehalo(clip, bm3d_args={"sigma": 4})), len(clip))
