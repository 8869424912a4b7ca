import { Engine } from '../../src/engine/engine.ts';
import { QUALITIES } from '../../src/filters/fields/deinterlace/networks.ts';
import { hasShared, shared } from '../../tests/support/shared.ts';
import type { Suite } from '../harness/bench.ts';
import { ffmpeg } from '../harness/footage.ts';
import {
  compress,
  interlace,
  meanOf,
  type Method,
  METHODS,
  PEERS,
  rawOutput,
  restore,
  type Score,
  score,
  tableOf,
  TRUTH_CLIPS,
} from '../harness/quality.ts';
import type { Result } from '../harness/results.ts';

const FRAMES = 60;
/** Decibels above bwdif. */
const TARGETS = { fast: 1, balanced: 2, best: 2.5 };

type Scores = Record<Method, Score>;

function verdicts(condition: string, clips: readonly Scores[]): Result[] {
  const against = (quality: Method, measure: keyof Score) => ({
    ours: meanOf(clips, quality, measure),
    peer: meanOf(clips, 'bwdif', measure),
  });
  const [closest] = clips
    .map((scores, index) => ({
      name: `${condition}: balanced against the best peer, on its closest clip (${TRUTH_CLIPS[index].name})`,
      ours: scores.balanced.psnr,
      peer: Math.max(...Object.keys(PEERS).map((peer) => scores[peer as Method].psnr)),
    }))
    .sort((a, b) => a.ours - a.peer - (b.ours - b.peer));
  const decibels = { unit: 'dB', byDifference: true } as const;
  return [
    ...QUALITIES.flatMap((quality) => [
      {
        name: `${condition}: PSNR of ${quality} against bwdif`,
        ...against(quality, 'psnr'),
        ...decibels,
        atLeast: TARGETS[quality],
      },
      {
        name: `${condition}: flicker of ${quality} against bwdif`,
        ...against(quality, 'flicker'),
        unit: 'levels',
        atMost: 1,
      },
    ]),
    { ...closest, ...decibels, atLeast: 0.01 },
  ];
}

const suite: Suite = async (bench) => {
  if (!hasShared) {
    console.log('The quality suite is skipped: it needs the truth clips in ../shared/samples/video.');
    return [];
  }
  using engine = new Engine();
  const [truth, clean, compressed, restored] = ['truth', 'clean', 'compressed', 'restored'].map((name) =>
    bench.path(`${name}.yuv`),
  );
  const conditions = [
    { name: 'Clean', input: clean, clips: [] as Scores[] },
    { name: 'After MPEG-2', input: compressed, clips: [] as Scores[] },
  ];
  for (const clip of TRUTH_CLIPS) {
    const scale = ['-vf', `scale=${clip.width}:${clip.height}`, '-frames:v', String(FRAMES)];
    ffmpeg(['-i', shared('samples/video', clip.file), ...scale, ...rawOutput(truth)]);
    interlace(clip, truth, clean);
    compress(clip, clean, compressed);
    for (const { input, clips } of conditions) {
      const scores = {} as Scores;
      for (const method of METHODS) {
        await restore(engine, method, clip, input, restored);
        scores[method] = score(clip, truth, restored);
      }
      clips.push(scores);
    }
  }
  for (const { name, clips } of conditions) console.log(`\n${tableOf(name, clips)}`);
  return conditions.flatMap(({ name, clips }) => verdicts(name, clips));
};

export default suite;
