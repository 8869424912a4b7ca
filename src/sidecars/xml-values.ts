// Typed reading of the elements in Matroska's XML formats.
import { suggestion } from '../engine/suggest.ts';
import { fromHex } from '../matroska/bytes.ts';
import { toBcp47 } from '../matroska/language.ts';
import { UserError } from '../platform/errors.ts';
import { parseClock } from './clock.ts';
import { quoted } from './lines.ts';
import type { XmlElement } from './xml.ts';

const SEGMENT_UID_BYTES = 16;

type Reader<T> = (element: XmlElement) => T;

export interface Fields {
  all<T>(name: string, read: Reader<T>): T[];
  /** The same, but undefined when there are none. */
  some<T>(name: string, read: Reader<T>): T[] | undefined;
  optional<T>(name: string, read: Reader<T>): T | undefined;
  required<T>(name: string, read: Reader<T>): T;
}

/** Builds an object from an element's children. A child that `build` never asks for is refused, not lost. */
export function fromChildren<T extends object>(parent: XmlElement, build: (fields: Fields) => T): T {
  const asked: string[] = [];
  const missing: string[] = [];
  const problem = (text: string) => new UserError(`${parent.file}: <${parent.name}> ${text}`);
  function all<V>(name: string, read: Reader<V>): V[] {
    asked.push(name);
    return parent.children.filter((child) => child.name === name).map(read);
  }
  function some<V>(name: string, read: Reader<V>): V[] | undefined {
    const values = all(name, read);
    return values.length > 0 ? values : undefined;
  }
  function optional<V>(name: string, read: Reader<V>): V | undefined {
    const values = all(name, read);
    if (values.length > 1) throw problem(`has more than one <${name}>.`);
    return values[0];
  }
  function required<V>(name: string, read: Reader<V>): V {
    const value = optional(name, read);
    // Reported last, since a misspelt name explains it better.
    if (value === undefined) missing.push(name);
    return value as V;
  }

  const result = build({ all, some, optional, required });
  const stray = parent.children.find((child) => !asked.includes(child.name));
  if (stray) throw problem(`holds ${quoted(stray.name)}, which is not supported${suggestion(stray.name, asked)}`);
  if (missing.length > 0) throw problem(`has no <${missing[0]}>.`);
  return Object.fromEntries(Object.entries(result).filter(([, value]) => value !== undefined)) as T;
}

function checked<T>(expected: string, parse: (text: string, element: XmlElement) => T | undefined): Reader<T> {
  return (element) => {
    const value = parse(element.text.trim(), element);
    if (value !== undefined) return value;
    throw new UserError(`${element.file}: <${element.name}> must be ${expected}, got ${quoted(element.text)}.`);
  };
}

/** Reads hexadecimal bytes, which may be spaced and prefixed as mkvinfo prints them. */
function parseHex(text: string): Uint8Array | undefined {
  const digits = text.replace(/0x|[\s-]/gi, '');
  if (digits.length % 2 !== 0 || /[^\da-f]/i.test(digits)) return undefined;
  return fromHex(digits);
}

export function parseSegmentUid(text: string): Uint8Array | undefined {
  const bytes = parseHex(text);
  return bytes?.length === SEGMENT_UID_BYTES ? bytes : undefined;
}

function parseBinary(text: string, { format = 'base64' }: XmlElement): Uint8Array | undefined {
  if (/^hex/i.test(format)) return parseHex(text);
  if (/^ascii$/i.test(format)) return new TextEncoder().encode(text);
  try {
    return /^base64$/i.test(format) ? Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0)) : undefined;
  } catch {
    return undefined;
  }
}

export function asText(element: XmlElement): string {
  if (element.children.length > 0) {
    throw new UserError(`${element.file}: <${element.name}> holds markup; write "<" as "&lt;" in text.`);
  }
  return element.text;
}

export const asWord: Reader<string> = (element) => asText(element).trim();
export const asFlag = checked('0 or 1', (text) => (/^[01]$/.test(text) ? text === '1' : undefined));
export const asCount = checked('a whole number', (text) => (/^\d{1,15}$/.test(text) ? Number(text) : undefined));
export const asBinary = checked('hex, base64 or ascii data, as its "format" says', parseBinary);

export const asUid = checked('a whole number below 2^64', (text) =>
  /^\d{1,20}$/.test(text) && BigInt(text) < 2n ** 64n ? BigInt(text) : undefined,
);

export const asTime = checked('a time such as 00:01:30.000', (text) =>
  /^\d{1,15}$/.test(text) ? Number(text) : parseClock(text),
);

export const asSegmentUid = checked(`${SEGMENT_UID_BYTES} bytes`, (text, element) => {
  const bytes = parseBinary(text, element);
  // People often leave out format="hex", and 32 digits cannot be base64 for this length.
  return bytes?.length === SEGMENT_UID_BYTES ? bytes : parseSegmentUid(text);
});

export const asLanguage = checked('a language code such as "en" or "eng"', (text) => toBcp47(text || 'und'));
