// What Matroska stores of a video track that this version of FFmpeg cannot write.
import { concat, viewOf } from '../../matroska/bytes.ts';
import { element } from '../../matroska/ebml/element.ts';
import type { ProbedStream } from '../ffprobe.ts';
import type { VideoCodec } from '../source.ts';
import type { CodecFields } from './video-track.ts';

const ascii = (text: string) => new TextEncoder().encode(text);

const REAL_HEADER_BYTES = 26;
const REAL_BITS_PER_PIXEL = 12;

/** RealVideo's packets are stored as FFmpeg gives them, under the header that RealMedia has for the stream. */
export function realVideoFields({ name, width, height, extradata }: VideoCodec, fps: number): CodecFields | undefined {
  if (!/^rv[1-4]0$/.test(name)) return undefined;
  const codecPrivate = concat([new Uint8Array(REAL_HEADER_BYTES), extradata]);
  const view = viewOf(codecPrivate);
  view.setUint32(0, codecPrivate.length);
  codecPrivate.set(ascii(`VIDO${name.toUpperCase()}`), 4);
  [width, height, REAL_BITS_PER_PIXEL].forEach((value, place) => view.setUint16(12 + 2 * place, value));
  view.setUint32(22, Math.round(fps * 2 ** 16));
  return { codecId: `V_REAL/${name.toUpperCase()}`, codecPrivate };
}

const DOLBY_RECORD_BYTES = 24;

/** The Dolby Vision configuration record, from the fields that ffprobe prints of it. */
export function dolbyVisionRecord({ side_data_list = [] }: ProbedStream): Uint8Array | undefined {
  const fields = side_data_list.find((data) => 'dv_profile' in data);
  if (!fields) return undefined;
  const value = (name: string) => Number(fields[name] ?? 0);
  const layers = ['rpu', 'el', 'bl'].reduce((bits, layer) => 2 * bits + value(`${layer}_present_flag`), 0);
  const record = new Uint8Array(DOLBY_RECORD_BYTES);
  record.set([value('dv_version_major'), value('dv_version_minor'), 0, 0, value('dv_bl_signal_compatibility_id') << 4]);
  viewOf(record).setUint16(2, (value('dv_profile') << 9) | (value('dv_level') << 3) | layers);
  return record;
}

const [ADDITION_MAPPING, ADDITION_TYPE, ADDITION_DATA] = [0x41e4, 0x41e7, 0x41ed];

/** The record as an element of a track. Its name goes by the profile. */
export function dolbyVisionMapping(record: Uint8Array): Uint8Array {
  const profile = record[2] >> 1;
  const name = profile > 10 ? 'dvwC' : profile > 7 ? 'dvvC' : 'dvcC';
  return element(ADDITION_MAPPING, [element(ADDITION_TYPE, [ascii(name)]), element(ADDITION_DATA, [record])]);
}
