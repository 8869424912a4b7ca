// Takes a track or an attachment out of a file, as mkvextract does.
import { BufferedOutput, copyAttachment } from '../../matroska/buffered-output.ts';
import { isOpaque } from '../../matroska/content-encoding.ts';
import type { Attachment, Packet, Track } from '../../matroska/model.ts';
import { writeMatroska } from '../../matroska/writer.ts';
import type { OutputFile } from '../../platform/files.ts';
import type { Inspection } from '../../platform/read-back.ts';
import { extractSubtitles, subtitleExtensions } from '../../sidecars/subtitles/extract.ts';
import { adts, wave } from './audio.ts';
import { type FormatFor, framed, type RawFormat } from './format.ts';
import { ogg } from './ogg.ts';
import { annexB, ivf } from './video.ts';

const plain =
  (extension: string): FormatFor =>
  () =>
    framed(extension);
const afterSetUp =
  (extension: string): FormatFor =>
  (track) =>
    framed(extension, track.codecPrivate);

/** By the start of the codec id. */
const FORMATS: [string, FormatFor][] = [
  ['V_MPEG4/ISO/AVC', annexB('h264')],
  ['V_MPEGH/ISO/HEVC', annexB('h265')],
  ['V_MPEG1', afterSetUp('m1v')],
  ['V_MPEG2', afterSetUp('m2v')],
  ['V_VP8', ivf('VP80')],
  ['V_VP9', ivf('VP90')],
  ['V_AV1', ivf('AV01')],
  ['A_AAC', adts],
  ['A_AC3', plain('ac3')],
  ['A_EAC3', plain('eac3')],
  ['A_DTS', plain('dts')],
  ['A_TRUEHD', plain('thd')],
  ['A_MLP', plain('mlp')],
  ['A_MPEG/L2', plain('mp2')],
  ['A_MPEG/L3', plain('mp3')],
  ['A_FLAC', afterSetUp('flac')],
  ['A_OPUS', ogg],
  ['A_VORBIS', ogg],
  ['A_PCM', wave],
];

const MATROSKA_EXTENSIONS = { video: 'mkv', audio: 'mka', subtitles: 'mks', other: 'mkv' };

const rawFormat = (track: Track): RawFormat | undefined =>
  FORMATS.find(([prefix]) => track.codecId.startsWith(prefix))?.[1](track);

/** The extensions of the files that a track is saved as. One with no format of its own stays in Matroska. */
export function extractedExtensions(track: Track): readonly string[] {
  const format = rawFormat(track);
  const own = format ? [format.extension] : subtitleExtensions(track.codecId);
  return own && !isOpaque(track) ? own : [MATROSKA_EXTENSIONS[track.type]];
}

/** Writes a track's packets to `files`, which has one for each of `extractedExtensions`. Returns the first one's check, if any. */
export async function extractTrack(
  track: Track,
  packets: AsyncIterable<Packet>,
  files: readonly OutputFile[],
): Promise<Inspection | undefined> {
  const extensions = extractedExtensions(track);
  if (extensions[0] === MATROSKA_EXTENSIONS[track.type]) {
    return writeMatroska(files[0], { info: {}, tracks: [track], editions: [], tags: [], attachments: [] }, packets);
  }
  const outputs = files.map((file) => new BufferedOutput(file));
  const format = rawFormat(track);
  if (format) await format.write(packets, outputs[0]);
  else
    for await (const { extension, bytes } of extractSubtitles(track, packets))
      await outputs[extensions.indexOf(extension)].append([bytes]);
  for (const output of outputs) await output.flush();
  return undefined;
}

export async function extractAttachment(attachment: Attachment, file: OutputFile): Promise<void> {
  const output = new BufferedOutput(file);
  await copyAttachment(attachment, output);
  await output.flush();
}
