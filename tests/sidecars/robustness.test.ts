import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isUserError } from '../../src/platform/errors.ts';
import { fileFromBytes } from '../../src/platform/files.ts';
import { parseTrims } from '../../src/sidecars/avisynth.ts';
import { chaptersToXml, parseChapters } from '../../src/sidecars/chapters.ts';
import { fontMimeType } from '../../src/sidecars/fonts/mime-type.ts';
import { sidecarKind } from '../../src/sidecars/kind.ts';
import { parseQpfile } from '../../src/sidecars/qpfile.ts';
import { packSubpicture } from '../../src/sidecars/subtitles/vobsub-stream.ts';
import { parseTags } from '../../src/sidecars/tags.ts';
import { parseTemplate } from '../../src/sidecars/template.ts';
import { decodeText } from '../../src/sidecars/text.ts';
import { parseTimecodes } from '../../src/sidecars/timecodes.ts';
import { hasShared, shared } from '../support/shared.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { EXAMPLES, extracted, fileAt, open, sample } from './support.ts';

const SUB = packSubpicture(Uint8Array.of(0, 12, 0, 4, 0, 90, 0, 4, 7, 0, 2, 2), 0).subarray(0, 60);
const SUP = Buffer.from('50470000000100000000160002010250470000000100000000800000', 'hex');

const asText = (parse: (name: string, text: string) => unknown) => (bytes: Uint8Array) =>
  parse('a', decodeText('a', bytes).text);

async function asSubtitles(bytes: Uint8Array, pictures = SUB) {
  const source = await open(bytes, fileFromBytes('a.sub', pictures));
  return source && extracted(source);
}

const READERS: [string, string | Uint8Array, (bytes: Uint8Array) => unknown][] = [
  ['SRT', EXAMPLES.srt, asSubtitles],
  ['WebVTT', EXAMPLES.webvtt, asSubtitles],
  ['ASS', EXAMPLES.ass, asSubtitles],
  ['a VobSub index', EXAMPLES.vobsub, asSubtitles],
  ['VobSub pictures', SUB, (bytes) => asSubtitles(Buffer.from(EXAMPLES.vobsub), bytes)],
  ['PGS', SUP, asSubtitles],
  ['OGM chapters', EXAMPLES.chapters, asText(parseChapters)],
  ['XML chapters', chaptersToXml(parseChapters('a', EXAMPLES.chapters)), asText(parseChapters)],
  ['tags', EXAMPLES.tags, asText(parseTags)],
  ['version 1 timecodes', EXAMPLES.timecodes, asText((name, text) => parseTimecodes(name, text).time(99))],
  [
    'version 2 timecodes',
    '# timecode format v2\n0\n41.7\n83\n',
    asText((name, text) => parseTimecodes(name, text).time(99)),
  ],
  ['a template', EXAMPLES.template, asText(parseTemplate)],
  ['trims', EXAMPLES.trims, asText(parseTrims)],
  ['a qpfile', EXAMPLES.qpfile, asText(parseQpfile)],
];

describe('mutated files are read or refused, never a crash', () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\n 09-<>&,:[]\0')));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), fc.array(byte, { maxLength: 4 })), {
    minLength: 1,
    maxLength: 4,
  });

  it.each(READERS)('%s', async (_, original, read) => {
    expect(await read(Buffer.from(original))).toBeTruthy();
    const property = fc.asyncProperty(edits, async (list) => {
      const bytes = [...Buffer.from(original)];
      for (const [at, removed, added] of list) bytes.splice(at % bytes.length, removed, ...added);
      try {
        await read(Uint8Array.from(bytes));
      } catch (error) {
        if (!isUserError(error)) throw error;
      }
    });
    await fc.assert(property, { seed: 10, numRuns: 150 });
  });
});

describe('recognising a file by its content', () => {
  it.each(Object.entries(EXAMPLES))('knows %s, in UTF-8 and UTF-16', async (kind, text) => {
    for (const bytes of [Buffer.from(text), Buffer.from(`\r\n${text}`, 'utf16le')]) {
      expect(await sidecarKind(fileFromBytes('a.bin', bytes))).toBe(kind);
    }
  });

  it('leaves other files alone', async () => {
    for (const text of ['', 'true story', '{"version":1}', '<svg/>', `\x1aE\xdf\xa3\x01\n${EXAMPLES.srt}`]) {
      expect(await sidecarKind(fileFromBytes('a.srt', Buffer.from(text, 'latin1')))).toBeUndefined();
    }
  });

  describe.skipIf(!hasShared)('real files', () => {
    it('knows fonts', async () => {
      for (const name of readdirSync(sample('fonts'))) {
        expect(fontMimeType(await fileAt(sample(`fonts/${name}`)).read(0, 16))).toBe('font/ttf');
      }
    });

    it('takes no media file or overrides file for a sidecar', async () => {
      for (const folder of ['video', 'audio', 'matroska', 'sidecars/ivtc']) {
        for (const entry of readdirSync(shared('samples', folder), { withFileTypes: true }).filter((it) =>
          it.isFile(),
        )) {
          expect(await sidecarKind(await openPath(shared('samples', folder, entry.name))), entry.name).toBeUndefined();
        }
      }
    });
  });
});
