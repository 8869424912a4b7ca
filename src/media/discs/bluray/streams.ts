// Playlists and clip files describe a stream in the same few bytes.
import { toBcp47 } from '../../../matroska/language.ts';
import type { DiscTrack, DiscTracks, TrackKind } from '../disc.ts';
import { textAt } from '../tables.ts';

const CODINGS: Record<number, readonly [kind: TrackKind, codec: string, core?: string] | undefined> = {
  0x01: ['video', 'MPEG-1'],
  0x02: ['video', 'MPEG-2'],
  0x1b: ['video', 'H.264'],
  0x24: ['video', 'HEVC'],
  0xea: ['video', 'VC-1'],
  0x03: ['audio', 'MP2'],
  0x04: ['audio', 'MP2'],
  0x80: ['audio', 'PCM'],
  0x81: ['audio', 'AC-3'],
  0x82: ['audio', 'DTS'],
  0x83: ['audio', 'TrueHD', 'AC-3'],
  0x84: ['audio', 'E-AC-3', 'AC-3'],
  0x85: ['audio', 'DTS-HD HR', 'DTS'],
  0x86: ['audio', 'DTS-HD MA', 'DTS'],
  0x90: ['subtitle', 'PGS'],
};
const PICTURES = [undefined, '480i', '576i', '480p', '1080i', '720p', '1080p', '576p', '2160p'];
const SPEAKERS: Record<number, string | undefined> = { 1: 'mono', 3: 'stereo', 6: 'surround', 12: 'surround' };

export type KindedTrack = readonly [TrackKind, DiscTrack];

/** `at` is the place of the coding type. Menus and secondary streams give nothing. */
export function readStream(view: DataView, at: number, id: number): KindedTrack[] {
  const [kind, codec = '', core] = CODINGS[view.getUint8(at)] ?? [];
  if (!kind) return [];
  const format = view.getUint8(at + 1) >> 4;
  if (kind === 'video') return [[kind, { id, codec, form: PICTURES[format] }]];
  if (kind === 'subtitle') return [[kind, { id, codec, language: toBcp47(textAt(view, at + 1, 3)) }]];
  return [[kind, { id, codec, core, form: SPEAKERS[format], language: toBcp47(textAt(view, at + 2, 3)) }]];
}

export function byKind(streams: readonly KindedTrack[]): DiscTracks {
  const of = (wanted: TrackKind) => streams.flatMap(([kind, track]) => (kind === wanted ? [track] : []));
  // A further video is a picture-in-picture or a Dolby Vision layer, and means nothing alone.
  return { video: of('video').slice(0, 1), audio: of('audio'), subtitle: of('subtitle') };
}
