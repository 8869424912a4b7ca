import type { VideoFormat } from '../../engine/format.ts';

/** How a plane holds its samples. The numbers are those of wasm/lib/storage.ts. */
export const STORAGE = { byte: 0, word: 1, signedWord: 2, half: 3, float: 4 } as const;

export type Range = 'limited' | 'full';

/** The range of a picture, which is assumed where it has no tag. */
export const rangeOf = ({ family }: VideoFormat, tag?: Range): Range => tag ?? (family === 'rgb' ? 'full' : 'limited');

/** How a plane's samples stand for values: 0 to 1 from black to white, or -0.5 to 0.5 for chroma. */
export interface Coding {
  readonly storage: number;
  readonly bytes: number;
  /** A sample is `zero + scale * value`. */
  readonly zero: number;
  readonly scale: number;
  /** The largest integer sample. */
  readonly peak: number;
}

export const FLOATS: Coding = { storage: STORAGE.float, bytes: 4, zero: 0, scale: 1, peak: 1 };

const BLACK = 16;
const LUMA_STEPS = 219;
const CHROMA_STEPS = 224;

/** `kind` is `difference` for the chroma of YCgCo, which is centred but has as many steps as luma. */
export function codingOf(format: VideoFormat, range: Range, kind: 'luma' | 'chroma' | 'difference'): Coding {
  const { sampleType, bits, bytes } = format;
  if (sampleType === 'float') return bits === 32 ? FLOATS : { ...FLOATS, storage: STORAGE.half, bytes };
  const peak = 2 ** bits - 1;
  const unit = 2 ** (bits - 8);
  return {
    storage: bytes === 1 ? STORAGE.byte : STORAGE.word,
    bytes,
    zero: kind !== 'luma' ? 2 ** (bits - 1) : range === 'full' ? 0 : BLACK * unit,
    scale: range === 'full' ? peak : (kind === 'chroma' ? CHROMA_STEPS : LUMA_STEPS) * unit,
    peak,
  };
}

export const isInteger = ({ storage }: Coding): boolean => storage <= STORAGE.signedWord;

export const sameCoding = (a: Coding, b: Coding): boolean =>
  a.storage === b.storage && a.zero === b.zero && a.scale === b.scale;

/**
 * An integer coding spread over a signed word, to keep precision between two passes.
 * With `headroom`, a spare bit holds values beyond black and white, if the depth leaves one.
 */
export function widened(coding: Coding, { headroom = false } = {}): Coding {
  if (coding.storage === STORAGE.signedWord) return coding;
  const bits = headroom && coding.peak < 2 ** 15 ? 15 : 16;
  const factor = 2 ** bits / (coding.peak + 1);
  const zero = coding.zero * factor - 2 ** (bits - 1);
  return { storage: STORAGE.signedWord, bytes: 2, zero, scale: coding.scale * factor, peak: 2 ** 15 - 1 };
}

/** The line that takes samples of one coding to the other. */
export function recoding(from: Coding, to: Coding): { gain: number; offset: number } {
  const gain = to.scale / from.scale;
  return { gain, offset: to.zero - from.zero * gain };
}
