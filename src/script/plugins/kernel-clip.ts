import type { Clip } from '../../engine/clip.ts';
import type { Engine } from '../../engine/engine.ts';
import { format as formatParam, selectPlanes } from '../../engine/params.ts';
import { describeShape, requireShape } from '../../filters/checks.ts';
import { UserError } from '../../platform/errors.ts';
import { importOnce } from '../../platform/import-once.ts';
import type { RequestFor } from '../requests.ts';
import type { Plugin } from './plugin.ts';

const importWasmClip = importOnce(() => import('./wasm-clip.ts'));
const importWgslClip = importOnce(() => import('./wgsl-clip.ts'));

export async function kernelClip(
  plugin: Plugin,
  { language, file, name, args, planes, ...changes }: Omit<RequestFor<'kernel'>, 'clips'>,
  inputs: readonly Clip[],
  { engine, seconds }: { engine: Engine; seconds?: number },
): Promise<Clip> {
  const [first] = inputs;
  for (const input of inputs) requireShape('each of the clips', input, first);
  const { width = first.width, height = first.height } = changes;
  const format = formatParam({ doc: '' }).parse(changes.format ?? first.format, 'format');
  const shape = { width, height, format };
  const chosen = selectPlanes(format, planes);
  if (format.numPlanes > first.format.numPlanes) throw new UserError('a kernel cannot add planes.');
  if (chosen.includes(false) && describeShape(shape) !== describeShape(first)) {
    throw new UserError('a kernel that changes the size or the format must make every plane.');
  }
  const use = { plugin, file, name, inputs, args, shape, chosen };
  if (language === 'wasm') return (await importWasmClip()).wasmClip(use, engine, seconds);
  return (await importWgslClip()).wgslClip(use, engine);
}
