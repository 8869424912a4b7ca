import type { Packet, Track } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import { writeAss } from './ass.ts';
import { type Cue, storedCues, storedText } from './cues.ts';
import { writePgs } from './pgs.ts';
import { writeSrt } from './srt.ts';
import { writeVobSub } from './vobsub.ts';
import { fromWebmCues, writeWebVtt } from './webvtt.ts';

/** The next bytes of the file with this extension. */
export interface SubtitleChunk {
  readonly extension: string;
  readonly bytes: Uint8Array;
}

interface Extractor {
  readonly codecs: RegExp;
  readonly extensions: readonly string[];
  write(track: Track, packets: AsyncIterable<Packet>): AsyncIterable<SubtitleChunk>;
}

const CHUNK_LENGTH = 2 ** 16;

function textExtractor(
  codecs: RegExp,
  extension: string,
  write: (cues: AsyncIterable<Cue>, header: string) => AsyncIterable<string>,
): Extractor {
  const chunk = (text: string) => ({ extension, bytes: new TextEncoder().encode(text) });
  return {
    codecs,
    extensions: [extension],
    async *write(track, packets) {
      // Without the mark, many players take UTF-8 for the system's code page.
      let pending = '\ufeff';
      for await (const text of write(storedCues(packets), storedText(track.codecPrivate))) {
        pending += text;
        if (pending.length < CHUNK_LENGTH) continue;
        yield chunk(pending);
        pending = '';
      }
      yield chunk(pending);
    },
  };
}

const EXTRACTORS: Extractor[] = [
  textExtractor(/^S_TEXT\/(UTF8|ASCII)$/, 'srt', writeSrt),
  textExtractor(/^S_(TEXT\/)?ASS$/, 'ass', (cues, header) => writeAss(cues, header, true)),
  textExtractor(/^S_(TEXT\/)?SSA$/, 'ssa', (cues, header) => writeAss(cues, header, false)),
  textExtractor(/^S_TEXT\/WEBVTT$/, 'vtt', writeWebVtt),
  textExtractor(/^D_WEBVTT\//, 'vtt', (cues, header) => writeWebVtt(fromWebmCues(cues), header)),
  { codecs: /^S_VOBSUB$/, extensions: ['idx', 'sub'], write: writeVobSub },
  {
    codecs: /^S_HDMV\/PGS$/,
    extensions: ['sup'],
    async *write(_, packets) {
      for await (const bytes of writePgs(packets)) yield { extension: 'sup', bytes };
    },
  },
];

const extractorFor = (codecId: string) => EXTRACTORS.find(({ codecs }) => codecs.test(codecId));

/** The extensions of the files that a track of this codec is written to, or undefined if it has no file format. */
export const subtitleExtensions = (codecId: string): readonly string[] | undefined => extractorFor(codecId)?.extensions;

/** Turns a track and its packets back into its own file format, as mkvextract does. */
export function extractSubtitles(track: Track, packets: AsyncIterable<Packet>): AsyncIterable<SubtitleChunk> {
  const extractor = extractorFor(track.codecId);
  if (!extractor) throw new UserError(`Subtitles of the kind ${track.codecId} cannot be saved as a file of their own.`);
  return extractor.write(track, packets);
}
