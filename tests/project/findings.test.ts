import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { host } from '#host';
import { FIELD_FIX, stepsToFix } from '../../src/diagnose/fields.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { findingsOf, type PictureFinding, stateOf } from '../../src/project/findings.ts';
import { type Fix, hasFix, withFix } from '../../src/project/fixes.ts';
import { type FrameRange, withoutFrames } from '../../src/project/ranges.ts';
import { buildGraph } from '../../src/project/graph.ts';
import { recipeFor } from '../../src/project/presets.ts';
import { openProject } from '../../src/project/project.ts';
import type { Recipe, Step } from '../../src/project/schema.ts';
import { equalGains } from '../../src/studio/restore/equal-loudness.ts';
import { clipOf, pictures, spread } from '../fields/footage.ts';
import { command } from '../support/command.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';

const engine = new Engine({ threads: 1 });
const folder = scratchFolder();
afterAll(folder.remove);

const film = pictures(24);
/** Its flag is wrong. */
const tape = clipOf(spread(film, [1], 'bff'), { fieldOrder: 'tff' });
const disc = clipOf(spread(film, [2, 3]), { fieldOrder: 'tff' });
const hdr = clipOf(film, { transfer: 16, primaries: 9, matrix: 9 });

async function findingIn(clip: Clip) {
  for await (const finding of findingsOf({ pictures: { clip }, sounds: async () => [] }, { engine })) {
    if (finding.kind === (clip === hdr ? 'hdr' : 'fields')) return finding as PictureFinding;
  }
  throw new Error('It is not found.');
}

async function stateWith(source: Clip, recipe: Partial<Recipe>) {
  const readFile = () => Promise.reject(new Error('no files'));
  return stateOf(await findingIn(source), await buildGraph({ version: 2, ...recipe }, { engine, source, readFile }));
}

const deinterlace = (field?: unknown, rest?: Partial<Step>) => ({
  filter: 'reweave.Deinterlace',
  args: { field },
  ...rest,
});
const [match, drop] = [{ filter: 'tivtc.TFM' }, { filter: 'tivtc.TDecimate' }];

test.each<[string, Clip, Step[], string]>([
  ['a measured order', tape, [deinterlace('auto'), { filter: 'std.Invert', ranges: [[2, 3]] }], 'fixed'],
  ['another deinterlacer', tape, [{ filter: 'bwdif.Bwdif', args: { field: 2 } }], 'fixed'],
  ['a corrected flag', tape, [{ filter: 'std.SetFieldBased', args: { value: 1 } }, deinterlace()], 'fixed'],
  ['a step that is off', tape, [deinterlace('auto', { enabled: false })], 'open'],
  ['a step that fails', tape, [deinterlace(7)], 'open'],
  ['the opposite order', tape, [deinterlace(3)], 'open'],
  ['the wrong flag', tape, [deinterlace()], 'open'],
  ['some frames only', tape, [deinterlace('auto', { ranges: [[0, 3]] })], 'open'],
  [
    'a result that is not used',
    tape,
    [deinterlace('auto'), { filter: 'std.Invert', args: { clip: 'source' } }],
    'open',
  ],
  ['matching and dropping', disc, [match, drop], 'fixed'],
  ['matching alone', disc, [match], 'open'],
  ['dropping first', disc, [drop, match], 'open'],
  ['deinterlaced film', disc, [deinterlace('auto')], 'open'],
  ['tone mapping', hdr, [{ filter: 'placebo.Tonemap' }], 'fixed'],
  ['a new tag for HDR', hdr, [{ filter: 'std.SetFrameProps', args: { _Transfer: 1 } }], 'open'],
])('a finding with %s', async (_, source, steps, state) => {
  expect(await stateWith(source, { steps })).toBe(state);
  // Whatever was there, the fix puts it right, and is there only once however often it is applied.
  const finding = await findingIn(source);
  const fixed = withFix(steps, finding);
  expect(withFix(fixed, finding)).toEqual(fixed);
  if (source !== hdr && !steps.some(({ args }) => args?.clip))
    expect(await stateWith(source, { steps: fixed })).toBe('fixed');
});

