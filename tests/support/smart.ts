// Cuts smartly within the test's own process, and holds the result against what native FFmpeg makes of the inputs.
import { readFileSync } from 'node:fs';
import { Engine } from '../../src/engine/engine.ts';
import { toNumber } from '../../src/engine/rational.ts';
import type { Container, FilePlan } from '../../src/output/model.ts';
import { expectedSize } from '../../src/output/expected-size.ts';
import { planProject } from '../../src/output/plan.ts';
import { runPlan, type RunOptions } from '../../src/output/run.ts';
import { smartPieces } from '../../src/output/smart/plan.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import type { Media } from '../../src/media/media.ts';
import { openMedia } from '../../src/media/open-media.ts';
import { buildGraph } from '../../src/project/graph.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import { openProject } from '../../src/project/project.ts';
import { ffmpeg, run } from './tools.ts';

/** The middle of each picture is compared. */
const [WIDTH, HEIGHT] = [128, 64];
const EVERY_FRAME = ['-fps_mode', 'passthrough', '-enc_time_base', '1:90000'];
const SOUGHT_FRAMES = 3;

export async function cutSmartly(
  [main, ...append]: string[],
  name: string,
  settings: object,
  { estimates = false, ...options }: Partial<RunOptions> & { estimates?: boolean } = {},
) {
  const recipe = parseRecipe({ version: 2, video: { codec: 'smart' }, append, ...settings }, 'recipe');
  const opened: Media[] = [];
  using engine = new Engine({ threads: 1 });
  const media = async (path: string) => opened[opened.push(await openMedia(await openPath(path))) - 1];
  const project = await openProject({ inputs: [main], recipe }, { open: openPath, media });
  const { clip, clipFor } = (await project.source())!;
  const graph = await buildGraph(recipe, {
    engine,
    source: clip,
    clipFor,
    readFile: () => Promise.reject(new Error()),
  });
  const plan = await planProject(project, { container: name.slice(-3) as Container, graph });
  const expected = estimates ? await expectedSize(plan, engine, new AbortController().signal) : NaN;
  const create = (path: string) => createOutput(path, { force: true, inputs: [] });
  const close = () => opened.forEach((each) => each[Symbol.dispose]());
  return { plan, expected, ...(await runPlan(plan, { engine, name, create, ...options }).finally(close)) };
}

/** Each frame's checksum and the middle of its luma, and all that FFmpeg has to say about them. */
export function decoded(path: string) {
  const each = ['-map', '0:v:0', ...EVERY_FRAME];
  const { bytes, stderr } = run('ffmpeg', [
    ...['-v', 'warning', '-threads', '1', '-noautorotate', '-guess_layout_max', '0', '-i', path],
    ...[...each, '-autoscale', '0', '-f', 'framecrc', 'pipe:2'],
    ...[...each, '-vf', `crop=${WIDTH}:${HEIGHT},extractplanes=y,format=gray`, '-f', 'rawvideo', '-'],
  ]);
  const lines = stderr.split('\n').filter((line) => line && !line.startsWith('#'));
  const frames = lines
    .filter((line) => line.startsWith('0,'))
    .map((line, n) => ({
      sum: line.split(',')[5],
      luma: bytes.subarray(n * WIDTH * HEIGHT, (n + 1) * WIDTH * HEIGHT),
    }));
  return { frames, complaints: lines.filter((line) => !line.startsWith('0,')) };
}

/** The checksums of the first frames after a seek to each of these times. */
function sought(path: string, times: readonly number[]): string[][] {
  const input = (time: number) => [
    '-threads',
    '1',
    '-noautorotate',
    '-seek_timestamp',
    '1',
    '-ss',
    time.toFixed(4),
    '-i',
    path,
  ];
  const output = (n: number) => [
    '-map',
    `${n}:v:0`,
    ...EVERY_FRAME,
    '-autoscale',
    '0',
    '-frames:v',
    String(SOUGHT_FRAMES),
    '-f',
    'framecrc',
    `${path}.${n}.crc`,
  ];
  ffmpeg([...times.flatMap(input), ...times.flatMap((_, n) => output(n))]);
  return times.map((_, n) => readFileSync(`${path}.${n}.crc`, 'utf8').match(/ 0x\w{8}$/gm) ?? []);
}

export function psnrOf(a: Uint8Array, b: Uint8Array): number {
  const error = a.reduce((sum, value, n) => sum + (value - b[n]) ** 2, 0) / a.length;
  return 10 * Math.log10(255 ** 2 / error);
}

/**
 * What is wrong with a file: copied frames must be the source's to the bit, also after a seek to each join. `worst` is
 * the lowest PSNR of an encoded frame.
 */
export function judge(path: string, file: FilePlan, sources: readonly ReturnType<typeof decoded>['frames'][]) {
  const { frames, complaints } = decoded(path);
  const { numFrames, timeline } = file.video!.clip;
  const faults = [...complaints];
  let worst = Infinity;
  if (frames.length !== numFrames) return { worst, faults: [...faults, `${frames.length} of ${numFrames} frames`] };
  for (const { part, from, first, count, isEncoded } of smartPieces(file)) {
    for (let n = 0; n < count; n++) {
      const [ours, theirs] = [frames[first + n], sources[part][from + n]];
      if (isEncoded) worst = Math.min(worst, psnrOf(ours.luma, theirs.luma));
      else if (ours.sum !== theirs.sum) faults.push(`frame ${first + n} is not the source's`);
    }
  }
  const joins = smartPieces(file).map(({ first }) => first);
  const seen = sought(
    path,
    joins.map((n) => Math.max(toNumber(timeline.time(n)) - 0.002, 0)),
  );
  for (const [index, n] of joins.entries()) {
    const due = frames.slice(n, n + SOUGHT_FRAMES).map(({ sum }) => sum);
    if (String(seen[index]) !== String(due)) faults.push(`a seek to frame ${n} goes wrong`);
  }
  return { worst, faults };
}
