// TEXTURE blocks: tables of numbers that a shader brings with it.
import { halfValue } from '../../engine/half.ts';
import {
  type Block,
  countsIn,
  type Directive,
  directivesOf,
  errorAt,
  misuse,
  nameIn,
  quote,
  wordIn,
} from './blocks.ts';

/** A texture whose content is known before any frame is. */
export interface Lookup {
  /** One to three sides. */
  readonly size: number[];
  readonly channels: 1 | 2 | 4;
  readonly samples: Float32Array<ArrayBuffer>;
  readonly filter: GPUFilterMode;
  readonly border: GPUAddressMode;
}

type Reader = (data: DataView, at: number) => number;

const single: Reader = (data, at) => data.getFloat32(at, true);
const half: Reader = (data, at) => halfValue(data.getUint16(at, true));

/** By the ending of a format's name, then by the bytes of a sample. Players take `16f` data as 32-bit floats. */
const READERS: Record<string, Record<number, Reader> | undefined> = {
  '8': { 1: (data, at) => data.getUint8(at) / 0xff },
  '8s': { 1: (data, at) => Math.max(data.getInt8(at) / 0x7f, -1) },
  '16': { 2: (data, at) => data.getUint16(at, true) / 0xffff },
  '16s': { 2: (data, at) => Math.max(data.getInt16(at, true) / 0x7fff, -1) },
  '16f': { 4: single, 2: half },
  '16hf': { 2: half },
  '32f': { 4: single },
};

const BORDERS = { CLAMP: 'clamp-to-edge', REPEAT: 'repeat', MIRROR: 'mirror-repeat' } as const;

function formatIn(directive: Directive): { stored: number; readers: Record<number, Reader> } {
  const [, letters, ending] = /^(r|rg|rgb|rgba)(\d\w*)$/.exec(directive.words.join(' ')) ?? [];
  const readers = READERS[ending];
  if (!readers) throw misuse(directive, `r, rg, rgb or rgba and then one of ${Object.keys(READERS).join(', ')}`);
  return { stored: letters.length, readers };
}

function bytesIn({ body }: Block): DataView {
  const digits = body.text.split('\n').map((text, index) => {
    const line = text.trim();
    if (line.startsWith('//')) return '';
    const stray = /[^\da-f\s]/i.exec(line);
    if (stray) throw errorAt({ ...body, line: body.line + index }, `${quote(stray[0])} is not a hexadecimal digit.`);
    return line.replace(/\s/g, '');
  });
  const all = digits.join('');
  return new DataView(
    Uint8Array.from({ length: all.length >> 1 }, (_, index) => parseInt(all.slice(2 * index, 2 * index + 2), 16))
      .buffer,
  );
}

export function parseLookup(block: Block): [name: string, lookup: Lookup] {
  const [opener] = block.directives;
  const name = nameIn(opener);
  const { SIZE, FORMAT, FILTER, BORDER } = directivesOf(block, ['TEXTURE', 'SIZE', 'FORMAT', 'FILTER', 'BORDER']);
  if (!SIZE || !FORMAT) throw errorAt(opener, `the texture ${name} needs a ${SIZE ? 'FORMAT' : 'SIZE'}.`);
  const size = countsIn(SIZE, [1, 2, 3], 'one to three whole numbers');
  const { stored, readers } = formatIn(FORMAT);
  const texels = size.reduce((product, side) => product * side);
  const data = bytesIn(block);
  const bytes = data.byteLength / (texels * stored);
  const read = readers[bytes] as Reader | undefined;
  if (!read) {
    const needed = texels * stored * Math.max(...Object.keys(readers).map(Number));
    throw errorAt(block.body, `the texture ${name} needs ${needed} bytes, but has ${data.byteLength}.`);
  }
  // No device has textures of three channels.
  const channels = stored === 1 || stored === 2 ? stored : 4;
  const samples = Float32Array.from({ length: texels * channels }, (_, index) => {
    const channel = index % channels;
    return channel < stored ? read(data, (Math.floor(index / channels) * stored + channel) * bytes) : 1;
  });
  const filter = FILTER && wordIn(FILTER, ['LINEAR', 'NEAREST']) === 'LINEAR' ? 'linear' : 'nearest';
  const border = BORDERS[BORDER ? wordIn(BORDER, ['CLAMP', 'REPEAT', 'MIRROR']) : 'CLAMP'];
  return [name, { size, channels, samples, filter, border }];
}
