// The command's findings and repairs, used as a user would, on the clean clips and with the damage kit in ../shared.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import type { ReportedFinding } from '../../src/cli/diagnose-file.ts';
import type { Recipe } from '../../src/project/schema.ts';
import { shared } from '../../tests/support/shared.ts';
import type { Bench } from './bench.ts';
import { ffmpeg } from './footage.ts';
import { TRUTH_CLIPS } from './quality.ts';

/** Pixels at each edge that scores leave out, as the kit's do. */
const MARGIN = 16;
/** How far a picture may have moved, or have been cropped. */
const REACH = { across: 16, down: 8 };

const reweave = (...args: string[]): string =>
  execFileSync(process.execPath, ['dist/cli/reweave.js', ...args], { encoding: 'utf8', stdio: 'pipe' });

export const diagnose = (path: string): ReportedFinding[] =>
  (JSON.parse(reweave('diagnose', path, '--json')) as { findings: ReportedFinding[] }).findings;

/** Gives the path of the result, which the next call overwrites. */
export function render(bench: Bench, path: string, recipe: Recipe | string): string {
  const [file, result] = [bench.path('fix.json'), bench.path('result.y4m')];
  if (typeof recipe !== 'string') writeFileSync(file, JSON.stringify(recipe));
  reweave('render', path, '-r', typeof recipe === 'string' ? recipe : file, '-o', result, '--force');
  return result;
}

let python: string | undefined;

/** Runs damage.py, and gives the number that it prints. */
export function kit(...args: string[]): number {
  python ??= ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import scipy']).status === 0);
  if (!python) throw new Error('The damage kit needs Python with numpy and scipy.');
  const printed = execFileSync(python, [shared('damage/damage.py'), ...args], { encoding: 'utf8' });
  return Number(/-?\d+\.\d+/.exec(printed)?.[0]);
}

/** The start of each clean clip, as 8-bit 4:2:0. */
export const cleanClips = (bench: Bench, frames: number): { name: string; path: string }[] =>
  TRUTH_CLIPS.map(({ name, file, width, height }) => {
    const path = bench.path(`${file}.y4m`);
    const filters = `scale=${width}:${height},format=yuv420p`;
    ffmpeg(['-i', shared('samples/video', file), '-vf', filters, '-frames:v', `${frames}`, path]);
    return { name, path };
  });

function lumaOf(path: string): { width: number; height: number; frames: Uint8Array[] } {
  const [, width, height] = (/ W(\d+) H(\d+)/.exec(readFileSync(path).toString('latin1', 0, 80)) ?? []).map(Number);
  const args = ['-v', 'error', '-i', path, '-vf', 'format=yuv420p,extractplanes=y', '-f', 'rawvideo', '-'];
  const [raw, size] = [execFileSync('ffmpeg', args, { maxBuffer: 2 ** 30 }), width * height];
  const frames = Array.from({ length: raw.length / size }, (_, n) => raw.subarray(n * size, (n + 1) * size));
  return { width, height, frames };
}

/** The luma PSNR of one .y4m against another, laid over it where it fits best. */
export function psnrAtBestPlace(truthPath: string, resultPath: string): number {
  const [truth, result] = [truthPath, resultPath].map(lumaOf);
  if (result.frames.length !== truth.frames.length)
    throw new Error(`Expected ${truth.frames.length} frames, got ${result.frames.length}.`);
  const [width, height] = [result.width - 2 * MARGIN, result.height - 2 * MARGIN];
  function error([dx, dy]: number[], every: number): number {
    let [squares, count] = [0, 0];
    for (let n = 0; n < truth.frames.length; n += every, count += width * height) {
      for (let y = MARGIN; y < MARGIN + height; y++) {
        const [own, other] = [
          result.frames[n].subarray(y * result.width),
          truth.frames[n].subarray((y + dy) * truth.width + dx),
        ];
        for (let x = MARGIN; x < MARGIN + width; x++) squares += (own[x] - other[x]) ** 2;
      }
    }
    return squares / count;
  }
  const within = (reach: number) => Array.from({ length: 2 * reach + 1 }, (_, n) => n - reach);
  const [{ place }] = within(REACH.across)
    .flatMap((dx) => within(REACH.down).map((dy) => ({ place: [dx, dy], error: error([dx, dy], 13) })))
    .sort((a, b) => a.error - b.error);
  return 10 * Math.log10(255 ** 2 / Math.max(error(place, 1), 1e-5));
}
