// Noise of many kinds, and what a starved codec does.
import { type Clip, deriveClip } from '../../../src/engine/clip.ts';
import type { Engine } from '../../../src/engine/engine.ts';
import { peakOf } from '../../../src/engine/format.ts';
import { rowSamples } from '../../../src/engine/frame.ts';
import { difference, rawClip, renderRaw, samplesOf, seededRandom } from '../clips.ts';
import { filteredNatively, rawInput } from '../native.ts';
import { ffmpeg, scratchFolder } from '../tools.ts';

/** Of the luma and of the chroma. */
type Pair = readonly [luma: number, chroma: number];

export interface NoiseKind {
  /** On the 8-bit scale. */
  readonly deviation: Pair;
  /** How much of its noise a sample shares with the one to its left, and with the one above: 0 up to 1. */
  readonly along?: Pair;
  readonly down?: Pair;
  readonly seed?: number;
}

export const TAPE_NOISE: NoiseKind = { deviation: [6, 4], along: [0.5, 0.9] };

/** `fresh` with this share of `old`, and the same deviation as each. */
const carried = (old: number, fresh: number, share: number) => share * old + Math.sqrt(1 - share ** 2) * fresh;

export const withNoise = (clip: Clip, { deviation, along = [0, 0], down = [0, 0], seed = 1 }: NoiseKind): Clip =>
  deriveClip(clip, {}, async (n, job) => {
    const { format } = clip;
    const [source, planes] = [await job.frame(clip, n), job.planes(clip)];
    const random = seededRandom(7919 * seed + n);
    const gaussian = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    for (const [index, plane] of planes.entries()) {
      const kind = Math.min(index, 1);
      const above = new Float64Array(plane.width);
      for (let y = 0; y < plane.height; y++) {
        const [from, to] = [source.planes[index], plane].map((each) => rowSamples(each, format, y));
        for (let x = 0, streak = gaussian(); x < plane.width; x++) {
          streak = carried(streak, gaussian(), along[kind]);
          above[x] = carried(above[x], streak, y === 0 ? 0 : down[kind]);
          const level = Math.round(from[x] + above[x] * deviation[kind] * 2 ** (format.bits - 8));
          to[x] = Math.max(0, Math.min(level, peakOf(format)));
        }
      }
    }
    return { planes, props: source.props };
  });

/** An 8-bit 4:2:0 clip after native FFmpeg's MPEG-2 encoder, or another, and these options. */
export async function throughCodec(engine: Engine, clip: Clip, options: string, codec = 'mpeg2video'): Promise<Clip> {
  const folder = scratchFolder();
  try {
    const path = folder.path('coded.nut');
    const fields = clip.props.fieldOrder === 'progressive' ? '' : '-flags +ildct+ilme -top 1 ';
    const encoding = `-threads 1 -c:v ${codec} -g 15 -bf 2 ${fields}${options}`.split(' ');
    ffmpeg([...rawInput('yuv420p', clip), ...encoding, path], await renderRaw(engine, clip));
    return rawClip(clip, filteredNatively(['-i', path], ['null'])[0], clip.props);
  } finally {
    folder.remove();
  }
}

/** Over all samples of two clips of one shape. */
export async function psnrOf(engine: Engine, clip: Clip, truth: Clip): Promise<number> {
  const [a, b] = [await renderRaw(engine, clip), await renderRaw(engine, truth)];
  return difference(samplesOf(clip, a), samplesOf(clip, b), peakOf(clip.format)).psnr;
}
