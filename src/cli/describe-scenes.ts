import { host } from '#host';
import { Engine } from '../engine/engine.ts';
import { toNumber } from '../engine/rational.ts';
import { sceneChangesOf } from '../filters/scene-changes.ts';
import { openSource } from '../media/open-source.ts';
import { formatClock, SECOND } from '../sidecars/clock.ts';
import { printWarnings, StatusLine } from './status.ts';

/** `first` and `last` are frames, as in a recipe's trims. `start` and `end` are seconds from the first picture. */
export interface Scene {
  readonly first: number;
  readonly last: number;
  readonly start: number;
  readonly end: number;
}

export async function describeScenes(path: string): Promise<{ file: string; scenes: Scene[] }> {
  using source = await openSource(await host.open({ path }));
  using engine = new Engine();
  using status = new StatusLine();
  const { clip } = source;
  const changes = await sceneChangesOf(clip).read({ engine, onProgress: status.percentage('Finding scenes') });
  status.clear();
  printWarnings(source.warnings);
  const seconds = (n: number) => toNumber(clip.timeline.time(n));
  const scenes = [0, ...changes].map((first, index) => {
    const next = changes[index] ?? clip.numFrames;
    return { first, last: next - 1, start: seconds(first), end: seconds(next) };
  });
  return { file: source.file.name, scenes };
}

export function listScenes(scenes: readonly Scene[]): string {
  const line = ({ first, last, start }: Scene) =>
    `${formatClock(Math.round(start * SECOND))}  frames ${first} to ${last}`;
  return scenes.map(line).join('\n');
}
