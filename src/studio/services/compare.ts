// A second video beside the project's: another file, or a few seconds of the export.
import type { Clip } from '../../engine/clip.ts';
import { WHOLE } from '../../engine/framing.ts';
import { toNumber } from '../../engine/rational.ts';
import { durationOf, frameAt } from '../../engine/timeline.ts';
import { openSource } from '../../media/open-source.ts';
import type { Source } from '../../media/source.ts';
import type { Container } from '../../output/model.ts';
import { bitrateWithin } from '../../output/plan-size.ts';
import { encodeExcerpt } from '../../output/video/excerpt.ts';
import { UserError } from '../../platform/errors.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { linedUp, type Match, matchPictures, offsetOf, windowsFor } from '../../project/match-pictures.ts';
import { planOf } from './exports.ts';
import { locate, momentOf } from './moments.ts';
import { currentSource, engine, session } from './session.ts';
import { type Draft, type Moment, OTHER, OTHER_INPUT } from './types.ts';

/** It is kept among the further videos under this key, and so is closed with the project. */
const KEY = 'compared';
/** A file that is as long as the result, within this many seconds, is taken for an export of it. */
const SAME_LENGTH = 0.25;

export interface Compared {
  /** By how many of its frames the other video comes later. */
  readonly offset: number;
  readonly frames: number;
  /** It has the project's cuts, so it is lined up with the result and not with the source. */
  readonly followsResult: boolean;
}

let pair: { own: Clip; other: Clip; match: Match } | undefined;

const secondsOf = ({ timeline }: Clip) => toNumber(durationOf(timeline));

function currentPair(): NonNullable<typeof pair> {
  if (!pair || !session.further.has(KEY)) throw new DOMException('The other file has been closed.', 'AbortError');
  return pair;
}

function show(own: Clip, other: Clip, match: Match): Compared {
  pair = { own, other, match };
  session.compared.set(OTHER, linedUp(own, other, match)).set(OTHER_INPUT, own);
  return { offset: offsetOf(own, other, match), frames: other.numFrames, followsResult: own !== currentSource().clip };
}

export function close(): void {
  session.compared.clear();
  session.further.get(KEY)?.[Symbol.dispose]();
  session.further.delete(KEY);
  pair = undefined;
}

async function take(file: File, signal: AbortSignal, onProgress?: (fraction: number) => void): Promise<Source> {
  const source = await openSource(openWebFile(file), { name: file.name, signal, onProgress });
  close();
  session.further.set(KEY, source);
  return source;
}

/** Shows the file from its start beside the project's. */
export async function open(file: File, signal: AbortSignal, onProgress: (fraction: number) => void): Promise<Compared> {
  const { clip: other } = await take(file, signal, onProgress);
  const [{ clip: source }, result] = [currentSource(), session.graph?.output];
  const isAsLong = (clip: Clip) => Math.abs(secondsOf(clip) - secondsOf(other)) < SAME_LENGTH;
  const isExport = result && isAsLong(result) && (!isAsLong(source) || windowsFor(result, other)[0] === WHOLE);
  const own = isExport ? result : source;
  return show(own, other, { own: 0, other: 0, window: windowsFor(own, other)[0] });
}

/** The frame of `clip` for a moment, or for the nearest that is not cut away. */
function frameNear(clip: Clip, moment: Moment): number {
  const { clip: source } = currentSource();
  const kept = clip.timeline.spans(clip.timeline.time(0), durationOf(clip.timeline));
  const time = toNumber(source.timeline.time(moment.frame));
  const next = kept.find(({ sourceStart }) => toNumber(sourceStart) >= time);
  return locate(clip, source, moment) ?? (next ? frameAt(clip.timeline, next.start) : clip.numFrames - 1);
}

/** Lines the other file up by the pictures near this moment. Undefined if it does not have them. */
export async function match(
  moment: Moment,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<Compared | undefined> {
  const { own, other, match: known } = currentPair();
  const found = await matchPictures(own, other, frameNear(own, moment), known, { engine, signal, onProgress });
  signal.throwIfAborted();
  return found && show(own, other, found);
}

export function setOffset(offset: number): Compared {
  const { own, other, match: known } = currentPair();
  return show(own, other, { ...known, other: known.other + offset - offsetOf(own, other, known) });
}

export interface Tried extends Compared {
  /** The moment to show, which is the one that was asked for unless that is cut away. */
  readonly moment: Moment;
  readonly kilobitsPerSecond: number;
}

/** Encodes some seconds around a moment as the export would, and shows them beside what the encoder was given. */
export async function tryEncoding(
  draft: Draft,
  container: Container,
  around: Moment & { seconds: number },
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<Tried> {
  const { video, outputs } = await planOf(draft, container, signal);
  if (video?.kind !== 'encode')
    throw new UserError('This export does not encode the video, so there is nothing to try.');
  const { clip } = video;
  const middle = frameNear(clip, around);
  const count = Math.min(Math.ceil((around.seconds * clip.numFrames) / secondsOf(clip)), clip.numFrames);
  const first = Math.min(Math.max(middle - Math.floor(count / 2), 0), clip.numFrames - count);
  // A size is met over the whole file, so a few seconds can only be given its average.
  const bitrates = outputs.flatMap((file) =>
    file.size && file.video?.kind === 'encode' ? [bitrateWithin(file.size, file, file.video)] : [],
  );
  const encoding =
    bitrates.length > 0 ? { ...video.encoding, crf: undefined, bitrate: Math.min(...bitrates) } : video.encoding;
  const parts: Uint8Array<ArrayBuffer>[] = [];
  for await (const bytes of encodeExcerpt({ ...video, encoding }, first, count, { engine, signal, onProgress }))
    parts.push(bytes.slice());
  const file = new File(parts, 'The trial');
  const { clip: other } = await take(file, signal);
  return {
    ...show(clip, other, { own: first, other: 0, window: WHOLE }),
    moment: momentOf(clip, currentSource().clip, middle) ?? around,
    kilobitsPerSecond: (8 * file.size) / 1000 / secondsOf(other),
  };
}
