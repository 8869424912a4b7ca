// A track's sound, to play and to draw.
import type { Advice } from '../../engine/define-filter.ts';
import { ONE, toNumber } from '../../engine/rational.ts';
import { streamSamples } from '../../engine/sound/samples.ts';
import { BLOCK, type Sound, type SoundFormat } from '../../engine/sound/sound.ts';
import { speedOf } from '../../engine/timeline.ts';
import { downmix } from '../../filters/sound/channels.ts';
import { CELL, CELLS_IN_BLOCK } from '../../filters/sound/levels.ts';
import { peaksOf, spectrogramOf } from '../../filters/sound/overview.ts';
import { atSampleRate } from '../../filters/sound/resample.ts';
import { speakersOf } from '../../filters/sound/speakers.ts';
import { cutSound } from '../../output/audio/track-sound.ts';
import { cutByTime } from '../../output/pieces.ts';
import { type FoundAlignment, lineUpTracks } from '../../project/line-up.ts';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import { openDraft } from './inputs.ts';
import { engine } from './session.ts';
import { trackOf } from './sound-tracks.ts';
import type { Draft } from './types.ts';

/** In seconds of the source. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

export interface SoundSummary {
  readonly source: SoundFormat;
  readonly output: SoundFormat;
  readonly steps: readonly { readonly error?: string; readonly advice?: Advice }[];
}

const formatOf = ({ sampleRate, channels, layout }: Sound): SoundFormat => ({ sampleRate, channels, layout });

/** The page hears of each hundredth, and not of every block. */
function inSteps(onProgress: (fraction: number) => void): (fraction: number) => void {
  let told = -1;
  return (fraction) => void (Math.abs(fraction - told) >= 0.01 && onProgress((told = fraction)));
}

export async function lineUp(
  draft: Draft,
  selectors: Parameters<typeof lineUpTracks>[1],
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<FoundAlignment> {
  return lineUpTracks(await openDraft(draft, signal), selectors, { engine, signal, onProgress: inSteps(onProgress) });
}

/** Builds a track's steps, with whatever they must measure first. */
export async function build(
  draft: Draft,
  entry: TrackEntry,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<SoundSummary> {
  const { source, output, steps } = (await trackOf(draft, entry, signal, inSteps(onProgress))).graph;
  return {
    source: formatOf(source),
    output: formatOf(output),
    steps: steps.map(({ error, advice }) => ({ error, advice })),
  };
}

/**
 * Sends stretches of a track with no gaps, in mono or stereo. It goes no further while `deliver` keeps it waiting.
 * `speed` is how many seconds of the source pass in each second, which is as in the export.
 */
export async function stream(
  draft: Draft,
  entry: TrackEntry,
  stretches: readonly Stretch[],
  sampleRate: number,
  signal: AbortSignal,
  deliver: (channels: Float32Array<ArrayBuffer>[], speed: number) => Promise<void>,
): Promise<void> {
  const { graph, cut, keepsPitch } = await trackOf(draft, entry, signal);
  const shown = cut.spans.find(({ sourceEnd }) => toNumber(sourceEnd) > stretches[0].start) ?? cut.spans.at(-1);
  const speed = shown ? speedOf(shown) : ONE;
  const kept = stretches.filter(({ start, end }) => start < end).map(({ start, end }) => [start, end] as const);
  const played = cutSound(graph.output, cutByTime(kept, speed), kept, keepsPitch);
  const heard = atSampleRate(downmix({ sound: played }), sampleRate);
  for await (const channels of streamSamples(engine, heard, { signal })) {
    await deliver(
      channels.map((samples) => samples.slice()),
      toNumber(speed),
    );
  }
}

export interface Peaks {
  readonly speakers: readonly string[];
  /** How many there are in a second, and in the whole track. */
  readonly rate: number;
  readonly total: number;
  /** The number of the first of these. */
  readonly first: number;
  /** For each channel: the square root of each peak, with full scale at 255. */
  readonly channels: readonly Uint8Array[];
}

async function readPeaks(sound: Sound, firstBlock: number, count: number, signal: AbortSignal): Promise<Peaks> {
  const blocks = await peaksOf(sound).read({ engine, signal }, firstBlock, count);
  const channels = Array.from({ length: sound.channels }, (_, channel) => {
    const peaks = new Uint8Array(blocks.length * CELLS_IN_BLOCK);
    const start = channel * CELLS_IN_BLOCK;
    blocks.forEach((block, n) => peaks.set(block.subarray(start, start + CELLS_IN_BLOCK), n * CELLS_IN_BLOCK));
    return peaks;
  });
  const total = peaksOf(sound).length * CELLS_IN_BLOCK;
  return {
    speakers: speakersOf(sound),
    rate: sound.sampleRate / CELL,
    total,
    first: firstBlock * CELLS_IN_BLOCK,
    channels,
  };
}

/** About a minute. */
const BLOCKS_AT_ONCE = 180;

/** `show` gets the whole track's peaks, a part at a time. */
export async function waveform(
  draft: Draft,
  entry: TrackEntry,
  signal: AbortSignal,
  show: (part: Peaks) => void,
): Promise<void> {
  const { output } = (await trackOf(draft, entry, signal)).graph;
  for (let block = 0; block < peaksOf(output).length; block += BLOCKS_AT_ONCE)
    await show(await readPeaks(output, block, BLOCKS_AT_ONCE, signal));
}

/** A close look at a few seconds. `edges` are those of the spectrogram's rows, in hertz and from the top. */
export async function closeUp(
  draft: Draft,
  entry: TrackEntry,
  { start, end, columns, edges }: Stretch & { columns: number; edges: readonly number[] },
  signal: AbortSignal,
): Promise<{ peaks: Peaks; spectrogram: Float32Array }> {
  const { output } = (await trackOf(draft, entry, signal)).graph;
  const [first, count] = [start, end - start].map((seconds) => Math.round(seconds * output.sampleRate));
  const [spectrogram, peaks] = await Promise.all([
    engine.withJob({ signal }, (job) => spectrogramOf(job, output, { first, count, columns, edges })),
    readPeaks(output, Math.floor(first / BLOCK), Math.ceil(count / BLOCK) + 1, signal),
  ]);
  return { peaks, spectrogram };
}
