// Smart cuts, judged by native FFmpeg and mpv.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { Bits } from '../../src/media/bitstream/bits.ts';
import { bitsOf, edited, escaped, ue } from '../../src/media/bitstream/edit.ts';
import { findStartCode, joinUnits, unitsOf } from '../../src/media/bitstream/units.ts';
import type { Plan } from '../../src/output/model.ts';
import { smartPieces } from '../../src/output/smart/plan.ts';
import { makeNumbered, readNumbers } from '../support/numbered.ts';
import { playedByMpv, span } from '../support/playback.ts';
import { hasShared, shared } from '../support/shared.ts';
import { cutSmartly, decoded, judge } from '../support/smart.ts';
import { ffmpeg, ffprobe, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

/** No seam shows at this PSNR. */
const SEAMLESS = 40;
const TRIMS = [
  [5, 33],
  [47, 70],
  [22, 22],
];
const X264 = '-c:v libx264 -preset faster -x264-params b-adapt=0:scenecut=0:keyint=20';
const TAGS = '-colorspace bt470bg -color_primaries bt470bg -color_trc gamma28 -aspect 16:9';

/** Grain and motion make every reference count. */
function make(name: string, coding: string): string {
  const pictures = '-f lavfi -i testsrc2=s=192x96:r=25:d=3,noise=alls=6:allf=t -threads 1';
  ffmpeg([...`${pictures} ${coding}`.split(' '), folder.path(name)]);
  return folder.path(name);
}

const numbered = (name: string, coding: string, frames = 80, first = 0) =>
  makeNumbered(folder.path(name), { frames, first, encode: `${coding} -c:a ac3`.split(' ') });

/** The source's frames that are encoded, as in "5-11 47-47". */
const encodedIn = ({ outputs }: Plan) =>
  outputs
    .flatMap(smartPieces)
    .flatMap(({ from, count, isEncoded }) => (isEncoded ? [`${from}-${from + count - 1}`] : []))
    .join(' ');

function factsOf(path: string) {
  const frame =
    'frame=interlaced_frame,top_field_first,repeat_pict,pix_fmt,color_space,color_transfer,sample_aspect_ratio';
  const { frames, streams } = ffprobe(
    path,
    '-select_streams',
    'v',
    '-show_entries',
    `${frame}:stream=profile,level:frame_side_data=`,
  );
  return { frames: (frames as object[]).map((each) => ({ ...each, side_data_list: undefined })), stream: streams[0] };
}

async function expectSeamless(input: string, name: string, trims: number[][]) {
  const output = folder.path(name);
  const { plan } = await cutSmartly([input], output, { trims, keep: { audio: false, subtitles: false } });
  const { faults, worst } = judge(output, plan.outputs[0], [decoded(input).frames]);
  expect(faults).toEqual([]);
  expect(worst).toBeGreaterThan(SEAMLESS);
  const [theirs, ours] = [input, output].map(factsOf);
  expect(ours.stream).toMatchObject({ profile: theirs.stream.profile, level: theirs.stream.level });
  expect(ours.frames).toEqual(trims.flatMap(([first, last]) => theirs.frames.slice(first, last + 1)));
  // Decoding times that FFmpeg works out must rise through the joins.
  expect(run('ffmpeg', ['-v', 'warning', '-i', output, '-c', 'copy', '-f', 'null', '-']).stderr).toBe('');
  return plan;
}

test.each([
  ['mpeg2.ts', 'mkv', '-c:v mpeg2video -q:v 3 -g 12 -bf 2 -flags +ildct+ilme -top 0', '5-11 47-47 70-70 22-22'],
  ['open.ts', 'mp4', `${X264}:open-gop=1:ref=4`, '5-19 33-33 47-59 69-70 22-22'],
  [
    'mbaff-cavlc.mkv',
    'mkv',
    `${X264}:open-gop=1:cabac=0:bff=1 -profile:v main -flags +ildct -top 0`,
    '5-19 33-33 47-59 69-70 22-22',
  ],
  ['baseline.mp4', 'mp4', `${X264} -profile:v baseline -level 3.1`, '5-19 47-59 22-22'],
  [
    'hevc.mkv',
    'mp4',
    '-c:v libx265 -preset ultrafast -pix_fmt yuv420p10le -x265-params keyint=20:log-level=none:pools=none',
    '5-19 33-33 47-59 69-70 22-22',
  ],
])('%s is cut exactly into %s, with copies to the bit', async (name, container, coding, encoded) => {
  const plan = await expectSeamless(make(name, `${coding} ${TAGS}`), `cut.${container}`, TRIMS);
  expect(encodedIn(plan)).toBe(encoded);
});

test('patches of interlaced HEVC say which field each picture is', async () => {
  const path = make(
    'fields.mkv',
    '-c:v libx265 -preset ultrafast -x265-params keyint=20:interlace=bff:log-level=none:pools=none',
  );
  await expectSeamless(path, 'fields-cut.mkv', [[15, 25]]);
});

test('patches of soft telecine keep the repeat flags', async () => {
  const path = make('film.m2v', '-c:v mpeg2video -q:v 3 -g 12 -bf 0 -flags +ildct -r 30000/1001');
  const units = unitsOf(readFileSync(path), 'start-codes');
  for (const [n, unit] of units.filter(([code, kind]) => code === 0xb5 && kind >> 4 === 8).entries()) {
    unit[4] = (unit[4] & 0x7d) | [0x82, 0, 0x02, 0x80][n % 4];
    unit[5] |= 0x80;
  }
  writeFileSync(path, joinUnits(units, 'start-codes', false));
  expect(encodedIn(await expectSeamless(path, 'film.mkv', [[5, 40]]))).toBe('5-11');
});

test('the expected size counts what the patches add', async () => {
  const input = make('lean.mkv', `${X264} -crf 35`);
  const { expected, bytes } = await cutSmartly(
    [input],
    folder.path('sized.mkv'),
    { trims: TRIMS },
    { estimates: true },
  );
  expect(Math.abs(expected / bytes - 1)).toBeLessThan(0.2);
});

describe.skipIf(!hasShared)('real files', () => {
  test.each([
    [
      'h264_cif_paff_canoe.264',
      [
        [0, 4],
        [2, 6],
        [0, 9],
      ],
    ],
    ['h264_three_edits.mp4', [[3, 30]]],
    // Lossless, and made by an old x264 in a way that decoders must be told of.
    ['truth_anime_180p24_444.mkv', [[40, 55]]],
  ])('%s', async (name, trims) => {
    const [input, output] = [shared('samples/video', name), folder.path('real.mkv')];
    const { plan } = await cutSmartly([input], output, { trims });
    expect(judge(output, plan.outputs[0], [decoded(input).frames]).faults).toEqual([]);
  });
});

describe('a project', () => {
  const [first, second] = [
    numbered('first.ts', `${X264}:open-gop=1`),
    numbered('second.mkv', `${X264}:open-gop=1:ref=1:cabac=0`, 60, 80),
  ];
  const output = folder.path('project.mkv');

  test('joins files with other parameter sets, and plays and seeks in mpv', async () => {
    const trims = [
      [13, 110],
      [125, 139],
    ];
    const { plan } = await cutSmartly([first, second], output, { trims });
    expect(plan.warnings).toEqual([]);
    expect(
      judge(
        output,
        plan.outputs[0],
        [first, second].map((path) => decoded(path).frames),
      ).faults,
    ).toEqual([]);
    const kept = trims.flatMap(([from, to]) => span(from, to));
    expect(playedByMpv(output).numbers).toEqual(kept);
    expect(playedByMpv(output, '--start=2.72').numbers).toEqual(kept.slice(68));
  });

  test('encodes only the ranges of a step, and up to the next keyframe', async () => {
    const steps = [{ filter: 'std.Invert', ranges: [[25, 30]] }];
    const { plan } = await cutSmartly([first], output, { steps });
    expect(encodedIn(plan)).toBe('25-39');
    expect(plan.notes).toContain('15 of the 80 frames are encoded, and the rest are copied as they are.');
    const changed = readNumbers(output).flatMap((number, n) => (number === n ? [] : [n]));
    expect(changed).toEqual(span(25, 30));
  });

  test('is split at the very frame', async () => {
    const { names } = await cutSmartly([first], folder.path('part.mkv'), { split: { duration: 1.2 } });
    expect(names.map((name) => readNumbers(folder.path(name.replace(/.*\//, ''))))).toEqual([
      span(0, 29),
      span(30, 59),
      span(60, 79),
    ]);
  });

  test('is offered a smart cut where a copy moves its cuts', async () => {
    const { plan } = await cutSmartly([first], output, { trims: [[5, 30]], video: { codec: 'copy' } });
    expect(plan.offers).toEqual([
      { warning: plan.warnings[0], label: 'Cut exactly (smart cut)', change: { video: { codec: 'smart' } } },
    ]);
  });

  test.each([
    [
      first,
      { steps: [{ filter: 'std.Invert' }] },
      /^The step ".*" has no ranges, so all of the video is encoded with x264/,
    ],
    [
      numbered('old.avi', '-c:v mpeg4', 20),
      {},
      /^Smart cutting is for MPEG-2, H.264 and HEVC, and old.avi has mpeg4, so all/,
    ],
  ])('says why it must all be encoded', async (input, settings, reason) => {
    const { plan } = await cutSmartly([input], output, { ...settings, trims: [[3, 8]] });
    expect(plan.warnings).toEqual([expect.stringMatching(reason)]);
    expect(readNumbers(output)).toHaveLength(6);
  });

  test('names burnt subtitles as the reason', async () => {
    const file = folder.path('cue.srt');
    writeFileSync(file, '1\n00:00:00,000 --> 00:00:01,000\nHi\n');
    const { plan } = await cutSmartly([first], output, { trims: [[3, 4]], tracks: [{ from: { file }, burn: true }] });
    expect(plan.warnings).toContainEqual(expect.stringMatching(/^Subtitles are burnt in, so all of the video/));
  });

  test('is only copied where every frame is a keyframe', async () => {
    const { plan } = await cutSmartly([numbered('intra.avi', '-c:v mjpeg', 20)], output, { trims: [[3, 8]] });
    expect([plan.video?.kind, plan.warnings, readNumbers(output)]).toEqual(['copy', [], span(3, 8)]);
  });

  test('resumes from its finished patches', async () => {
    const input = numbered('long.mkv', '-c:v mpeg2video -g 12', 700);
    const settings = { steps: [{ filter: 'std.FlipVertical', ranges: [[20, 650]] }] };
    const [name, stop] = [folder.path('resumed.mkv'), new AbortController()];
    const hasPatch = () =>
      readdirSync(folder.root, { recursive: true }).some((path) => /\d_\d+-\d+\.mkv$/.test(String(path)));
    const watch = setInterval(() => hasPatch() && stop.abort(), 2);
    await expect(
      cutSmartly([input], name, settings, { signal: stop.signal }).finally(() => clearInterval(watch)),
    ).rejects.toThrow();
    expect((await cutSmartly([input], name, settings)).resumedFrames).toBeGreaterThan(200);
    expect(readNumbers(name)).toEqual(span(0, 699));
  });
});

test('an edit leaves the rest of a unit as it reads, and makes no start code', () => {
  const bytes = fc.array(fc.constantFrom(0, 0, 0, 1, 3, 0x80, 0xff), { minLength: 6, maxLength: 40 });
  fc.assert(
    fc.property(bytes, fc.nat(24), fc.nat(20), fc.nat(5000), (body, from, length, value) => {
      const unit = escaped([0x65, ...body, 0x80]);
      const result = edited(unit, [[8 + from, 8 + from + length, ue(value)]]);
      const [before, after] = [unit, result].map((each) => bitsOf(each).replace(/0*$/, ''));
      expect(new Bits(result, true).skip(8 + from).ue()).toBe(value);
      expect(after.slice(8 + from + ue(value).length)).toBe(before.slice(8 + from + length));
      expect(findStartCode(result, 0)).toBe(-1);
    }),
  );
});
