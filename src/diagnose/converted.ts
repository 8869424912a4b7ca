// Film that was brought to another rate, by blending its pictures or by repeating them.
import { toNumber, ZERO } from '../engine/rational.ts';
import type { Recognised } from '../filters/fields/film/recognise.ts';
import type { FoundInPicture, PictureKind, Pictures } from './finding.ts';
import { isTuned } from '../filters/fields/diagnosis/options.ts';
import { convertedFilmIn, FIELD_FIX } from './fields.ts';

function fixOf(
  filter: string,
  { conversion, sure, evidence }: Recognised,
  { tuning }: Pictures,
): Omit<FoundInPicture, 'title' | 'summary'> {
  const named = conversion && [{ filter, args: { rate: conversion.rate, scan: conversion.order } }];
  return {
    sure,
    frame: evidence,
    // The step would measure with the usual settings, and might not find what the user's did.
    steps: isTuned(tuning) ? (named ?? [{ filter, args: { rate: 'irregular' } }]) : [{ filter }],
    // A repeat looks the same with and without the fix, so nothing need stand in for a pass over the clip.
    quickSteps: named ?? [],
    ...FIELD_FIX,
  };
}

const rateOf = ({ clip }: Pictures) => Number(toNumber(clip.timeline.fps ?? ZERO).toFixed(3));

export const blended: PictureKind = {
  kind: 'blended',
  async examine(pictures, context) {
    const found = await convertedFilmIn(pictures, context);
    if (!found?.conversion || found.conversion.method === 'repeat') return undefined;
    const { rate, order } = found.conversion;
    return {
      title: order === 'progressive' ? 'Blended frames' : 'Blended fields',
      summary: `Film of ${rate} frames a second was brought to ${rateOf(pictures)} by mixing its pictures, so moving things show double. The fix takes them apart again.`,
      ...fixOf('reweave.Deblend', found, pictures),
    };
  },
};

export const duplicates: PictureKind = {
  kind: 'duplicates',
  async examine(pictures, context) {
    const found = await convertedFilmIn(pictures, context);
    if (!found || (found.conversion && found.conversion.method !== 'repeat')) return undefined;
    const fix = fixOf('reweave.DropRepeats', found, pictures);
    if (!found.conversion) {
      return {
        title: 'Repeated frames',
        summary:
          'Now and then a frame is shown again, so motion stutters. The fix drops the repeats, and keeps the sound in step.',
        ...fix,
      };
    }
    const { rate, order } = found.conversion;
    const [title, how] =
      order === 'progressive'
        ? ['Repeated frames', 'showing some again, which can make motion stutter']
        : ['Repeated fields', 'showing halves of some again, so moving things show comb lines on and off'];
    return {
      title,
      summary: `Film of ${rate} frames a second was brought to ${rateOf(pictures)} by ${how}. The fix gives it its own frames back.`,
      inMotion: order === 'progressive',
      ...fix,
    };
  },
};
