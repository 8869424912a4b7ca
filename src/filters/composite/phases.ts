// The carrier's phase in each row of a frame. It turns by the same angle from row to row of a field, so all of them vote.
import { kernels } from '#kernels/composite';
import type { Job } from '../../engine/clip.ts';
import type { Frame } from '../../engine/frame.ts';
import { floatsAt } from '../../engine/measurement.ts';
import { described, type Layout, stored } from './rows.ts';

export interface Carrier extends Layout {
  /** Whether dots lie where the chroma slopes, as after an analogue notch, and not where it bends. */
  readonly sloping: boolean;
}

/** How strongly a level of U and of V moves the wire, in levels of luma. */
const [U_SCALE, V_SCALE] = [0.853, 1.203];
/** In cycles from row to row: NTSC turns by a half, and PAL by three quarters and a little. Either may be mirrored. */
const TURNS = [0, 1 / 2, 1 / 4, 3 / 4, 1 / 4 - 1 / 625, 3 / 4 + 1 / 625];

/** V is a quarter of a cycle ahead of U or behind it, in a field's even and odd rows. In PAL that changes with each. */
const V_SIGNS = [
  [1, 1],
  [-1, -1],
  [1, -1],
  [-1, 1],
];

/** `products` are four for each row of a frame. Gives U's phase in a field's first, and how far that is above chance. */
function fitField(products: Float32Array, parity: number) {
  let best = { power: -1, phase: 0, turn: 0, vSigns: V_SIGNS[0] };
  for (const turn of TURNS) {
    const [turnCosine, turnSine] = [Math.cos(2 * Math.PI * turn), Math.sin(2 * Math.PI * turn)];
    for (const vSigns of V_SIGNS) {
      let [real, imaginary, cosine, sine] = [0, 0, 1, 0];
      for (let at = 4 * parity; at < products.length; at += 8) {
        // Both planes as one complex number that has U's phase.
        const vSign = vSigns[(at >> 3) & 1];
        const a = products[at] - vSign * products[at + 3];
        const b = -products[at + 1] - vSign * products[at + 2];
        real += a * cosine + b * sine;
        imaginary += b * cosine - a * sine;
        const nextCosine = cosine * turnCosine - sine * turnSine;
        sine = sine * turnCosine + cosine * turnSine;
        cosine = nextCosine;
      }
      const power = real ** 2 + imaginary ** 2;
      if (power > best.power) best = { power, phase: Math.atan2(imaginary, real), turn, vSigns };
    }
  }
  const chance = products.reduce((sum, product, at) => (((at >> 2) & 1) === parity ? sum + product ** 2 : sum), 0);
  return { ...best, clarity: best.power / (chance || 1) };
}

type Field = ReturnType<typeof fitField>;

/**
 * Where the fields share their chroma, slanting lines pull one's phase forward and the other's back. The standards put
 * them half cycles apart in NTSC, and quarters in PAL, so both are moved to the nearest such places.
 */
function inStep([top, bottom]: readonly Field[]): Field[] {
  const isNtsc = new Set([...top.vSigns, ...bottom.vSigns]).size === 1;
  const step = isNtsc ? Math.PI : Math.PI / 2;
  const apart = bottom.phase - top.phase;
  const error = apart - step * Math.round(apart / step);
  return [
    { ...top, phase: top.phase + error / 2 },
    { ...bottom, phase: bottom.phase - error / 2 },
  ];
}

export interface Phases {
  /** The address of four floats for each row. */
  readonly phases: number;
  /** How plainly the frame shows the carrier. Chance gives about 4. */
  readonly clarity: number;
}

export async function phasesIn(job: Job, frame: Frame, carrier: Carrier): Promise<Phases> {
  const { height, format } = frame;
  const address = job.scratch(16 * height);
  await job.run(kernels.followCarrier(address, described(job, frame, carrier), carrier.sloping));
  const products = floatsAt(job, address, 4 * height);
  const fitted = [0, 1].map((parity) => fitField(products, parity));
  const fields = format.subH > 0 && !carrier.byFields ? inStep(fitted) : fitted;
  const phases = new Float32Array(4 * height);
  for (let y = 0; y < height; y++) {
    const { phase, turn, vSigns } = fields[y & 1];
    const angle = phase + 2 * Math.PI * turn * (y >> 1);
    const [cosine, sine, v] = [Math.cos(angle), Math.sin(angle), V_SCALE * vSigns[(y >> 1) & 1]];
    phases.set([U_SCALE * cosine, -U_SCALE * sine, -v * sine, -v * cosine], 4 * y);
  }

  return { phases: stored(job, phases), clarity: Math.min(...fields.map(({ clarity }) => clarity)) };
}
