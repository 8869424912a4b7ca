// Photo libraries take a video's date from a QuickTime key, which unlike the header's time says what the clock showed.
// FFmpeg writes such keys only in place of the title and the cover, and not where Apple's software looks for them.
import { concat, viewOf } from '../matroska/bytes.ts';
import type { SegmentInfo } from '../matroska/model.ts';
import { formatShotTime } from '../sidecars/dates.ts';

const UTF8_TEXT = 1;

/** A number takes four bytes. */
function box(...fields: (string | number | Uint8Array)[]): Uint8Array {
  const bytes = concat(
    [0, ...fields].map((field) => {
      if (typeof field === 'number') return Uint8Array.of(field >> 24, field >> 16, field >> 8, field);
      return typeof field === 'string' ? new TextEncoder().encode(field) : field;
    }),
  );
  viewOf(bytes).setUint32(0, bytes.length);
  return bytes;
}

/** FFmpeg's arguments for the header's time. Readers take one before 1970 for 66 years later, so that is left unset. */
export const headerDate = ({ date }: SegmentInfo): string[] =>
  date && date.getTime() > 0 ? ['-metadata', `creation_time=${date.toISOString()}`] : [];

/** The box that goes last in the index. It is empty where only the instant is known, which the header says. */
export function dateBox({ date, zone }: SegmentInfo): Uint8Array {
  if (!date || zone === undefined) return new Uint8Array();
  const text = formatShotTime(date.getTime(), zone).replace(/:(\d\d)$/, '$1');
  return box(
    'meta',
    box('hdlr', 0, 0, 'mdta', 0, 0, 0, '\0\0'),
    box('keys', 0, 1, box('mdta', 'com.apple.quicktime.creationdate')),
    box('ilst', box(1, box('data', UTF8_TEXT, 0, text))),
  );
}

export const withDate = (moov: Uint8Array, info: SegmentInfo): Uint8Array => box(moov.subarray(4), dateBox(info));
