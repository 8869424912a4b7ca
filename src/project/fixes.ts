// Putting a finding's fix among a recipe's steps. The page loads this file.
import type { FoundInPicture } from '../diagnose/finding.ts';
import type { Step } from './schema.ts';

export interface Fix extends Pick<FoundInPicture, 'first' | 'replaces'> {
  readonly steps?: readonly Step[];
}

/** The filters that do a fix's job. */
export const filtersOf = ({ steps = [], replaces = [] }: Fix): string[] => [
  ...steps.map(({ filter }) => filter),
  ...replaces,
];

const DEBLOCK = 'reweave.Deblock';

/** Repairs that need rows, blocks and fields as they are stored, in their order. They go before the fix of the fields. */
const ON_STORED_PICTURES = [
  'reweave.MendDamage',
  DEBLOCK,
  'reweave.FixComposite',
  'reweave.FixDropouts',
  'reweave.FixJitter',
];

/** The place after those of the leading steps that are among these filters. */
function after(steps: readonly Step[], filters: readonly string[]): number {
  const other = steps.findIndex(({ filter }) => !filters.includes(filter));
  return other < 0 ? steps.length : other;
}

/** Where a new step must go, if it is one of those repairs. */
export function earlyPlaceOf(steps: readonly Step[], filter = ''): number | undefined {
  const deinterlacer = steps.findIndex((step) => step.filter === 'reweave.Deinterlace');
  // There it still reads the stored blocks, and also mends what they made the deinterlacer get wrong.
  if (filter === DEBLOCK && deinterlacer >= 0) return deinterlacer + 1;
  const rank = ON_STORED_PICTURES.indexOf(filter);
  return rank < 0 ? undefined : after(steps, ON_STORED_PICTURES.slice(0, rank + 1));
}

/** Its place depends on the fix of the fields. */
function withDeblockInPlace(steps: readonly Step[]): readonly Step[] {
  const rest = steps.filter(({ filter }) => filter !== DEBLOCK);
  return rest.toSpliced(earlyPlaceOf(rest, DEBLOCK) ?? 0, 0, ...steps.filter((step) => !rest.includes(step)));
}

const MENDED = 'mended';

/** The fix for mixed film and video takes its video from the source. It must not go round the repairs before it. */
export function withMendedVideo(steps: readonly Step[]): Step[] {
  const goesRound = ({ filter, args }: Step) =>
    filter === 'fields.FilmAndVideo' && (args?.clip === 'source' || args?.clip === MENDED);
  const last = after(steps, ON_STORED_PICTURES) - 1;
  if (!steps.some(goesRound)) return [...steps];
  const name = last < 0 ? 'source' : (steps[last].as ?? MENDED);
  return steps.map((step, index) => {
    const { as, ...unnamed } = step;
    if (index === last) return { ...step, as: name };
    if (as === MENDED) return unnamed;
    return goesRound(step) ? { ...step, args: { ...step.args, clip: name } } : step;
  });
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/**
 * The steps with a fix among them. It takes the place of those that do its job, and keeps their other settings.
 * Otherwise it goes last, but before the steps of the fixes that are to come `later`.
 */
export function withFix(steps: readonly Step[], fix: Fix, later: readonly Fix[] = []): Step[] {
  const [main, ...helpers] = fix.steps ?? [];
  // The fix's further steps, such as a gain, may be in use for something else.
  const doesItsJob = ({ filter, args }: Step) =>
    filter === main?.filter ||
    fix.replaces?.includes(filter) ||
    helpers.some((each) => each.filter === filter && isSame(each.args, args));
  // A step on other frames adds to a repair, but nothing can be deinterlaced twice.
  const old = steps.filter((step) => doesItsJob(step) && (fix.first || isSame(step.ranges, main?.ranges)));
  const added = (fix.steps ?? []).map((step): Step => {
    const { args, as } = old.find(({ filter }) => filter === step.filter) ?? {};
    return { ...(as && { as }), ...step, ...(args && { args: { ...args, ...step.args } }) };
  });
  const following = later.flatMap(filtersOf);
  const next = old.at(0) ?? steps.find(({ filter }) => following.includes(filter));
  const rest = steps.filter((step) => !old.includes(step));
  const usual = next ? steps.indexOf(next) : steps.length;
  const place = fix.first ? after(rest, ON_STORED_PICTURES) : (earlyPlaceOf(rest, main?.filter) ?? usual);
  const all = rest.toSpliced(place, 0, ...added);
  return withMendedVideo(fix.first ? withDeblockInPlace(all) : all);
}

/** Whether each step of a fix is among these, switched on, with its arguments and on all of its frames. */
export const hasFix = (steps: readonly Step[], { steps: wanted = [] }: Fix): boolean =>
  wanted.every(({ filter, args = {}, ranges }) =>
    steps.some(
      (step) =>
        step.filter === filter &&
        step.enabled !== false &&
        (!step.ranges || isSame(step.ranges, ranges)) &&
        Object.entries(args).every(([name, value]) => isSame(step.args?.[name], value)),
    ),
  );
