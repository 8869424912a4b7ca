// SRT and WebVTT, as runs of styled text.
import type { Packet } from '../../../matroska/model.ts';
import { SECOND } from '../../../sidecars/clock.ts';
import { storedText } from '../../../sidecars/subtitles/cues.ts';

export interface TextRun {
  readonly text: string;
  /** The letters of the tags that it is in: b, i, u and s. */
  readonly styles: readonly string[];
  readonly colour?: string;
}

export interface PlainCue {
  readonly runs: readonly TextRun[];
  readonly atTop: boolean;
}

const MARKUP = /(<\/?(?:[bius]|font|c|v|lang|ruby|rt)\b[^<>]{0,200}>|<[\d:.]{5,20}>|\{\\[^{}]{0,200}\})/i;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', nbsp: '\u00a0', lrm: '\u200e', rlm: '\u200f' };

const unescaped = (text: string): string =>
  text.replace(/&(amp|lt|gt|nbsp|lrm|rlm);/g, (_, name: string) => ENTITIES[name]);

export function parseMarkup(markup: string): PlainCue {
  const runs: TextRun[] = [];
  const colours: (string | undefined)[] = [];
  let styles: string[] = [];
  markup.split(MARKUP).forEach((part, index) => {
    if (index % 2 === 0) return part && runs.push({ text: unescaped(part), styles, colour: colours.at(-1) });
    const [, closes, name] = /^<(\/?)([a-z]+)/.exec(part.toLowerCase()) ?? [];
    if (/^[bius]$/.test(name)) styles = closes ? styles.filter((style) => style !== name) : [...styles, name];
    else if (name === 'font' && closes) colours.pop();
    else if (name === 'font') colours.push(/color\s*=\s*["']?(#?\w+)/i.exec(part)?.[1] ?? colours.at(-1));
  });
  return { runs, atTop: /\{\\an[789]\}/.test(markup) };
}

/** A block without a duration lasts until the next. */
export function cuesAt(packets: readonly Packet[], time: number, codecId: string): PlainCue[] {
  const endOf = ({ time: start, duration }: Packet, index: number) =>
    duration === undefined ? (packets.at(index + 1)?.time ?? start + SECOND) : start + duration;
  return packets
    .filter((packet, index) => packet.time <= time && time < endOf(packet, index))
    .map(({ data }) => storedText(data))
    .map((text) => parseMarkup(codecId.startsWith('D_WEBVTT') ? text.replace(/^.*\n.*\n/, '') : text));
}
