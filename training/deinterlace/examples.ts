// Runs the reels through the passes that are trained already, and keeps what the next network would see of some pixels.
import { kernels } from '#kernels/deinterlace-training';
import { createClip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { planeSize } from '../../src/engine/format.ts';
import { rowSamples } from '../../src/engine/frame.ts';
import {
  CUES,
  DESIGNS,
  LAYERS_BYTES,
  networkFor,
  type NetworkName,
  type Pass,
} from '../../src/filters/fields/deinterlace/networks.ts';
import { runPasses, sceneAt, withMotion } from '../../src/filters/fields/deinterlace/passes.ts';
import { WORKING_BITS } from '../../src/filters/motion/pictures.ts';
import type { Weights } from '../../src/filters/network.ts';
import { rawClip, shapeOf } from '../../tests/support/clips.ts';
import { allocate } from '../lib/matrix.ts';
import type { Random } from '../lib/random.ts';
import type { Reel } from '../footage/reels.ts';
import { HEIGHT, SHOT_FRAMES, WIDTH } from '../footage/shot.ts';

/** Rows of this many pixels in all are drawn from each frame, and pixels from those, the more likely the more there is to get wrong. */
const PIXELS = 4 * WIDTH;
/** The top and bottom rows follow rules of their own, and are drawn this much more often. */
const EDGE_SHARE = 0.03;
/** Pixels whose taps were scaled by this factor or less are always kept. */
const BUSY_FACTOR = 20;
const LEVEL = 2 ** (WORKING_BITS - 8);
const ONE = 2048;

export interface Examples {
  readonly count: number;
  readonly shots: number;
  /** The taps and cues of each, in 16 bits. */
  readonly values: Int16Array;
  /** The correction that each needs, on the scale of its taps. */
  readonly targets: Float32Array;
  /** What a squared error of 1 in each adds to its shot's mean squared error, in 8-bit levels. */
  readonly weights: Float32Array;
  readonly shotOf: Uint16Array;
}

/** For the last of `passes`. `trained` gives the weights of those before it. */
export async function drawExamples(
  reels: readonly Reel[],
  passes: readonly Pass[],
  trained: Weights<NetworkName>,
  random: Random,
): Promise<Examples> {
  using engine = new Engine({ threads: 1 });
  const pass = passes[passes.length - 1];
  const whole = shapeOf(reels[0].format, WIDTH, HEIGHT);
  const learned = whole.format.family === 'gray' ? 0 : 1;
  const design = DESIGNS[networkFor(pass, whole.format, learned)];
  const size = design.taps + CUES;
  const { width } = planeSize(whole, learned);
  const frames = reels[0].truth.length / (width * HEIGHT);
  const most = reels.length * frames * PIXELS;
  const values = new Int16Array(most * size);
  const [targets, weights, shotOf] = [new Float32Array(most), new Float32Array(most), new Uint16Array(most)];
  let count = 0;
  for (const [index, { truth, interlaced }] of reels.entries()) {
    const clip = rawClip(whole, interlaced);
    const estimate = withMotion(runPasses({ clip, field: 3 }, passes.slice(0, -1), trained), pass);
    // A frame of this clip is its rows' descriptions, and the picture that they are to correct.
    const rowsOf = Array.from({ length: frames }, (_, n) =>
      Array.from({ length: PIXELS / width }, () => {
        const row = 2 * (random.chance(EDGE_SHARE) ? 0 : random.below(HEIGHT / 2));
        return n % 2 ? row : HEIGHT - 1 - row;
      }),
    );
    const shape = shapeOf('GRAY16', width * (size + 2), PIXELS / width);
    const described = createClip({ ...estimate.pictures, ...shape }, async (n, job) => {
      const [address, describe] = (await sceneAt(job, estimate, n, learned, design)).describe();
      const [plane] = job.planes(shape);
      const scratch = job.scratch(LAYERS_BYTES);
      const rows = rowsOf[n].map((y, row) =>
        kernels.describeRow(plane.address + row * plane.stride, address, y, scratch),
      );
      await job.run([describe, ...rows]);
      return { planes: [plane] };
    });
    for (let n = 0; n < frames; n++) {
      using frame = await engine.frame(described, n, { interactive: true });
      using picture = await engine.frame(estimate.pictures, n, { interactive: true });
      // Cuts are far rarer in real footage.
      const share = (n + 1) % SHOT_FRAMES < 2 ? 0.3 : 1;
      rowsOf[n].forEach((y, row) => {
        const line = rowSamples(frame.planes[0], frame.format, row);
        const own = rowSamples(picture.planes[learned], picture.format, y);
        for (let x = 0, at = 0; x < width; x++, at += size + 2) {
          const factor = line[at + size];
          const chance = Math.min(1, BUSY_FACTOR / factor);
          if (!random.chance(chance * share)) continue;
          values.set(line.subarray(at, at + size), count * size);
          targets[count] = ((LEVEL * truth[(n * HEIGHT + y) * width + x] - own[x]) * factor) / ONE;
          weights[count] = (ONE / factor / LEVEL) ** 2 / (chance * SHOT_FRAMES * PIXELS);
          shotOf[count++] = Math.floor((index * frames + n) / SHOT_FRAMES);
        }
      });
    }
    engine.clearCache();
  }
  return shuffled(
    { count, shots: (reels.length * frames) / SHOT_FRAMES, values, targets, weights, shotOf },
    size,
    random,
  );
}

/** In a random order, and with the values where the kernels can read them. */
export function shuffled(examples: Examples, size: number, random: Random): Examples {
  const { count, targets, weights, shotOf } = examples;
  const order = new Uint32Array(count);
  for (let next = 0; next < count; next++) {
    const place = random.below(next + 1);
    order[next] = order[place];
    order[place] = next;
  }
  const { buffer, byteOffset } = allocate(2 * size * count);
  const values = new Int16Array(buffer, byteOffset, size * count);
  order.forEach((from, to) => values.set(examples.values.subarray(from * size, (from + 1) * size), to * size));
  return {
    ...examples,
    values,
    targets: Float32Array.from(order, (from) => targets[from]),
    weights: Float32Array.from(order, (from) => weights[from]),
    shotOf: Uint16Array.from(order, (from) => shotOf[from]),
  };
}
