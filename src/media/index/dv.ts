// Each frame of DV says in packs of five bytes how it is to be shown and heard (IEC 61834-4), and a tape changes both.
import type { InputFile } from '../../platform/files.ts';
import { findRuns } from './runs.ts';
import type { VideoIndex } from './video-index.ts';

const BLOCK_BYTES = 80;
/** Enough of a frame for the packs that are read here. */
const HEAD_BYTES = 60 * BLOCK_BYTES;
const [VIDEO_CONTROL, DATE, TIME, SOUND_SOURCE] = [0x61, 0x62, 0x63, 0x50];
const VIDEO_PACKS = [3, 4, 5].flatMap((block) => Array.from({ length: 15 }, (_, n) => block * BLOCK_BYTES + 3 + 5 * n));
const SOUND_SOURCE_AT = 54 * BLOCK_BYTES + 3;
const SAMPLE_RATES = [48_000, 44_100, 32_000];

const packOf = (head: Uint8Array, kind: number, places = VIDEO_PACKS) =>
  places.filter((at) => head[at] === kind).map((at) => head.subarray(at + 1, at + 5))[0] as Uint8Array | undefined;

/** The time that the camera's clock showed, as `1998-07-04T14:30:00`. Digits that were never set are all ones. */
export function dvTime(frame: Uint8Array): string | undefined {
  const [date, time] = [packOf(frame, DATE), packOf(frame, TIME)];
  if (!date || !time) return undefined;
  const [year, month, day, hour, minute, second] = [
    ...[date[3], date[2] & 0x1f, date[1] & 0x3f],
    ...[time[3] & 0x3f, time[2] & 0x7f, time[1] & 0x7f],
  ].map((digits) => digits.toString(16).padStart(2, '0'));
  const text = `${Number(year) < 75 ? 20 : 19}${year}-${month}-${day}T${hour}:${minute}:${second}`;
  return Number.isNaN(Date.parse(text)) || text.startsWith('1970') ? undefined : text;
}

/** Where the shape of the pictures and the rate of the sound change. */
export async function dvChanges(
  file: InputFile,
  { bytes, packetOf }: VideoIndex,
  signal?: AbortSignal,
): Promise<Pick<VideoIndex, 'layouts' | 'dvRates'>> {
  const heads = new Map<number, Uint8Array>();
  async function headOf(n: number): Promise<Uint8Array> {
    signal?.throwIfAborted();
    const head = heads.get(n) ?? (await file.read(bytes[packetOf[n]], HEAD_BYTES));
    heads.set(n, head);
    return head;
  }
  const shapes = await findRuns(packetOf.length, async (n) => {
    const pack = packOf(await headOf(n), VIDEO_CONTROL);
    return pack && String(pack[1] & 7);
  });
  const rates = await findRuns(packetOf.length, async (n) => {
    const pack = packOf(await headOf(n), SOUND_SOURCE, [SOUND_SOURCE_AT]);
    return pack && SAMPLE_RATES[(pack[3] >> 3) & 7];
  });
  return {
    layouts: shapes.map(({ frame, value }) => ({ frame, layout: value })),
    dvRates: rates.map(({ frame, value }) => ({ frame, sampleRate: value })),
  };
}
