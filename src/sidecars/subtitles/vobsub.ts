// DVD subtitles: an .idx file with settings and, for each language, the time and place of each picture in the .sub.
import { toBcp47 } from '../../matroska/language.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { formatClock, parseSignedClock, SECOND } from '../clock.ts';
import { filledLines, keyAndValue, lineError } from '../lines.ts';
import { bufferedReader } from './binary.ts';
import { storedText } from './cues.ts';
import { packSubpicture, readSubpicture, subpictureDuration } from './vobsub-stream.ts';

const SIGNATURE = '# VobSub index file, v7 (do not modify this line!)';
/** For a last picture that does not say when it ends. */
const FALLBACK_DURATION = 5 * SECOND;

interface Entry {
  readonly time: number;
  readonly position: number;
}

export interface VobSubIndex {
  readonly tracks: Track[];
  /** For each track, in order of time. */
  readonly entries: Entry[][];
}

export function parseVobSubIndex(name: string, text: string): VobSubIndex {
  const languages: { code: string; entries: Entry[] }[] = [];
  let settings = '';
  let delay = 0;
  for (const line of filledLines(text, /^#/)) {
    const [key, value] = keyAndValue(line.text, ':');
    if (key === 'id') {
      languages.push({ code: value.split(',')[0].trim(), entries: [] });
      delay = 0;
    } else if (key === 'delay') {
      const step = parseSignedClock(value);
      if (step === undefined) throw lineError(name, line, 'has no readable time');
      delay += step;
    } else if (key === 'timestamp') {
      const [, clock = '', position] = /^(.{1,30}),\s*filepos\s*:\s*([\da-f]{1,12})$/i.exec(value) ?? [];
      const time = parseSignedClock(clock);
      const language = languages.at(-1);
      if (time === undefined) throw lineError(name, line, 'is not a time and a file position');
      if (!language) throw lineError(name, line, 'comes before any "id:" line');
      if (time + delay >= 0) language.entries.push({ time: time + delay, position: parseInt(position, 16) });
    } else if (key !== 'langidx' && key !== 'alt') settings += `${line.text}\n`;
  }

  const used = languages.filter(({ entries }) => entries.length > 0);
  if (used.length === 0) throw new UserError(`${name} lists no subtitles.`);
  const codecPrivate = new TextEncoder().encode(settings);
  return {
    tracks: used.map(({ code }, index) => ({
      number: index + 1,
      type: 'subtitles',
      codecId: 'S_VOBSUB',
      codecPrivate,
      language: toBcp47(code) ?? 'und',
    })),
    entries: used.map(({ entries }) => entries.sort((a, b) => a.time - b.time)),
  };
}

export async function* vobSubPackets(
  index: VobSubIndex,
  file: InputFile,
  warn: (warning: string) => void,
): AsyncGenerator<Packet> {
  const read = bufferedReader(file);
  const pictures = index.entries.flatMap((entries, track) =>
    entries.map((entry, at) => ({ ...entry, track: track + 1, next: entries.at(at + 1)?.time })),
  );
  const lost: number[] = [];
  for (const { time, position, track, next = time + FALLBACK_DURATION } of pictures.sort((a, b) => a.time - b.time)) {
    const data = await readSubpicture(read, position);
    if (data) yield { track, time, duration: subpictureDuration(data) ?? next - time, key: true, data };
    else lost.push(time);
  }
  if (lost.length === pictures.length) throw new UserError(`${file.name} holds none of the subtitles in its index.`);
  if (lost.length > 0) {
    warn(`${file.name} is damaged: ${lost.length} of its subtitles cannot be read, from ${formatClock(lost[0])} on.`);
  }
}

export async function* writeVobSub(
  track: Track,
  packets: AsyncIterable<Packet>,
): AsyncGenerator<{ extension: string; bytes: Uint8Array }> {
  const code = /^[a-z]{2}\b/.exec(track.language ?? '')?.[0] ?? '--';
  const settings = filledLines(storedText(track.codecPrivate), /^#|^langidx/).map((line) => line.text);
  const lines = [SIGNATURE, ...settings, 'langidx: 0', '', `id: ${code}, index: 0`];
  let position = 0;
  for await (const { time, data } of packets) {
    const bytes = packSubpicture(data, time);
    lines.push(`timestamp: ${formatClock(time, 3, ':')}, filepos: ${position.toString(16).padStart(9, '0')}`);
    position += bytes.length;
    yield { extension: 'sub', bytes };
  }
  yield { extension: 'idx', bytes: new TextEncoder().encode(`${lines.join('\n')}\n`) };
}
