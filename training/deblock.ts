// `npm run train:deblock`: makes the weights of reweave.Deblock, from the deinterlacer's reels and with its trainer.
import '../src/platform/dispose.ts';
import { kernels } from '#kernels/deblock';
import type { Job } from '../src/engine/clip.ts';
import { Engine } from '../src/engine/engine.ts';
import { deinterlace } from '../src/filters/fields/deinterlace/deinterlace.ts';
import { CUES } from '../src/filters/fields/deinterlace/networks.ts';
import { estimatesOf } from '../src/filters/noise/deblock.ts';
import {
  describeScene,
  DESIGN,
  type Scan,
  SCANS,
  type Scene,
  scratchFor,
} from '../src/filters/noise/deblock-network.ts';
import { LEVEL } from '../src/filters/noise/spectra.ts';
import { rawClip, shapeOf } from '../tests/support/clips.ts';
import { type Examples, shuffled } from './deinterlace/examples.ts';
import { packed, train } from './deinterlace/network.ts';
import { interlace, recoded, trainingReels } from './footage/reels.ts';
import { HEIGHT, SHOT_FRAMES, WIDTH } from './footage/shot.ts';
import { bytesOf, kept, writeWeights } from './lib/lesson.ts';
import { type Random, seeded } from './lib/random.ts';

const OUTPUT = 'src/filters/noise/deblock-weights.json';
const LESSON = { batch: 2048, rate: 0.0013, floor: 6 };
/** Progressive video comes from more codecs, and with a wider range of quantisers. */
const extentOf = (scan: Scan) => (scan === 'progressive' ? { reels: 80, steps: 48_000 } : { reels: 40, steps: 12_000 });
/** From each shot: so many pictures, so many rows of each, and this share of their pixels. */
const DRAWN = { pictures: 4, rows: 20, share: 0.25 };
const SIZE = DESIGN.taps + CUES;
const ONE = 2048;

function randomCodec(random: Random, scan: Scan): string {
  const quantiser = `-q:v ${Math.round(scan === 'progressive' ? random.scale(2.5, 28) : random.scale(2, 16))}`;
  // Rate control quantises B-frames more coarsely.
  const frames =
    `-g ${random.pick([12, 15])} -bf ${random.pick([0, 2, 2, 2])} ${random.pick(['', '-b_qfactor -1.3 -b_qoffset 1'])}`.trim();
  if (scan !== 'progressive') return `-c:v mpeg2video -flags +ildct+ilme -top 1 ${frames} ${quantiser}`;
  const codec = random.pick(['mpeg2video', 'mpeg2video', 'mpeg2video', 'mpeg2video', 'mpeg4']);
  return `-c:v ${codec} ${random.chance(0.05) ? '-g 1' : frames} ${quantiser}`;
}

/** The estimate's samples in a row, and the taps, cues and factor of each. */
async function rowOf(job: Job, scene: Scene, y: number): Promise<[Int16Array, Int16Array]> {
  const { estimate } = scene;
  const target = job.scratch(2 * WIDTH * (SIZE + 2));
  await job.run(kernels.describeRow(target, describeScene(job, scene), y, scratchFor(job, estimate)));
  const { buffer } = job.heap.memory;
  return [
    new Int16Array(buffer, estimate.address + y * estimate.stride, WIDTH),
    new Int16Array(buffer, target, WIDTH * (SIZE + 2)),
  ];
}

async function drawExamples(scan: Scan, random: Random): Promise<Examples> {
  using engine = new Engine({ threads: 1 });
  const reels = trainingReels(extentOf(scan).reels);
  const fields = scan === 'interlaced' ? 2 : 1;
  const [length, shotsInAReel] = [SHOT_FRAMES / fields, reels[0].truth.length / (WIDTH * HEIGHT * SHOT_FRAMES)];
  const [shots, inAShot] = [reels.length * shotsInAReel, DRAWN.pictures * DRAWN.rows * WIDTH * DRAWN.share];
  const values = new Int16Array(shots * inAShot * SIZE);
  const [targets, weights] = [0, 1].map(() => new Float32Array(shots * inAShot));
  const shotOf = new Uint16Array(shots * inAShot);
  let count = 0;

  async function draw(job: Job, scene: Scene, truth: Uint8Array, shot: number): Promise<void> {
    for (let row = 0; row < DRAWN.rows; row++) {
      const y = random.below(HEIGHT / fields);
      const [estimate, described] = await rowOf(job, scene, y);
      const wanted = truth.subarray((fields * y + (scene.other ? scene.parity : 0)) * WIDTH);
      for (let drawn = 0; drawn < WIDTH * DRAWN.share; drawn++) {
        const x = random.below(WIDTH);
        const [at, factor] = [x * (SIZE + 2), described[x * (SIZE + 2) + SIZE]];
        values.set(described.subarray(at, at + SIZE), count * SIZE);
        targets[count] = ((LEVEL * wanted[x] - estimate[x]) * factor) / ONE;
        weights[count] = (ONE / factor / LEVEL) ** 2 / inAShot;
        shotOf[count++] = shot;
      }
    }
  }

  for (const [index, reel] of reels.entries()) {
    const truth = fields === 2 ? interlace(reel.truth) : reel.truth;
    const stored = recoded(scan === 'progressive' ? reel.truth : interlace(reel.truth), randomCodec(random, scan));
    const coded = rawClip(shapeOf('GRAY8', WIDTH, HEIGHT), stored);
    const clip = scan === 'deinterlaced' ? deinterlace({ clip: coded, field: 3 }) : coded;
    const parts = (fields === 2 ? [0, 1] : [undefined]).map((parity) => estimatesOf(clip, { parity }));
    for (let picture = 0; picture < shotsInAReel * DRAWN.pictures; picture++) {
      const shot = Math.floor(picture / DRAWN.pictures);
      const n = shot * length + random.below(length);
      await engine.withJob({ interactive: true }, async (job) => {
        const found = await random.pick(parts).at(job, n);
        if (found)
          await draw(job, await found.scene(), truth.subarray(n * WIDTH * HEIGHT), index * shotsInAReel + shot);
      });
    }
    engine.clearCache();
  }
  return shuffled({ count, shots, values, targets, weights, shotOf }, SIZE, random);
}

const tables: Record<string, Uint8Array> = {};
for (const [index, scan] of SCANS.entries()) {
  tables[scan] = await kept(`deblock-${scan}.i16`, async () => {
    const examples = await drawExamples(scan, seeded(index));
    const [weights, gain] = train(DESIGN, examples, { ...LESSON, steps: extentOf(scan).steps }, seeded(index));
    console.log(`The ${scan} network gains ${gain.toFixed(2)} dB on ${examples.count} pixels.`);
    return bytesOf(packed(weights));
  });
}
writeWeights(OUTPUT, tables);
