import { type AudioCut, projectFromTrims } from '../../dialects/vfr.ts';
import { toNanoseconds } from '../../engine/rational.ts';
import { openMedia } from '../../media/open-media.ts';
import { planProject } from '../../output/plan.ts';
import { runPlan } from '../../output/run.ts';
import { UserError } from '../../platform/errors.ts';
import { withExtension } from '../../platform/file-names.ts';
import { openPath } from '../../platform/node/input.ts';
import { openProject } from '../../project/project.ts';
import type { Output } from './outputs.ts';

/** Every audio track of the file, cut to whole packets and joined. */
export async function audioOutput(
  path: string,
  cut: AudioCut,
  output = withExtension(path, 'cut.mka'),
): Promise<Output> {
  // No picture is decoded, so there is nothing to dispose of.
  const media = await openMedia(await openPath(path));
  const project = await openProject(projectFromTrims(path, media, cut), { open: openPath, media: async () => media });
  const plan = await planProject(project, { container: 'mkv' });
  const starts = plan.outputs[0].cut?.spans.map(({ start }) => toNanoseconds(start)) ?? [];
  function onTrackEnd(reached: number): void {
    if (reached < 0) throw new UserError(`${path} ends before any of the trims starts.`);
    const beyond = starts.findIndex((start) => start > reached);
    if (beyond >= 0) console.error(`${path} has no sound from the trim at frame ${cut.trims[beyond].first} on.`);
  }
  return { path: output, write: async (create) => void (await runPlan(plan, { name: output, create, onTrackEnd })) };
}
