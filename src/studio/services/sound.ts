// The project's sound, for playback and for the timeline.
import type { PcmFormat } from '../../media/tracks/decode-audio.ts';
import { cutSamples } from '../../output/audio/cut-samples.ts';
import { cutByTime } from '../../output/pieces.ts';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import { chooseTracks, selectorFor } from '../../project/tracks.ts';
import { openDraft, planTrack } from './inputs.ts';
import type { Draft } from './types.ts';

/** A quarter of a second or so: few messages, and little to wait for at the start. */
const CHUNK_INSTANTS = 12_000;

export type Stereo = readonly [left: Float32Array<ArrayBuffer>, right: Float32Array<ArrayBuffer>];

/** In seconds of the source. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

const emptyChunk = (): Stereo => [new Float32Array(CHUNK_INSTANTS), new Float32Array(CHUNK_INSTANTS)];

/** One track's samples in stretches of the source, through all the joined parts and with its delay, as in an export. */
export async function* samplesOf(
  draft: Draft,
  entry: TrackEntry,
  stretches: readonly Stretch[],
  format: PcmFormat,
  signal: AbortSignal,
): AsyncGenerator<Float32Array> {
  const cut = cutByTime(stretches.map(({ start, end }) => [start, end]));
  const { pieces = [] } =
    (await planTrack(await openDraft(draft, signal), { ...entry, audio: { codec: 'pcm' } }, cut)) ?? {};
  for await (const bytes of cutSamples(pieces, format, { duration: cut.duration, signal })) {
    yield new Float32Array(bytes.slice().buffer);
  }
}

/** The track that a player would choose. If the export has none, that is one of those that it leaves out. */
async function heardTrack(draft: Draft, signal: AbortSignal): Promise<TrackEntry> {
  const { tracks } = chooseTracks(draft.recipe, (await openDraft(draft, signal)).sequences);
  const kept = tracks.filter(({ type, keep }) => type === 'audio' && keep);
  const heard = kept.find(({ entry, lead }) => entry.default ?? lead.track.flags?.default) ?? kept.at(0);
  if (!heard) return { from: { type: 'audio', index: 0 } };
  const { input, track } = heard.lead;
  return { ...heard.entry, from: selectorFor(input.name, track, input.media.tracks) };
}

/** Sends stretches of the main audio track with no gaps. It decodes no further while `deliver` keeps it waiting. */
export async function stream(
  draft: Draft,
  stretches: readonly Stretch[],
  sampleRate: number,
  signal: AbortSignal,
  deliver: (chunk: Stereo) => Promise<void>,
): Promise<void> {
  const decoded = samplesOf(draft, await heardTrack(draft, signal), stretches, { sampleRate, channels: 2 }, signal);
  let [chunk, filled] = [emptyChunk(), 0];
  for await (const samples of decoded) {
    for (let at = 0; at < samples.length; at += 2) {
      chunk[0][filled] = samples[at];
      chunk[1][filled++] = samples[at + 1];
      if (filled < CHUNK_INSTANTS) continue;
      await deliver(chunk);
      signal.throwIfAborted();
      [chunk, filled] = [emptyChunk(), 0];
    }
  }
  await deliver(chunk);
}
