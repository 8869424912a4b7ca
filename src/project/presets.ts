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
import type { PresetName } from './preset-names.ts';
import { type Recipe, RECIPE_VERSION, type Step } from './schema.ts';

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
}

const TAG_COLOURS: Step = { filter: 'reweave.TagColours' };

/** Float samples come from pictures and renders, which have no tape noise. */
const calmNoise = ({ format }: ClipInfo): Step[] =>
  format.sampleType === 'float' ? [] : [{ filter: 'reweave.Degrain' }];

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
  'dvd-film': { stepsFor: () => [TAG_COLOURS], video: { codec: 'x264', crf: 18 } },
  'home-video': {
    stepsFor: (picture) => [...calmNoise(picture), { filter: 'reweave.PlayAnywhere' }],
    video: { codec: 'x264', crf: 19 },
    audio: { codec: 'aac' },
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

async function fitPreset(name: PresetName, pictures: Pictures, context: AnalysisContext): Promise<Fitted> {
  const { stepsFor, idle, ...codecs } = PRESETS[name];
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

/** The recipe for one source. A recipe stays as it is, and a preset is fitted to the source. */
export async function recipeFor(
  choice: Recipe | PresetName,
  { clip, keyframes }: Pictures,
  context: AnalysisContext,
  tuning?: DiagnosisOptions,
): Promise<Fitted> {
  return typeof choice === 'string'
    ? fitPreset(choice, { clip, keyframes, tuning }, context)
    : { recipe: choice, notes: [] };
}
