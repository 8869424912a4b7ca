// Which fonts an ASS script draws with, and which characters with each. Styles that no line uses do not count.
import { keyAndValue } from '../lines.ts';

export interface FontStyle {
  readonly family: string;
  /** 400 is regular and 700 bold. */
  readonly weight: number;
  readonly italic: boolean;
}

export interface FontUse extends FontStyle {
  readonly characters: Set<string>;
}

/** What players draw with when a script has no styles. */
const FALLBACK: FontStyle = { family: 'Arial', weight: 400, italic: false };
const STYLE_COLUMNS = 'name,fontname,fontsize,primary,secondary,outline,back,bold,italic'.split(',');
/** A stored event is its order, layer, style, speaker, three margins, effect and text. */
const EVENT = /^[^,]*,[^,]*,([^,]*),(?:[^,]*,){5}(.*)$/s;
/** The tags that choose a font or start a drawing. `\blur`, `\iclip` and `\pos` only begin like them. */
const TAG = /\\\s*(?:(fn|r)([^\\]*)|(b|i|p)(?![a-z])\s*\(?\s*(-?\d*))/g;

/** "@" asks for the same font, turned on its side. */
const familyOf = (name: string) => name.trim().replace(/^@/, '');
const styleName = (name: string) =>
  name
    .trim()
    .replace(/^\*+/, '')
    .replace(/^default$/i, 'Default');

function stylesOf(header: string): Map<string, FontStyle> {
  const styles = new Map<string, FontStyle>();
  let columns = STYLE_COLUMNS;
  for (const line of header.split(/[\r\n]+/)) {
    const [key, value] = keyAndValue(line, ':');
    const values = value.split(',').map((each) => each.trim());
    if (key === 'format' && /fontname/i.test(value)) columns = values.map((name) => name.toLowerCase());
    if (key !== 'style') continue;
    const field = (name: string) => values[columns.indexOf(name)] ?? '';
    styles.set(styleName(field('name')), {
      family: familyOf(field('fontname')) || FALLBACK.family,
      weight: parseInt(field('bold')) ? 700 : 400,
      italic: Boolean(parseInt(field('italic'))),
    });
  }
  return styles;
}

/** A tag with no value, or with one that makes no sense, goes back to the style's. */
function overridden(font: FontStyle, style: FontStyle, tag: string, value: string): FontStyle {
  if (tag === 'fn') return { ...font, family: /^\s*0?\s*$/.test(value) ? style.family : familyOf(value) };
  if (tag === 'i') return { ...font, italic: value === '0' || value === '1' ? value === '1' : style.italic };
  const weight = value === '0' ? 400 : value === '1' ? 700 : Number(value);
  return { ...font, weight: weight >= 100 ? weight : style.weight };
}

/** A line's runs of text, each with its font. */
function* runsOf(text: string, own: FontStyle, styles: ReadonlyMap<string, FontStyle>): Generator<[FontStyle, string]> {
  let [style, font, drawing] = [own, own, false];
  for (const [index, part] of text.split(/(?<!\\)\{([^{}]*)\}/).entries()) {
    if (index % 2 === 0) {
      if (!drawing) yield [font, part.replace(/\\[Nnh]/g, '').replace(/\\([{}])/g, '$1')];
      continue;
    }
    for (const [, named, name, tag = named, value = name] of part.matchAll(TAG)) {
      // Inside `\t(...)`, the last tag runs up to the bracket.
      const argument = value.includes('(') ? value : value.replace(/\)\s*$/, '');
      if (tag === 'r') font = style = styles.get(argument.trim()) ?? own;
      else if (tag === 'p') drawing = Number(argument) > 0;
      else font = overridden(font, style, tag, argument);
    }
  }
}

/** Gathers the fonts of any number of scripts. */
export class FontUsage {
  private readonly uses = new Map<string, FontUse>();

  /** A font may have no characters: spaces and empty lines take their size from it all the same. */
  get fonts(): FontUse[] {
    const isDrawn = (character: string) => !/[\s\p{C}\p{Default_Ignorable_Code_Point}]/u.test(character);
    return [...this.uses.values()].map((use) => ({ ...use, characters: new Set([...use.characters].filter(isDrawn)) }));
  }

  /** Takes a track's header, and gives a function that takes each of its events as Matroska stores it. */
  script(header: string): (event: string) => void {
    const styles = stylesOf(header);
    return (event) => {
      const [, name = '', text = ''] = EVENT.exec(event) ?? [];
      const style = styles.get(styleName(name)) ?? styles.get('Default') ?? FALLBACK;
      if (/^(\{[^{}]*\})*$/.test(text)) this.add(style, '');
      for (const [font, run] of runsOf(text, style, styles)) if (run) this.add(font, run);
    };
  }

  private add(font: FontStyle, text: string): void {
    const key = `${font.weight} ${font.italic} ${font.family.toLowerCase()}`;
    const use = this.uses.get(key) ?? { ...font, characters: new Set<string>() };
    this.uses.set(key, use);
    for (const character of text) use.characters.add(character);
  }
}
