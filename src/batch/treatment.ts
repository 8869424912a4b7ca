// How the recipe or preset for every video joins the project of one job, and what it encodes with.
import { formatBytes } from '../platform/bytes.ts';
import type { Listed } from '../project/tracks.ts';
import { VIDEO_CODECS } from '../project/codecs.ts';
import { codecsOf } from '../project/presets.ts';
import type { Recipe } from '../project/schema.ts';
import { videoCodecOf } from '../project/settings.ts';
import { bytesOf } from '../project/sizes.ts';
import type { Job, Treatment } from './job.ts';
import { pickedTracks } from './tracks.ts';

/** "Remux only" is the same as no recipe at all. */
export const treatmentOf = ({ treatment }: Pick<Job, 'treatment'>): Treatment | undefined =>
  treatment?.recipe === 'remux-only' ? undefined : treatment;

const both = <Item>(first?: readonly Item[], second?: readonly Item[]) =>
  first || second ? [...(first ?? []), ...(second ?? [])] : undefined;

/**
 * The `given` recipe, applied to what the job's `own` makes.
 * `added` names the inputs whose tracks it keeps without being asked to.
 */
export function treatedRecipe(
  own: Recipe,
  given: Recipe,
  sequences: readonly (readonly Listed[])[],
  added: readonly string[],
): { recipe: Recipe; warnings: readonly string[] } {
  const { tracks, warnings } = pickedTracks(own, given, sequences, added);
  const recipe = {
    ...own,
    ...given,
    title: own.title ?? given.title,
    date: own.date ?? given.date,
    split: own.split ?? given.split,
    append: both(own.append, given.append),
    tags: both(own.tags, given.tags),
    attachments: both(own.attachments, given.attachments),
    inputs: { ...given.inputs, ...own.inputs },
    matroska: { ...own.matroska, ...given.matroska },
    keep: { ...(given.chapters ? {} : own.keep), ...given.keep, audio: undefined, subtitles: undefined },
    tracks,
  };
  return { recipe, warnings };
}

function describeVideo(recipe: Recipe): string {
  const codec = videoCodecOf(recipe);
  if (codec === 'copy') return recipe.plays ? 'encoded with x264, unless it plays anywhere already' : 'copied';
  if (codec === 'smart') return 'copied, but for the frames at cuts and in the ranges of steps';
  const { preset, bits, bitrate } = recipe.video ?? {};
  const crf = recipe.video?.crf ?? (bitrate || recipe.size ? undefined : VIDEO_CODECS[codec].crf?.default);
  const settings = [
    recipe.size && `to fill ${formatBytes(bytesOf(recipe.size))}`,
    crf !== undefined && `CRF ${crf}`,
    bitrate && `${bitrate} kbit/s`,
    preset,
    bits && `${bits} bits`,
  ];
  const details = settings.filter(Boolean).join(', ');
  return `encoded with ${codec.replace(/^webcodecs-(.*)/, (_, name: string) => `the browser's ${name.toUpperCase()} encoder`)}${details && ` (${details})`}`;
}

/** As in "Video is encoded with x264 (CRF 18). Sound is copied." */
export function describeEncoding(job: Pick<Job, 'treatment'>): string {
  const choice = treatmentOf(job)?.recipe;
  const recipe: Recipe = typeof choice === 'string' ? { version: 2, ...codecsOf(choice) } : (choice ?? { version: 2 });
  // A preset that names no codec may find nothing to do.
  const video =
    typeof choice === 'string' && !recipe.video
      ? `${describeVideo({ ...recipe, script: '' })} where the pictures change, and otherwise copied`
      : describeVideo(recipe);
  const codecs = new Set([recipe.audio, ...(recipe.tracks ?? []).map(({ audio }) => audio)].map((each) => each?.codec));
  const encoded = [...codecs].filter((codec) => codec && codec !== 'copy' && codec !== 'none');
  const sound =
    encoded.length > 0
      ? `encoded as ${encoded.join(' and ').toUpperCase()}`
      : codecs.has('none')
        ? 'left out'
        : (recipe.plays ?? recipe.size)
          ? 'encoded where that is needed'
          : 'copied';
  const repairs = choice === 'restore' || recipe.tracks?.some(({ steps }) => steps?.length);
  return `Video is ${video}. Sound is ${sound}${repairs && sound === 'copied' ? ', except where a step changes it' : ''}.`;
}
