import type { Hum } from '../filters/sound/repair/hum-model.ts';
import { median, quantile, sum } from '../engine/statistics.ts';
import { findSteadyTones } from '../filters/sound/repair/steady-tones.ts';
import type { SoundKind } from './finding.ts';
import { howLoud, powersOf, listen, most, SILENCE } from './listening.ts';

/** Powers over that of the sound. Many good recordings have a trace of hum, which is only offered. */
const WORTH_A_WORD = 10 ** -4.5;
const SURE_HUM = 10 ** -2.4;
const SURE_WHISTLE = 10 ** -4;

/** In the channel that has most. */
function powerOf({ overtones }: Hum, channels: number): number {
  const within = (channel: number) => overtones.filter((overtone) => overtone.channel === channel);
  return Math.max(
    ...Array.from(
      { length: channels },
      (_, channel) => sum(within(channel).map(({ re, im }) => re * re + im * im)) / 2,
    ),
  );
}

/** A bass note that is held at the pitch of the mains still swells or dies away. */
function isSteady({ gains }: Hum): boolean {
  const sorted = gains.toSorted();
  return quantile(sorted, 0.25) > 0.7 * quantile(sorted, 0.75);
}

export const hum: SoundKind = {
  kind: 'hum',
  async examine(sound, context) {
    const tones = await listen(sound, 'tones', context, (passage, job) => findSteadyTones(job, sound, passage));
    const levels = await powersOf(sound, context);
    const power = sum(levels.map(({ loudest }) => loudest)) / levels.length + SILENCE;
    const passages = tones
      .map(({ hum, whistle, seconds }, n) => ({
        seconds,
        own: levels[n].loudest,
        frequency: hum?.frequency,
        hum: hum ? powerOf(hum, sound.channels) : 0,
        steady: hum !== undefined && isSteady(hum),
        whistle: whistle?.power ?? 0,
      }))
      .filter(({ own }) => own > SILENCE);
    const humming = passages.filter(({ hum }) => hum > WORTH_A_WORD * power);
    const whistling = passages.filter(({ whistle }) => whistle > WORTH_A_WORD * power);
    if (humming.length + whistling.length === 0) return undefined;

    const isUsual = (count: number) => count > passages.length / 2;
    const mains = Math.round((median(humming.map(({ frequency }) => frequency ?? 0)) ?? 0) / 10) * 10;
    const level = (median(humming.map(({ hum }) => hum)) ?? 0) / power;
    const titles = [...(mains ? [`Hum, ${mains} Hz`] : []), ...(whistling.length > 0 ? ['Line whistle'] : [])];
    const sentences = [
      ...(mains ? [`A low buzz from the mains runs under the recording, ${howLoud(level)}.`] : []),
      ...(whistling.length > 0 ? ['A television has left a very high whistle, which mainly the young can hear.'] : []),
    ];
    return {
      title: titles.length > 1 ? `${titles[0]}, and line whistle` : titles[0],
      summary: sentences.join(' '),
      sure:
        isUsual(humming.filter(({ hum, steady }) => steady && hum > SURE_HUM * power).length) ||
        isUsual(whistling.filter(({ whistle }) => whistle > SURE_WHISTLE * power).length),
      seconds: most(passages, ({ hum, whistle, own }) => (hum + whistle) / own).seconds,
      steps: [{ filter: 'sound.Dehum' }],
    };
  },
};
