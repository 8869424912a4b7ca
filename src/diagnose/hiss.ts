import { type Band, bandEdges, hissSize, measureNoise } from '../filters/sound/repair/noise-floor.ts';
import { median, sum } from '../engine/statistics.ts';
import type { SoundKind } from './finding.ts';
import { howLoud, listen, most, SILENCE } from './listening.ts';

/** Powers over that of the sound. Every microphone has some hiss, which is only offered. */
const WORTH_A_WORD = 10 ** -4.2;
const SURE = 10 ** -2.7;
/** Where there is little but noise, it may be what was recorded: the sea, rain, a crowd. */
const NOTHING_ELSE = 0.7;
/** Noise lower than this is a rumble or the room, and no hiss. */
const LOWEST_HERTZ = 1000;

export const hiss: SoundKind = {
  kind: 'hiss',
  async examine(sound, context) {
    const [edges, size] = [bandEdges(sound), hissSize(sound)];
    const total = (bands: Band[], powerOf: (band: Band, hertz: number) => number) =>
      sum(bands.map((band, n) => powerOf(band, (edges[n] * sound.sampleRate) / size) * (edges[n + 1] - edges[n]))) /
      (size / 2);
    const heard = await listen(sound, 'noise', context, async (passage, job) => {
      const channels = (await measureNoise(job, sound, passage)).map((bands) => ({
        power: total(bands, ({ mean }) => mean),
        noise: total(bands, ({ floor }) => floor),
        hiss: total(bands, ({ floor, exposed }, hertz) => (exposed && hertz >= LOWEST_HERTZ ? floor : 0)),
      }));
      return most(channels, ({ power }) => power);
    });
    const passages = heard.filter(({ power }) => power > SILENCE);
    if (passages.length === 0) return undefined;
    const power = sum(passages.map((each) => each.power)) / passages.length;
    const [share, noise] = (['hiss', 'noise'] as const).map(
      (key) => (median(passages.map((each) => each[key])) ?? 0) / power,
    );
    if (share < WORTH_A_WORD) return undefined;
    return {
      title: 'Hiss',
      summary: `A steady rushing noise runs under the recording, ${howLoud(noise)}.`,
      sure: share > SURE && noise < NOTHING_ELSE,
      // Where it is plain to hear, but there is something to hear beside it.
      seconds: most(passages, (each) => Math.min(each.hiss / each.power, 1 - each.noise / each.power)).seconds,
      steps: [{ filter: 'sound.Dehiss' }],
    };
  },
};
