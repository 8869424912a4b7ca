// A title's play items or cells, joined into one video.
import { add, rational, type Rational, subtract, toNanoseconds } from '../../engine/rational.ts';
import { lastWhere, nearestFrame } from '../../engine/timeline.ts';
import { type OpenOptions, openSource } from '../open-source.ts';
import type { Source, SourcePart } from '../source.ts';
import type { InputFile } from '../../platform/files.ts';
import { joinFiles } from '../../platform/joined-file.ts';
import { TICKS_PER_SECOND } from './bluray/playlist.ts';
import type { DiscChapter } from './disc.ts';

export interface Piece extends Omit<SourcePart, 'firstByte'> {
  readonly ranges: readonly { readonly file: InputFile; readonly start: number; readonly end: number }[];
  /** Its stream and its clock go on from those of the piece before. */
  readonly follows?: boolean;
}

export interface JoinedPieces {
  readonly source: Source;
  /** When the frame that a chapter starts on is shown. Undefined if the video ends before it. */
  timeOf(chapter: DiscChapter): number | undefined;
}

export async function joinPieces(name: string, pieces: readonly Piece[], reading: OpenOptions): Promise<JoinedPieces> {
  const parts: SourcePart[] = [];
  let size = 0;
  const places = pieces.map(({ ranges, follows, shown, until }) => {
    const byte = size;
    const part = (follows && parts.pop()) || { firstByte: byte, shown };
    parts.push({ ...part, until, shown: shown && part.shown && [part.shown[0], shown[1]] });
    for (const { file, start, end } of ranges) size += Math.min(end, file.size) - Math.min(start, file.size);
    return { byte, partByte: part.firstByte };
  });
  const file = joinFiles(
    name,
    pieces.flatMap(({ ranges }) => ranges),
  );
  const source = await openSource(file, { ...reading, parts });
  const { sections, keyframes, clip } = source;

  function frameAtClock(byte: number, clock: Rational): number {
    const section = sections[lastWhere(sections.length, (index) => sections[index].firstByte <= byte)];
    return nearestFrame(clip.timeline, add(section.start, subtract(clock, section.clock)));
  }

  function frameAtByte(byte: number): number {
    const key = keyframes.find((keyframe) => keyframe.byte >= byte);
    return key ? Math.max(key.frame - key.leading, 0) : clip.numFrames;
  }

  return {
    source,
    timeOf({ piece, clock }) {
      const { byte, partByte } = places[piece];
      const frame = clock === undefined ? frameAtByte(byte) : frameAtClock(partByte, rational(clock, TICKS_PER_SECOND));
      return frame < clip.numFrames ? toNanoseconds(clip.timeline.time(frame)) : undefined;
    },
  };
}
