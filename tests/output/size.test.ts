import { statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SizeFit } from '../../src/output/segments/fit.ts';
import { bytesOf } from '../../src/project/sizes.ts';
import { command } from '../support/command.ts';
import { complaintsAbout } from '../support/complaints.ts';
import { render } from '../support/render.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const film = folder.path('film.ts');
const quick = { preset: 'veryfast' };

function expectToFill(path: string, limit: number) {
  expect(statSync(path).size).toBeLessThanOrEqual(limit);
  expect(statSync(path).size).toBeGreaterThanOrEqual(0.95 * limit);
  expect(complaintsAbout(path)).toBe('');
}

function renderWith(recipe: object, output: string, ...flags: string[]) {
  writeFileSync(folder.path('recipe.json'), JSON.stringify({ version: 2, ...recipe }));
  return command(
    ['render', film, '-r', 'recipe.json', '-o', output, '--force', '--threads', '1', ...flags],
    folder.root,
  );
}

beforeAll(() => {
  // Its second half is much harder to encode than its first.
  const picture = "testsrc2=s=128x72:d=16,noise=alls=25:allf=t:enable='gt(t,8)'";
  const inputs = [picture, 'anoisesrc=d=16:c=pink:seed=1'].flatMap((graph) => ['-f', 'lavfi', '-i', graph]);
  ffmpeg([...inputs, '-c:v', 'mpeg2video', '-q:v', '3', '-c:a', 'ac3', '-ac', '2', '-muxrate', '2M', film]);
});
afterAll(folder.remove);

describe('size', () => {
  test('is met by any segments, at an even quality and in little more than one pass if they are many', () => {
    const segment = fc.record({ weight: fc.integer({ min: 100, max: 1000 }), halving: fc.integer({ min: 4, max: 8 }) });
    const clips = fc.array(segment, { minLength: 1, maxLength: 200, size: 'max' });
    const steps = fc.integer({ min: 12, max: 40 });
    const passes: number[] = [];
    fc.assert(
      fc.property(clips, steps, steps, fc.integer({ min: 1, max: 4 }), (segments, right, guess, workers) => {
        const bytesAt = (index: number, step: number) =>
          segments[index].weight * 2 ** ((25 - step) / segments[index].halving) * (1 + 0.005 * Math.sin(1e4 * step));
        const most = segments.reduce((sum, _, index) => sum + bytesAt(index, right), 0);
        const fit = new SizeFit(segments.length, { least: 0.965 * most, most, best: 1, worst: 51, guess }, workers);
        const chosen: number[] = [];
        let encodes = 0;
        for (let round = fit.next(); round; round = fit.next())
          for (const index of round.indices) {
            fit.record(index, (chosen[index] = round.step), bytesAt(index, round.step));
            encodes++;
          }
        expect(fit.bytes).toBeLessThanOrEqual(most);
        expect(fit.bytes).toBeGreaterThanOrEqual(0.965 * most);
        expect(Math.max(...chosen) - Math.min(...chosen)).toBeLessThan(4);
        if (segments.length > 50) passes.push(encodes / segments.length);
      }),
    );
    expect(passes.reduce((sum, each) => sum + each) / passes.length).toBeLessThan(1.4);
  });

  test.each([
    ['short.mp4', 40_000, { trims: [[200, 224]], plays: 'anywhere', video: quick }],
    [
      'short.mkv',
      60_000,
      { trims: [[190, 219]], video: { codec: 'x265', preset: 'ultrafast' }, audio: { codec: 'copy' } },
    ],
    ['short.webm', 50_000, { trims: [[180, 229]], video: { preset: 'ultrafast' } }],
  ])('is met by %s', async (name, size, settings) => {
    await render(film, folder.path(name), { ...settings, size });
    expectToFill(folder.path(name), size);
  });

  test('is met by parallel segments, after the export was cut short', async () => {
    const [output, recipe] = [folder.path('long.mkv'), { size: '300 kB', video: quick }];
    const stop = new AbortController();
    const onProgress = ({ fraction }: { fraction: number }) => (fraction > 0.7 ? stop.abort() : undefined);
    await expect(render(film, output, recipe, { threads: 2, signal: stop.signal, onProgress })).rejects.toThrow();
    let resumed = 0;
    await render(film, output, recipe, {
      threads: 2,
      onProgress: ({ resumedFrames = 0 }) => (resumed = resumedFrames),
    });
    expect(resumed).toBeGreaterThan(0);
    expectToFill(output, 300_000);
    expect(ffprobe(output, '-show_streams').streams[1].codec_name).toBe('aac');
  });

  test('is met by each file of a split', async () => {
    const trims = [
      [0, 99],
      [300, 329],
    ];
    await renderWith({ size: '50kB', video: quick, split: 'ranges', trims }, 'part.mp4');
    for (const name of ['part-001.mp4', 'part-002.mp4']) expectToFill(folder.path(name), 50_000);
  });

  test('offers a smaller picture where it is tight, and refuses where the sound alone is too much', async () => {
    const steps = [{ filter: 'resize.Bilinear', args: { width: 640, height: 360 } }];
    const { stderr } = await renderWith({ size: '25kB', steps, trims: [[0, 24]], video: quick }, 'tight.mp4');
    expect(stderr).toContain('too little for 640x360');
    expect(stderr).toContain('Scale down to 240p: put "video":{"preset":"veryfast","resolution":240} in the recipe.');
    expectToFill(folder.path('tight.mp4'), 25_000);
    await expect(render(film, folder.path('no.mp4'), { size: '40kB' })).rejects.toThrow('40 kB is too small');
  });
});

test.each([
  ['an encode', 'x.mp4', { video: { codec: 'x264', preset: 'faster', crf: 26 }, audio: { codec: 'aac' } }],
  ['an archive', 'x.mkv', { video: { codec: 'ffv1' }, audio: { codec: 'flac' }, trims: [[150, 299]] }],
  ['a copy out of a padded broadcast', 'x.mkv', { video: { codec: 'copy' }, trims: [[0, 179]] }],
  [
    'a part',
    'x.mkv',
    {
      split: {
        parts: [
          { start: 0, end: 4 },
          { start: 8, end: 12, joined: true },
        ],
      },
    },
  ],
  ['a limit that the pictures cannot use', 'x.mkv', { size: '1GB', video: quick, trims: [[0, 49]] }],
  ['the sound alone', 'x.mkv', { tracks: [{ from: { type: 'video' }, keep: false }, { from: { type: 'audio' } }] }],
])('the command tells the size of %s beforehand', async (_, name, recipe) => {
  const { stderr } = await renderWith(recipe, name, '--estimate');
  const told = bytesOf(/Expected size: about (.*)\./.exec(stderr)?.[1] ?? stderr);
  expect(Math.abs(told / statSync(folder.path(name)).size - 1)).toBeLessThan(0.2);
});
