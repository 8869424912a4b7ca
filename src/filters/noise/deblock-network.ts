// Deblock's networks, which are of the same kind as the deinterlacer's. training/deblock.ts makes their weights.
import { kernels } from '#kernels/deblock';
import type { Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import { type Design, LAYERS_BYTES, mirrored } from '../fields/deinterlace/networks.ts';
import { workingPlane } from '../motion/pictures.ts';
import { storedWeights } from '../network.ts';
import type { Coding } from './measure-blocks.ts';
import { LEVEL, SIDE } from './spectra.ts';

/** As in wasm/deblock.ts. */
export const DESIGN: Design = { taps: 32, filters: 8, neurons: 8, depth: 1 };

export const SCANS = ['progressive', 'interlaced', 'deinterlaced'] as const;

export type Scan = (typeof SCANS)[number];

/** Working pictures of the luma of a frame, or of one of its fields. */
export interface Scene {
  readonly own: Plane;
  /** What the Wiener filters made of it. */
  readonly estimate: Plane;
  /** The moved neighbours, less `own`. */
  readonly back: Plane;
  readonly on: Plane;
  readonly scan: Scan;
  /** Of the field, or of the rows that the deinterlacer kept. */
  readonly parity: number;
  /** The other field, where `own` is one. */
  readonly other?: Plane;
  readonly coding: Coding;
}

/** In `OTHER`, the other field, rows 0 and 1 are those above and below the pixel. */
const [OWN, ESTIMATE, BACK, ON, OTHER] = [0, 1, 2, 3, 4];

const around = (picture: number, ...places: [x: number, y: number][]) =>
  places.flatMap(([x, y]) => mirrored(picture, x, y));
const between = (x: number, y: number) =>
  [...new Set([x, 0 - x])].flatMap((across) => [1 - y, y].map((down) => [OTHER, across, down]));
const MOVED = [BACK, ON].flatMap((picture) => around(picture, [0, 0], [1, 0], [0, 1]));

/** Where the networks look. The estimate at the pixel itself is always zero, and only fills the list. */
const FRAME_TAPS = [
  ...around(OWN, [0, 0], [1, 0], [0, 1], [1, 1], [2, 0], [0, 2]),
  ...around(ESTIMATE, [0, 0], [1, 0], [0, 1], [2, 0], [0, 2]),
  ...MOVED,
];
const FIELD_TAPS = [
  ...around(OWN, [0, 0], [1, 0], [0, 1], [2, 0]),
  ...[between(0, 1), between(1, 1), between(0, 2)].flat(),
  ...around(ESTIMATE, [0, 0], [1, 0], [0, 1], [2, 0]),
  ...MOVED,
];

/** The steps that the networks have seen, in 8-bit levels. */
export const STEPS = { least: 4, most: 62 };
const CUE_ONE = 2048;
const TAP_LIST = 16;

/** Puts the scene where the kernels can read it. */
export function describeScene(job: Job, { own, estimate, back, on, other, scan, parity, coding }: Scene): number {
  const { stride, width } = own;
  const pictures = [own, estimate, back, on].map(({ address }) => address);
  const step = LEVEL * Math.max(STEPS.least, Math.min(coding.step, STEPS.most));
  const stepCue = Math.round((CUE_ONE * Math.log2(step / 256)) / 4);
  const [left, top] = coding.grid.map((start) => SIDE - start);
  // Seen upside down, a frame whose odd rows were kept looks like one whose even rows were.
  const down = scan === 'deinterlaced' && (top + parity) % 2 === 1 ? -1 : 1;
  const rows = other ? [top + parity, 2] : [down > 0 ? top : SIDE - 1 - top, down];
  const sources = [...pictures, other ? other.address + (parity - 1) * stride : 0];
  const taps = (other ? FIELD_TAPS : FRAME_TAPS).map(([picture, x, y]) => sources[picture] + down * y * stride + 2 * x);
  const address = job.scratch(4 * (TAP_LIST + DESIGN.taps));
  const words = new Int32Array(job.heap.memory.buffer, address, TAP_LIST + DESIGN.taps);
  words.set([...pictures, stride, width, step, stepCue, ...rows, left]);
  words.set(taps, TAP_LIST);
  return address;
}

export const scratchFor = (job: Job, { stride }: Plane): number => job.scratch(LAYERS_BYTES + 5 * stride);

const weightsOf = storedWeights<Scan>(() => import('./deblock-weights.json'));

/** The scene's estimate, corrected. */
export async function corrected(job: Job, scene: Scene): Promise<Plane> {
  const weights = job.address(await weightsOf(scene.scan));
  const [target, address] = [workingPlane(job, scene.own), describeScene(job, scene)];
  await job.rows(target.height, (top, bottom) =>
    kernels.correct(target.address, address, top, bottom, weights, scratchFor(job, target)),
  );
  return target;
}
