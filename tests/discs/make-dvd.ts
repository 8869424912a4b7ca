// A small NTSC DVD, made with dvdauthor.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeNumbered } from '../support/numbered.ts';
import { ffmpeg, run } from '../support/tools.ts';

const SECTOR = 2048;
export const FRAME = 1001 / 30_000;
export const PALETTE = ['000000', 'ffff00', '2040c0'];

function tool(program: string, args: string[], cwd: string, input?: Uint8Array): Buffer {
  const { status, stderr, bytes } = run('env', ['VIDEO_FORMAT=NTSC', program, ...args], { cwd, input });
  if (status !== 0) throw new Error(`${program}: ${stderr}`);
  return bytes;
}

/**
 * Title 1 is `a.mpg` (60 frames) and `b.mpg` (30), with English and German sound, and French subtitles of which the
 * second is forced. Title 2, in a set of its own, is `b.mpg`, `c.mpg` and `d.mpg`. Those files stay in `work`.
 */
export function makeDvd(root: string, work: string): void {
  for (const folder of [root, work]) mkdirSync(folder, { recursive: true });
  const at = (name: string) => join(work, name);
  const beeps = [0.2, 0.6, 1.4];
  makeNumbered(at('master.nut'), {
    frames: 60,
    rate: '30000/1001',
    beeps,
    encode: ['-c:v', 'rawvideo', '-c:a', 'pcm_s16le'],
  });
  const settings =
    '-map 0:v -map 0:a -map 0:a -s 352x240 -aspect 4:3 -c:v mpeg2video -q:v 2 -g 15 -sc_threshold 1000000000 -c:a:0 ac3 -c:a:1 mp2 -f dvd';
  const clips = {
    plain: '-t 2.002',
    b: '-t 1.001 -vf negate',
    c: '-t 1.001 -vf hflip',
    d: '-t 1.001 -vf hflip,negate',
  };
  const outputs = Object.entries(clips).map(([name, own]) => [...`${settings} ${own}`.split(' '), at(`${name}.mpg`)]);
  ffmpeg(['-i', at('master.nut'), ...outputs.flat()]);
  ffmpeg(['-f', 'lavfi', '-i', 'color=yellow:32x16,format=rgb24,lutrgb=255:255:0', '-frames:v', '1', at('line.png')]);
  const line = (start: string, end: string, force: string) =>
    `<spu start="${start}" end="${end}" image="line.png" force="${force}"/>`;
  writeFileSync(
    at('lines.xml'),
    `<subpictures><stream>${line('0.3', '0.7', 'no')}${line('1.2', '1.7', 'yes')}</stream></subpictures>`,
  );
  writeFileSync(at('a.mpg'), tool('spumux', ['lines.xml'], work, readFileSync(at('plain.mpg'))));
  writeFileSync(at('colours.rgb'), Array.from({ length: 16 }, (_, i) => `${PALETTE[i] ?? '808080'}\n`).join(''));
  const sound = '<audio lang="en" format="ac3"/><audio lang="de" format="mp2" content="comments1"/>';
  writeFileSync(
    at('disc.xml'),
    `<dvdauthor><vmgm/>
      <titleset><titles>${sound}<subpicture lang="fr"/>
        <pgc palette="colours.rgb"><vob file="a.mpg" chapters="0,1"/><vob file="b.mpg" chapters="0"/></pgc>
      </titles></titleset>
      <titleset><titles>${sound}<pgc><vob file="b.mpg"/><vob file="c.mpg"/><vob file="d.mpg"/></pgc></titles></titleset>
    </dvdauthor>`,
  );
  tool('dvdauthor', ['-o', root, '-x', 'disc.xml'], work);
}

/** One title: a single picture with two seconds of sound, twice. */
export function makeSlideShow(root: string): void {
  mkdirSync(root);
  const sources = '-f lavfi -i color=s=352x240:r=30000/1001,trim=end_frame=1 -f lavfi -i sine=r=48000:d=2';
  ffmpeg([...`${sources} -c:v mpeg2video -c:a ac3 -f dvd`.split(' '), join(root, 'slide.mpg')]);
  tool('dvdauthor', ['-o', '.', '-t', 'slide.mpg', 'slide.mpg'], root);
}

export function makeImage(root: string, path: string, ...options: string[]): void {
  tool('genisoimage', ['-quiet', ...options, '-o', path, '.'], root);
}

/** dvdauthor cannot make angles. This weaves the last two cells of title 2 into a block of two, as a real disc has. */
export function weaveAngles(root: string): void {
  const [ifoPath, vobPath] = ['0.IFO', '1.VOB'].map((name) => join(root, `VIDEO_TS/VTS_02_${name}`));
  const [ifo, vob] = [readFileSync(ifoPath), readFileSync(vobPath)];
  const chains = ifo.readUint32BE(0xcc) * SECTOR;
  const chain = chains + ifo.readUint32BE(chains + 12);
  const cells = [1, 2].map((index) => chain + ifo.readUint16BE(chain + 0xe8) + 24 * index);
  const units = cells.map((cell) => {
    const found: Buffer[] = [];
    for (let sector = ifo.readUint32BE(cell + 8); sector <= ifo.readUint32BE(cell + 20);) {
      const count = vob.readUint32BE(sector * SECTOR + 0x40f) + 1;
      found.push(Buffer.from(vob.subarray(sector * SECTOR, (sector += count) * SECTOR)));
      found[found.length - 1].writeUint32BE(count - 1, 0x429);
    }
    return found;
  });
  let sector = ifo.readUint32BE(cells[0] + 8);
  for (let turn = 0; turn < units[0].length; turn++) {
    cells.forEach((cell, angle) => {
      ifo[cell] = [0x54, 0xd4][angle];
      if (turn === 0) ifo.writeUint32BE(sector, cell + 8);
      ifo.writeUint32BE(sector, cell + 16);
      sector += units[angle][turn].copy(vob, sector * SECTOR) / SECTOR;
      ifo.writeUint32BE(sector - 1, cell + 20);
    });
  }
  writeFileSync(ifoPath, ifo);
  writeFileSync(vobPath, vob);
}

/** Sets the mark that CSS puts on the packets that it has scrambled. */
export function markScrambled(path: string): void {
  const vob = readFileSync(path);
  for (let at = 0; at < vob.length; at += SECTOR) if (vob[at + 17] === 0xe0) vob[at + 20] |= 0x10;
  writeFileSync(path, vob);
}
