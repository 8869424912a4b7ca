import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hasShared, shared } from '../support/shared.ts';
import { expectExactSeeks, expectSameFrames, framesInOrder, nativeFrames, open, rateOf } from './sources.ts';

/** Frames, rate and field order, as the samples' own description and native ffprobe give them. */
const FACTS: Record<string, [number, string | null, string]> = {
  'avchd_sony_1080i50_paff.mts': [13, '25/1', 'tff'],
  'dv_ntsc_sony_camcorder.dv': [5, '30000/1001', 'bff'],
  'h264_480i_mbaff_bff.mkv': [11, '30000/1001', 'bff'],
  'h264_three_edits.mp4': [48, '24/1', 'progressive'],
  'hevc_hlg_phone_rotated_editlist.mp4': [77, '30000/1001', 'progressive'],
  'mpeg2_1080p24_bbb.ts': [58, '24/1', 'progressive'],
  'mpeg2_288i_bff.ts': [353, '25/1', 'bff'],
  'mpeg2_480_soft_telecine.m2v': [7, '24/1', 'progressive'],
  'mpeg2_576i_field_pictures.ts': [31, '25/1', 'bff'],
  'mpeg4_packed_bframes.avi': [15, '30000/1001', 'progressive'],
  'vp9_10bit.webm': [72, '24000/1001', 'progressive'],
};
/** Large samples are compared only this far. */
const PIXELS = 2.5e6;
/** Its second field of the eighth frame is exact only if fields reach the decoder one by one. */
const WHOLE = ['avchd_sony_1080i50_paff.mts'];
/** Native FFmpeg fails on a third of its frames. */
const OPEN_ONLY = ['bluray_truehd_eac3.m2ts'];

describe.skipIf(!hasShared)('the shared samples', () => {
  test.each(hasShared ? readdirSync(shared('samples/video')) : ['none'])('%s', async (name) => {
    const path = shared('samples/video', name);
    using source = await open(path);
    const { clip, codec } = source;
    expect(clip.numFrames).toBeGreaterThan(0);
    if (name in FACTS) expect([clip.numFrames, rateOf(clip), clip.props.fieldOrder]).toEqual(FACTS[name]);
    if (OPEN_ONLY.includes(name)) return;
    const count = Math.min(
      clip.numFrames,
      WHOLE.includes(name) ? Infinity : Math.ceil(PIXELS / clip.width / clip.height),
    );
    const frames = await framesInOrder(clip, count);
    expectSameFrames(codec.name, clip, frames, nativeFrames(path, clip, ['-frames:v', String(count)]));
    await expectExactSeeks(clip, frames, [count >> 1]);
  });
});
