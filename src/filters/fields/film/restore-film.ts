// The two steps that give converted film its own pictures back: one for blends, and one for repeats.
import { kernels } from '#kernels/blend';
import { type Clip, deriveClip, type Job, type Rendered } from '../../../engine/clip.ts';
import { type Arguments, type BuildContext, defineFilter } from '../../../engine/define-filter.ts';
import { at, fieldOf } from '../../../engine/frame.ts';
import { choice, clip, INTEGER } from '../../../engine/params.ts';
import { toNumber } from '../../../engine/rational.ts';
import { constantTimeline, reframeTimeline } from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';
import { unrepaired } from '../../repair/scenes.ts';
import { scanOfInput } from '../measured-order.ts';
import { type Conversion, type RateName, RATES } from './conversions.ts';
import { withoutRepeats } from './irregular.ts';
import { filmOf, type Picture } from './pictures.ts';
import { conversionOf, likeliestConversion, type Recognised } from './recognise.ts';

const TAP_WORDS = 3;

async function draw(job: Job, clip: Clip, { taps }: Picture): Promise<Rendered> {
  const frames = await Promise.all(taps.map((field) => Promise.all(field.map(({ frame }) => job.frame(clip, frame)))));
  if (taps.flat().every(({ frame }) => frame === taps[0][0].frame)) return frames[0][0];
  const planes = job.planes(clip);
  const calls = planes.flatMap((plane, index) =>
    taps.map((field, parity) => {
      const rowsOf = (whole: typeof plane) => (taps.length > 1 ? fieldOf(whole, parity) : whole);
      const [target, table] = [rowsOf(plane), job.scratch(4 * TAP_WORDS * field.length)];
      const words = new Uint32Array(job.heap.memory.buffer, table, TAP_WORDS * field.length);
      field.forEach(({ weight }, tap) => {
        words.set(at(rowsOf(frames[parity][tap].planes[index])), TAP_WORDS * tap);
        new Float32Array(words.buffer, table)[TAP_WORDS * tap + 2] = weight;
      });
      return kernels.weightedSum(...at(target), table, field.length, target.width, target.height, clip.format.bits);
    }),
  );
  await job.run(calls);
  const weights = taps[0].map(({ weight }) => weight);
  return { planes, props: frames[0][weights.indexOf(Math.max(...weights))].props };
}

async function unconverted(clip: Clip, conversion: Conversion, context: BuildContext): Promise<Clip> {
  const { blocks, blockSize } = filmOf(clip, conversion);
  const last = blocks.length - 1;
  const [ending] = await blocks.read(context, last);
  const timeline = reframeTimeline(
    clip.timeline,
    constantTimeline(last * blockSize + ending.length, RATES[conversion.rate]),
  );
  return deriveClip(clip, { timeline, props: { fieldOrder: 'progressive' }, reads: [clip, blocks] }, async (n, job) => {
    const block = Math.min(Math.floor(n / blockSize), last);
    return draw(job, clip, (await blocks.get(job, block))[n - block * blockSize]);
  });
}

const RATE_NAMES = ['18', '23.976', '24', '25', '29.97', '30'] as const satisfies RateName[];
const RATE = { default: 'auto', label: 'Original rate', doc: 'The pictures a second that the film had.' } as const;
const PARAMS = {
  clip: clip({ accepts: INTEGER }),
  rate: choice(['auto', ...RATE_NAMES], { ...RATE, labels: ['As measured', ...RATE_NAMES] }),
  scan: choice(['auto', 'progressive', 'tff', 'bff'], {
    default: 'auto',
    advanced: true,
    label: 'Converted as',
    labels: ['As measured', 'Whole frames', 'Fields, top first', 'Fields, bottom first'],
    doc: 'Whether the film was spread over whole frames or over fields.',
  }),
};

/** Cuts and repairs change no conversion, so what was found in the source serves for them all. */
function recognisedIn(clip: Clip, context: BuildContext): Promise<Recognised | undefined> {
  const { footage } = context;
  const isSource = footage && unrepaired(clip) === footage.trimmed;
  return (isSource ? conversionOf(footage.source, {}, footage.keyframes) : conversionOf(clip)).read(context);
}

async function restore(
  { clip, rate, scan }: Arguments<typeof PARAMS>,
  blended: boolean,
  context: BuildContext,
): Promise<Clip> {
  const { fps } = clip.timeline;
  if (!fps) throw new UserError('the video must have a constant frame rate.');
  const found = rate === 'auto' ? await recognisedIn(clip, context) : undefined;
  if (found && !found.conversion && !blended) return withoutRepeats(clip, context);
  const named = rate === 'auto' ? found?.conversion?.rate : rate;
  if (!named) return clip;
  if (found?.conversion && (scan === 'auto' || scan === found.conversion.order)) {
    return (found.conversion.method !== 'repeat') === blended ? unconverted(clip, found.conversion, context) : clip;
  }
  const order = scan === 'auto' ? ((await scanOfInput(clip, context).read(context)).fieldOrder ?? 'progressive') : scan;
  const conversion = await likeliestConversion(clip, order, named, blended, context);
  if (conversion) return unconverted(clip, conversion, context);
  throw new UserError(
    `rate must be below the video's ${Number(toNumber(fps).toFixed(3))} frames a second, got ${named}.`,
  );
}

function create(): never {
  throw new UserError('it must look at the pictures first, so it works only in a step or a script.');
}

export const deblend = defineFilter({
  id: 'reweave.Deblend',
  title: 'Take blended frames apart',
  summary:
    'Gives film its own frames and rate back, where a change of rate blended them into frames or fields. Other video is left as it is.',
  group: 'Interlacing',
  keywords: [
    'ghosting',
    'double image',
    'standards conversion',
    'field blending',
    'srestore',
    'pal',
    'ntsc',
    'unblend',
  ],
  credit: 'Reweave',
  params: PARAMS,
  create,
  analyse: (args, context) => restore(args, true, context),
});

export const dropRepeats = defineFilter({
  id: 'reweave.DropRepeats',
  title: 'Remove judder from repeats',
  summary:
    'Finds the frames or fields that a change of rate repeated, and gives the film its own rate back. The sound stays in step.',
  group: 'Interlacing',
  keywords: ['duplicates', 'duplicate frames', 'stutter', 'decimate', 'dedup', 'euro pulldown', 'pal'],
  credit: 'Reweave',
  params: {
    ...PARAMS,
    rate: choice(['auto', ...RATE_NAMES, 'irregular'], {
      ...RATE,
      labels: ['As measured', ...RATE_NAMES, 'Whatever is left'],
      doc: `${RATE.doc} Where whole frames repeat in no pattern, the whole clip is read first, and the rate may vary.`,
    }),
  },
  create,
  async analyse({ clip, rate, scan }, context) {
    if (rate !== 'irregular') return restore({ clip, rate, scan }, false, context);
    if (scan === 'tff' || scan === 'bff')
      throw new UserError('an irregular rate drops whole frames, so scan cannot name a field order.');
    return withoutRepeats(clip, context);
  },
});
