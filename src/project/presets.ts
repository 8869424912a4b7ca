// A ready preset becomes a recipe when it meets a source. The source decides which steps there are, but gives them no
// numbers, so the recipe can be saved or sent, and used on other files.
import { stepsToFix } from '../diagnose/fields.ts';
import type { Pictures } from '../diagnose/finding.ts';
import { TO_SDR } from '../diagnose/hdr.ts';
import type { ClipInfo } from '../engine/clip.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import type { Diagnosis } from '../filters/fields/diagnosis/diagnose.ts';
import { type DiagnosisOptions, isTuned } from '../filters/fields/diagnosis/options.ts';
import { describeScan } from '../filters/fields/diagnosis/words.ts';
import { scanOf } from '../filters/fields/measured-order.ts';
import { isWide, sizeOnScreen } from '../filters/fit/fit.ts';
import { picturesOf } from '../media/media.ts';
import { type Finding, findingsInEveryFrame, findingsOf, recipeToFix, shareOf } from './findings.ts';
import type { PresetName } from './preset-names.ts';
import { type Recipe, RECIPE_VERSION, type Step } from './schema.ts';
import { type Examined, openTrackSounds } from './track-sounds.ts';

export interface Fitted {
  readonly recipe: Recipe;
  /** Sentences for the user: what was found, and what was left alone. */
  readonly notes: readonly string[];
}

interface Preset extends Pick<Recipe, 'video' | 'audio'> {
  /** The steps that follow the fix of the fields. A preset without this does not look at the pictures. */
  stepsFor?(picture: ClipInfo): Step[];
  /** Says why there are no such steps, where the user would expect some. */
  readonly idle?: string;
  /** It also applies the sure findings in the sound. */
  readonly mendsSound?: boolean;
}

const TAG_COLOURS: Step = { filter: 'reweave.TagColours' };

/** Float samples come from pictures and renders, which have no tape noise. */
const calmNoise = ({ format }: ClipInfo): Step[] =>
  format.sampleType === 'float' ? [] : [{ filter: 'reweave.Denoise' }];

/** Debanding needs more than 8 bits to keep the smooth slopes that it makes. */
const cleanDrawing = ({ format }: ClipInfo): Step[] => [
  ...(format.family === 'rgb' || format.sampleType === 'float'
    ? [{ filter: 'resize.Bicubic', args: { format: 'YUV444P10', matrix_s: '709' } }]
    : []),
  { filter: 'dehalo.fine_dehalo' },
  { filter: 'aa.MAA2' },
  ...(format.family !== 'rgb' && format.bits <= 10 ? [{ filter: 'vsutil.depth', args: { bitdepth: 10 } }] : []),
  { filter: 'placebo.Deband', args: { grain: 2 } },
];

const PRESETS: Record<PresetName, Preset> = {
  auto: { stepsFor: () => [] },
  // Its steps come from the findings.
  restore: { stepsFor: () => [] },
  'dvd-film': { stepsFor: () => [TAG_COLOURS], video: { codec: 'x264', crf: 18 } },
  'home-video': {
    stepsFor: (picture) => [...calmNoise(picture), { filter: 'reweave.PlayAnywhere' }],
    video: { codec: 'x264', crf: 19 },
    audio: { codec: 'aac' },
    mendsSound: true,
  },
  'anime-clean-up': {
    stepsFor: (picture) => [TAG_COLOURS, ...cleanDrawing(picture)],
    video: { codec: 'x264', crf: 16, bits: 10 },
  },
  'hdr-to-sdr': {
    stepsFor: (picture) => (isWide(picture) ? [TO_SDR] : []),
    idle: 'This video is not tagged as HDR, so its colours are left alone.',
  },
  'upscale-to-hd': {
    stepsFor: (picture) => (sizeOnScreen(picture) ? [{ filter: 'reweave.ToHD' }] : []),
    idle: 'This video is HD already, so its size is left alone.',
  },
  'remux-only': { video: { codec: 'copy' }, audio: { codec: 'copy' } },
};

export const codecsOf = (name: PresetName): Pick<Recipe, 'video' | 'audio'> => ({
  video: PRESETS[name].video,
  audio: PRESETS[name].audio,
});

/** Whether a choice looks at the pictures before it becomes a recipe. */
export const diagnoses = (choice?: Recipe | PresetName): boolean =>
  typeof choice === 'string' && PRESETS[choice].stepsFor !== undefined;

