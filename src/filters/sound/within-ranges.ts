import { kernels } from '#kernels/sound';
import { addressOf, channelOf, newSamples, readWindow } from '../../engine/sound/samples.ts';
import { BLOCK, createSound, type SampleRange, type Sound } from '../../engine/sound/sound.ts';
import { UserError } from '../../platform/errors.ts';

/** Long enough to make no click, and shorter than any frame. */
const FADE_SECONDS = 0.01;

/** In order, with those that touch joined, so that no fade falls between them. */
function joined(ranges: readonly SampleRange[]): SampleRange[] {
  const result: [number, number][] = [];
  for (const [first, end] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && first <= last[1]) last[1] = Math.max(last[1], end);
    else if (first < end) result.push([first, end]);
  }
  return result;
}

/** `changed` within the ranges, and exactly `original` elsewhere. The cross-fades lie inside the ranges. */
export function withinRanges(original: Sound, changed: Sound, ranges: readonly SampleRange[], filter: string): Sound {
  if (changed === original) return original;
  const { channels, sampleRate, length } = original;
  if (changed.channels !== channels || changed.sampleRate !== sampleRate || changed.length !== length) {
    throw new UserError(`${filter} changes the sound's channels, rate or length, so it cannot have ranges.`);
  }
  const fade = Math.round(FADE_SECONDS * sampleRate);
  // There is nothing to fade from at the sound's own ends.
  const parts = joined(ranges).map(([first, end]) => [first > 0 ? first : -Infinity, end < length ? end : Infinity]);

  return createSound(original, [original, changed], async (first, job) => {
    const near = parts.filter(([from, end]) => from < first + BLOCK && end > first);
    if (near.length === 0) return readWindow(job, original, first);
    if (near[0][0] + fade <= first && near[0][1] - fade >= first + BLOCK) return readWindow(job, changed, first);
    const [before, after] = await Promise.all([original, changed].map((sound) => readWindow(job, sound, first)));
    const [output, shares] = [newSamples(job, channels), newSamples(job, 1)];
    const share = channelOf(shares, 0).fill(0);
    for (const [from, end] of near) {
      for (let n = Math.max(from, first); n < Math.min(end, first + BLOCK); n++) {
        share[n - first] = Math.sin((Math.PI / 2) * Math.min((n - from + 0.5) / fade, (end - n - 0.5) / fade, 1)) ** 2;
      }
    }
    const mix = (channel: number) =>
      kernels.crossFade(
        addressOf(output, channel),
        addressOf(before, channel),
        addressOf(after, channel),
        shares.address,
        BLOCK,
      );
    await job.run(Array.from({ length: channels }, (_, channel) => mix(channel)));
    return output;
  });
}
