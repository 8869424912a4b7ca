// What the text subtitle formats share.
import type { Attachment, Packet } from '../../matroska/model.ts';
import { parseSignedClock, SECOND } from '../clock.ts';
import { type Line, lineError } from '../lines.ts';

export interface Cue {
  readonly start: number;
  readonly end: number;
  /** The block's content, as Matroska stores it. */
  readonly text: string;
  /** The content of its block addition. */
  readonly addition?: string;
}

export interface TextSubtitles {
  readonly codecId: string;
  /** The track's private data. */
  readonly header?: string;
  readonly cues: Cue[];
  readonly attachments?: Attachment[];
}

const TIMING = /^(-?\d[\d:.,\s]{2,24})(?:-+ ?|[–—])>\s*(-?\d+(?:\s?[:.,]\s?\d+){1,3})(?!\S*\d)(.*)$/;

/** Whether a line is meant to hold a cue's times, even if they cannot be read. */
export const looksLikeTiming = (text: string): boolean => TIMING.test(text) || /^-?\d+:\S*\s*-->/.test(text);

/** Reads the `start --> end settings` line of SRT and WebVTT. */
export function parseTiming(name: string, line: Line): { start: number; end: number; settings: string } {
  const [, from = '', to = '', settings = ''] = TIMING.exec(line.text) ?? [];
  const [start, end] = [from, to].map(parseSignedClock);
  if (start === undefined || end === undefined) throw lineError(name, line, 'is not a start and an end time');
  return { start: Math.max(start, 0), end: Math.max(end, 0), settings: settings.trim() };
}

const decoder = new TextDecoder();

/** Stored text, with plain line ends and without the zero that some muxers end it with. */
export const storedText = (bytes: Uint8Array | undefined): string =>
  decoder.decode(bytes).replaceAll('\0', '').replace(/\r\n?/g, '\n');

/** A block need not have a duration. It then lasts until the next, and the last one for a second. */
export async function* storedCues(packets: AsyncIterable<Packet>): AsyncGenerator<Cue> {
  const toCue = ({ time, duration, data, additions }: Packet, next = time + SECOND): Cue => ({
    start: time,
    end: duration === undefined ? next : time + duration,
    text: storedText(data),
    addition: storedText(additions?.[0]?.data),
  });
  let held: Packet | undefined;
  for await (const packet of packets) {
    if (held) yield toCue(held, packet.time);
    held = packet;
  }
  if (held) yield toCue(held);
}
