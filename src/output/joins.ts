// Whether copied packets of several files can share a track, and what they need in order to.
import { concat, sameBytes } from '../matroska/bytes.ts';
import { isOpaque } from '../matroska/content-encoding.ts';
import type { Packet, Track } from '../matroska/model.ts';
import { nalSyntax, selfContained } from '../media/bitstream/parameter-sets.ts';
import { withStyles, isStyled } from '../sidecars/subtitles/ass-styles.ts';
import type { PlannedPart } from './pieces.ts';

const COMMA = 0x2c;
const NOTHING = new Uint8Array();

/** Why the packets of one track cannot go on from those of another. */
export function misfit(a: Track, b: Track): string | undefined {
  const size = ({ video }: Track) => `${video?.pixelWidth}x${video?.pixelHeight}`;
  if (a.codecId !== b.codecId) return `the codecs differ (${a.codecId} and ${b.codecId})`;
  if (size(a) !== size(b)) return `the picture sizes differ (${size(a)} and ${size(b)})`;
  if (isOpaque(a) || isOpaque(b)) return 'encrypted tracks cannot be joined';
  if (!a.audio || !b.audio) return undefined;
  if (a.audio.sampleRate !== b.audio.sampleRate)
    return `the sample rates differ (${a.audio.sampleRate} and ${b.audio.sampleRate} Hz)`;
  if (a.audio.channels !== b.audio.channels)
    return `the channel counts differ (${a.audio.channels} and ${b.audio.channels})`;
  return /^A_(PCM|FLAC)/.test(a.codecId) && a.audio.bitDepth !== b.audio.bitDepth ? 'the bit depths differ' : undefined;
}

/** FLAC's header holds a length and a checksum, which differ between any two files and do not matter. */
export const sameSetUp = (a: Track, b: Track): boolean =>
  a.codecId === 'A_FLAC' || sameBytes(a.codecPrivate ?? NOTHING, b.codecPrivate ?? NOTHING);

/** Renderers drop an ASS line whose number they have seen before, so the numbers must go on rising. */
function renumbered(line: Uint8Array, by: number): Uint8Array {
  const comma = line.indexOf(COMMA);
  const number = Number(new TextDecoder().decode(line.subarray(0, comma)));
  return comma > 0 && Number.isInteger(number)
    ? concat([new TextEncoder().encode(String(number + by)), line.subarray(comma)])
    : line;
}

/**
 * Gives what a part's packets must hold in order to play within a joined track, or undefined if they can stay as they
 * are. `all` are the headers of the track's parts, and `earlier` is how many packets come before this part.
 */
export function adapterFor(
  { track, styles }: Pick<PlannedPart, 'track' | 'styles'>,
  all: readonly Track[],
  earlier = 0,
): ((packet: Packet) => Uint8Array) | undefined {
  if (isStyled(track) && all.length > 1) {
    const restyled = (data: Uint8Array) =>
      styles?.size ? new TextEncoder().encode(withStyles(new TextDecoder().decode(data), styles)) : data;
    return ({ data }) => renumbered(restyled(data), earlier);
  }
  // The header has room for one set of parameters, so where the parts differ each keyframe brings its own.
  const framing = all.some((other) => !sameSetUp(all[0], other)) && nalSyntax(all[0])?.framing;
  return framing ? selfContained(track, framing) : undefined;
}