test.each([
  ["source.reweave.Deinterlace({ field: 'auto' }).std.Invert()", 'fixed'],
  ['source.reweave.Deinterlace({ field: 3 })', 'scripted'],
  ['source.nonsense()', 'scripted'],
  ['source.std.Invert()', 'open'],
])('a finding with the script %s', async (code, state) => {
  expect(await stateWith(tape, { script: `${code}.setOutput();` })).toBe(state);
});

test('a fix keeps the settings of the step that it replaces, and goes before later fixes', () => {
  const own = { filter: 'a.First', args: { level: 2, side: 'left' }, enabled: false };
  const [first, second] = [{ filter: 'a.First', args: { side: 'right' } }, { filter: 'a.Second' }];
  expect(hasFix([own], { steps: [first] })).toBe(false);
  expect(withFix([own, second], { steps: [first] })).toEqual([{ ...first, args: { level: 2, side: 'right' } }, second]);
  expect(withFix([second], { steps: [first] }, [{ steps: [second] }])).toEqual([first, second]);
});

test("a fix leaves the user's own gain, and is not there while its step takes the other channel", () => {
  const [own, room] = [6, -2].map((gain) => ({ filter: 'sound.Gain', args: { gain } }));
  const fix = { steps: [{ filter: 'sound.Declip' }, room] };
  expect(withFix(withFix([own], fix), fix)).toEqual([own, ...fix.steps]);
  const right = { filter: 'sound.OneChannel', args: { channel: 'right' } };
  expect([{ filter: right.filter }, right].map((step) => hasFix([step], { steps: [right] }))).toEqual([false, true]);
});

test('fixes come out in one order, whichever is applied first, and mixed video does not go round the repairs', () => {
  const alone = (name: string) => ({ steps: [{ filter: `reweave.${name}` }] });
  const mixed = { ...FIELD_FIX, steps: stepsToFix({ verdict: 'mixed', fieldOrder: 'tff' }) };
  const fixes = [alone('Deblock'), alone('FixDropouts'), alone('FixJitter'), mixed, alone('Denoise'), alone('FixCast')];
  const inOrder = fc.shuffledSubarray([...fixes.keys()], { minLength: fixes.length });
  fc.assert(
    fc.property(inOrder, (order) => {
      const steps = order.reduce((all: Step[], rank) => withFix(all, fixes[rank], fixes.slice(rank + 1)), []);
      expect(steps.map(({ filter }) => filter)).toEqual(fixes.flatMap((fix) => fix.steps.map(({ filter }) => filter)));
      expect(steps.map(({ as }) => as).filter(Boolean)).toEqual(['mended', 'film']);
      expect([steps[2].as, steps[4].args?.clip]).toEqual(['mended', 'mended']);
    }),
  );
});

test('Deblock follows the deinterlacer, and goes before any other fix of the fields', () => {
  const [deblock, jitter] = ['Deblock', 'FixJitter'].map((name) => ({ steps: [{ filter: `reweave.${name}` }] }));
  const [video, film] = (['interlaced', 'shifted'] as const).map((verdict) => ({
    ...FIELD_FIX,
    steps: stepsToFix({ verdict, fieldOrder: 'tff' }),
  }));
  const applied = (...fixes: Fix[]) => fixes.reduce((all: Step[], fix) => withFix(all, fix), []);
  const wanted = [jitter, video, deblock].flatMap(({ steps }) => steps);
  expect([applied(deblock, jitter, video), applied(video, deblock, jitter)]).toEqual([wanted, wanted]);
  expect(applied(deblock, jitter, video, film)).toEqual([deblock, jitter, film].flatMap(({ steps }) => steps));
});

