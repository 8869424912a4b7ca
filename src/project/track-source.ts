// A track's parts, decoded and laid along the source with their delay and stretch. Its steps start from this.
import {
  divide,
  fromNanoseconds,
  max,
  ONE,
  type Rational,
  subtract,
  toNumber,
  toTicks,
  ZERO,
} from '../engine/rational.ts';
import type { Sound, SoundFormat } from '../engine/sound/sound.ts';
import { durationOf, SOURCE_NAME, type Span } from '../engine/timeline.ts';
import { type Excerpt, spliced } from '../filters/sound/splice.ts';
import { type Clock, type InputTrack, soundClock } from '../media/media.ts';
import { type DecodedSound, type DecoderGroup, findEnd, openSound } from '../media/tracks/decoded-sound.ts';
import { soundFormatsIn, type TimeSpan } from '../media/tracks/sound-formats.ts';
import { type Input, inputStarts, type OpenProject } from './project.ts';
import type { JoinedTrack } from './tracks.ts';

/** One input's share of a track, as it is read. */
export interface SoundPart {
  readonly part: { readonly input: Input; readonly track: InputTrack };
  readonly clock: Clock;
}

/** Where a part lies in the source that spans call `source`: its time t is at `offset + t * stretch`. */
export interface PlacedPart extends SoundPart {
  readonly source: string;
  readonly offset: Rational;
  readonly stretch: Rational;
  /** It plays from and until these times of the source, or from and to its very ends. */
  readonly from?: Rational;
  readonly until?: Rational;
}

export interface TrackSource extends AsyncDisposable {
  /** The project's own source, and after it any further videos that the cut shows. */
  readonly sound: Sound;
  /** Where each of those starts in it, in seconds, by the name that spans call it. */
  readonly starts: ReadonlyMap<string, number>;
  /** Where an open-ended track stops, in seconds. Once its last samples have been read, this is exact. */
  end(): number;
}

export interface SourceOptions {
  readonly format: SoundFormat;
  /** What will be played. Each source is made long enough for them. */
  readonly spans?: readonly Span[];
  /** Of the source's pictures. */
  readonly duration?: Rational;
  /** Whether it lasts as long as its last part does, however long the pictures are. */
  readonly openEnded?: boolean;
  readonly keepsPitch?: boolean;
  readonly signal?: AbortSignal;
}

/** In seconds: more than an end that is found by its timestamp can be out. */
const END_SLACK = 0.025;
/** In seconds: as far as a change of speed reads past what it plays. */
const READ_PAST = 0.1;

const toOwnTime = ({ offset, stretch }: PlacedPart, time: Rational) => divide(subtract(time, offset), stretch);

const toSourceSeconds = ({ offset, stretch }: PlacedPart, own: number) => toNumber(offset) + own * toNumber(stretch);

