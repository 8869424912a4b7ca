import { Command } from 'commander';

export const filters = new Command('filters')
  .description('list every filter')
  .option('--json', 'print JSON, with the parameters of each')
  .action(async ({ json }: { json?: boolean }) => {
    const { FILTERS } = await import('../../filters/registry.ts');
    const descriptions = FILTERS.map(({ description }) => description).sort((a, b) => a.id.localeCompare(b.id, 'en'));
    const width = Math.max(...descriptions.map(({ id }) => id.length));
    const lines = descriptions.map(({ id, summary }) => `${id.padEnd(width)}  ${summary}`);
    console.log(json ? JSON.stringify(descriptions, null, 2) : lines.join('\n'));
  });
