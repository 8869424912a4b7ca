import { type InspectContext, inspectJob } from '../../batch/inspect.ts';
import type { PlannedTrack } from '../../batch/job.ts';
import type { Plan } from '../../batch/plan.ts';
import { existingOutputs } from '../../batch/run/outputs.ts';
import type { OutputFolder } from '../../platform/folders.ts';

function describeTrack({ type, codec, language, name, forced }: PlannedTrack): string {
  const labels = [codec, language === 'und' ? '' : language, name && `"${name}"`, forced ? 'forced' : ''];
  return `${type}: ${labels.filter(Boolean).join(', ')}`;
}

/** On standard output, as it is what a dry run makes. Jobs whose files are in `done` are marked as skipped. */
export async function printPlan({ jobs }: Plan, context: InspectContext, done?: OutputFolder): Promise<void> {
  for (const job of jobs) {
    const isDone = done && !job.problem && (await existingOutputs(job, done)).length > 0;
    const { tracks, fonts, warnings } = await inspectJob(job, { ...context, quick: true });
    const lines = [
      ...(job.about ? [job.about] : []),
      ...job.inputs.map((path) => `from ${path}`),
      ...tracks.filter(({ dropped }) => !dropped).map(describeTrack),
      ...job.mux.attachments.map(({ file }) => `attachment: ${file}`),
      ...fonts.map((name) => `font: ${name}`),
      ...[...job.warnings, ...warnings].map((warning) => `Warning: ${warning}`),
      ...(job.problem ? [`Error: ${job.problem}`] : []),
    ];
    console.log([`${job.output}${isDone ? ' (exists, and will be skipped)' : ''}`, ...lines].join('\n  '));
  }
}
