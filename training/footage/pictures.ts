// The training set: grey squares, rendered or decoded by native FFmpeg and kept in build/training.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { drawing } from './drawings.ts';
import { kept, WORK } from '../lib/lesson.ts';
import { type Random, seeded } from '../lib/random.ts';

export const SIDE = 512;
const DRAWINGS = 200;
const VIEWS_OF_A_PHOTOGRAPH = 4;

/** Debian's packages, and the photographs under usr/share that come from each. docs/line-rebuilding.md credits them. */
const PHOTOGRAPHS: Record<string, string[]> = {
  'lomiri-wallpapers-16.04': [
    ...['Bridge_by_Sander_Klootwijk', 'Dragonfly_by_Bolly', 'Picture_0B_by_freespace', 'Picture_1A_by_freespace'],
    ...['Wine_by_Jakkub_Mede', 'free_by_Peter_Nerlich', 'friends_by_Aitzol_Berasategi', 'greentock_by_Peter_Nerlich'],
  ].map((name) => `backgrounds/${name}.jpg`),
  'mate-backgrounds': ['Dune', 'Garden', 'LadyBird', 'RainDrops', 'TwoWings', 'YellowFlower'].map(
    (name) => `backgrounds/mate/nature/${name}.jpg`,
  ),
  'palapeli-data': [
    'castle-maintenon',
    'cincinnati-bridge',
    'citrus-fruits',
    'european-honey-bee',
    'panther-chameleon-female',
  ].map((name) => `palapeli/collection/${name}.jpg`),
  'plasma-workspace-wallpapers': ['BytheWater', 'ColdRipple', 'ColorfulCups', 'EveningGlow', 'FallenLeaf', 'Grey'].map(
    (name) => `wallpapers/${name}/contents/images/2560x1600.jpg`,
  ),
};

function unpacked(name: string): string {
  const folder = `${WORK}/packages/${name}`;
  if (!existsSync(`${folder}/usr`)) {
    mkdirSync(folder, { recursive: true });
    execFileSync('apt-get', ['download', name], { cwd: folder });
    execFileSync('dpkg', ['--extract', readdirSync(folder)[0], '.'], { cwd: folder });
  }
  return `${folder}/usr/share`;
}

function decode(path: string, filters: string[]): Uint8Array {
  const output = ['-vf', filters.join(), '-f', 'rawvideo', '-pix_fmt', 'gray', '-'];
  return execFileSync('ffmpeg', ['-v', 'error', '-threads', '1', '-filter_threads', '1', '-i', path, ...output]);
}

/** Real pictures come through many scalers, and some were softened or sharpened afterwards. */
function resampling(random: Random, size: string): string[] {
  const scale = `scale=${size}:flags=${random.pick(['area', 'bilinear', 'bicubic', 'bicubic', 'lanczos', 'lanczos'])}+accurate_rnd`;
  if (random.chance(0.15)) return [scale, `gblur=sigma=${random.between(0.3, 0.8)}`];
  return random.chance(0.1) ? [scale, `unsharp=3:3:${random.between(0.2, 0.7)}`] : [scale];
}

function renderDrawing(random: Random): Uint8Array {
  const path = `${WORK}/drawing.svg`;
  writeFileSync(path, drawing(random, SIDE, random.pick([1, 2, 2, 3])));
  const grain = random.chance(0.25) ? [`noise=c0s=${2 + random.below(4)}:c0_seed=${random.below(1e6)}`] : [];
  return decode(path, ['format=gray', ...resampling(random, `${SIDE}:${SIDE}`), ...grain]);
}

function viewPhotograph(random: Random, path: string, view: number): Uint8Array {
  const side = `'max(${SIDE},min(iw,ih)*${random.between(0.6, 1)})'`;
  const crop = `crop=${side}:${side}:(iw-ow)*${random.between(0.1, 0.9)}:(ih-oh)*${random.between(0, 1)}`;
  // Enlarging runs the network along both axes, and tilting varies the slopes of buildings.
  const turn = [
    [],
    ['transpose'],
    [`rotate=${random.between(-0.8, 0.8)}`],
    ['transpose', `rotate=${random.between(-0.3, 0.3)}`],
  ][view];
  const inner = view < 2 ? [] : ['crop=iw*0.7:ih*0.7'];
  return decode(path, ['format=gray', crop, ...turn, ...inner, ...resampling(random, `${SIDE}:${SIDE}`)]);
}

export function trainingPictures(drawingCount = DRAWINGS): Uint8Array[] {
  const drawings = Array.from({ length: drawingCount }, (_, n) =>
    kept(`pictures/drawing-${n}.gray`, () => renderDrawing(seeded(n))),
  );
  const files = Object.entries(PHOTOGRAPHS).flatMap(([name, paths]) => paths.map((path) => ({ name, path })));
  const photographs = Array.from({ length: files.length * VIEWS_OF_A_PHOTOGRAPH }, (_, n) => {
    const { name, path } = files[n % files.length];
    const view = Math.floor(n / files.length);
    return kept(`pictures/photograph-${n}.gray`, () =>
      viewPhotograph(seeded(-1 - n), `${unpacked(name)}/${path}`, view),
    );
  });
  // Listed twice, the photographs count as much as the drawings.
  return [...drawings, ...photographs, ...photographs];
}
