// The carrier's phase in each row of a frame. It turns by the same angle from row to row of a field, so all of them vote.
import { kernels } from '#kernels/composite';
import type { Job } from '../../engine/clip.ts';
import { type Layout, stored } from './rows.ts';

export interface Carrier extends Layout {
  /** Whether dots lie where the chroma slopes, as after an analogue notch, and not where it bends. */
  readonly sloping: boolean;
}

/** How strongly a level of U and of V moves the wire, in levels of luma. */
const [U_SCALE, V_SCALE] = [0.853, 1.203];
/** In cycles from row to row: NTSC turns by a half, and PAL by three quarters and a little. Either may be mirrored. */
const TURNS = [0, 1 / 2, 1 / 4, 3 / 4, 1 / 4 - 1 / 625, 3 / 4 + 1 / 625];

/** V is a quarter of a cycle ahead of U or behind it. In PAL that changes with each row. */
const V_SIGNS = [() => 1, () => -1, (row: number) => 1 - 2 * (row & 1), (row: number) => 2 * (row & 1) - 1];

/** `rows` has four products for each row of a field. Gives U's phase in the first, and how far that is above chance. */
function fitField(rows: readonly Float32Array[]) {
  let best = { power: -1, phase: 0, turn: 0, vSign: V_SIGNS[0] };
  for (const turn of TURNS) {
    const waves = rows.map((_, row) => [Math.cos(2 * Math.PI * turn * row), Math.sin(2 * Math.PI * turn * row)]);
    for (const vSign of V_SIGNS) {
      let [real, imaginary] = [0, 0];
      rows.forEach((products, row) => {
        // Both planes as one complex number that has U's phase.
        const a = products[0] - vSign(row) * products[3];
        const b = -products[1] - vSign(row) * products[2];
        real += a * waves[row][0] + b * waves[row][1];
        imaginary += b * waves[row][0] - a * waves[row][1];
      });
      const power = real ** 2 + imaginary ** 2;
      if (power > best.power) best = { power, phase: Math.atan2(imaginary, real), turn, vSign };
    }
  }
  const chance = rows.reduce((sum, [a, b, c, d]) => sum + a * a + b * b + c * c + d * d, 0);
  return { ...best, clarity: best.power / (chance || 1) };
}

export interface Phases {
  /** The address of four floats for each row. */
  readonly phases: number;
  /** How plainly the frame shows the carrier. Chance gives about 4. */
  readonly clarity: number;
}

export async function phasesIn(job: Job, picture: number, height: number, { sloping }: Carrier): Promise<Phases> {
  const address = job.scratch(16 * height);
  await job.run(kernels.followCarrier(address, picture, sloping));
  const products = new Float32Array(job.heap.memory.buffer, address, 4 * height).slice();
  const fields = [0, 1].map((parity) =>
    fitField(Array.from({ length: (height + 1 - parity) >> 1 }, (_, row) => products.subarray(4 * (2 * row + parity)))),
  );
  const phases = new Float32Array(4 * height);
  for (let y = 0; y < height; y++) {
    const { phase, turn, vSign } = fields[y & 1];
    const angle = phase + 2 * Math.PI * turn * (y >> 1);
    const [cosine, sine, v] = [Math.cos(angle), Math.sin(angle), V_SCALE * vSign(y >> 1)];
    phases.set([U_SCALE * cosine, -U_SCALE * sine, -v * sine, -v * cosine], 4 * y);
  }

  return { phases: stored(job, phases), clarity: Math.min(...fields.map(({ clarity }) => clarity)) };
}
