// Filters by frequency, with the formulas of Robert Bristow-Johnson's Audio EQ Cookbook.
import { defineFilter } from '../../engine/define-filter.ts';
import { float, sound } from '../../engine/params.ts';
import type { Sound } from '../../engine/sound/sound.ts';
import { type Biquad, bothWays } from './biquads.ts';

const section = ([b0, b1, b2]: number[], [a0, a1, a2]: number[]): Biquad => [
  b0 / a0,
  b1 / a0,
  b2 / a0,
  a1 / a0,
  a2 / a0,
];

/** `side` is 1 for a low-pass or a low shelf, and -1 for their mirror images. */
function pass(side: 1 | -1, angle: number): Biquad {
  const [cos, alpha] = [Math.cos(angle), Math.sin(angle) * Math.SQRT1_2];
  const gain = (1 - side * cos) / 2;
  return section([gain, 2 * side * gain, gain], [1 + alpha, -2 * cos, 1 - alpha]);
}

function shelf(side: 1 | -1, angle: number, decibels: number): Biquad {
  const a = 10 ** (decibels / 40);
  const [cos, slope] = [side * Math.cos(angle), Math.sqrt(2 * a) * Math.sin(angle)];
  const [top, bottom] = [a + 1 - (a - 1) * cos, a + 1 + (a - 1) * cos];
  return section(
    [a * (top + slope), 2 * side * a * (a - 1 - (a + 1) * cos), a * (top - slope)],
    [bottom + slope, -2 * side * (a - 1 + (a + 1) * cos), bottom - slope],
  );
}

/** Just short of half the sample rate, where a section stops being stable. */
const HIGHEST = 0.98 * Math.PI;

const angleOf = (hertz: number, { sampleRate }: Sound): number => Math.min((2 * Math.PI * hertz) / sampleRate, HIGHEST);

/** Run forwards and backwards, a section takes 6 dB off at its corner. This much further out, the pair takes 3. */
const CORNER = (Math.SQRT2 - 1) ** 0.25;

const cornerOf = (side: 1 | -1, angle: number): number => 2 * Math.atan(Math.tan(angle / 2) / CORNER ** side);

export const highPass = defineFilter({
  id: 'sound.HighPass',
  title: 'Remove rumble',
  summary: 'A high-pass filter, against wind, handling noise and motors. It falls by 24 dB an octave.',
  group: 'Sound',
  params: {
    sound: sound(),
    frequency: float({
      default: 80,
      min: 10,
      max: 2000,
      unit: 'Hz',
      doc: 'Where it takes 3 dB off. 80 keeps all of a voice, and 30 all of music.',
    }),
  },
  create: ({ sound, frequency }) => bothWays(sound, [pass(-1, cornerOf(-1, angleOf(frequency, sound)))]),
});

export const lowPass = defineFilter({
  id: 'sound.LowPass',
  title: 'Remove high noise',
  summary: 'A low-pass filter, for a recording with nothing but noise at the top. It falls by 24 dB an octave.',
  group: 'Sound',
  params: {
    sound: sound(),
    frequency: float({
      default: 10_000,
      min: 200,
      max: 24_000,
      unit: 'Hz',
      doc: 'Where it takes 3 dB off. The linear track of a VHS tape holds little above 10000.',
    }),
  },
  create({ sound, frequency }) {
    const angle = angleOf(frequency, sound);
    return angle === HIGHEST ? sound : bothWays(sound, [pass(1, cornerOf(1, angle))]);
  },
});

const BASS_HERTZ = 200;
const TREBLE_HERTZ = 3000;

export const tone = defineFilter({
  id: 'sound.Tone',
  title: 'Bass and treble',
  summary: 'Brightens a dull recording, or thins a booming one.',
  group: 'Sound',
  params: {
    sound: sound(),
    bass: float({ default: 0, min: -18, max: 18, unit: 'dB', doc: `The change below about ${BASS_HERTZ} Hz.` }),
    treble: float({ default: 0, min: -18, max: 18, unit: 'dB', doc: `The change above about ${TREBLE_HERTZ} Hz.` }),
  },
  create: ({ sound, bass, treble }) =>
    bothWays(sound, [
      ...(bass ? [shelf(1, angleOf(BASS_HERTZ, sound), bass / 2)] : []),
      ...(treble ? [shelf(-1, angleOf(TREBLE_HERTZ, sound), treble / 2)] : []),
    ]),
});
