import type { OpenProject } from '../../project/project.ts';
import type { SharedPart } from '../../project/schema.ts';
import type { Plan, PlanOptions } from '../model.ts';
import { planWhole } from '../plan-frames.ts';
import { planWith } from '../plan.ts';
import { placeShared, planFramesOf } from './parts.ts';

/** Plans the file of one shared part, with the episode's steps, codecs and tracks. */
export function planSharedPart(project: OpenProject, options: PlanOptions, part: SharedPart): Promise<Plan> {
  return planWith(project, options.container, async (planning) => {
    const whole = await planWhole(planning, options);
    const [{ frames }] = placeShared([part], planning, whole);
    const output = planFramesOf(whole, [frames]);
    // The episode's title and tags do not describe a part of every episode.
    const contents = { ...output.contents, info: { title: part.title }, tags: [] };
    return { ...whole, video: output.video, segmentUids: [], outputs: [{ ...output, contents }] };
  });
}
