import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { toHex } from '../matroska/bytes.ts';
import { messageOf, UserError } from '../platform/errors.ts';
import { quoted } from './lines.ts';

const MAX_XML_LENGTH = 16 * 2 ** 20;
const MAX_XML_DEPTH = 64;

export interface XmlElement {
  /** The file that it came from, for messages. */
  readonly file: string;
  readonly name: string;
  /** The one attribute that Matroska's formats have. */
  readonly format?: string;
  readonly text: string;
  readonly children: XmlElement[];
}

/** A node as fast-xml-parser gives it when it preserves order. */
type Parsed = Record<string, Parsed[]> & { '#text'?: string; ':@'?: { format?: string } };

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: (attribute) => attribute !== 'format',
  attributeNamePrefix: '',
  ignorePiTags: true,
  ignoreDeclaration: true,
  cdataPropName: '#cdata',
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  maxNestedTags: MAX_XML_DEPTH,
});

/** Only XML's five entities and character references exist here, and each becomes one character. */
function unescaped(file: string, text: string): string {
  return text.replace(/&(#?\w+);/g, (reference, body: string) => {
    const point = body.startsWith('#') ? Number(body.replace('#', '0')) : 0;
    const character = point > 0 && point <= 0x10ffff ? String.fromCodePoint(point) : ENTITIES.get(body);
    if (!character) throw new UserError(`${file} uses ${quoted(reference)}, which XML does not define.`);
    return character;
  });
}

function toElement(file: string, name: string, nodes: Parsed[], format?: string): XmlElement {
  let text = '';
  const children: XmlElement[] = [];
  for (const node of nodes) {
    const key = Object.keys(node).find((candidate) => candidate !== ':@') ?? '#text';
    if (key === '#text') text += unescaped(file, node['#text'] ?? '');
    else if (key === '#cdata') text += node[key][0]?.['#text'] ?? '';
    else children.push(toElement(file, key, node[key], node[':@']?.format));
  }
  return { file, name, format, text, children };
}

function parseNodes(file: string, text: string): Parsed[] {
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const cause = verdict.err.msg.startsWith("Invalid '[") ? 'it ends too soon.' : verdict.err.msg.slice(0, 200);
    throw new UserError(`${file} is not well-formed XML (line ${verdict.err.line}): ${cause}`);
  }
  try {
    return parser.parse(text);
  } catch (error) {
    const cause = /nested/i.test(messageOf(error))
      ? `its elements are nested more than ${MAX_XML_DEPTH} deep.`
      : messageOf(error);
    throw new UserError(`${file} cannot be read as XML: ${cause}`);
  }
}

/** Parses a document whose root element must be called `root`. No DTD is ever fetched. */
export function parseXml(file: string, text: string, root: string): XmlElement {
  if (text.length > MAX_XML_LENGTH) {
    throw new UserError(`${file} is too large: XML files may have up to ${MAX_XML_LENGTH / 2 ** 20} MB.`);
  }
  if (text.includes('<!ENTITY')) throw new UserError(`${file} declares XML entities, which are not supported.`);
  const { children } = toElement(file, '', parseNodes(file, text.trim()));
  if (children.length !== 1 || children[0].name !== root) {
    throw new UserError(`${file} is not a Matroska ${root.toLowerCase()} file: its root element must be <${root}>.`);
  }
  return children[0];
}

/** An element to write. One whose content is undefined is left out. */
export type XmlNode = readonly [
  name: string,
  content: string | number | bigint | boolean | Uint8Array | readonly XmlNode[] | undefined,
];

function escaped(text: string): string {
  const names: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };
  // XML has no way to write the other control characters.
  return text.replace(/[&<>\r]|(?![\t\n\x7f-\x9f])[\p{Cc}\ufffe\uffff]/gu, (character) => names[character] ?? '');
}

function writeNode([name, content]: XmlNode, indent: string): string {
  if (content === undefined) return '';
  if (content instanceof Uint8Array) return `${indent}<${name} format="hex">${toHex(content)}</${name}>\n`;
  const inner =
    typeof content === 'object'
      ? `\n${content.map((child) => writeNode(child, `${indent}  `)).join('')}${indent}`
      : escaped(String(typeof content === 'boolean' ? Number(content) : content));
  return `${indent}<${name}>${inner}</${name}>\n`;
}

export const writeXml = (root: XmlNode): string => `<?xml version="1.0" encoding="UTF-8"?>\n${writeNode(root, '')}`;

/** One element called `name` for each value. */
export const repeated = (name: string, values: readonly XmlNode[1][] = []): XmlNode[] =>
  values.map((value) => [name, value]);
