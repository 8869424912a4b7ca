// The hidden folder beside an output, which holds it until it is whole, and the parts that a later run can use.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../errors.ts';
import { explain } from './file-errors.ts';

export const UNFINISHED = '.part';
const LOCK = 'lock';
const HEARTBEAT_MS = 10_000;
/** After a restart, another program may have the number of the process that held a lock. */
const STALE_MS = 60_000;

export interface Claim {
  readonly folder: string;
  /** Deletes the folder but for its finished parts, or with `all` those too. */
  release(all?: boolean): void;
}

const claims = new Set<Claim>();
process.on('exit', () => claims.forEach((claim) => claim.release()));

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function isHeld(lock: string): boolean {
  const [pid, machine] = readFileSync(lock, 'utf8').split(' ');
  return Date.now() - statSync(lock).mtimeMs < STALE_MS && (machine !== hostname() || isRunning(Number(pid)));
}

function takeLock(lock: string, output: string): void {
  const write = (flag: string) => writeFileSync(lock, `${process.pid} ${hostname()}`, { flag });
  try {
    write('wx');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    if (isHeld(lock)) throw new UserError(`${output} is being written by another run of Reweave.`);
    write('w');
  }
}

/** Gives whether anything is left. */
function tidy(folder: string): boolean {
  const left = readdirSync(folder, { withFileTypes: true }).filter((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return tidy(path);
    if (entry.name !== LOCK && !entry.name.endsWith(UNFINISHED)) return true;
    rmSync(path);
    return false;
  });
  if (left.length === 0) rmdirSync(folder);
  return left.length > 0;
}

/** Takes the folder of an output, which one process can hold at a time. It never waits, so Ctrl+C cannot cut it in two. */
export function claimFolder(output: string): Claim {
  const id = createHash('sha1').update(basename(output)).digest('hex').slice(0, 12);
  const folder = join(dirname(output), `.reweave-${id}`);
  const lock = join(folder, LOCK);
  try {
    mkdirSync(folder, { recursive: true });
    takeLock(lock, output);
  } catch (error) {
    throw explain('write', output, error);
  }
  const heartbeat = setInterval(() => utimes(lock, new Date(), new Date()).catch(() => undefined), HEARTBEAT_MS);
  heartbeat.unref();
  const claim = {
    folder,
    release(all = false) {
      clearInterval(heartbeat);
      if (!claims.delete(claim)) return;
      try {
        if (all) rmSync(folder, { recursive: true });
        else tidy(folder);
      } catch {
        // The disk may be gone. What is left is taken over by the next run.
      }
    },
  };
  claims.add(claim);
  return claim;
}
