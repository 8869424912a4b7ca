// x264 calls its pixel routines through pointers, so that assembly can take their place. ffmpeg.wasm has none, so
// ours go into those slots of its function table. The stream stays the same to the last bit.
import type { Instance } from './instance.ts';

const SIZES = ['16x16', '16x8', '8x16', '8x8', '8x4', '4x8', '4x4'];

/** A routine's versions for the largest sizes, whose slots count down. */
const sized = (name: string, first: number, count = 4) =>
  Object.fromEntries(SIZES.slice(0, count).map((size, index) => [name + size, first - index]));

/** The slot of each export of wasm/x264.ts, in version 0.12.10 of the single-thread build. */
const SLOTS: Record<string, number> = {
  ...sized('sad', 11357),
  ...sized('threeSads', 11349),
  ...sized('fourSads', 11342),
  ...sized('ssd', 11387),
  ...sized('satd', 11379, 7),
  ...sized('detail', 11394),
  sa8d16x16: 11395,
  sa8d8x8: 11396,
  moveLuma: 11448,
  findLuma: 11447,
  moveChroma: 11446,
  ...sized('mix', 11455, 5),
  mix16x16: 11445,
  mix4x8: 11460,
  mix4x4: 11459,
  halfPlanes: 11473,
  smallPlanes: 11478,
  transform8x8: 11431,
  transform16x16: 11426,
  quantise8x8: 11499,
  quantise4x4: 11498,
  quantiseFour4x4: 11497,
};

/** x264 is in the core once for each depth. These routines of the second lie this many slots after the first's. */
const TO_TEN_BITS = 265;

export type Routines = Record<8 | 10, WebAssembly.Module>;

export const slotOf = (name: string, bits: number): number => SLOTS[name] + (bits === 10 ? TO_TEN_BITS : 0);

export const tableOf = ({ asm }: Instance): WebAssembly.Table =>
  Object.values<unknown>(asm).find((each) => each instanceof WebAssembly.Table) as WebAssembly.Table;

export function installRoutines(instance: Instance, routines: Routines): void {
  const memory = Object.values<unknown>(instance.asm).find((each) => each instanceof WebAssembly.Memory);
  for (const bits of [8, 10] as const) {
    const { exports } = new WebAssembly.Instance(routines[bits], { env: { memory: memory as WebAssembly.Memory } });
    for (const [name, routine] of Object.entries(exports)) tableOf(instance).set(slotOf(name, bits), routine);
  }
}
