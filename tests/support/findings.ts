import type { PictureKind } from '../../src/diagnose/finding.ts';
import type { Clip } from '../../src/engine/clip.ts';
import type { Engine } from '../../src/engine/engine.ts';
import { sampled } from '../../src/diagnose/sampled.ts';
import { repairPictures } from '../../src/project/findings.ts';

/** What one kind finds in a clip, and the clip with that finding's fix. */
export async function examined(engine: Engine, kind: PictureKind, clip: Clip) {
  const found = await kind.examine(sampled({ clip }, { engine }), { engine });
  const fixed = found?.steps && (await repairPictures({ clip }, found.steps, { engine })).output;
  return { found, fixed };
}
