import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const MAX_OUTPUT = 2 ** 30;

/** Runs a program to its end. Standard output stays binary in `bytes`. */
export function run(program: string, args: string[], options: { cwd?: string; input?: Uint8Array } = {}) {
  const env = { ...process.env, LC_ALL: 'C.UTF-8' };
  const result = spawnSync(program, args, { maxBuffer: MAX_OUTPUT, timeout: 300_000, env, ...options });
  // A program that fails early stops reading, and its own message says more than the broken pipe.
  if (result.error && !result.status) throw result.error;
  return {
    status: result.status,
    bytes: result.stdout,
    get stdout() {
      return result.stdout.toString();
    },
    stderr: result.stderr.toString(),
  };
}

/** Runs native FFmpeg, which must succeed, and returns its standard output. */
export function ffmpeg(args: string[], input?: Uint8Array) {
  const result = run('ffmpeg', ['-v', 'error', '-y', ...args], { input });
  if (result.status !== 0) throw new Error(`ffmpeg ${args.join(' ')}\n${result.stderr}`);
  return result.bytes;
}

export const ffprobe = (file: string, ...args: string[]) =>
  JSON.parse(run('ffprobe', ['-v', 'error', '-of', 'json', ...args, file]).stdout);

export const REWEAVE = resolve(import.meta.dirname, '../../dist/cli/reweave.js');

/** Runs the built `reweave` command. */
export const reweave = (args: string[], options: { cwd?: string } = {}) =>
  run(process.execPath, [REWEAVE, ...args], options);

/** A new folder, deleted by `remove`. `path` joins names onto it. */
export function scratchFolder() {
  const root = mkdtempSync(join(tmpdir(), 'reweave-test-'));
  return {
    root,
    path: (...names: string[]) => join(root, ...names),
    remove: () => rmSync(root, { recursive: true, force: true }),
  };
}
