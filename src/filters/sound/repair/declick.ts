import { kernels } from '#kernels/sound-repair';
import { kernels as plain } from '#kernels/sound';
import type { Job, Work } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { float, sound } from '../../../engine/params.ts';
import { addressOf, newSamples, readWindow, SAMPLE_BYTES, sliceOf } from '../../../engine/sound/samples.ts';
import { BLOCK } from '../../../engine/sound/sound.ts';
import { hannWindow } from '../spectra.ts';
import { fillingSize, patched, SEAM } from './patches.ts';

/** Errors are worked out this far beyond the block. The last 2048 of them only give the level to compare with. */
const SEARCH_MARGIN = 3072;
const SEARCHED = BLOCK + 2 * SEARCH_MARGIN;
/** The longest click that the search has room for, in samples. */
const LONGEST = 384;
/** How far a click's errors stand above those around it, times the square root of its length. */
const CONTRAST = 60;
/** A burst at the start of a note is likely its attack, and must stand out this many times more. */
const AT_NOTE = 12;

interface Predictor {
  readonly size: number;
  readonly order: number;
  /** The share of the power that is taken for white noise, which keeps the predictor from trusting an empty treble. */
  readonly floor: number;
}

interface Search {
  /** A short predictor follows the sound closely and smears a click little. A long one knows the notes. */
  readonly finder: Predictor;
  readonly filler: Predictor;
  readonly longest: number;
  readonly contrast: number;
}

/** `guess` and `source` are the addresses of the first searched sample, with `margin` more on each side. */
function repairChannel(job: Job, guess: number, source: number, margin: number, search: Search): Work {
  const { finder, filler, longest, contrast } = search;
  const [forward, backward, clicks] = [0, 1, 2].map(() => job.scratch(SEARCHED * SAMPLE_BYTES));
  const work = job.scratch(8 * (filler.size + 8 * filler.order + 64 + longest * (longest + 8)));
  const fitting = ({ size, order, floor }: Predictor) => [job.address(hannWindow(size)), size, order, floor] as const;
  const lead = margin * SAMPLE_BYTES;
  const restart = plain.scale(guess - lead, source - lead, SEARCHED + 2 * margin, 1);
  const fill = (predictor: Predictor, trust = false) =>
    kernels.fillClicks(guess, source, clicks, ...fitting(predictor), trust, work);
  const round = (atNote: number) => [
    kernels.predictionErrors(forward, backward, source, guess, SEARCHED, ...fitting(finder), work),
    kernels.findClicks(clicks, source, forward, backward, SEARCHED, longest, contrast, atNote * contrast, work),
    restart,
    fill(finder),
    fill(finder),
  ];
  // Clicks blunt a predictor that is fitted to them, so the search is made again once they are roughly gone.
  return [restart, ...round(1), ...round(AT_NOTE), fill(filler, true)];
}

export const declick = defineFilter({
  id: 'sound.Declick',
  title: 'Remove clicks',
  summary:
    'Finds clicks and crackle, and rebuilds those few samples from the sound around them. The rest is untouched.',
  group: 'Sound',
  credit: 'Interpolation by linear prediction, after Janssen, Veldhuis and Vries, and Vaseghi and Rayner',
  params: {
    sound: sound(),
    sensitivity: float({
      default: 0,
      min: -12,
      max: 12,
      unit: 'dB',
      doc: 'Raise it to catch fainter clicks. Lower it if drums or consonants lose their edge.',
    }),
    length: float({
      default: 3,
      min: 0.1,
      max: 8,
      unit: 'ms',
      advanced: true,
      doc: 'The longest burst that counts as a click. No more than 384 samples are ever rebuilt at once.',
    }),
  },
  create({ sound, sensitivity, length }) {
    const { sampleRate, channels } = sound;
    const search: Search = {
      finder: { size: 2048, order: 20, floor: 1e-6 },
      filler: { size: fillingSize(sound), order: 192, floor: 1e-8 },
      longest: Math.min(Math.ceil((length * sampleRate) / 1000), LONGEST),
      contrast: CONTRAST * 10 ** (-sensitivity / 10),
    };
    const margin = Math.max(search.finder.size, search.filler.size) / 2;
    return patched(sound, [], async (first, job) => {
      const window = await readWindow(job, sound, first - SEARCH_MARGIN - margin, SEARCHED + 2 * margin);
      const guess = newSamples(job, channels, window.width);
      const repair = (channel: number) =>
        job.run(
          repairChannel(job, addressOf(guess, channel, margin), addressOf(window, channel, margin), margin, search),
        );
      await Promise.all(Array.from({ length: channels }, (_, channel) => repair(channel)));
      return sliceOf(guess, margin + SEARCH_MARGIN, BLOCK + SEAM);
    });
  },
});
