// Halves the reels in the ways that video is made small, and keeps some frames with all that a network sees of them.
import { Engine } from '../../src/engine/engine.ts';
import { rowSamples } from '../../src/engine/frame.ts';
import { WORKING_BITS } from '../../src/filters/motion/pictures.ts';
import { hintsOf } from '../../src/filters/upscale/hints.ts';
import { HINT_PAIRS } from '../../src/filters/upscale/networks.ts';
import { rawClip, shapeOf } from '../../tests/support/clips.ts';
import { recoded } from '../footage/reels.ts';
import { HEIGHT, WIDTH } from '../footage/shot.ts';
import { gaussian, type Random } from '../lib/random.ts';

export const SMALL = { width: WIDTH / 2, height: HEIGHT / 2 };
const AREA = SMALL.width * SMALL.height;
/** The edges are repeated this far, as the kernels do, so that the networks learn them too. */
export const MARGIN = 8;
export const PITCH = SMALL.width + 2 * MARGIN;
const LINES = SMALL.height + 2 * MARGIN;
/** An example is a plane of 16-bit pairs for each pair of the input, and then the true frame. */
export const PLANE_BYTES = 4 * PITCH * LINES;
export const TRUTH_AT = (1 + HINT_PAIRS) * PLANE_BYTES;
export const EXAMPLE_BYTES = TRUTH_AT + 4 * AREA;
/** One frame in this many is kept, as those of a shot are much alike. */
const STEP = 4;
export const LEVEL = 2 ** (WORKING_BITS - 8);

export type Wear = 'none' | 'noise' | 'x264' | 'mpeg2';

const within = (value: number, count: number): number => Math.max(0, Math.min(value, count - 1));

/** The reels are sharper and grainier than most video. */
function softened(truth: Uint8Array, random: Random): Uint8Array {
  const side = random.between(0.1, 0.28);
  let levels = new Float32Array(truth);
  for (let pass = random.pick([2, 2, 4]); pass > 0; pass--) {
    const [step, count] = pass % 2 ? [1, WIDTH] : [WIDTH, HEIGHT];
    const blurred = new Float32Array(levels.length);
    for (let at = 0; at < levels.length; at++) {
      const place = Math.floor(at / step) % count;
      const beside = levels[place > 0 ? at - step : at] + levels[place < count - 1 ? at + step : at];
      blurred[at] = side * beside + (1 - 2 * side) * levels[at];
    }
    levels = blurred;
  }
  return new Uint8Array(new Uint8ClampedArray(levels).buffer);
}

function halved(truth: Uint8Array, wear: Wear, random: Random): Uint8Array {
  const kernel = random.chance(0.7) ? 'bicubic' : random.pick(['lanczos', 'area', 'spline']);
  const small = recoded(truth, `-vf scale=iw/2:ih/2:flags=${kernel} -c:v rawvideo`);
  if (wear === 'none') return small;
  const noise = wear === 'noise' || random.chance(0.25) ? random.scale(0.7, 3) : 0;
  const noisy = new Uint8Array(Uint8ClampedArray.from(small, (level) => level + noise * gaussian(random)).buffer);
  if (wear === 'noise') return noisy;
  const codec =
    wear === 'x264' ? `libx264 -crf ${18 + random.below(11)}` : `mpeg2video -bf 2 -q:v ${2 + random.below(5)}`;
  return recoded(noisy, `-c:v ${codec}`, SMALL);
}

/** The examples of one reel, one after another. */
export async function drawExamples(reel: Uint8Array, wear: Wear, random: Random): Promise<Uint8Array> {
  using engine = new Engine({ threads: 1 });
  const { width, height } = SMALL;
  const truth = random.chance(0.35) ? softened(reel, random) : reel;
  const small = halved(truth, wear, random);
  const hints = hintsOf(rawClip(shapeOf('GRAY8', width, height), small));
  const examples = new Uint8Array((hints.numFrames / STEP) * EXAMPLE_BYTES);
  for (let at = 0, first = 0; at < examples.length; at += EXAMPLE_BYTES, first += STEP) {
    const n = first + random.below(STEP);
    const pairs = new Int32Array(examples.buffer, at, TRUTH_AT / 4);
    using frame = await engine.frame(hints, n, { interactive: true });
    for (let line = 0; line < LINES; line++) {
      const y = within(line - MARGIN, height);
      const own = (x: number) => LEVEL * small[n * AREA + y * width + within(x - MARGIN, width)];
      for (let x = 0; x < PITCH; x++) pairs[line * PITCH + x] = own(x) | (own(x + 1) << 16);
      frame.planes.forEach((plane, pair) => {
        const row = rowSamples(plane, frame.format, y);
        for (let x = 0, to = ((1 + pair) * LINES + line) * PITCH; x < PITCH; x++, to++) {
          const from = 2 * within(x - MARGIN, width);
          pairs[to] = row[from] | (row[from + 1] << 16);
        }
      });
    }
    examples.set(truth.subarray(4 * n * AREA, 4 * (n + 1) * AREA), at + TRUTH_AT);
  }
  return examples;
}
