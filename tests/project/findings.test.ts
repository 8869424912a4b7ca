import { writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { findingsOf, type PictureFinding, stateOf } from '../../src/project/findings.ts';
import { hasFix, withFix } from '../../src/project/fixes.ts';
import { buildGraph } from '../../src/project/graph.ts';
import type { Recipe, Step } from '../../src/project/schema.ts';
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
  const { value } = await findingsOf({ pictures: { clip }, sounds: async () => [] }, { engine }).next();
  return value as PictureFinding;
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

const inFolder = (...args: string[]) => command(args, folder.path(''));
const videoOf = (name: string) => ffprobe(folder.path(name), '-show_streams', '-count_frames').streams[0];

test('diagnose gives a recipe for each finding, and restore applies those that are sure', async () => {
  const tags = '-colorspace bt2020nc -color_primaries bt2020 -color_trc arib-std-b67'.split(' ');
  const filmed = 'testsrc2=s=96x64:r=50:d=0.4,scroll=h=0.03';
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
