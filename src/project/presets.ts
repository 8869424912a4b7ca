// A ready preset is not a fixed recipe: it becomes one when it meets a source.
import type { ClipInfo } from '../engine/clip.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import type { Diagnosis } from '../filters/fields/diagnosis/diagnose.ts';
import type { DiagnosisOptions } from '../filters/fields/diagnosis/options.ts';
import { describeScan } from '../filters/fields/diagnosis/words.ts';
import type { Source } from '../media/source.ts';
import { diagnoseSource, stepsToFix } from './fix-fields.ts';
import type { PresetName } from './preset-names.ts';
import { calmNoise, cleanDrawing, playAnywhere, type Stage, tagColours, toHd, toSdr } from './preset-stages.ts';
import type { Recipe, Step } from './schema.ts';

export interface Fitted {
  readonly recipe: Recipe;
  /** Sentences for the user: what was found, and what was left alone. */
  readonly notes: readonly string[];
}

interface Preset extends Pick<Recipe, 'video' | 'audio'> {
  /** They follow the fix of the fields. With none, not even an empty list, the pictures are not looked at. */
  readonly stages?: readonly Stage[];
}

const PRESETS: Record<PresetName, Preset> = {
  auto: { stages: [] },
  'dvd-film': { stages: [tagColours], video: { codec: 'x264', crf: 18 } },
  'home-video': {
    stages: [calmNoise, playAnywhere],
    video: { codec: 'x264', crf: 19 },
    audio: { codec: 'aac' },
  },
  'anime-clean-up': { stages: [tagColours, cleanDrawing], video: { codec: 'x264', crf: 16, bits: 10 } },
  'hdr-to-sdr': { stages: [toSdr] },
  'upscale-to-hd': { stages: [toHd] },
  'remux-only': { video: { codec: 'copy' }, audio: { codec: 'copy' } },
};

/** Whether a choice looks at the pictures before it becomes a recipe. */
export const diagnoses = (choice?: Recipe | PresetName): boolean =>
  typeof choice === 'string' && PRESETS[choice].stages !== undefined;

/** The fix, for a picture that is worked on or encoded afterwards, where a wrong flag would do harm. */
function fieldSteps({ props }: ClipInfo, diagnosis: Diagnosis): Step[] {
  const fix = stepsToFix(diagnosis);
  if (fix.length > 0 || props.fieldOrder === 'progressive') return fix;
  // Where nothing moved the pixels have shown nothing, and the flag is the better guide.
  const isUntold = diagnosis.verdict === 'progressive' && diagnosis.moving === 0;
  if (isUntold) return stepsToFix({ ...diagnosis, verdict: 'interlaced', fieldOrder: props.fieldOrder });
  return [{ filter: 'std.SetFieldBased', args: { value: 0 } }];
}

/** `diagnosis` is asked for only by a preset that needs it. */
export async function fitPreset(
  name: PresetName,
  clip: ClipInfo,
  diagnosis: () => Promise<Diagnosis>,
): Promise<Fitted> {
  const { stages, ...codecs } = PRESETS[name];
  if (!stages) return { recipe: { version: 1, ...codecs }, notes: [] };
  const found = await diagnosis();
  const staged = stages.map((stage) => stage(clip));
  const rest = staged.flatMap(({ steps }) => steps);
  const steps = rest.length > 0 || codecs.video ? [...fieldSteps(clip, found), ...rest] : stepsToFix(found);
  return {
    recipe: { version: 1, ...(steps.length > 0 && { steps }), ...codecs },
    notes: staged.flatMap(({ note }) => note ?? []),
  };
}

/** The recipe for one source. A recipe stays as it is, and a preset is fitted to the source. */
export async function recipeFor(
  choice: Recipe | PresetName,
  source: Source,
  context: AnalysisContext,
  options?: DiagnosisOptions,
): Promise<Fitted> {
  if (typeof choice !== 'string') return { recipe: choice, notes: [] };
  let found: Diagnosis | undefined;
  const look = async () => (found = await diagnoseSource(source, context, options));
  const { recipe, notes } = await fitPreset(choice, source.clip, look);
  return { recipe, notes: found ? [`Scan: ${describeScan(found.verdict, found.fieldOrder)}.`, ...notes] : notes };
}
