import { Command } from 'commander';
import { wholeNumber } from '../options.ts';

/** The browser keeps projects and the installed app for each port, so the default one stays fixed. */
const DEFAULT_PORT = 7480;

export const serve = new Command('serve')
  .description('serve the studio on this computer')
  .option('--port <number>', 'the port, or 0 for any free one', wholeNumber(0, 65535), DEFAULT_PORT)
  .action(async ({ port }: { port: number }) => {
    const { serveStudio } = await import('../serve-studio.ts');
    await serveStudio(port);
  });
