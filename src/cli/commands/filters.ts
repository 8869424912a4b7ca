import { Command } from 'commander';
import { printWarnings } from '../status.ts';

export const filters = new Command('filters')
  .description('list every filter, those of plugins included')
  .option('--json', 'print JSON, with the parameters of each')
  .action(async ({ json }: { json?: boolean }) => {
    const { FILTERS, SOUND_FILTERS } = await import('../../filters/registry.ts');
    const { Engine } = await import('../../engine/engine.ts');
    const { installedPlugins } = await import('../../script/plugins/installed.ts');
    using engine = new Engine({ threads: 1 });
    const { plugins, broken } = await installedPlugins(engine);
    printWarnings(broken.map(({ message }) => message));
    const theirs = plugins.flatMap(({ name, filters }) => filters.map((each) => ({ ...each, plugin: name })));
    const ours = [...FILTERS, ...SOUND_FILTERS].map(({ description }) => description);
    const descriptions = [...ours, ...theirs].sort((a, b) => a.id.localeCompare(b.id, 'en'));
    const width = Math.max(...descriptions.map(({ id }) => id.length));
    const lines = descriptions.map(({ id, summary }) => `${id.padEnd(width)}  ${summary}`);
    console.log(json ? JSON.stringify(descriptions, null, 2) : lines.join('\n'));
  });
