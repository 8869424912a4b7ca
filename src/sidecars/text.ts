import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { decodeAs, encodingNamed, guessCodePage } from './code-page.ts';

/** Heavily typeset subtitles reach tens of megabytes; nothing else comes close. */
const MAX_TEXT_BYTES = 128 * 2 ** 20;
const SNIFFED_BYTES = 4096;

export interface TextOptions {
  /** Overrides detection, unless the file starts with a byte-order mark. Any usual label: `cp1251`, `latin2`. */
  readonly encoding?: string;
  readonly maxBytes?: number;
  /** Only the ASCII matters, so no time goes into guessing a code page. */
  readonly roughly?: boolean;
}

export interface DecodedText {
  /** Without a byte-order mark. Every line end is `\n`. */
  readonly text: string;
  /** In lower case, as `TextDecoder` names it. */
  readonly encoding: string;
  /** Whether the encoding is a guess at a legacy code page, which the user should be shown. */
  readonly guessed: boolean;
}

const BYTE_ORDER_MARKS: [encoding: string, mark: number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

const markedEncoding = (bytes: Uint8Array): string | undefined =>
  BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];

/** In UTF-16, digits, spaces and line ends have a zero byte, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, SNIFFED_BYTES);
  let little = 0;
  let big = 0;
  for (let at = 0; at + 1 < head.length; at += 2) {
    if (head[at] !== 0 && head[at + 1] === 0) little++;
    if (head[at] === 0 && head[at + 1] !== 0) big++;
  }
  if (Math.max(little, big) <= Math.max(head.length / 40, 4 * Math.min(little, big))) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

/** A few damaged bytes do not stop a file from being UTF-8: other encodings seldom form valid sequences by chance. */
function isUtf8(bytes: Uint8Array): boolean {
  const text = decodeAs('utf-8', bytes);
  if (!text.includes('\ufffd')) return true;
  let balance = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 127) balance += code === 0xfffd ? -4 : 1;
  }
  // A file may also hold well-formed replacement characters, left by an earlier mistake.
  return balance > 0 || new TextEncoder().encode(text).every((byte, index) => byte === bytes[index]);
}

/** Editors convert XML without updating its declaration, so it only counts for a file that is not Unicode. */
function declaredCodePage(bytes: Uint8Array): string | undefined {
  const label = /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(decodeAs('utf-8', bytes.subarray(0, 200)))?.[1];
  const encoding = label && encodingNamed(label);
  return encoding && !encoding.startsWith('utf-') ? encoding : undefined;
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = view.getUint32(at, littleEndian);
    text += String.fromCodePoint(point > 0x10ffff ? 0xfffd : point);
  }
  return text;
}

function requestedEncoding(name: string, label: string | undefined): string | undefined {
  if (label === undefined) return undefined;
  const encoding = encodingNamed(label);
  if (!encoding) throw new UserError(`Cannot read ${name} as "${label}": that is not a known character encoding.`);
  return encoding;
}

function checkSize(name: string, size: number, limit = MAX_TEXT_BYTES): void {
  if (size <= limit) return;
  const amount = limit < 2 ** 20 ? `${limit} bytes` : `${Math.round(limit / 2 ** 20)} MB`;
  throw new UserError(`${name} is too large for a text file of this kind: the limit is ${amount}.`);
}

/** Subtitle editors leave a stray NUL in a line now and then, but no other control character, and none in the first. */
function isBinary(text: string): boolean {
  const first = text.indexOf('\0');
  if (first < 0) return false;
  // eslint-disable-next-line no-control-regex -- they are what it looks for
  return !text.slice(0, first).includes('\n') || /\0\0\0|[\x01-\x08]/.test(text);
}

/** Turns the bytes of the file called `name` into text, however it was saved. */
export function decodeText(name: string, bytes: Uint8Array, options: TextOptions = {}): DecodedText {
  checkSize(name, bytes.length, options.maxBytes);
  const requested = requestedEncoding(name, options.encoding);
  const known =
    markedEncoding(bytes) ?? requested ?? unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : declaredCodePage(bytes));
  const encoding = known ?? (options.roughly ? 'windows-1252' : guessCodePage(bytes));
  const raw = encoding.startsWith('utf-32') ? decodeUtf32(bytes, encoding === 'utf-32le') : decodeAs(encoding, bytes);

  // DOS editors end a file with Ctrl+Z, and an interrupted copy pads it with zeros.
  let end = raw.length;
  while (raw[end - 1] === '\0' || raw[end - 1] === '\x1a') end--;
  // Joining files leaves marks in the middle, and converting line ends twice leaves CR CR LF.
  const text = raw
    .slice(0, end)
    .replaceAll('\ufeff', '')
    .replace(/\r\r\n|\r\n?/g, '\n');
  if (isBinary(text)) throw new UserError(`${name} is not a text file.`);
  return { text: text.replaceAll('\0', ''), encoding, guessed: known === undefined };
}

/** Reads a whole file as text. One that is over the size limit is refused unread. */
export async function readText(file: InputFile, options: TextOptions = {}): Promise<DecodedText> {
  checkSize(file.name, file.size, options.maxBytes);
  return decodeText(file.name, await file.read(0, file.size), options);
}

export const guessedEncoding = (name: string, encoding?: string): string =>
  `The encoding of ${name} is guessed to be ${encoding}. If its letters come out wrong, save it as UTF-8.`;
