import type { Job } from '../../../engine/clip.ts';
import { type Measurement, measurement } from '../../../engine/measurement.ts';
import type { MatchChoice } from '../../../sidecars/ivtc/tfm-log.ts';
import { MATCHES } from '../../../sidecars/ivtc/tfm-overrides.ts';
import { readFields } from '../diagnosis/readings.ts';
import type { Meter } from './meter.ts';
import { reconsider } from './micmatching.ts';
import { type Finding, pickAmongBlends, pickByFlags, pickByMode } from './modes.ts';
import type { Orders } from './orders.ts';
import type { TfmArguments } from './params.ts';
import { matchByPulldown } from './pulldown.ts';
import { createTrial, type Trial } from './trial.ts';

const BLEND_MODE = 7;
/** How far mode 7 looks back for a clean frame. A limit keeps a seek into interlaced video from reading all before it. */
const MEMORY_FRAMES = 30;
const MICS_LISTED = [0, 3, 5];

/** Decides the match of each frame, and whether it is still combed. */
export function chooseMatches(args: TfmArguments, orders: Orders, meter: Meter): Measurement<MatchChoice> {
  const { clip } = args;
  const length = clip.numFrames;
  const readings = args.cadence ? readFields(clip) : undefined;

  function trialOf(job: Job, n: number): Trial {
    const settings = orders.at(n);
    return createTrial(meter, job, n, settings, args.micmatching > 0 && settings.mode !== BLEND_MODE);
  }

  const keeps = measurement({ inputs: [clip], length }, async (n, job) => {
    const { mode, match } = orders.at(n);
    return mode === BLEND_MODE && !match ? (await pickAmongBlends(trialOf(job, n))).keep : undefined;
  });

  async function rememberedField(job: Job, n: number): Promise<number> {
    for (let earlier = n - 1; earlier >= Math.max(0, n - MEMORY_FRAMES); earlier--) {
      const field = await keeps.get(job, earlier);
      if (field !== undefined) return field;
    }
    return orders.field;
  }

  async function search(job: Job, n: number, trial: Trial): Promise<Finding & { field?: number }> {
    const flagged = await pickByFlags(trial, args.flags);
    if (flagged) return flagged;
    const patterned = readings && (await matchByPulldown(job, readings, n, trial));
    if (patterned) return { match: patterned };
    if (trial.mode === BLEND_MODE) {
      const pick = await pickAmongBlends(trial);
      return pick.combed ? { ...pick, field: await rememberedField(job, n) } : pick;
    }
    const previous = async () => (n > 0 ? (await choices.get(job, n - 1)).match : undefined);
    return reconsider(trial, await pickByMode(trial, args.ubsco), args, previous);
  }

  const choices: Measurement<MatchChoice> = measurement(
    { inputs: [clip, keeps, ...(readings ? [readings] : [])], length },
    async (n, job) => {
      const forced = orders.at(n);
      const trial = trialOf(job, n);
      const pick = forced.match ? { match: forced.match } : await search(job, n, trial);
      const settled = forced.match && (trial.PP === 0 || forced.combed !== undefined);
      const mic = settled ? undefined : await trial.mic(pick.match);
      const combed =
        trial.PP === 0 ? pick.combed : (forced.combed ?? pick.combed ?? !(await trial.isClean(pick.match)));
      const mics =
        args.micout > 0 ? await Promise.all(MATCHES.slice(0, MICS_LISTED[args.micout]).map(trial.mic)) : undefined;
      return { match: pick.match, field: pick.field ?? trial.field, combed, mic, mics };
    },
  );
  return choices;
}
