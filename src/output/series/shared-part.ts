import type { SharedPart } from '../../project/schema.ts';
import type { ExportJob } from '../job.ts';
import { type ExportPlan, planWhole } from '../plan.ts';
import { placeParts, planFrames } from './parts.ts';

/** Plans the file of one shared part, with the episode's steps, codecs and tracks. */
export async function planSharedPart(job: ExportJob, part: SharedPart): Promise<ExportPlan> {
  const whole = await planWhole(job);
  const [{ frames }] = placeParts({ ...job, recipe: { ...job.recipe, shared: [part] } }, whole);
  const plan = await planFrames(job, whole, [frames], planWhole);
  // The episode's title and tags do not describe a part of every episode.
  return { ...plan, contents: { ...plan.contents, info: { title: part.title }, tags: [] } };
}