test('cutting out frames leaves exactly the others, in their order of play', () => {
  const ranges = fc.uniqueArray(fc.nat(40), { minLength: 2 }).map((ends) => {
    const sorted = ends.sort((a, b) => a - b);
    return sorted.flatMap((end, index): FrameRange[] => (index % 2 ? [[sorted[index - 1], end - 1]] : []));
  });
  const frames = (list: FrameRange[]) => list.flatMap(([a, b]) => Array.from({ length: b - a + 1 }, (_, n) => a + n));
  fc.assert(
    fc.property(ranges, ranges, (kept, cuts) => {
      const left = frames(kept.reverse()).filter((frame) => !frames(cuts).includes(frame));
      expect(frames(withoutFrames(kept, cuts))).toEqual(left);
    }),
  );
});

const inFolder = (...args: string[]) => command(args, folder.path(''));
const videoOf = (name: string) => ffprobe(folder.path(name), '-show_streams', '-count_frames').streams[0];

test('diagnose gives a recipe for each finding, and restore applies those that are sure', async () => {
  const tags = '-colorspace bt2020nc -color_primaries bt2020 -color_trc arib-std-b67'.split(' ');
  const filmed = 'testsrc2=s=96x64:r=50:d=0.4,scroll=h=0.0625';
  ffmpeg(['-f', 'lavfi', '-i', `${filmed},interlace=bff:off`, '-c:v', 'ffv1', ...tags, folder.path('both.mkv')]);
  const { findings } = JSON.parse((await inFolder('diagnose', 'both.mkv', '--json')).stdout);
  const common = { summary: expect.any(String), frame: expect.any(Number) };
  expect(findings).toEqual([
    { kind: 'fields', ...common, sure: true, fix: { version: 2, steps: [deinterlace('auto')] } },
    { kind: 'hdr', ...common, sure: false, fix: { version: 2, steps: [expect.anything()] } },
  ]);
  writeFileSync(folder.path('fix.json'), JSON.stringify(findings[1].fix));
  await inFolder('render', 'both.mkv', '-r', 'fix.json', '-o', 'sdr.mkv', '--threads', '1');
  expect(videoOf('sdr.mkv')).toMatchObject({ nb_read_frames: '10', color_primaries: 'bt709' });

  const { stderr } = await inFolder('render', 'both.mkv', '-r', 'restore', '-o', 'restored.mkv', '--threads', '1');
  expect(stderr).toContain('Fixing: Interlaced.\nLeft as it is: HDR video.');
  expect(videoOf('restored.mkv')).toMatchObject({ nb_read_frames: '20', color_transfer: 'arib-std-b67' });

  const still = ['-i', 'color=gray:s=184x64,pad=192:64:4', '-field_order', 'tb', '-frames:v', '1', '-c:v', 'ffv1'];
  ffmpeg(['-f', 'lavfi', ...still, folder.path('still.mkv')]);
  expect((await inFolder('render', 'still.mkv', '-r', 'restore', '-o', 'two.mkv')).stderr).toMatch(
    /It is deinterlaced first.*Wrote two.mkv: 2 frames, [\d.]+ (kB|bytes)/s,
  );

  ffmpeg(['-f', 'lavfi', '-i', filmed, '-c:v', 'ffv1', folder.path('clean.mkv')]);
  expect((await inFolder('diagnose', 'clean.mkv')).stdout).toBe('Nothing wrong was found.\n');
  await inFolder('render', 'clean.mkv', '-r', 'restore', '-o', 'copied.mkv');
  expect(videoOf('copied.mkv').codec_name).toBe('ffv1');

  writeFileSync(folder.path('words.srt'), '1\n00:00:01,000 --> 00:00:02,000\nHello\n');
  expect(await inFolder('diagnose', 'words.srt')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('words.srt'),
  });
});

