import type { Clip } from '../engine/clip.ts';
import type { Advice } from '../engine/define-filter.ts';

/** Advice for a step that harms interlaced video. `harm` is a sentence that says how. */
export function adviseDeinterlace(clip: Clip, harm: string): Advice | undefined {
  if (clip.props.fieldOrder === 'progressive') return undefined;
  return { message: `${harm} Deinterlace first.`, fix: { filter: 'reweave.Deinterlace' } };
}

/** The whole `advise` of a filter that mixes neighbouring rows. */
export const adviseProgressive = ({ clip }: { readonly clip: Clip }): Advice | undefined =>
  adviseDeinterlace(clip, 'This video is interlaced, and this step would smear its two fields together.');
