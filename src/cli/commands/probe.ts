import { Command } from 'commander';
import type { DiagnosisOptions } from '../../filters/fields/diagnosis/options.ts';
import { withDiagnosisOptions } from '../diagnosis-options.ts';

export const probe = withDiagnosisOptions(new Command('probe'))
  .description("describe a file's tracks, chapters, attachments and scan")
  .argument('<file>')
  .option('--json', 'print JSON')
  .action(async (path: string, { json, ...tuning }: DiagnosisOptions & { json?: boolean }) => {
    const { describeFile, summarise } = await import('../describe-file.ts');
    const description = await describeFile(path, tuning);
    console.log(json ? JSON.stringify(description, null, 2) : summarise(description));
  });
