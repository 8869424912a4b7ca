import type { StepFile } from '../engine/define-filter.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import { UserError } from '../platform/errors.ts';
import { type OutputFile, writeOrDiscard } from '../platform/files.ts';
import type { Graph } from '../project/graph.ts';

/** The text files that the steps want written once the export is done. */
export function stepFilesOf({ steps, script }: Graph): StepFile[] {
  const files = [...steps.flatMap(({ files = [] }) => files), ...(script?.files ?? [])];
  const twice = files.find(({ name }, index) => files.findIndex((other) => other.name === name) !== index);
  if (twice) throw new UserError(`Two steps write ${twice.name}. Give one of them another name.`);
  return files;
}

export function writeStepFile(file: StepFile, output: OutputFile, context: AnalysisContext): Promise<void> {
  return writeOrDiscard(output, async () => output.write(0, new TextEncoder().encode(await file.text(context))));
}
