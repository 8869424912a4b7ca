// SRT and WebVTT, as runs of styled text and as the events of a script.
import type { Track } from '../../matroska/model.ts';
import { SECOND } from '../../sidecars/clock.ts';
import { storedText } from '../../sidecars/subtitles/cues.ts';
import type { Cues } from './drawer.ts';

export interface TextRun {
  readonly text: string;
  /** The letters of the tags that it is in: b, i, u and s. */
  readonly styles: readonly string[];
  readonly colour?: string;
}

export interface PlainCue {
  readonly runs: readonly TextRun[];
  /** As on a numeric keypad: 2 is the middle of the bottom. */
  readonly alignment: number;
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
  return { runs, alignment: Number(/\{\\an([1-9])/.exec(markup)?.[1] ?? 2) };
}

export const isPlainText = ({ codecId }: Track): boolean => /^S_TEXT\/(UTF8|ASCII|WEBVTT)$|^D_WEBVTT\//.test(codecId);

/** A block without a duration lasts until the next. */
export function endOf(cues: Cues, index: number): number {
  const { time, duration } = cues[index];
  return duration === undefined ? (cues.at(index + 1)?.time ?? time + SECOND) : time + duration;
}

function parseStored(data: Uint8Array, codecId: string): PlainCue {
  const text = storedText(data);
  return parseMarkup((codecId.startsWith('D_WEBVTT') ? text.replace(/^.*\n.*\n/, '') : text).trim());
}

export const cuesAt = (cues: Cues, time: number, codecId: string): PlainCue[] =>
  cues
    .filter((cue, index) => cue.time <= time && time < endOf(cues, index))
    .map(({ data }) => parseStored(data, codecId));

/** mpv's look, on a screen of this height. `size` is that of a line. */
export const PLAIN_STYLE = { height: 288, size: 22, border: 1.2, marginX: 10, marginY: 8 };

/** The script that plain text goes in, on a screen of this shape. */
export function plainHeader(aspect: number): string {
  const { height, size, border, marginX, marginY } = PLAIN_STYLE;
  const side = Math.round((marginX * aspect * 3) / 4);
  return `[Script Info]
ScriptType: v4.00+
PlayResX: ${Math.round(height * aspect)}
PlayResY: ${height}
ScaledBorderAndShadow: yes

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, OutlineColour, ScaleX, ScaleY, BorderStyle, Outline, Alignment, MarginL, MarginR, MarginV
Style: Default,Liberation Sans,${size},&H00FFFFFF,&H00000000,100,100,1,${border},2,${side},${side},${marginY}

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
`;
}

const COLOUR_NAMES = new Map(
  Object.entries({
    ...{ white: 'ffffff', silver: 'c0c0c0', gray: '808080', grey: '808080', black: '000000', red: 'ff0000' },
    ...{ maroon: '800000', orange: 'ffa500', yellow: 'ffff00', olive: '808000', lime: '00ff00', green: '008000' },
    ...{ aqua: '00ffff', cyan: '00ffff', teal: '008080', blue: '0000ff', navy: '000080', pink: 'ffc0cb' },
    ...{ fuchsia: 'ff00ff', magenta: 'ff00ff', purple: '800080', gold: 'ffd700', brown: 'a52a2a', violet: 'ee82ee' },
  }),
);

/** A run's colour as six hexadecimal digits. One that cannot be read is white. */
export function hexColourOf({ colour = '' }: TextRun): string {
  const digits = (COLOUR_NAMES.get(colour.toLowerCase()) ?? colour).replace(/^#(.)(.)(.)$/, '$1$1$2$2$3$3');
  return /^#?([\da-f]{6})$/i.exec(digits)?.[1] ?? 'ffffff';
}

/** A stored cue as an event of that script. A word joiner keeps its own backslashes from being commands. */
export function plainEvent(order: number, data: Uint8Array, codecId: string): string {
  const { runs, alignment } = parseStored(data, codecId);
  const texts = runs.map((run) => {
    const tags = [...new Set(run.styles)].map((style) => `\\${style}1`).join('');
    const colour = hexColourOf(run).replace(/(..)(..)(..)/, '$3$2$1');
    const text = run.text
      .replace(/\\(?=[nNh{}]|$)/g, '\\\u2060')
      .replaceAll('{', '\\{')
      .replaceAll('\n', '\\N');
    return `{\\r${tags}\\c&H${colour}&}${text}`;
  });
  return `${order},0,Default,,0,0,0,,{\\an${alignment}}${texts.join('')}`;
}
