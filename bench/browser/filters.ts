import { host } from '#host';
import { type Clip, createClip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { formatNamed, planeSize } from '../../src/engine/format.ts';
import { allocatePlane, packedSize, type Plane, unpackPlanes } from '../../src/engine/frame.ts';
import { DEFAULT_PROPS } from '../../src/engine/props.ts';
import { rational } from '../../src/engine/rational.ts';
import { constantTimeline } from '../../src/engine/timeline.ts';
import { instantiate } from '../../src/media/ffmpeg/instance.ts';
import type { CodecBuild } from '../../src/platform/host.ts';
import { buildGraph, checkGraph } from '../../src/project/graph.ts';
import type { Recipe, Step } from '../../src/project/schema.ts';
import type { Footage } from '../harness/footage.ts';
import { bestSpeed } from '../harness/speed.ts';

/** Loads raw frames into the engine's memory, and makes clips of any length that repeat them. */
function loopedClips(engine: Engine, raw: Uint8Array, footage: Footage): (length: number) => Clip {
  const shape = { width: footage.width, height: footage.height, format: formatNamed(footage.format) };
  const frames: Plane[][] = [];
  for (let offset = 0; offset < raw.length; offset += packedSize(frames[0])) {
    const sizes = Array.from({ length: shape.format.numPlanes }, (_, plane) => planeSize(shape, plane));
    frames.push(sizes.map((size) => allocatePlane(engine.heap, size, shape.format.bytes)));
    unpackPlanes(raw.subarray(offset), frames[frames.length - 1]);
  }
  return (length) =>
    createClip(
      { ...shape, props: DEFAULT_PROPS, timeline: constantTimeline(length, rational(30_000, 1001)) },
      async (n) => ({
        planes: frames[n % frames.length],
      }),
    );
}

const readFile = (name: string) => Promise.reject(new Error(`A benchmark cannot read ${name}.`));

/** The seconds from a recipe to its last frame. */
async function timeRecipe(engine: Engine, source: Clip, recipe: Omit<Recipe, 'version'>): Promise<number> {
  const start = performance.now();
  const graph = await buildGraph({ version: 1, ...recipe }, { engine, source, readFile });
  checkGraph(graph);
  for await (const frame of engine.frames(graph.output)) void frame;
  const seconds = (performance.now() - start) / 1000;
  engine.clearCache();
  return seconds;
}

/** Input frames a second of each recipe. They take turns, so that a change in the machine's speed meets them all. */
export async function recipeSpeeds(
  file: File,
  footage: Footage,
  recipes: Omit<Recipe, 'version'>[],
  length: number,
): Promise<number[]> {
  using engine = new Engine({ threads: 1 });
  const looped = loopedClips(engine, new Uint8Array(await file.arrayBuffer()), footage);
  const best = recipes.map(() => 0);
  for (let round = 0; round < 4; round++) {
    for (const [index, recipe] of recipes.entries()) {
      best[index] = Math.max(best[index], length / (await timeRecipe(engine, looped(length), recipe)));
    }
  }
  return best;
}

/** Gives a function that times the steps over a number of input frames, in seconds. */
export async function stepsTimer(
  engine: Engine,
  file: File,
  footage: Footage,
  steps: Step[],
): Promise<(length: number) => Promise<number>> {
  const looped = loopedClips(engine, new Uint8Array(await file.arrayBuffer()), footage);
  return (length) => timeRecipe(engine, looped(length), { steps });
}

/** Input frames a second, over at least `fewest` frames. */
export async function stepsSpeed(
  file: File,
  footage: Footage,
  steps: Step[],
  threads: number,
  fewest = 5,
): Promise<number> {
  using engine = new Engine({ threads });
  return await bestSpeed(await stepsTimer(engine, file, footage, steps), fewest);
}

let stockCore: Promise<CodecBuild> | undefined;

/** How long ffmpeg.wasm takes as it is published, without our routines for x264, with the file in memory at `/in`. */
export async function ffmpegSeconds(file: File, args: string[]): Promise<number> {
  const instance = await instantiate(await (stockCore ??= host.loadCodecs('ffmpeg')));
  const { FS } = instance as unknown as { FS: { writeFile(path: string, bytes: Uint8Array): void } };
  FS.writeFile('/in', new Uint8Array(await file.arrayBuffer()));
  const start = performance.now();
  if (instance.exec('-v', 'error', ...args) !== 0) throw new Error(`ffmpeg.wasm failed on ${args.join(' ')}`);
  return (performance.now() - start) / 1000;
}
