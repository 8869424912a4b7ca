import { Command } from 'commander';
import { writeOrDiscard } from '../../platform/files.ts';
import { openPath } from '../../platform/node/input.ts';
import { createOutput } from '../../platform/node/output.ts';
import { readBack } from '../../platform/read-back.ts';

interface Options {
  output: string;
  skip?: string[];
  force?: boolean;
}

export const playall = new Command('playall')
  .description('write a small Matroska file that plays episodes in turn, with their shared parts once')
  .argument('<episodes...>', 'Matroska files, in order')
  .requiredOption('-o, --output <file>', "where to write it, in the episodes' folder")
  .option('--skip <chapter>', 'leave out the chapters with this name (repeatable)', (name, names: string[] = []) => [
    ...names,
    name,
  ])
  .option('--force', 'replace an existing output')
  .action(async (inputs: string[], { output, skip, force = false }: Options) => {
    const { writePlayAll } = await import('../../output/series/play-all.ts');
    const episodes = await Promise.all(inputs.map(openPath));
    const file = readBack(await createOutput(output, { force, inputs }));
    for (const warning of await writeOrDiscard(file, () => writePlayAll(episodes, file, { skip })))
      console.error(warning);
  });
