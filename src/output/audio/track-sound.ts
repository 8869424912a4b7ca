// The sound of an output track: its source, then its steps, then the cut. Exports and playback both come this way.
import type { Engine } from '../../engine/engine.ts';
import { toNumber, toTicks } from '../../engine/rational.ts';
import { readSamples, streamSamples } from '../../engine/sound/samples.ts';
import type { Sound } from '../../engine/sound/sound.ts';
import { durationOf, speedOf } from '../../engine/timeline.ts';
import { atSampleRate } from '../../filters/sound/resample.ts';
import { spliced } from '../../filters/sound/splice.ts';
import { buildSoundGraph, checkSoundGraph, keepsPitch, type KeptTimes } from '../../project/sound-steps.ts';
import { openTrackSource, type TrackSource } from '../../project/track-source.ts';
import type { PlannedSound, PlannedTrack } from '../model.ts';
import type { Cut, KeptSpan } from '../pieces.ts';

/** What the cut keeps of each span, in seconds of the track's source. */
export function keptTimes({ spans }: Cut, source: TrackSource): KeptTimes {
  return spans.map(({ source: name, sourceStart, sourceEnd, openEnded }) => {
    const offset = source.starts.get(name) ?? 0;
    const start = offset + toNumber(sourceStart);
    return [start, openEnded ? Math.max(source.end(), start) : offset + toNumber(sourceEnd)];
  });
}

/** Where a span ends in the output, in samples, if what it keeps lasts until `end`. */
function endOf(span: KeptSpan, [start, end]: KeptTimes[number], sampleRate: number): number {
  if (!span.openEnded) return toTicks(span.end, sampleRate);
  return toTicks(span.start, sampleRate) + Math.round(((end - start) / toNumber(speedOf(span))) * sampleRate);
}

/** Both ends of each span are rounded from exact output times, so rounding never adds up. */
export function cutSound(sound: Sound, { spans, duration }: Cut, kept: KeptTimes, keepsPitch: boolean): Sound {
  const { sampleRate } = sound;
  const excerpts = spans.map((span, index) => ({
    sound,
    first: toTicks(span.start, sampleRate),
    end: endOf(span, kept[index], sampleRate),
    from: kept[index][0] * sampleRate,
    step: toNumber(speedOf(span)),
  }));
  const length = spans.at(-1)?.openEnded ? excerpts[excerpts.length - 1].end : toTicks(duration, sampleRate);
  return spliced({ ...sound, length: Math.max(length, 1) }, excerpts, { keepsPitch, smooth: true });
}

function interleaved(channels: readonly Float32Array[]): Uint8Array {
  const samples = new Float32Array(channels.length * channels[0].length);
  channels.forEach((channel, index) => {
    for (let n = 0, at = index; n < channel.length; n++, at += channels.length) samples[at] = channel[n];
  });
  return new Uint8Array(samples.buffer);
}

/** In seconds. So much of an open end is held back until its exact length is known. */
const HELD_BACK = 0.1;

/** The track as its encoder takes it: interleaved floats. */
export async function* trackSamples(
  { placements, pieces, sound: planned }: PlannedTrack & { readonly sound: PlannedSound },
  given: Cut,
  context: { engine: Engine; signal: AbortSignal; onProgress?(fraction: number): void },
): AsyncGenerator<Uint8Array> {
  const { engine, signal } = context;
  const { steps, timeline, expand } = planned;
  const openEnded = pieces.at(-1)?.openEnded;
  const cut = openEnded ? given : { ...given, spans: given.spans.map((span) => ({ ...span, openEnded: false })) };
  const options = {
    spans: cut.spans,
    openEnded,
    signal,
    duration: timeline && durationOf(timeline),
    keepsPitch: keepsPitch(steps),
  };
  await using source = await openTrackSource(placements, { ...options, format: planned.decoded });
  const graph = await buildSoundGraph(steps, {
    ...context,
    source: source.sound,
    expand,
    timeline,
    kept: keptTimes(cut, source),
  });
  checkSoundGraph(graph);
  const finished = (kept: KeptTimes) =>
    atSampleRate(cutSound(graph.output, cut, kept, options.keepsPitch), planned.format.sampleRate);

  const likely = finished(keptTimes(cut, source));
  const sure = openEnded ? Math.max(likely.length - Math.ceil(HELD_BACK * likely.sampleRate), 0) : likely.length;
  for await (const channels of streamSamples(engine, likely, { count: sure, signal })) yield interleaved(channels);
  if (!openEnded) return;
  await readSamples(engine, source.sound, source.sound.length - 1, 1, { signal });
  const exact = finished(keptTimes(cut, source));
  for await (const channels of streamSamples(engine, exact, { first: sure, signal })) yield interleaved(channels);
}
