import { type Decoder, decodersOf, mayBeComposite } from '../filters/composite/decoder.ts';
import { strongestEdges } from './excerpts.ts';
import type { PictureKind } from './finding.ts';

/** In 8-bit levels, over the whole picture. They gather on a few edges, where they are many times as strong. */
const LEAST_DOTS = 0.1;
/** In cycles for each pixel. */
const SAME_CARRIER = 0.001;
/** A fence or a pattern can look a little like a carrier, but leaves nothing like a notch's dots. */
const CERTAIN = { prominence: 7, gain: 0.5 };

export const composite: PictureKind = {
  kind: 'composite',
  async examine({ clip: source, excerpts }, context) {
    const all = await excerpts();
    const seen: Decoder[] = [];
    for (const { clip, sourceFrame } of all) {
      if (!mayBeComposite(clip)) return undefined;
      const [decoder] = await decodersOf(clip).read({ ...context, onProgress: undefined }, 0, 1);
      if (decoder && decoder.dots >= LEAST_DOTS) seen.push({ ...decoder, frame: sourceFrame(decoder.frame) });
    }
    const [plainest] = seen.toSorted((a, b) => b.prominence - a.prominence);
    // A recording has one carrier throughout.
    const agreeing = seen.filter(({ frequency }) => Math.abs(frequency - plainest.frequency) < SAME_CARRIER);
    if (agreeing.length < all.length / 3) return undefined;
    const { frame } = agreeing.reduce((most, each) => (each.dots > most.dots ? each : most));
    return {
      title: 'Dot crawl and rainbows',
      summary:
        'Dots crawl along coloured edges, and fine patterns shimmer in false colours. It comes from sending brightness and colour down one cable.',
      sure:
        agreeing.length >= all.length / 2 && plainest.prominence >= CERTAIN.prominence && plainest.gain >= CERTAIN.gain,
      frame,
      detail: (job) => strongestEdges(job, source, frame, 1),
      steps: [{ filter: 'reweave.FixComposite' }],
    };
  },
};
