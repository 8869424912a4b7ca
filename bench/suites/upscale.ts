// The truth clips are halved with FFmpeg's bicubic, enlarged again and held against what they were.
import { readFileSync, writeFileSync } from 'node:fs';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import type { Size } from '../../src/engine/format.ts';
import { rpow2 } from '../../src/filters/fields/nnedi3/rpow2.ts';
import { upscale } from '../../src/filters/upscale/upscale.ts';
import { rawClip, renderRaw, shapeOf } from '../../tests/support/clips.ts';
import { hasShared, shared } from '../../tests/support/shared.ts';
import type { Bench, Suite } from '../harness/bench.ts';
import { ourSpeed } from '../harness/filters.ts';
import { ffmpeg, SD } from '../harness/footage.ts';
import { meanOf, rawInput, rawOutput, type Score, score, tableOf, TRUTH_CLIPS } from '../harness/quality.ts';
import type { Result } from '../harness/results.ts';

const FRAMES = 40;
const REAL_TIME = 30;

const OURS = {
  rpow2: (clip: Clip) => rpow2({ clip, cshift: 'spline36' }),
  fast: (clip: Clip) => upscale({ clip, quality: 'fast' }),
  best: (clip: Clip) => upscale({ clip }),
};

type Scores = Record<keyof typeof OURS | 'Lanczos', Score>;

function verdicts(condition: string, clips: readonly Scores[], gain: number): Result[] {
  const [closest] = clips
    .map(({ best, rpow2, Lanczos }, index) => ({
      name: `${condition}: best against the better peer, on its closest clip (${TRUTH_CLIPS[index].name})`,
      ours: best.psnr,
      peer: Math.max(rpow2.psnr, Lanczos.psnr),
    }))
    .sort((a, b) => a.ours - a.peer - (b.ours - b.peer));
  const decibels = { unit: 'dB', byDifference: true } as const;
  const against = (measure: keyof Score) => ({
    ours: meanOf(clips, 'best', measure),
    peer: meanOf(clips, 'Lanczos', measure),
  });
  return [
    { name: `${condition}: PSNR of best against Lanczos`, ...against('psnr'), ...decibels, atLeast: gain },
    { ...closest, ...decibels, atLeast: 0.01 },
    { name: `${condition}: flicker of best against Lanczos`, ...against('flicker'), unit: 'levels', atMost: 1 },
  ];
}

export async function measureQuality(bench: Pick<Bench, 'path'>, engine: Engine): Promise<Result[]> {
  const [truth, clean, compressed, enlarged] = ['truth', 'clean', 'compressed', 'enlarged'].map((name) =>
    bench.path(`${name}.yuv`),
  );
  async function scoresOf(size: Size, half: Size, input: string): Promise<Scores> {
    ffmpeg([...rawInput(half, input), '-vf', 'scale=2*iw:2*ih:flags=lanczos', ...rawOutput(enlarged)]);
    const scores = { Lanczos: score(size, truth, enlarged) } as Scores;
    const clip = rawClip(shapeOf('YUV420P8', half.width, half.height), readFileSync(input));
    for (const [name, enlarge] of Object.entries(OURS)) {
      writeFileSync(enlarged, await renderRaw(engine, enlarge(clip)));
      scores[name as keyof Scores] = score(size, truth, enlarged);
    }
    engine.clearCache();
    return scores;
  }

  const conditions = [
    { name: 'Clean', input: clean, gain: 1.5, clips: [] as Scores[] },
    { name: 'After x264', input: compressed, gain: 0.01, clips: [] as Scores[] },
  ];
  for (const { file, width, height } of TRUTH_CLIPS) {
    // x264 needs even sides after the halving too.
    const size = { width, height: height - (height % 4) };
    const half = { width: width / 2, height: size.height / 2 };
    const fit = ['-vf', `scale=${width}:${height},crop=iw:${size.height}:0:0`, '-frames:v', String(FRAMES)];
    ffmpeg(['-i', shared('samples/video', file), ...fit, ...rawOutput(truth)]);
    ffmpeg([...rawInput(size, truth), '-vf', 'scale=iw/2:ih/2:flags=bicubic', ...rawOutput(clean)]);
    ffmpeg([...rawInput(half, clean), '-c:v', 'libx264', '-crf', '23', '-threads', '1', `${compressed}.mkv`]);
    ffmpeg(['-i', `${compressed}.mkv`, ...rawOutput(compressed)]);
    for (const { input, clips } of conditions) clips.push(await scoresOf(size, half, input));
  }
  for (const { name, clips } of conditions) console.log(`\n${tableOf(name, clips)}`);
  return conditions.flatMap(({ name, clips, gain }) => verdicts(name, clips, gain));
}

const suite: Suite = async (bench) => {
  using engine = new Engine();
  if (!hasShared) console.log('Upscaling quality is skipped: it needs the truth clips in ../shared/samples/video.');
  const results = hasShared ? await measureQuality(bench, engine) : [];
  for (const quality of ['fast', 'best']) {
    results.push({
      name: `Upscale 480p to 960p, ${quality}, two threads, against real time`,
      unit: 'fps',
      ours: await ourSpeed(bench, SD, [{ filter: 'reweave.Upscale', args: { quality } }], 2),
      peer: REAL_TIME,
      ...(quality === 'fast' && { atLeast: 1 }),
    });
  }
  return results;
};

export default suite;
