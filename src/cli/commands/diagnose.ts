import { Command } from 'commander';
import type { DiagnosisOptions } from '../../filters/fields/diagnosis/options.ts';
import { withDiagnosisOptions } from '../diagnosis-options.ts';

export const diagnose = withDiagnosisOptions(new Command('diagnose'))
  .description('say what is wrong with the picture and the sound')
  .argument('<file>')
  .option('--json', 'print JSON, with a recipe that repairs each finding')
  .action(async (path: string, { json, ...tuning }: DiagnosisOptions & { json?: boolean }) => {
    const { conclusion, describe, diagnoseFile } = await import('../diagnose-file.ts');
    const findings = await diagnoseFile(path, tuning, json ? undefined : (each) => console.log(describe(each)));
    const last = json ? JSON.stringify({ findings }, null, 2) : conclusion(findings);
    if (last) console.log(last);
  });
