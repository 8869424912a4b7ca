import { Command } from 'commander';
import { version } from '../../package.json';
import { isUserError } from '../platform/errors.ts';
import { explainAny } from '../platform/node/file-errors.ts';
import { batch } from './commands/batch.ts';
import { diagnose } from './commands/diagnose.ts';
import { discs } from './commands/discs.ts';
import { filters } from './commands/filters.ts';
import { link } from './commands/link.ts';
import { mux } from './commands/mux.ts';
import { playall } from './commands/playall.ts';
import { probe } from './commands/probe.ts';
import { render } from './commands/render.ts';
import { lineUp } from './commands/line-up.ts';
import { scenes } from './commands/scenes.ts';
import { serve } from './commands/serve.ts';
import { trims } from './commands/trims.ts';

const program = new Command('reweave').description('Restores video and packs it into Matroska.').version(version);
// Options after a command's name are that command's own, as `mux -V` and `mux --title -V` need.
program.enablePositionalOptions();

program.addCommand(serve, { isDefault: true });
program.addCommand(probe);
program.addCommand(scenes);
program.addCommand(lineUp);
program.addCommand(diagnose);
program.addCommand(render);
program.addCommand(filters);
program.addCommand(mux);
program.addCommand(trims);
program.addCommand(playall);
program.addCommand(batch);
program.addCommand(discs);
program.addCommand(link);

/** Runs one command line. The outcome is in `process.exitCode`. */
export async function runCommand(args: readonly string[]): Promise<void> {
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (thrown) {
    const error = explainAny(thrown);
    if (!isUserError(error)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}