export async function openTrackSource(placements: readonly PlacedPart[], options: SourceOptions): Promise<TrackSource> {
  const { format, spans = [], duration, openEnded, keepsPitch, signal } = options;
  const { sampleRate } = format;
  const names = [...new Set([SOURCE_NAME, ...spans.map(({ source }) => source)])];
  const group: DecoderGroup = [];
  const opened: DecodedSound[] = [];
  const excerpts: Excerpt[] = [];
  const starts = new Map<string, number>();
  let exactEnd: (() => number) | undefined;
  let length = 0;

  for (const name of names) {
    const ends = spans.filter(({ source }) => source === name).map(({ sourceEnd }) => sourceEnd);
    const lasts = ends.reduce(max, (name === SOURCE_NAME && duration) || ZERO);
    let count = toTicks(lasts, sampleRate);
    for (const placement of placements.filter(({ source }) => source === name)) {
      const { part, clock, from = ZERO, until } = placement;
      const found = await part.input.media.sound(part.track, clock);
      if (!found) continue;
      const step = 1 / toNumber(placement.stretch);
      const first = Math.max(toTicks(from, sampleRate), 0);
      const own = (first - toNumber(placement.offset) * sampleRate) * step;
      const start = Math.round(own);
      const near = toTicks(toOwnTime(placement, lasts), sampleRate);
      const ownEnd = openEnded && !until && (await findEnd(found.timed, found.stream, { format, near, signal }));
      if (ownEnd)
        count = Math.max(
          Math.ceil((toSourceSeconds(placement, ownEnd / sampleRate) + END_SLACK) * sampleRate),
          first + 1,
        );
      const end = until ? Math.min(toTicks(until, sampleRate), count) : count;
      if (first >= end) continue;
      const samples = step === 1 ? end - first : Math.ceil((end - first) * step + READ_PAST * sampleRate);
      const decoded = await openSound(found.timed, found.stream, { format, start, length: samples, group });
      opened.push(decoded);
      excerpts.push({
        sound: decoded.sound,
        first: length + first,
        end: length + end,
        step,
        from: step === 1 ? 0 : own - start,
      });
      if (ownEnd) exactEnd = () => toSourceSeconds(placement, (decoded.end() ?? ownEnd) / sampleRate);
    }
    starts.set(name, length / sampleRate);
    length += count;
  }
  return {
    sound: spliced({ ...format, length: Math.max(length, 1) }, excerpts, { keepsPitch }),
    starts,
    end: () => Math.min(exactEnd?.() ?? Infinity, length / sampleRate),
    [Symbol.asyncDispose]: async () => void (await Promise.all(opened.map((each) => each[Symbol.asyncDispose]()))),
  };
}

export interface Forms {
  readonly forms: readonly SoundFormat[];
  /** The one that loses nothing of the others. */
  readonly richest: SoundFormat;
  /** Whether any is lossy, or has more than 16 bits. */
  readonly deep: boolean;
}

/** The forms that a track has within spans of its parts' own time. Undefined if it has no sound that can be read. */
export async function formsOf(
  stretches: readonly (SoundPart & TimeSpan)[],
  shortest?: number,
): Promise<Forms | undefined> {
  const forms: SoundFormat[] = [];
  let deep = false;
  for (const part of new Set(stretches.map((stretch) => stretch.part))) {
    const own = stretches.filter((stretch) => stretch.part === part);
    const sound = await part.input.media.sound(part.track, own[0].clock);
    if (!sound) continue;
    forms.push(...(await soundFormatsIn(sound.timed, sound.stream, own, { shortest })));
    deep ||= (sound.stream.bitDepth ?? 24) > 16;
  }
  if (forms.length === 0) return undefined;
  const widest = forms.reduce((best, form) => (form.channels > best.channels ? form : best));
  const richest: SoundFormat = { ...widest, sampleRate: Math.max(...forms.map(({ sampleRate }) => sampleRate)) };
  return { forms, richest, deep };
}

/**
 * A whole track as its files have it, in the time of the joined source: with no delay, stretch or steps. It lasts as long
 * as the pictures, or with `toItsEnd` as it does itself. Undefined if it has no sound that can be read.
 */
export async function openWholeSound(
  project: OpenProject,
  { sequence, parts }: JoinedTrack<Input>,
  { toItsEnd = false, signal }: { toItsEnd?: boolean; signal?: AbortSignal } = {},
): Promise<TrackSource | undefined> {
  const [source, starts] = [await project.source(), await inputStarts(project)];
  const duration = source && durationOf(source.clip.timeline);
  const startOf = (index: number) => fromNanoseconds(starts.get(sequence[index]) ?? 0);
  const placed = parts.flatMap((part, index): PlacedPart[] => {
    if (!part) return [];
    const clock = sequence === project.sequences[0] ? 'picture' : soundClock(part.input.media);
    const [from, until] = [
      index > 0 ? startOf(index) : undefined,
      index + 1 < parts.length ? startOf(index + 1) : undefined,
    ];
    return [{ part, clock, source: SOURCE_NAME, offset: startOf(index), stretch: ONE, from, until }];
  });
  const ownEnd = ({ until = duration, offset }: PlacedPart) => max(subtract(until ?? offset, offset), ONE);
  const forms = await formsOf(placed.map((part) => ({ ...part, start: ZERO, end: ownEnd(part) })));
  return forms && openTrackSource(placed, { format: forms.richest, duration, openEnded: toItsEnd || !source, signal });
}
