// VIVTC's field matcher. It measures as TFM does, but has simpler rules, and leaves combed frames as they are.
import { deriveClip } from '../../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../../engine/define-filter.ts';
import { measurement } from '../../../engine/measurement.ts';
import { bool, choice, clip, int, INTEGER } from '../../../engine/params.ts';
import { withProps } from '../../../engine/props.ts';
import { type Match, MATCHES } from '../../../sidecars/ivtc/tfm-overrides.ts';
import { requireLength } from '../../checks.ts';
import { withCutsMarked } from '../../std/pixel/plane-stats.ts';
import { createMeter } from '../tfm/meter.ts';
import { TFM_PARAMS } from '../tfm/params.ts';
import { checkMatchable, weaveMatches } from '../tfm/tfm.ts';
import { createTrial, isFarCleaner, type Trial } from '../tfm/trial.ts';

const bandRow = (doc: string) => int({ default: 16, min: 0, advanced: true, doc });

const PARAMS = {
  clip: clip({ accepts: INTEGER }),
  order: choice([1, 0], {
    label: 'Field order',
    labels: ['Top field first', 'Bottom field first'],
    doc: "For frames that are not flagged as interlaced. A frame's own flag wins, so correct a wrong one first.",
  }),
  field: choice([2, 3, 1, 0], {
    default: 2,
    advanced: true,
    labels: ['The first field', 'The second field', 'Top', 'Bottom'],
    doc: TFM_PARAMS.field.spec.doc,
  }),
  mode: choice([0, 1, 2, 3, 4, 5], {
    default: 1,
    labels: TFM_PARAMS.mode.spec.labels?.slice(0, 6),
    doc: 'The matches to try. Those after "then" are tried where micmatch says, and win if they are far less combed.',
  }),
  mchroma: TFM_PARAMS.mChroma,
  cthresh: TFM_PARAMS.cthresh,
  mi: TFM_PARAMS.MI,
  chroma: bool({ default: true, advanced: true, doc: TFM_PARAMS.chroma.spec.doc }),
  blockx: TFM_PARAMS.blockx,
  blocky: TFM_PARAMS.blocky,
  y0: bandRow(TFM_PARAMS.y0.spec.doc),
  y1: bandRow(TFM_PARAMS.y1.spec.doc),
  scthresh: TFM_PARAMS.scthresh,
  micmatch: choice([0, 1, 2], {
    default: 1,
    advanced: true,
    labels: ['Nowhere', 'At scene changes', 'Everywhere'],
    doc: 'Where a match may win by having far fewer combed pixels.',
  }),
  micout: bool({ default: false, advanced: true, doc: 'Measures the combing of all five matches, for VFMMics.' }),
  clip2: clip({
    optional: true,
    advanced: true,
    doc: 'A clip of the same length to take the fields from, while the first is only measured.',
  }),
};

const FIRST_THREE_WAY_MODE = 4;
const UNMEASURED = -1;

/** The matches that may take the place of the best fit, in turn. */
function rivalsOf({ mode, near, far, otherNear, otherFar }: Trial, best: Match): Match[] {
  const loser = best === near ? 'c' : near;
  const rivals: Match[][] = [[loser], [far], [otherNear], [far, otherNear, otherFar], [loser], [otherNear, otherFar]];
  return rivals[mode];
}

async function pick(trial: Trial, byCombing: boolean, micout: boolean): Promise<{ match: Match; mics: number[] }> {
  let match = await trial.best('c', trial.near);
  if (trial.mode >= FIRST_THREE_WAY_MODE) match = await trial.best(match, trial.far);
  const rivals = byCombing ? rivalsOf(trial, match) : [];
  const asked = [match, ...rivals];
  for (const rival of rivals) {
    if (isFarCleaner(await trial.mic(rival), await trial.mic(match), trial.MI)) match = rival;
  }
  const mics = MATCHES.map(async (each) => (micout || asked.includes(each) ? trial.mic(each) : UNMEASURED));
  return { match, mics: await Promise.all(mics) };
}

function chooseMatches(args: Arguments<typeof PARAMS>) {
  const { clip, mode, mi: MI, micmatch } = args;
  const meter = createMeter({ ...args, mChroma: args.mchroma, metric: 0, slow: 'vfm' });
  const marked = micmatch === 1 ? withCutsMarked(clip, args.scthresh / 100) : clip;
  return measurement({ inputs: [clip, marked], length: clip.numFrames }, async (n, job) => {
    const { fieldOrder, extra } = (await job.frame(marked, n)).props;
    const order = { tff: 1, bff: 0, progressive: args.order }[fieldOrder];
    const field = [0, 1, order, 1 - order][args.field];
    const atCut = micmatch === 1 && Boolean(extra?._SceneChangePrev || extra?._SceneChangeNext);
    const trial = createTrial(meter, job, n, { order, field, mode, MI, PP: 0, mthresh: 0 }, false);
    return { ...(await pick(trial, atCut || micmatch === 2, args.micout)), field, atCut };
  });
}

export const vfm = defineFilter({
  id: 'vivtc.VFM',
  title: 'Match fields as VIVTC does',
  summary: 'For scripts that were written for it. "Match fields" also mends the frames that stay combed.',
  group: 'Building blocks',
  credit: 'Fredrik Mellbin, after Kevin Stone (tritical)',
  params: PARAMS,
  create(args) {
    const { clip, clip2 = clip } = args;
    checkMatchable(args);
    requireLength('clip2', clip2, clip.numFrames);
    const choices = chooseMatches(args);
    const woven = weaveMatches(clip2, choices);
    return deriveClip(woven, { props: { fieldOrder: 'progressive' }, reads: [woven, choices] }, async (n, job) => {
      const { planes, props } = await job.frame(woven, n);
      const { match, mics, atCut } = await choices.get(job, n);
      const VFMMatch = MATCHES.indexOf(match);
      const extra = { VFMMatch, VFMMics: mics, VFMSceneChange: atCut, _Combed: mics[VFMMatch] >= args.mi };
      return { planes, props: withProps(props, { extra }) };
    });
  },
});
