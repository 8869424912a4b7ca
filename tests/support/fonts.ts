// Fonts with names, a weight and a character map, and no outlines: all that choosing a font looks at.
const words = (...values: number[]) => Buffer.from(values.flatMap((value) => [(value >> 8) & 255, value & 255]));
const longs = (...values: number[]) => words(...values.flatMap((value) => [value >>> 16, value]));

export interface FontSpec {
  family: string;
  weight?: number;
  italic?: boolean;
  /** By default, all of ASCII. */
  characters?: string;
}

const ASCII = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index));

export function makeFont({ family, weight = 400, italic = false, characters = ASCII }: FontSpec): Buffer {
  const full = `${family} W${weight}${italic ? ' Italic' : ''}`;
  const [first, second] = [family, full].map((text) => Buffer.from(text, 'utf16le').swap16());
  const points = [...new Set([...characters].map((each) => each.codePointAt(0)!))].sort((a, b) => a - b);
  const tables = {
    'OS/2': Buffer.concat([words(1, 500, weight), Buffer.alloc(56), words(Number(italic)), Buffer.alloc(22)]),
    cmap: Buffer.concat([
      words(0, 1, 3, 10, 0, 12, 12, 0),
      longs(16 + 12 * points.length, 0, points.length, ...points.flatMap((point) => [point, point, 1])),
    ]),
    name: Buffer.concat([
      words(0, 2, 30, 3, 1, 0x409, 1, first.length, 0, 3, 1, 0x409, 4, second.length, first.length),
      first,
      second,
    ]),
  };
  let offset = 12 + 16 * 3;
  const directory = Object.entries(tables).flatMap(([tag, { length }]) => [
    Buffer.from(tag),
    longs(0, (offset += length) - length, length),
  ]);
  return Buffer.concat([words(1, 0, 3, 32, 1, 16), ...directory, ...Object.values(tables)]);
}

/** A script with a style for each `name,font,bold,italic`, and a line for each `style,text`. */
export function makeAss(styles: string[], lines: string[]): string {
  return [
    '[Script Info]\nScriptType: v4.00+\n\n[V4+ Styles]\nFormat: Name, Fontname, Bold, Italic',
    ...styles.map((style) => `Style: ${style}`),
    '\n[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text',
    ...lines.map((line) => `Dialogue: 0,0:00:00.00,0:00:00.30,${line.replace(',', ',,0,0,0,,')}`),
    '',
  ].join('\n');
}
