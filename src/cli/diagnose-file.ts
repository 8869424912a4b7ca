import { host } from '#host';
import { Engine } from '../engine/engine.ts';
import type { DiagnosisOptions } from '../filters/fields/diagnosis/options.ts';
import { UserError } from '../platform/errors.ts';
import { type Finding, findingsInEveryFrame, findingsOf, hasAFix, recipeToFix } from '../project/findings.ts';
import { openProject } from '../project/project.ts';
import { type Recipe, RECIPE_VERSION } from '../project/schema.ts';
import { openTrackSounds } from '../project/track-sounds.ts';
import { printWarnings, StatusLine } from './status.ts';

/** As `--json` prints it. */
export interface ReportedFinding {
  readonly kind: string;
  readonly summary: string;
  readonly frame: number;
  readonly sure: boolean;
  readonly fix?: Recipe;
}

/** `show` gets each finding as it is made, with the status line cleared. */
export async function diagnoseFile(
  path: string,
  tuning: DiagnosisOptions,
  show?: (finding: ReportedFinding) => void,
): Promise<ReportedFinding[]> {
  using status = new StatusLine();
  using engine = new Engine();
  const files = { open: (name: string) => host.open({ path: name }) };
  const reading = { onProgress: status.percentage('Reading') };
  using project = await openProject({ inputs: [path], recipe: { version: RECIPE_VERSION } }, files, reading);
  const [[{ media }]] = project.sequences;
  const source = await project.source();
  await using tracks = await openTrackSounds(project);
  if (!source && tracks.sounds.length === 0) {
    throw new UserError(tracks.warnings.at(0) ?? `${media.file.name} has neither pictures nor sound to examine.`);
  }
  const subject = { pictures: source && { ...source, tuning }, sounds: async () => tracks.sounds };
  const reported: ReportedFinding[] = [];
  async function report(findings: AsyncIterable<Finding>): Promise<void> {
    for await (const finding of findings) {
      const { kind, title, frame, sure } = finding;
      const fix = hasAFix(finding) ? recipeToFix([finding], project) : undefined;
      reported.push({ kind, summary: `${title}. ${finding.summary}`, frame, sure, fix });
      status.clear();
      show?.(reported[reported.length - 1]);
    }
  }
  await report(findingsOf(subject, { engine, onProgress: status.percentage('Diagnosing') }));
  if (source)
    await report(findingsInEveryFrame(source, { engine, onProgress: status.percentage('Checking every frame') }));
  status.clear();
  printWarnings([...media.warnings, ...tracks.warnings]);
  return reported;
}

export function describe({ kind, summary, frame, sure, fix }: ReportedFinding): string {
  const remarks = [`frame ${frame}`, !sure && 'not sure', !fix && 'no fix'].filter(Boolean);
  return `${kind} (${remarks.join(', ')}): ${summary}`;
}

/** What is left to say after the findings. */
export function conclusion(findings: readonly ReportedFinding[]): string | undefined {
  if (findings.length === 0) return 'Nothing wrong was found.';
  const isFixable = findings.some(({ sure, fix }) => sure && fix);
  return isFixable ? '\nTo fix all that is sure, render it with -r restore.' : undefined;
}
