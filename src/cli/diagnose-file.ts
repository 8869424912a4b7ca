import { host } from '#host';
import { Engine } from '../engine/engine.ts';
import type { DiagnosisOptions } from '../filters/fields/diagnosis/options.ts';
import { UserError } from '../platform/errors.ts';
import { findingsOf, recipeToFix } from '../project/findings.ts';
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

export async function diagnoseFile(path: string, tuning: DiagnosisOptions): Promise<ReportedFinding[]> {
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
  for await (const finding of findingsOf(subject, { engine, onProgress: status.percentage('Diagnosing') })) {
    const { kind, title, frame, sure, steps } = finding;
    const summary = `${title}. ${finding.summary}`;
    reported.push({ kind, summary, frame, sure, fix: steps && recipeToFix([finding], project) });
  }
  status.clear();
  printWarnings([...media.warnings, ...tracks.warnings]);
  return reported;
}

export function summarise(findings: readonly ReportedFinding[]): string {
  if (findings.length === 0) return 'Nothing wrong was found.';
  const lines = findings.map(({ kind, summary, frame, sure, fix }) => {
    const remarks = [`frame ${frame}`, !sure && 'not sure', !fix && 'no fix'].filter(Boolean);
    return `${kind} (${remarks.join(', ')}): ${summary}`;
  });
  const isFixable = findings.some(({ sure, fix }) => sure && fix);
  return [...lines, ...(isFixable ? ['', 'To fix all that is sure, render it with -r restore.'] : [])].join('\n');
}
