import { Command, Option } from 'commander';
import { minVideoSizeOption } from '../batch/kind-options.ts';
import type { LinkOptions } from '../link/run.ts';

export const link = new Command('link')
  .description("link the finished files of a download folder into a media server's library")
  .argument('<source>', 'the download folder')
  .argument('<library>', 'the folder that gets the links')
  .addOption(new Option('--mirror', 'keep the sub-folders (the default)').conflicts('flatten'))
  .option('--flatten', 'put every link at the top of the library')
  .addOption(minVideoSizeOption())
  .option('--dry-run', 'print what would be done, and change nothing')
  .option('--force', 'link again what the manifest lists as done')
  .action(async (source: string, library: string, options: LinkOptions) => {
    const { linkLibrary } = await import('../link/run.ts');
    await linkLibrary(source, library, options);
  });
