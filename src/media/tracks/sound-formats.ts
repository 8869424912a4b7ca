// The probe describes a stream by its start. What is kept of it may be in another form.
import { add, multiply, rational, type Rational, subtract, toNumber } from '../../engine/rational.ts';
import type { SoundFormat } from '../../engine/sound/sound.ts';
import { frameFormat } from '../bitstream/sound-headers.ts';
import { soundName } from '../changes.ts';
import type { SoundPeriod, StreamInfo } from '../source.ts';
import { pcmFormatOf } from './decode-audio.ts';
import { foreignPackets } from './foreign-tracks.ts';
import type { TimedFile } from './timed-file.ts';

/** In source time. */
export interface TimeSpan {
  readonly start: Rational;
  readonly end: Rational;
}

/** Sound and pictures do not change at the very same moment, so a form that is kept for fewer seconds does not count. */
const SHORTEST_SECONDS = 0.25;
/** Where indexing has not told, sound is looked at in about this many places, for this many seconds in each. */
const SAMPLES = 8;
const SAMPLE_SECONDS = 10;
const SELF_DESCRIBING = /^(e?ac3|mp[23])$/;

/** The forms that frames have at some places within the spans. */
async function samplePeriods(timed: TimedFile, stream: StreamInfo, spans: readonly TimeSpan[], signal?: AbortSignal) {
  const lengthOf = ({ start, end }: TimeSpan) => toNumber(end) - toNumber(start);
  const longest = spans.toSorted((a, b) => lengthOf(b) - lengthOf(a)).slice(0, SAMPLES);
  const total = longest.reduce((sum, span) => sum + lengthOf(span), 0);
  const periods: SoundPeriod[] = [];
  for (const span of longest) {
    const count = Math.ceil(Math.min((SAMPLES * lengthOf(span)) / total, lengthOf(span) / SAMPLE_SECONDS));
    for (let n = 0; n < count; n++) {
      const from = add(span.start, multiply(subtract(span.end, span.start), rational(n, count)));
      const until = Math.min(toNumber(from) + SAMPLE_SECONDS, toNumber(span.end));
      for await (const { time, data } of foreignPackets(timed, [stream], from, signal)) {
        if (time / 1e9 > until) break;
        const format = frameFormat(stream.codec, data);
        if (format) periods.push({ start: time / 1e9, format });
      }
    }
  }
  return periods.sort((a, b) => a.start - b.start);
}

/**
 * The forms that a stream has within some spans. The first is the one to encode in: it loses nothing of the others,
 * as it has the most channels, at the highest rate. With no index, or no sound there, it is the stream's own.
 */
export async function soundFormatsIn(
  timed: TimedFile,
  stream: StreamInfo,
  spans: readonly TimeSpan[],
  { shortest = SHORTEST_SECONDS, signal }: { shortest?: number; signal?: AbortSignal } = {},
): Promise<SoundFormat[]> {
  const samples = !stream.periods && timed.index && SELF_DESCRIBING.test(stream.codec);
  const periods = samples ? await samplePeriods(timed, stream, spans, signal) : (stream.periods ?? []);
  const kept = new Map<string, { format: SoundFormat; seconds: number }>();
  for (const span of spans) {
    const [from, to] = [toNumber(span.start), toNumber(span.end)];
    periods.forEach(({ start, format }, place) => {
      const seconds = Math.min(to, periods[place + 1]?.start ?? Infinity) - Math.max(from, start);
      const name = soundName(format);
      if (seconds > 0) kept.set(name, { format, seconds: seconds + (kept.get(name)?.seconds ?? 0) });
    });
  }
  const least = Math.min(shortest, Math.max(...[...kept.values()].map(({ seconds }) => seconds)));
  const formats = [...kept.values()].filter(({ seconds }) => seconds >= least).map(({ format }) => format);
  formats.sort((a, b) => b.channels - a.channels || b.sampleRate - a.sampleRate);
  return formats.length > 0 ? formats : [pcmFormatOf(stream)];
}
