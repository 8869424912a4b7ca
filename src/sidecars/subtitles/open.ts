import type { Packet, PacketSource, Track } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { formatClock } from '../clock.ts';
import { isSubtitleKind, sidecarKind, type SubtitleKind } from '../kind.ts';
import { readText } from '../text.ts';
import { parseAss } from './ass.ts';
import type { Cue, TextSubtitles } from './cues.ts';
import { pgsPackets } from './pgs.ts';
import { parseSrt } from './srt.ts';
import { parseVobSubIndex, vobSubPackets } from './vobsub.ts';
import { parseWebVtt } from './webvtt.ts';

export interface SubtitleOptions {
  /** Overrides the detected character encoding. */
  readonly encoding?: string;
  /** For a VobSub index, its .sub file. */
  readonly companion?: InputFile;
}

export interface SubtitleSource extends PacketSource {
  readonly format: SubtitleKind;
  /** Of a text format, as `readText` gives them. */
  readonly encoding?: string;
  readonly guessed?: boolean;
  /** Sentences for the user about what opening found. Damage further in is told to the `warn` of `packets`. */
  readonly warnings: readonly string[];
}

const TEXT_PARSERS = { srt: parseSrt, ass: parseAss, webvtt: parseWebVtt };

type Read = (warn: (warning: string) => void) => Iterable<Packet> | AsyncIterable<Packet>;

function toSource(format: SubtitleKind, tracks: Track[], read: Read, warnings: string[] = []): SubtitleSource {
  return {
    format,
    warnings,
    info: {},
    tracks,
    editions: [],
    tags: [],
    attachments: [],
    async *packets({ tracks: wanted, signal, warn = () => {} } = {}) {
      for await (const packet of read(warn)) {
        signal?.throwIfAborted();
        if (!wanted || wanted.includes(packet.track)) yield packet;
      }
    },
  };
}

const encoder = new TextEncoder();

function* cuePackets(cues: readonly Cue[]): Generator<Packet> {
  for (const { start, end, text, addition } of cues) {
    const packet: Packet = { track: 1, time: start, duration: end - start, key: true, data: encoder.encode(text) };
    if (addition) packet.additions = [{ id: 1, data: encoder.encode(addition) }];
    yield packet;
  }
}

function textSource(name: string, format: SubtitleKind, parsed: TextSubtitles): SubtitleSource {
  const cues = parsed.cues.filter((cue) => cue.end >= cue.start).sort((a, b) => a.start - b.start);
  const warnings = parsed.cues
    .filter((cue) => cue.end < cue.start)
    .map((cue) => `${name}: the subtitle at ${formatClock(cue.start)} ends before it starts, and was left out.`);
  const track: Track = { number: 1, type: 'subtitles', codecId: parsed.codecId };
  if (parsed.header) track.codecPrivate = encoder.encode(parsed.header);
  return {
    ...toSource(format, [track], () => cuePackets(cues), warnings),
    info: { duration: cues.reduce((last, cue) => Math.max(last, cue.end), 0) },
    attachments: parsed.attachments ?? [],
  };
}

/** Opens a subtitle file as the tracks and packets that mkvmerge would store. Undefined if it is something else. */
export async function openSubtitles(
  file: InputFile,
  options: SubtitleOptions = {},
): Promise<SubtitleSource | undefined> {
  const format = await sidecarKind(file);
  if (!isSubtitleKind(format)) return undefined;
  if (format === 'pgs') {
    const track: Track = { number: 1, type: 'subtitles', codecId: 'S_HDMV/PGS' };
    return toSource(format, [track], (warn) => pgsPackets(file, warn));
  }

  const { text, encoding, guessed } = await readText(file, { encoding: options.encoding });
  if (format !== 'vobsub') {
    return { ...textSource(file.name, format, TEXT_PARSERS[format](file.name, text)), encoding, guessed };
  }
  const { companion } = options;
  if (!companion) throw new UserError(`${file.name} needs the .sub file of the same name, which holds its pictures.`);
  const index = parseVobSubIndex(file.name, text);
  return toSource(format, index.tracks, (warn) => vobSubPackets(index, companion, warn));
}
