import { Command } from 'commander';

export const discs = new Command('discs')
  .description('list the titles and tracks of the discs in a folder, as media.json names them')
  .argument('<folder>', 'holds BDMV folders, VIDEO_TS folders or DVD images, or is one')
  .option('--json', 'print JSON, with the chapters')
  .action(async (path: string, { json }: { json?: boolean }) => {
    const { describeDiscs, summarise } = await import('../describe-discs.ts');
    const found = await describeDiscs(path);
    console.log(json ? JSON.stringify(found, null, 2) : summarise(found));
  });
