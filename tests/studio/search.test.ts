import { expect, test } from 'vitest';
import { GROUPS } from '../../src/engine/define-filter.ts';
import { FILTERS } from '../../src/filters/registry.ts';
import { searchableStep } from '../../src/studio/steps/fields.ts';
import { search } from '../../src/studio/ui/search.ts';

const steps = GROUPS.flatMap((group) =>
  FILTERS.map(({ description }) => description).filter((step) => step.group === group),
);
const found = (words: string) => search(steps, words, searchableStep).map(({ id }) => id);

test.each([
  ['qtgmc', 'reweave.Deinterlace'],
  ['tbc', 'reweave.FixJitter'],
  ['jitter', 'reweave.FixJitter'],
  ['dropouts', 'reweave.FixDropouts'],
  ['dust', 'reweave.RemoveDirt'],
  ['flicker', 'reweave.Deflicker'],
  ['minidv', 'reweave.MendDamage'],
  ['denoise', 'reweave.Denoise'],
  ['deblock', 'reweave.Deblock'],
  ['upscale', 'reweave.ToHD'],
  ['color', 'reweave.Colour'],
  ['brightness', 'reweave.Colour'],
  ['contrast', 'reweave.Colour'],
  ['lut', 'reweave.Colour'],
  ['white balance', 'reweave.FixCast'],
  ['head switching', 'reweave.CropBorders'],
  ['aspect ratio', 'reweave.SetShape'],
  ['sharpen', 'reweave.Sharpen'],
  ['crop', 'std.Crop'],
])('a search for "%s" finds %s first', (words, id) => expect(found(words)[0]).toBe(id));

test('"vhs" finds the repairs of a tape', () => {
  expect(found('vhs')).toEqual(
    expect.arrayContaining(['reweave.Deinterlace', 'reweave.FixJitter', 'reweave.CropBorders']),
  );
});
