import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { type Clip, deriveClip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { wholeMeasurement } from '../../src/engine/measurement.ts';
import { keptFor } from '../../src/engine/node.ts';
import type { FrameProps } from '../../src/engine/props.ts';
import { rational, toNumber } from '../../src/engine/rational.ts';
import type { Diagnosis } from '../../src/filters/fields/diagnosis/diagnose.ts';
import { buildGraph, checkGraph } from '../../src/project/graph.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import { findPreset, PRESET_NAMES, type PresetName } from '../../src/project/preset-names.ts';
import { recipeFor } from '../../src/project/presets.ts';
import { noiseClip, projectOf, shapeOf } from '../support/clips.ts';
import { command } from '../support/command.ts';
import { lumaPsnr } from '../support/psnr.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';

const engine = new Engine({ threads: 1 });
const folder = scratchFolder();
afterAll(folder.remove);

/** Presets go by a clip's description, so it needs no pixels of its size. */
function described(format: string, width: number, height: number, props: Partial<FrameProps>): Clip {
  const small = noiseClip(shapeOf('GRAY8', 2, 2), 10);
  return deriveClip(small, { ...shapeOf(format, width, height), props }, () => Promise.reject(new Error('no pixels')));
}

/** `restore` looks at the pixels, and has tests of its own. */
const BY_DESCRIPTION = PRESET_NAMES.filter((name) => name !== 'restore');

/** The scan is given in advance, in the place where it would be kept. */
async function fit(name: PresetName, source: Clip, verdict: Diagnosis['verdict'] = 'progressive') {
  const fieldOrder = verdict === 'progressive' ? null : 'tff';
  const diagnosis: Diagnosis = { verdict, fieldOrder, ranges: [], evidence: 0, sampled: 1, moving: 1 };
  keptFor(source, ['scan', null, null, null], () => wholeMeasurement([], async () => diagnosis));
  const { recipe, notes } = await recipeFor(name, projectOf(source), { engine });
  const readFile = () => Promise.reject(new Error('no files'));
  const graph = await buildGraph(parseRecipe(recipe, name), { engine, source, readFile });
  checkGraph(graph);
  return { ...graph, notes };
}

const shapeOnScreen = ({ width, height, props }: Clip) => (width * toNumber(props.sar)) / height;

test('a preset is found by its name or its title', () => {
  expect(['DVD film', 'anime_clean-up', 'HDR-to-SDR', 'dvd-film.json'].map(findPreset)).toEqual([
    'dvd-film',
    'anime-clean-up',
    'hdr-to-sdr',
    undefined,
  ]);
});

test('every preset suits every source, keeps its shape, and is progressive wherever it works on the picture', async () => {
  const formats = fc.constantFrom('YUV420P8', 'YUV411P8', 'YUV422P10', 'YUV444P16', 'GRAY8', 'RGB24');
  const sides = fc.integer({ min: 40, max: 500 }).map((quarter) => 4 * quarter);
  const props = fc.record({
    fieldOrder: fc.constantFrom('progressive', 'tff', 'bff'),
    sar: fc.constantFrom(rational(1), rational(8, 9), rational(64, 45)),
    transfer: fc.constantFrom(2, 1, 16, 18),
  });
  const verdicts = fc.constantFrom('progressive', 'interlaced');
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...BY_DESCRIPTION), formats, sides, sides, props, verdicts, async (...given) => {
      const [name, format, width, height, tags, verdict] = given;
      const source = described(format, width, height, tags);
      const { output, steps } = await fit(name, source, verdict);
      expect(shapeOnScreen(output) / shapeOnScreen(source)).toBeCloseTo(1, 1);
      expect(output.numFrames).toBe(verdict === 'interlaced' && name !== 'remux-only' ? 20 : 10);
      if (name === 'hdr-to-sdr' || name === 'home-video') expect([16, 18]).not.toContain(output.props.transfer);
      if (steps.length > 0) expect(output.props.fieldOrder).toBe('progressive');
    }),
    { numRuns: 400 },
  );
});

test.each([
  [720, 480, rational(32, 27), 1920, 1080],
  [720, 576, rational(16, 15), 1440, 1080],
  [360, 640, rational(1), 1080, 1920],
  [1440, 1080, rational(4, 3), 1440, 1080],
])('Upscale to HD takes %ix%i to its place in HD', async (width, height, sar, ...size) => {
  const { output, notes } = await fit('upscale-to-hd', described('YUV420P8', width, height, { sar }));
  expect([output.width, output.height]).toEqual(size);
  if (height === 1080) expect(notes).toContainEqual(expect.stringContaining('HD already'));
  else expect(output.props).toMatchObject({ sar: rational(1), matrix: 1, primaries: 1 });
});

test('the command fits Home video to a tape, and the picture is still the one that was filmed', async () => {
  const [tape, output] = ['tape.mkv', 'out.mp4'].map((name) => folder.path(name));
  const filmed = 'testsrc2=s=120x96:r=50:d=0.8,scroll=h=0.02';
  const inputs = ['-f', 'lavfi', '-i', `${filmed},interlace=bff:off,setsar=4/3`, '-f', 'lavfi', '-i', 'sine=d=0.8'];
  ffmpeg([...inputs, '-pix_fmt', 'yuv411p', '-c:v', 'ffv1', '-c:a', 'pcm_s16le', tape]);
  const { status, stderr } = await command(['render', tape, '-r', 'Home video', '-o', output, '--threads', '1']);
  expect([status, stderr]).toEqual([0, expect.stringContaining('Scan: Interlaced, bottom field first.')]);
  expect(ffprobe(output, '-show_streams').streams).toMatchObject([
    {
      width: 160,
      height: 96,
      sample_aspect_ratio: '1:1',
      pix_fmt: 'yuv420p',
      nb_frames: '40',
      color_space: 'smpte170m',
    },
    { codec_name: 'aac' },
  ]);
  const truth = `${filmed},scale=160:96`;
  expect(lumaPsnr(output, truth)).toBeGreaterThan(lumaPsnr(tape, truth, 'bwdif,scale=160:96') - 1);
  expect((await command(['render', tape, '-r', 'dvd', '-o', 'no.mkv'])).stderr).toMatch(
    /neither a file nor a preset.*dvd-film/,
  );
});
