// AVCHD cameras write the time, and their make and model, into each group of pictures: a list of five-byte fields
// in an H.264 user-data message that starts with "MDPM".
import { indexOfBytes } from '../../platform/bytes.ts';
import { Bits } from './bits.ts';

export interface Shot {
  /** In milliseconds since 1970. */
  readonly time?: number;
  /** The camera's time zone, in minutes east of Greenwich. */
  readonly zone?: number;
  readonly make?: string;
  readonly model?: string;
}

/** The end of the message's UUID, and its name. */
const MARKER = Uint8Array.of(0x0c, 0x9a, 0x66, ...new TextEncoder().encode('MDPM'));
const [DATE, CLOCK, MAKER] = [0x18, 0x19, 0xe0];
const SONY_MODEL = [0xe4, 0xe5, 0xe6];
const MAKERS: Record<number, string | undefined> = {
  0x0103: 'Panasonic',
  0x0108: 'Sony',
  0x1011: 'Canon',
  0x1104: 'JVC',
};
const UNSET = 0xff;

function readFields(video: Uint8Array): Map<number, number[]> {
  const fields = new Map<number, number[]>();
  const at = indexOfBytes(video, MARKER);
  if (at < 0) return fields;
  const bits = new Bits(video.subarray(at + MARKER.length), true);
  const LONGEST_FIELD = 8;
  for (let left = bits.bytesLeft && bits.read(8); left > 0 && bits.bytesLeft >= LONGEST_FIELD; left--) {
    fields.set(
      bits.read(8),
      Array.from({ length: 4 }, () => bits.read(8)),
    );
  }
  return fields;
}

function timeOf([zone, ...date]: number[], clock: number[]): Pick<Shot, 'time' | 'zone'> {
  // The digits are binary-coded decimal, and all ones if the clock was never set.
  const [century, year, month, day, hour, minute, second] = [...date, ...clock].map((byte) =>
    byte.toString(16).padStart(2, '0'),
  );
  const text = `${century}${year}-${month}-${day}T${hour}:${minute}:${second}`;
  if (Number.isNaN(Date.parse(text))) return {};
  if ((zone & 0x3f) === (UNSET & 0x3f)) return { time: Date.parse(text) };
  const minutes = (zone & 0x20 ? -30 : 30) * (zone & 0x1f);
  return { time: Date.parse(`${text}Z`) - minutes * 60_000, zone: minutes };
}

/** What the first message in a stretch of video says. */
export function readShot(video: Uint8Array): Shot {
  const fields = readFields(video);
  const [date, clock, maker] = [DATE, CLOCK, MAKER].map((tag) => fields.get(tag));
  const make = maker && MAKERS[(maker[0] << 8) | maker[1]];
  const letters = make === 'Sony' ? SONY_MODEL.flatMap((tag) => fields.get(tag) ?? []) : [];
  const model = String.fromCharCode(...letters.filter((code) => code >= 32 && code < 127)).trim();
  return { ...(date && clock && timeOf(date, clock)), make, model: model || undefined };
}
