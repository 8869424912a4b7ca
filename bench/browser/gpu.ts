import { Engine } from '../../src/engine/engine.ts';
import type { AdapterFacts } from '../../src/gpu/adapter.ts';
import { attachGpu } from '../../src/gpu/gpu.ts';
import type { DeviceChoice } from '../../src/gpu/placement.ts';
import type { Step } from '../../src/project/schema.ts';
import type { Footage } from '../harness/footage.ts';
import { bestSpeed } from '../harness/speed.ts';
import { stepsTimer } from './filters.ts';

const BRIEF_FRAMES = 4;

export async function adapter(): Promise<AdapterFacts | undefined> {
  using engine = new Engine({ threads: 1 });
  return (await attachGpu(engine).placement()).adapter;
}

/** Input frames a second on all cores, from memory to memory. With `brief`, from one short round. */
export async function deviceSpeed(
  file: File,
  footage: Footage,
  steps: Step[],
  choice: DeviceChoice,
  brief: boolean,
): Promise<number> {
  using engine = new Engine();
  const gpu = attachGpu(engine, choice);
  const time = await stepsTimer(engine, file, footage, steps);
  await time(1);
  const speed = brief ? BRIEF_FRAMES / (await time(BRIEF_FRAMES)) : await bestSpeed(time, 5);
  if (gpu.losses.length > 0) throw new Error(`The device was lost: ${gpu.losses[0]}`);
  if (choice === 'gpu' && gpu.counts.downloads === 0) throw new Error('The steps did not run on the GPU.');
  return speed;
}
