// What the course of every network has in common: its schedule, its checkpoints and the file that it ends in.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

export const WORK = 'build/training';

export interface Lesson {
  readonly steps: number;
  /** Examples in each step. */
  readonly batch: number;
  readonly rate: number;
}

/** The rate rises until `warmed`, the share of the warm-up that is done, reaches 1. It falls to nothing at the end. */
export const rateAt = ({ rate, steps }: Lesson, step: number, warmed: number): number =>
  rate * Math.min(warmed, 1) * (1 - step / steps);

/** The file `name` in build/training, which `make` gives if it is not there. So a run goes on where the last one stopped. */
export function kept(name: string, make: () => Uint8Array): Uint8Array;
export function kept(name: string, make: () => Promise<Uint8Array>): Promise<Uint8Array> | Uint8Array;
export function kept(name: string, make: () => Uint8Array | Promise<Uint8Array>): Uint8Array | Promise<Uint8Array> {
  const path = `${WORK}/${name}`;
  if (existsSync(path)) return new Uint8Array(readFileSync(path));
  mkdirSync(dirname(path), { recursive: true });
  const save = (bytes: Uint8Array) => {
    writeFileSync(path, bytes);
    return bytes;
  };
  const made = make();
  return made instanceof Promise ? made.then(save) : save(made);
}

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** Writes JSON, with each array of numbers in base64. */
export function writeWeights(path: string, weights: Record<string, ArrayBufferView | ArrayBufferView[]>): void {
  const encode = (values: ArrayBufferView) => Buffer.from(bytesOf(values)).toString('base64');
  const entries = Object.entries(weights).map(([name, each]) => [
    name,
    Array.isArray(each) ? each.map(encode) : encode(each),
  ]);
  writeFileSync(path, `${JSON.stringify(Object.fromEntries(entries), undefined, 2)}\n`);
  console.log(`Wrote ${path}.`);
}
