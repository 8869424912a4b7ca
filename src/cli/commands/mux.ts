import { Command } from 'commander';

export const mux = new Command('mux')
  .description("join, split and relabel tracks, with mkvmerge's arguments")
  .helpOption(false)
  .allowUnknownOption()
  .argument('[arguments...]')
  .action(async (given: string[]) => {
    const { runMuxCommand } = await import('../mux/run.ts');
    await runMuxCommand(given);
  });
