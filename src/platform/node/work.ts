// The hidden folder beside an output, which holds it until it is whole, and the parts that a later run can use.
import { createHash } from 'node:crypto';
import { readdirSync, rmdirSync, rmSync } from 'node:fs';
import { mkdir, readFile, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../errors.ts';
import { explained } from './file-errors.ts';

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

async function isHeld(lock: string): Promise<boolean> {
  const [text, { mtimeMs }] = await Promise.all([readFile(lock, 'utf8'), stat(lock)]);
  const [pid, machine] = text.split(' ');
  return Date.now() - mtimeMs < STALE_MS && (machine !== hostname() || isRunning(Number(pid)));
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

/** Takes the folder of an output, which one process can hold at a time. */
export async function claimFolder(output: string): Promise<Claim> {
  const id = createHash('sha1').update(basename(output)).digest('hex').slice(0, 12);
  const folder = join(dirname(output), `.reweave-${id}`);
  const lock = join(folder, LOCK);
  await explained('write', output, async () => {
    await mkdir(folder, { recursive: true });
    const take = (flag: string) => writeFile(lock, `${process.pid} ${hostname()}`, { flag });
    await take('wx').catch(async (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EEXIST') throw error;
      if (await isHeld(lock)) throw new UserError(`${output} is being written by another run of Reweave.`);
      await take('w');
    });
  });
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