/** A still picture, and a stereo track for each entry, with its channels at these levels. */
function makeTape(name: string, ...levels: [left: number, right: number][]) {
  const notes = 'sin(2*PI*(330+110*floor(4*t))*t)';
  const sounds = levels.flatMap(([left, right]) => [
    '-f',
    'lavfi',
    '-i',
    `aevalsrc=${left}*${notes}|${right}*${notes}:d=2`,
  ]);
  const maps = [0, ...levels.map((_, index) => index + 1)].flatMap((input) => ['-map', String(input)]);
  ffmpeg([
    '-f',
    'lavfi',
    '-i',
    'color=s=32x32:r=5:d=2',
    ...sounds,
    ...maps,
    '-c:v',
    'ffv1',
    '-c:a',
    'pcm_s16le',
    folder.path(name),
  ]);
}

/** The peak of each channel in tenths, for half a second from `start`. */
function peaksOf(name: string, track: number, start = 1) {
  const reading = [
    '-i',
    folder.path(name),
    '-map',
    `0:a:${track}`,
    '-ss',
    String(start),
    '-t',
    '0.5',
    '-f',
    'f32le',
    '-',
  ];
  const samples = new Float32Array(new Uint8Array(ffmpeg(reading)).buffer);
  return [0, 1].map((channel) => Math.round(10 * Math.max(...samples.filter((_, n) => n % 2 === channel))));
}

test('a fix for one sound track leaves the others as they are, and in their places', async () => {
  makeTape('tracks.mkv', [0.3, 0.2], [0.4, 0], [0.2, 0.3]);
  const { findings } = JSON.parse((await inFolder('diagnose', 'tracks.mkv', '--json')).stdout);
  const sure = findings.filter((finding: { sure: boolean }) => finding.sure);
  expect(sure).toMatchObject([{ kind: 'one-sided', summary: expect.stringContaining('Audio track 2') }]);
  writeFileSync(folder.path('side.json'), JSON.stringify(sure[0].fix));
  for (const recipe of ['side.json', 'restore']) {
    await inFolder('render', 'tracks.mkv', '-r', recipe, '-o', 'sides.mkv', '--force', '--threads', '1');
    expect([0, 1, 2].flatMap((track) => peaksOf('sides.mkv', track))).toEqual([3, 2, 4, 4, 2, 3]);
    const { streams } = ffprobe(folder.path('sides.mkv'), '-show_streams');
    expect(streams).toMatchObject(['ffv1', 'pcm_s16le', 'flac', 'pcm_s16le'].map((name) => ({ codec_name: name })));
  }
});

test('Home video mends the sound too', async () => {
  makeTape('dead.mkv', [0.4, 0]);
  const { stderr } = await inFolder('render', 'dead.mkv', '-r', 'home-video', '-o', 'home.mp4', '--threads', '1');
  expect(stderr).toContain('Fixing: Sound on the left only.');
  const [left, right] = peaksOf('home.mp4', 0);
  expect(Math.min(left, right)).toBeGreaterThanOrEqual(4);
  expect(ffprobe(folder.path('home.mp4'), '-show_streams').streams[1].codec_name).toBe('aac');
});

test('a fault of one joined tape is repaired in that tape only', async () => {
  makeTape('first.mkv', [0.3, 0.2]);
  makeTape('second.mkv', [0, 0.4]);
  const append = { version: 2 as const, append: ['second.mkv'] };
  const files = { open: (name: string) => host.open({ path: folder.path(name) }) };
  using project = await openProject({ inputs: ['first.mkv'], recipe: append }, files);
  const { recipe } = await recipeFor('restore', project, { engine });
  writeFileSync(folder.path('joined.json'), JSON.stringify({ ...recipe, ...append }));
  await inFolder('render', 'first.mkv', '-r', 'joined.json', '-o', 'joined.mkv', '--threads', '1');
  expect([1, 3].flatMap((start) => peaksOf('joined.mkv', 0, start))).toEqual([3, 2, 4, 4]);
});

test('evidence is played at one level, and never clips', () => {
  const gains = equalGains([
    { loudness: -10, peak: -2 },
    { loudness: -36, peak: -20 },
  ]);
  expect(gains.map((gain) => Math.round(20 * Math.log10(gain)))).toEqual([-6, 20]);
});
