import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { host } from '#host';
import { damage } from '../../src/diagnose/damage.ts';
import { sampled } from '../../src/diagnose/sampled.ts';
import { Engine } from '../../src/engine/engine.ts';
import { mendDamage } from '../../src/filters/spots/index.ts';
import { joinSources } from '../../src/project/join.ts';
import { recipeFor } from '../../src/project/presets.ts';
import { openProject } from '../../src/project/project.ts';
import { open } from '../media/sources.ts';
import { difference, renderRaw, seededRandom } from '../support/clips.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';

const engine = new Engine({ threads: 1 });
const folder = scratchFolder();
afterAll(() => (engine[Symbol.dispose](), folder.remove()));

const FRAMES = 6;
const SYSTEMS = {
  NTSC: ['720:480', '30000/1001', 'yuv411p'],
  PAL: ['720:576', '25', 'yuv420p'],
  'DVCPRO PAL': ['720:576', '25', 'yuv411p'],
  DVCPRO50: ['720:480', '30000/1001', 'yuv422p'],
};

/** An interlaced pan, as raw DV. */
function tape(system: keyof typeof SYSTEMS): Buffer {
  const [size, rate, format] = SYSTEMS[system];
  const still = `testsrc2=s=400x320:r=2*${rate},trim=end_frame=1,scale=800:640,loop=-1:1`;
  const film = `${still},crop=${size}:4*n:2*n,interlace=scan=bff,format=${format}`;
  ffmpeg(['-f', 'lavfi', '-i', film, '-frames:v', `${FRAMES}`, '-r', rate, folder.path('clean.dv')]);
  return readFileSync(folder.path('clean.dv'));
}

type Harm = (block: Buffer) => void;
const AREAS = [4, 18, 32, 46, 60, 70];
/** Other levels in codes of the same length, so that no other block changes. */
const misread: Harm = (block) => AREAS.forEach((area) => (block[area] ^= 0x60));
const flagged =
  (status: number): Harm =>
  (block) => {
    misread(block);
    block[3] |= status << 4;
  };
const errorCodes: Harm = (block) => AREAS.forEach((area) => block.writeUInt16BE(0x8006, area));

/** Harms a share of the video blocks, the same in each of these frames, and puts the result in a container. */
function harmed(clean: Buffer, frames: readonly number[], share: number, harm: Harm, name: string): string {
  const bytes = Buffer.from(clean);
  const size = bytes.length / FRAMES;
  for (const frame of frames) {
    const random = seededRandom(1);
    for (let at = frame * size; at < (frame + 1) * size; at += 80) {
      if (bytes[at] >> 5 === 4 && random() < share) harm(bytes.subarray(at, at + 80));
    }
  }
  writeFileSync(folder.path('harmed.dv'), bytes);
  ffmpeg(['-i', folder.path('harmed.dv'), '-c', 'copy', folder.path(name)]);
  return folder.path(name);
}

const decoded = (path: string) => ffmpeg(['-i', path, '-f', 'rawvideo', '-']);

async function findingIn(...paths: string[]) {
  const sources = await Promise.all(paths.map(open));
  const found = await damage.examine(sampled(joinSources(sources), { engine }), { engine });
  for (const source of sources) source[Symbol.dispose]();
  return found;
}

test.each([
  ['NTSC', 'tape.avi'],
  ['PAL', 'tape.mov'],
  ['DVCPRO PAL', 'tape.dv'],
  ['DVCPRO50', 'tape.mkv'],
] as const)('the bad blocks of %s in %s are those that decode wrongly, and are mended', async (system, name) => {
  const recorded = tape(system);
  // A flag also costs the blocks beside it their finest detail, so the places are judged with none.
  const misplaced = decoded(harmed(recorded, [0], 0.15, misread, 'misread.dv'));
  const path = harmed(recorded, [0, 3], 0.15, flagged(15), name);
  const [clean, bad] = [folder.path('clean.dv'), path].map(decoded);
  using source = await open(path);
  const { width, height } = source.clip;
  using frame = await engine.frame(source.clip, 0);
  const marked = new Uint8Array(width * height);
  for (const block of frame.props.badBlocks!.lost) {
    for (let y = block.top; y < block.top + block.height; y++) {
      marked.fill(1, y * width + block.left, y * width + block.left + block.width);
    }
  }
  const wrong = marked.map((_, at) => Number(clean[at] !== misplaced[at]));
  expect(wrong.some((isWrong, at) => isWrong > marked[at])).toBe(false);
  expect(difference(wrong, marked).share).toBeLessThan(0.002);

  const mended = await renderRaw(engine, mendDamage({ clip: source.clip, scan: 'bff' }));
  expect(difference(clean, mended).psnr - difference(clean, bad).psnr).toBeGreaterThan(12);
  const size = clean.length / FRAMES;
  expect(mended.subarray(size, 3 * size).equals(clean.subarray(size, 3 * size))).toBe(true);
});

test.each([
  ['error codes with no flag', [2], 0.1, errorCodes, 20],
  ["the deck's own patches", [2], 0.1, flagged(10), 12],
  ['the same blocks of three frames', [1, 2, 3], 0.1, flagged(7), 10],
  ['the same blocks of every frame', [0, 1, 2, 3, 4, 5], 0.05, flagged(7), 10],
  ['a whole frame', [2], 1, flagged(15), 10],
])('it mends %s', async (_, frames, share, harm, gain) => {
  const path = harmed(tape('NTSC'), frames, share, harm, 'tape.dv');
  const [clean, bad] = [folder.path('clean.dv'), path].map(decoded);
  using source = await open(path);
  const mended = await renderRaw(engine, mendDamage({ clip: source.clip, scan: 'bff' }));
  expect(difference(clean, mended).psnr - difference(clean, bad).psnr).toBeGreaterThan(gain);
});

test('places are numbered through joined tapes, and a clean one has none', async () => {
  const path = harmed(tape('PAL'), [2, 3], 0.02, flagged(15), 'tape.avi');
  expect(await findingIn(folder.path('clean.dv'))).toBeUndefined();
  expect(await findingIn(folder.path('clean.dv'), path)).toMatchObject({ sure: true, frame: 8, places: [[8, 9]] });
});

test('errors that only the decoder meets are marked, with no fix', async () => {
  const path = folder.path('disc.mkv');
  ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=320x240:d=2', '-c:v', 'mpeg2video', '-q:v', '2', '-g', '5', path]);
  expect(await findingIn(path)).toBeUndefined();
  const bytes = readFileSync(path);
  const slice = bytes.indexOf(Buffer.from([0, 0, 1, 5]), bytes.length >> 1);
  writeFileSync(folder.path('worn.mkv'), bytes.fill(0xff, slice + 8, slice + 60));
  const found = await findingIn(folder.path('worn.mkv'));
  expect(found).toMatchObject({ sure: false, places: [[expect.closeTo(25, -1), expect.closeTo(25, -1)]] });
  expect(found?.steps).toBeUndefined();
});

test('the restore preset mends a tape before all else', async () => {
  const path = harmed(tape('NTSC'), [2], 0.1, flagged(15), 'tape.dv');
  const files = { open: (path: string) => host.open({ path }) };
  using project = await openProject({ inputs: [path], recipe: { version: 2 } }, files);
  const { recipe } = await recipeFor('restore', project, { engine });
  expect(recipe.steps?.[0]).toEqual({ filter: 'reweave.MendDamage' });
});
