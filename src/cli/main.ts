#!/usr/bin/env node
import { runCommand } from './program.ts';

// Exiting, rather than dying of the signal, lets unfinished outputs be removed.
process.on('SIGINT', () => process.exit(130));
process.on('SIGTERM', () => process.exit(143));
// A reader such as `head` may leave before the end.
process.stdout.on('error', ({ code }: NodeJS.ErrnoException) => process.exit(code === 'EPIPE' ? 0 : 1));

await runCommand(process.argv.slice(2));
