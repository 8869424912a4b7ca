// The index files of DGIndex (.d2v), DGAVCIndex (.dga) and DGIndexNV (.dgi). Only their heads matter to us.
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { decodeText } from './text.ts';

const HEAD_BYTES = 2 ** 14;

export interface DgIndex {
  /** The paths of the videos, in order, as the indexer wrote them. */
  readonly videos: readonly string[];
  /** What a .d2v says to do with repeat flags: 0 follows them, 1 forces film, and 2 ignores them. */
  readonly fieldOperation?: number;
  readonly crop: Readonly<Record<'left' | 'right' | 'top' | 'bottom', number>>;
}

export const isDgIndexName = (name: string): boolean => /\.(d2v|dga|dgi)$/i.test(name);

export async function readDgIndex(file: InputFile): Promise<DgIndex> {
  const { text } = decodeText(file.name, await file.read(0, HEAD_BYTES));
  const [head = '', second = ''] = text.trim().split(/\n\s*\n/);
  const lines = (block: string) => block.split('\n').map((line) => line.trim());
  let videos: string[] = [];
  if (/^(DGIndex|DVD2AVI)ProjectFile/.test(head)) videos = lines(head).slice(2);
  else if (/^DG\w+IndexFile/.test(head)) videos = lines(second).map((line) => line.replace(/(\.\w+) \d+$/, '$1'));
  if (!videos[0]) throw new UserError(`${file.name} is not an index of DGIndex, or names no video.`);
  const operation = /^Field_Operation=(\d)/m.exec(text)?.[1];
  const margins = /^(?:Clipping=|CLIP +)([\d, ]+)/m.exec(text)?.[1].match(/\d+/g) ?? [];
  const [left = 0, right = 0, top = 0, bottom = 0] = margins.map(Number);
  return { videos, fieldOperation: operation ? Number(operation) : undefined, crop: { left, right, top, bottom } };
}
