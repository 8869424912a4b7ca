import { afterAll, describe, expect, it } from 'vitest';
import { kernels } from '#kernels/sound';
import { Engine } from '../../src/engine/engine.ts';
import { measurement } from '../../src/engine/measurement.ts';
import { rational } from '../../src/engine/rational.ts';
import { channelOf, newSamples, readSamples, readWindow } from '../../src/engine/sound/samples.ts';
import { BLOCK } from '../../src/engine/sound/sound.ts';
import { constantTimeline } from '../../src/engine/timeline.ts';
import { throughBiquads } from '../../src/filters/sound/biquads.ts';
import { binsOf, hannWindow, twiddles } from '../../src/filters/sound/spectra.ts';
import { openSound } from '../../src/media/tracks/decoded-sound.ts';
import { timedSource } from '../../src/media/tracks/timed-file.ts';
import type { Step } from '../../src/project/schema.ts';
import { buildSoundGraph } from '../../src/project/sound-steps.ts';
import { open } from '../media/sources.ts';
import { largestError, RATE, samplesOf, signal, soundOf, tone } from '../support/sounds.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';

const engine = new Engine({ threads: 1, checked: true });
const folder = scratchFolder();
afterAll(() => {
  engine[Symbol.dispose]();
  folder.remove();
});

const chirp = signal(2, (time) => Math.sin(4000 * time * time) / 2);

describe('a sound', () => {
  it('gives any stretch, with silence beyond its ends', async () => {
    const [samples] = await readSamples(engine, soundOf([chirp]), -5, chirp.length + 10);
    expect(largestError(samples, new Float32Array([0, 0, 0, 0, 0, ...chirp, 0, 0, 0, 0, 0]))).toBe(0);
  });

  it('runs a recursive filter across its blocks as if in one go', async () => {
    const [b0, b1, b2, a1, a2] = [0.998, -1.996, 0.998, -1.9963, 0.99631];
    let [x1, x2, y1, y2] = [0, 0, 0, 0];
    const expected = chirp.map((x) => {
      [x1, x2, y1, y2] = [x, x1, b0 * x + b1 * x1 + b2 * x2 - a1 * y1 - a2 * y2, y1];
      return y1;
    });
    const filtered = throughBiquads(soundOf([chirp, chirp, chirp]), [[b0, b1, b2, a1, a2]]);
    for (const samples of await samplesOf(engine, filtered)) expect(largestError(samples, expected)).toBeLessThan(1e-6);
  });

  it.each([32, 64, 512])('has a spectrum of size %i, and comes back from it', async (size) => {
    const sound = soundOf([chirp]);
    const transforms = measurement({ inputs: [sound], length: 1 }, async (_, job) => {
      const input = await readWindow(job, sound, BLOCK - 7, size);
      const [spectrum, back] = [newSamples(job, 1, 2 * binsOf(size)), newSamples(job, 1, size)];
      const [window, table, work] = [
        job.address(hannWindow(size)),
        job.address(twiddles(size)),
        job.scratch(9 * size + 64),
      ];
      channelOf(back, 0).fill(0);
      await job.run([
        kernels.forward(spectrum.address, input.address, window, size, table, work),
        kernels.addInverse(back.address, spectrum.address, window, 1, size, table, work),
      ]);
      return [spectrum, back].map((plane) => channelOf(plane, 0).slice());
    });
    const [[spectrum, back]] = await transforms.read({ engine });
    const window = hannWindow(size).data() as Float32Array;
    const windowed = window.map((weight, n) => weight * chirp[BLOCK - 7 + n]);
    const bin = (k: number, wave: (angle: number) => number) =>
      k > size / 2 ? 0 : windowed.reduce((sum, sample, n) => sum + sample * wave((-2 * Math.PI * k * n) / size), 0);
    const bins = binsOf(size);
    const expected = spectrum.map((_, k) => (k < bins ? bin(k, Math.cos) : bin(k - bins, Math.sin)));
    expect(largestError(spectrum, expected)).toBeLessThan(1e-4);
    expect(
      largestError(
        back,
        windowed.map((sample, n) => sample * window[n]),
      ),
    ).toBeLessThan(1e-6);
  });
});

describe("a track's steps", () => {
  const source = soundOf([chirp, tone(440, 2)]);
  const inputs = { engine, source, timeline: constantTimeline(50, rational(25)) };
  const quieter: Step = { filter: 'sound.Gain', args: { gain: -20 } };

  it('apply within their ranges, and fade inside them', async () => {
    const ranges: Step['ranges'] = [
      [20, 29],
      [10, 19],
      [45, null],
    ];
    const { output } = await buildSoundGraph([{ ...quieter, ranges }], inputs);
    const [samples] = await samplesOf(engine, output);
    const errorOf = (from: number, to: number, factor: number) =>
      largestError(
        samples.subarray(from * RATE, to * RATE),
        chirp.subarray(from * RATE, to * RATE).map((x) => x * factor),
      );
    expect([errorOf(0, 0.4, 1), errorOf(1.2, 1.8, 1)]).toEqual([0, 0]);
    expect(Math.max(errorOf(0.41, 1.19, 0.1), errorOf(1.81, 2, 0.1))).toBeLessThan(1e-7);
    expect(errorOf(0.4, 0.4002, 1)).toBeLessThan(1e-3);
  });

  it('keep what has not changed, and pass over what fails', async () => {
    const previous = await buildSoundGraph([quieter], inputs);
    const wrong = [{ filter: 'std.Crop' }, { filter: 'sound.Gian' }, { filter: 'sound.Gain', args: { gain: 200 } }];
    const graph = await buildSoundGraph([quieter, ...wrong], { ...inputs, previous });
    expect(graph.output).toBe(previous.output);
    expect(graph.steps.map(({ error }) => error)).toEqual([
      undefined,
      "std.Crop works on pictures, so it cannot be one of a track's steps.",
      expect.stringContaining('sound.Gain'),
      'Gain: gain must be a number from -96 to 96, got 200.',
    ]);
  });
});

it('decodes a track to the same samples in any order', async () => {
  const path = folder.path('noise.mkv');
  const inputs = '-f lavfi -i color=s=32x32:r=1:d=200 -f lavfi -i anoisesrc=d=200:r=11025:seed=1'.split(' ');
  ffmpeg([...inputs, '-c:v', 'ffv1', '-g', '1', '-c:a', 'flac', '-sample_fmt', 's16', path]);
  const expected = new Float32Array(new Uint8Array(ffmpeg(['-i', path, '-f', 'f32le', '-'])).buffer);
  using source = await open(path);
  await using decoded = await openSound(timedSource(source), source.info.streams[1]);
  expect(decoded.sound.length).toBe(200 * 11_025);
  for (const first of [170, 3, 199, 60, 0, 130].map((seconds) => seconds * 11_025)) {
    const [samples] = await readSamples(engine, decoded.sound, first, 8000);
    expect(largestError(samples, expected.subarray(first, first + 8000))).toBe(0);
  }
});
