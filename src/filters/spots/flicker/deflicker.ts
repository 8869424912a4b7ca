import { deriveClip, type Job } from '../../../engine/clip.ts';
import { fieldOf } from '../../../engine/frame.ts';
import { int } from '../../../engine/params.ts';
import { ramp } from '../../../engine/statistics.ts';
import { defineRepair } from '../../repair/repair.ts';
import { expose, exposureChangesOf, weightsOf } from './exposure.ts';
import { correctionAt, courseOf, sceneIn } from './trend.ts';

/** In 8-bit levels: the flicker that is left alone, as the measurement's own error may be that much, and all above. */
const FAINT = [0.25, 0.6] as const;
/** The frames that are looked ahead at wait in the cache, and may take this many bytes. */
const ROOM = 128 * 2 ** 20;

export const deflicker = defineRepair({
  id: 'reweave.Deflicker',
  title: 'Remove flicker',
  summary: 'Evens out brightness that pulses from frame to frame, and keeps fades and flashes.',
  group: 'Tape and film damage',
  keywords: ['film', 'exposure', 'pulsing', 'pumping', 'projector', 'time-lapse', 'super 8', '8mm'],
  params: {
    radius: int({
      optional: true,
      min: 2,
      max: 30,
      unit: 'frames',
      advanced: true,
      label: 'Frames each way',
      doc: 'More is steadier, and takes more memory. By default it is 24, or fewer for pictures above HD.',
    }),
  },
  repair({ clip, amount, order: asked, radius }) {
    const order = clip.height < 4 << clip.format.subH ? 'progressive' : asked;
    const changes = exposureChangesOf(clip, order);
    const parities = { progressive: [undefined], tff: [0, 1], bff: [1, 0] }[order];
    const fitting = Math.floor(ROOM / (2 * clip.width * clip.height * clip.format.bytes));
    const reach = parities.length * (radius ?? Math.max(8, Math.min(fitting, 24)));
    const weights = weightsOf(clip);

    /** For each plane, or nothing if the picture stays as it is. */
    async function correctionOf(job: Job, picture: number): Promise<number[][] | undefined> {
      const [from, to] = [Math.max(0, picture - reach), Math.min(changes.length - 1, picture + reach)];
      const around = await Promise.all(
        Array.from({ length: to - from + 1 }, (_, step) => changes.get(job, from + step)),
      );
      const [first, end] = sceneIn(around, picture - from);
      const course = courseOf(around.slice(first, end), weights.flat());
      // More than all of it would be flicker again, so a higher amount takes in fainter flicker.
      const share = Math.min(amount, 1) * ramp(course.levels * Math.max(amount, 1) ** 2, ...FAINT);
      if (share === 0) return undefined;
      const terms = correctionAt(course, picture - from - first).map((term) => share * term);
      return weights.map(({ length }) => terms.splice(0, length));
    }

    return deriveClip(clip, { reads: [clip, changes] }, async (n, job) => {
      const [frame, corrections] = await Promise.all([
        job.frame(clip, n),
        Promise.all(parities.map((_, turn) => correctionOf(job, parities.length * n + turn))),
      ]);
      if (!corrections.some(Boolean)) return frame;
      const planes = job.planes(clip);
      const work = parities.flatMap((parity, turn) =>
        planes.map((target, plane) => {
          const pair = [target, frame.planes[plane]].map((each) =>
            parity === undefined ? each : fieldOf(each, parity),
          );
          return expose(job, clip, plane, pair, corrections[turn]?.[plane] ?? []);
        }),
      );
      await job.run(work);
      return { planes, props: frame.props };
    });
  },
});
