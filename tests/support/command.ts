import { format } from 'node:util';
import { vi } from 'vitest';
import { runCommand } from '../../src/cli/program.ts';

class Exit extends Error {}

/**
 * Runs a `reweave` command line in the test's own process, where FFmpeg and the kernels are compiled already.
 * Signals, pipes and the built files need `reweave` of tools.ts.
 */
export async function command(args: readonly string[], cwd = '.') {
  const printed = { stdout: '', stderr: '' };
  const spies = [
    vi.spyOn(console, 'log').mockImplementation((...parts) => void (printed.stdout += `${format(...parts)}\n`)),
    vi.spyOn(console, 'error').mockImplementation((...parts) => void (printed.stderr += `${format(...parts)}\n`)),
    vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((printed.stderr += String(text)))),
    vi.spyOn(process, 'exit').mockImplementation((code) => {
      process.exitCode = code ?? 0;
      throw new Exit();
    }),
  ];
  const home = process.cwd();
  try {
    process.chdir(cwd);
    await runCommand(args).catch((error: unknown) => (error instanceof Exit ? undefined : Promise.reject(error)));
    return { status: Number(process.exitCode ?? 0), ...printed };
  } finally {
    process.exitCode = undefined;
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
  }
}
