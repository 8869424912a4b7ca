import { service } from '../state/engine.ts';
import { pickFolder, treeOf } from '../state/picking-folders.ts';
import { handleOf } from '../state/picking.ts';
import { countOf } from '../ui/format.ts';
import { desk } from './desk.svelte.ts';
import { toJob } from './to-plan.ts';

/** Asks for the season's folder, and opens it in the Batch workspace with the present set-up as its template. */
export async function applyToSeason(): Promise<void> {
  const { draft, files } = desk;
  const fileOf = (name: string) => files.get(name) as File;
  const { plan } = toJob(draft, '', files);
  const folder = await pickFolder(handleOf(fileOf(plan.inputs[0].file)));
  if (!folder) return;
  const { options, outside, notes } = await service('batch').templateFrom(plan, files, folder);
  const fonts = draft.attachments
    .filter(({ facts }) => facts.mimeType.startsWith('font/'))
    .map(({ file }) => fileOf(file));
  const { openBatch } = await import('../batch/actions.ts');
  await openBatch(folder, {
    kind: 'template',
    settings: { template: { options } },
    added: outside.map((name) => new File([fileOf(name)], name)),
    fontFolders: fonts.length > 0 ? [treeOf(`${countOf(fonts.length, 'font')} from Tracks`, fonts)] : [],
    notes,
  });
}
