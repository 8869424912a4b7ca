import { identify } from '../../batch/identity.ts';
import { type InspectContext, inspectJob } from '../../batch/inspect.ts';
import type { PlannedTrack } from '../../batch/job.ts';
import { orWarn } from '../../platform/or-warn.ts';
import type { Plan } from '../../batch/plan.ts';
import { type PlaceContext, placeOf } from '../../batch/run/outputs.ts';
import { outputTracks } from '../../batch/tracks.ts';

function describeTrack({ type, codec, language, name, forced }: PlannedTrack): string {
  const labels = [codec, language === 'und' ? '' : language, name && `"${name}"`, forced ? 'forced' : ''];
  return `${type}: ${labels.filter(Boolean).join(', ')}`;
}

/** On standard output, as it is what a dry run makes. */
export async function printPlan({ jobs }: Plan, context: InspectContext & PlaceContext): Promise<void> {
  for (const job of jobs) {
    const errors = job.problem ? [job.problem] : [];
    const place = job.problem
      ? undefined
      : await orWarn(placeOf(job, await identify(job, context.folder), context), errors);
    const { tracks, attachments, fonts, warnings } = await inspectJob(job, { ...context, quick: true });
    const lines = [
      ...(job.about ? [job.about] : []),
      ...job.inputs.map((path) => `from ${path}`),
      ...outputTracks(job, tracks).map(describeTrack),
      ...attachments.map((file) => `attachment: ${file}`),
      ...fonts.map((name) => `font: ${name}`),
      ...[...job.warnings, ...(place?.warnings ?? []), ...warnings].map((warning) => `Warning: ${warning}`),
      ...errors.map((error) => `Error: ${error}`),
    ];
    console.log(
      [`${place?.output ?? job.output}${place?.skipped ? ' (exists, and will be skipped)' : ''}`, ...lines].join(
        '\n  ',
      ),
    );
  }
}
