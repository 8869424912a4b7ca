import { host } from '#host';
import { Engine } from '../engine/engine.ts';
import { UserError } from '../platform/errors.ts';
import { type FoundAlignment, lineUpTracks } from '../project/line-up.ts';
import { openProject } from '../project/project.ts';
import { RECIPE_VERSION } from '../project/schema.ts';
import { StatusLine } from './status.ts';

export async function lineUpFiles(
  video: string,
  dub: string,
  { track, dubTrack }: { track: number; dubTrack: number },
): Promise<FoundAlignment> {
  if (video === dub && track === dubTrack)
    throw new UserError('That is one track twice. Name another with --dub-track.');
  using status = new StatusLine();
  using engine = new Engine();
  const files = { open: (path: string) => host.open({ path }) };
  const inputs = [...new Set([video, dub])];
  using project = await openProject({ inputs, recipe: { version: RECIPE_VERSION } }, files, {
    onProgress: status.percentage('Reading'),
  });
  const selectors = { original: { file: video, index: track }, dub: { file: dub, index: dubTrack } };
  return await lineUpTracks(project, selectors, { engine, onProgress: status.percentage('Comparing') });
}

export const describeAlignment = ({ delay, stretch, summary }: FoundAlignment): string =>
  [
    summary,
    `In a recipe, for the dub and for subtitles that are timed like it: "delay": ${delay}, "stretch": ${stretch}`,
    `For mux: --sync TRACK:${delay},${stretch}`,
  ].join('\n');
