import { Command, Option } from 'commander';
import { KIND_NAMES } from '../../batch/kinds.ts';
import { KIND_OPTIONS } from '../batch/kind-options.ts';
import type { BatchOptions } from '../batch/run.ts';
import { withDiagnosisOptions } from '../diagnosis-options.ts';
import { repeated, threadsOption } from '../options.ts';

export const batch = new Command('batch')
  .description('make Matroska or MP4 files of a whole folder: a season, a camera card or a disc')
  .argument('<folder>', 'the folder to work on')
  .requiredOption('-o, --output <folder>', 'the folder to write to')
  .option('-r, --recipe <file>', 'a recipe, script or preset to apply to every video')
  .option('--dry-run', 'print the plan and write nothing')
  .option('--force', 'run the jobs whose outputs exist, and replace those')
  .option('--update', 'replace only the outputs that a batch made with other settings or other sidecars')
  .addOption(
    new Option('--container <format>', "what to write (default: the recipe's, or mkv)").choices([
      'mkv',
      'mp4',
      'mov',
      'webm',
    ]),
  )
  .addOption(new Option('--kind <kind>', 'what the folder holds (default: recognised)').choices(KIND_NAMES))
  .option('--flatten', 'put every output at the top of the output folder')
  .option('-E, --exclude <names>', 'names of files to pass over, with commas between; may be repeated', repeated)
  .option('--rexclude <expression>', 'pass over the files that this regular expression matches')
  .option('--log <file>', 'add what happens to this file too')
  .addOption(threadsOption())
  .optionsGroup('Fonts:')
  .option('--fonts <folder>', 'a further folder to look in; may be repeated', repeated)
  .option('--installed-fonts', "look among this computer's fonts too")
  .addOption(
    new Option('--all-fonts', "attach the folder's fonts and keep the source's, used or not").conflicts([
      'fonts',
      'installedFonts',
    ]),
  )
  .action(async (folder: string, options: BatchOptions) => {
    const { runBatch } = await import('../batch/run.ts');
    await runBatch(folder, options);
  });

for (const { heading, options } of Object.values(KIND_OPTIONS)) {
  for (const option of options) batch.addOption(option.helpGroup(heading));
}
withDiagnosisOptions(batch);
