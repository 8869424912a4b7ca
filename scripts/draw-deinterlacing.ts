// `npx tsx scripts/draw-deinterlacing.ts`: draws docs/deinterlacing.png from footage that it makes itself.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import '../src/platform/dispose.ts';
import { ffmpeg } from '../bench/harness/footage.ts';
import { interlace, rawInput, rawOutput, restore } from '../bench/harness/quality.ts';
import { Engine } from '../src/engine/engine.ts';

const OUTPUT = 'docs/deinterlacing.png';
const SIZE = { width: 256, height: 192 };
const FRAMES = 12;
const SHOWN = 6;

/** Spokes that drift and turn, behind a ticker and rolling credits. It is drawn three times as large. */
function card(n: number): string {
  const spokes = Array.from(
    { length: 24 },
    (_, spoke) => `<path d="M10,0H200" transform="rotate(${15 * spoke + 4 + 0.2 * n})"/>`,
  );
  const credits = ['Camera', 'Sound', 'Editing', 'Music'].map(
    (word, line) => `<text x="138" y="${76 + 14 * line - 0.6 * n}">${word}</text>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="768" height="576" viewBox="0 0 256 192" font-family="DejaVu Sans" font-size="11">
    <rect width="256" height="192" fill="#e8e0cc"/>
    <g transform="translate(${68 + 1.3 * n} ${82 + 0.3 * n})" stroke="#30302c" stroke-width="1.3">${spokes.join('')}</g>
    <rect x="132" width="124" height="192" fill="#202428"/><g fill="white">${credits.join('')}</g>
    <rect y="120" width="256" height="22" fill="#1c4c94"/>
    <text x="${40 - 2.4 * n}" y="135" fill="white">Evening news: fine weather for the week ahead</text></svg>`;
}

const folder = mkdtempSync(join(tmpdir(), 'reweave-figure-'));
const path = (name: string): string => join(folder, name);
for (let n = 0; n < FRAMES; n++) writeFileSync(path(`${n}.svg`), card(n));
ffmpeg(['-i', path('%d.svg'), '-vf', `scale=${SIZE.width}:${SIZE.height}`, ...rawOutput(path('Original'))]);
interlace(SIZE, path('Original'), path('Interlaced'));
using engine = new Engine({ threads: 1 });
for (const method of ['bwdif', 'balanced'] as const)
  await restore(engine, method, SIZE, path('Interlaced'), path(method));

const panels = ['Interlaced', 'bwdif', 'balanced', 'Original'];
const crops = panels.map((name, index) => {
  const frame = `select='eq(n,${name === 'Interlaced' ? SHOWN / 2 : SHOWN})',setpts=0,format=rgb24`;
  const label = `pad=iw+8:ih+34:4:30:white,drawtext=font=DejaVu Sans:text=${name}:fontsize=18:x=6:y=7`;
  return `[${index}]${frame},crop=140:92:52:50,scale=iw*3:ih*3:flags=neighbor,${label}[p${index}];`;
});
const graph = `${crops.join('')}[p0][p1][p2][p3]xstack=grid=2x2`;
ffmpeg([...panels.flatMap((name) => rawInput(SIZE, path(name))), '-lavfi', graph, '-frames:v', '1', OUTPUT]);
rmSync(folder, { recursive: true });
