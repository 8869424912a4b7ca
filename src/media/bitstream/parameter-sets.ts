// Matroska keeps the parameter sets of H.264 and HEVC in the track's header. Some uses need them in the frames.
import type { Packet, Track } from '../../matroska/model.ts';
import { type Syntax, syntaxOf } from './syntax.ts';
import { type Framing, joinUnits, unitsOf } from './units.ts';

const CODECS = new Map([
  ['V_MPEG4/ISO/AVC', 'h264'],
  ['V_MPEGH/ISO/HEVC', 'hevc'],
]);

/** Undefined for other codecs. */
export function nalSyntax({ codecId, codecPrivate = new Uint8Array() }: Track): Syntax | undefined {
  return syntaxOf(CODECS.get(codecId) ?? '', codecPrivate);
}

/** Gives a function that reframes a track's packets, with the parameter sets before each keyframe. */
export function selfContained(track: Track, framing: Framing): ((packet: Packet) => Uint8Array) | undefined {
  const syntax = nalSyntax(track);
  if (!syntax) return undefined;
  const isDelimiter = ([first]: Uint8Array) =>
    CODECS.get(track.codecId) === 'h264' ? (first & 0x1f) === 9 : first >> 1 === 35;
  let started = false;
  return ({ data, key }) => {
    const units = unitsOf(data, syntax.framing);
    // An access unit delimiter must stay first.
    if (key || !started) units.splice(units.length > 0 && isDelimiter(units[0]) ? 1 : 0, 0, ...syntax.setup);
    started = true;
    return joinUnits(units, framing, true);
  };
}
