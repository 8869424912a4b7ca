import { Command } from 'commander';

export const probe = new Command('probe')
  .description("describe a file's tracks, chapters, attachments and scan")
  .argument('<file>')
  .option('--json', 'print JSON')
  .action(async (path: string, { json }: { json?: boolean }) => {
    const { describeFile, summarise } = await import('../describe-file.ts');
    const description = await describeFile(path);
    console.log(json ? JSON.stringify(description, null, 2) : summarise(description));
  });