/** The fix, for a picture that is worked on or encoded afterwards, where a wrong flag would do harm. */
function fieldSteps({ props: { fieldOrder } }: ClipInfo, scan: Diagnosis, named: boolean): Step[] {
  const fix = stepsToFix(scan, named);
  if (fix.length > 0 || fieldOrder === 'progressive') return fix;
  // Where nothing moved the pixels have shown nothing, and the flag is the better guide.
  if (scan.verdict === 'progressive' && scan.moving === 0)
    return stepsToFix({ verdict: 'interlaced', fieldOrder }, named);
  return [{ filter: 'std.SetFieldBased', args: { value: named ? 0 : 'auto' } }];
}

async function fitPreset(preset: Preset, pictures: Pictures, context: AnalysisContext): Promise<Fitted> {
  const { stepsFor, idle, video, audio } = preset;
  const codecs = { ...(video && { video }), ...(audio && { audio }) };
  if (!stepsFor) return { recipe: { version: RECIPE_VERSION, ...codecs }, notes: [] };
  const { clip, keyframes, tuning } = pictures;
  const scan = await scanOf(clip, tuning, keyframes).read(context);
  const [rest, named] = [stepsFor(clip), isTuned(tuning)];
  const steps = rest.length > 0 ? [...fieldSteps(clip, scan, named), ...rest] : stepsToFix(scan, named);
  return {
    recipe: { version: RECIPE_VERSION, ...(steps.length > 0 && { steps }), ...codecs },
    notes: [`Scan: ${describeScan(scan.verdict, scan.fieldOrder)}.`, ...(idle && rest.length === 0 ? [idle] : [])],
  };
}

async function restore(
  project: Examined,
  pictures: Pictures | undefined,
  context: AnalysisContext,
  ifClean: readonly string[] = [],
): Promise<Fitted> {
  await using tracks = await openTrackSounds(project, context.signal);
  const [fixed, left]: Finding[][] = [[], []];
  const sort = (finding: Finding) => (finding.sure && finding.steps ? fixed : left).push(finding);
  const subject = { pictures, sounds: async () => tracks.sounds };
  for await (const finding of findingsOf(subject, context, true)) sort(finding);
  if (pictures) for await (const finding of findingsInEveryFrame(pictures, context, true)) sort(finding);
  const titles = (findings: Finding[]) => [...new Set(findings.map(({ title }) => title))].join('; ');
  const notes = [
    ...(fixed.length > 0 ? [`Fixing: ${titles(fixed)}.`] : ifClean),
    ...(left.length > 0 ? [`Left as it is: ${titles(left)}.`] : []),
    ...tracks.warnings,
  ];
  const recipe = recipeToFix(fixed, project);
  if (!pictures || fixed.some((finding) => 'first' in finding && finding.first)) return { recipe, notes };
  // As with any preset, a wrong flag is put right before the picture is worked on.
  const flagged = await fitPreset({ stepsFor: () => recipe.steps ?? [] }, pictures, context);
  const byFlag = flagged.recipe.steps?.some(({ filter }) => filter === 'reweave.Deinterlace');
  if (byFlag) notes.push('It is deinterlaced first, as it is marked as interlaced and too little moves to tell.');
  return { recipe: { ...recipe, ...flagged.recipe }, notes };
}

/** The recipe for one project. A recipe stays as it is, and a preset is fitted to the inputs. */
export async function recipeFor(
  choice: Recipe | PresetName,
  project: Examined,
  context: AnalysisContext,
  tuning?: DiagnosisOptions,
): Promise<Fitted> {
  if (typeof choice !== 'string') return { recipe: choice, notes: [] };
  const source = await project.source();
  if (choice === 'restore')
    return restore(project, source && { ...source, tuning }, context, ['Nothing was found that surely needs fixing.']);
  const preset = PRESETS[choice];
  const pictures = { ...(source ?? (await picturesOf(project.sequences[0][0].media))), tuning };
  if (!preset.mendsSound) return fitPreset(preset, pictures, context);
  const seen = await fitPreset(preset, pictures, shareOf(context, 0, 2));
  // With no pictures, `restore` starts half-way.
  const heard = await restore(project, undefined, context);
  return { recipe: { ...seen.recipe, ...heard.recipe }, notes: [...seen.notes, ...heard.notes] };
}
