import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { rational, toNumber } from '../../src/engine/rational.ts';
import { parseTrims, writeTrims } from '../../src/sidecars/avisynth.ts';
import { joinTrims, piecesToEdition } from '../../src/sidecars/cut-list.ts';
import { parseQpfile, writeQpfile } from '../../src/sidecars/qpfile.ts';
import { parseRate, parseRoundedRate } from '../../src/sidecars/rates.ts';
import { applyTemplate } from '../../src/sidecars/template-chapters.ts';
import { parseTemplate } from '../../src/sidecars/template.ts';
import { constantRate, parseTimecodes, writeTimecodes } from '../../src/sidecars/timecodes.ts';
import { hasShared } from '../support/shared.ts';
import { ffmpeg, ffprobe, run, scratchFolder } from '../support/tools.ts';
import { EXAMPLES, sample, textAt } from './support.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const FILM = rational(24000, 1001);
const VIDEO = rational(30000, 1001);
const pairs = (...args: Parameters<typeof parseTrims>) =>
  parseTrims(...args)
    .map(({ first, last }) => [first, last])
    .join(' ');
const trimList = fc.array(
  fc.tuple(fc.nat(5000), fc.nat(500)).map(([first, more]) => ({ first, last: first + more })),
  { minLength: 1, maxLength: 50 },
);

describe('Trim lists', () => {
  it.each([
    [EXAMPLES.trims, '0,99 200,249'],
    ['Trim( 5 , 0 )', '5,'],
    ['Trim(0,end=0)+Trim(7,length=3)+Trim(c,1,2,false)', '0,0 7,9 1,2'],
    ['/* Trim(1,2)\n Trim(1,2) */ Subtitle("Trim(3,4)")\n[* Trim(1,2) *] AudioTrim(1,2)\nx.Trim(5,6)', '5,6'],
    ['Trim(1,2) ++ \\\n  Trim(3,4)\n \\ ++ Trim(5,6)\nTrim(7,8)', '1,2 3,4 5,6'],
    ['Trim(1,2).FadeOut(3) + Source().Trim(3,4)', '1,2 3,4'],
  ])('reads %j', (script, expected) => expect(pairs('a.avs', script)).toBe(expected));

  it('finds the line that it is asked for', () => {
    const script = 'Trim(1,2)\ntRim(3,4)\na.Trim(5,6)+Trim(b,7,8) # Part B\nTrim(9,10)\n__END__\nTrim(11,12)';
    const choices = [{ label: 'tRim' }, { label: 'part [ab]' }, { line: 2 }, { clip: 'B' }, { reverse: true }];
    expect(choices.map((choice) => pairs('a', script, choice))).toEqual(['3,4', '5,6 7,8', '3,4', '7,8', '9,10']);
  });

  it.each([
    ['# Trim(1,2)', /no Trim outside comments/],
    ['Trim(1,2)+Trim(a,FrameCount())', /line 1.*not plain numbers/],
    ['Trim(0,100).Trim(5,6)', /trims a Trim/],
    ['Trim(9,3)', /ends before it starts/],
  ])('refuses %j', (script, message) => expect(() => parseTrims('a.avs', script)).toThrow(message));

  it('reads what it writes', () => {
    fc.assert(
      fc.property(trimList, (trims) => {
        expect(parseTrims('a', writeTrims(trims))).toEqual(trims);
        const frames = [...new Set(trims.map(({ first }) => first))].sort((a, b) => a - b);
        expect(parseQpfile('a', writeQpfile(frames, 'K'))).toEqual(frames);
      }),
      { seed: 7 },
    );
  });
});

describe('rates and timecodes', () => {
  it('reads every spelling of a rate', () => {
    for (const text of ['30000/1001', '30000:1001', '30/1.001', '30:1.001']) expect(parseRate(text)).toEqual(VIDEO);
    for (const text of ['', '0', '1/0', '-25', '1/2/3', 'tc.txt']) expect(parseRate(text)).toBeUndefined();
    for (const text of ['23.976', '23,976', '23.98', '23.976023976024']) expect(parseRoundedRate(text)).toEqual(FILM);
    expect(['24.000', '29.930'].map(parseRoundedRate)).toEqual([rational(24), rational(2993, 100)]);
  });

  it('gives the times that mkvmerge gives', () => {
    ffmpeg(['-f', 'lavfi', '-i', 'color=s=16x16', '-frames:v', '30', '-c:v', 'ffv1', folder.path('in.mkv')]);
    const times = parseTimecodes('a', EXAMPLES.timecodes);
    for (const text of [EXAMPLES.timecodes, writeTimecodes(times, 30, 'v1'), writeTimecodes(times, 30, 'v2')]) {
      writeFileSync(folder.path('tc.txt'), text);
      run('mkvmerge', ['-o', 'out.mkv', '--timestamps', '0:tc.txt', 'in.mkv'], { cwd: folder.root });
      const { packets } = ffprobe(folder.path('out.mkv'), '-show_packets');
      expect(packets).toHaveLength(30);
      for (let n = 0; n < 30; n++)
        expect(Math.abs(packets[n].pts - 1000 * toNumber(times.time(n)))).toBeLessThan(0.501);
    }
  });

  it('keeps any frame times: version 2 exactly, version 1 to half a millisecond', () => {
    const runs = fc.array(fc.tuple(fc.integer({ min: 1, max: 60 }), fc.integer({ min: 5000, max: 90_000 })), {
      minLength: 1,
    });
    fc.assert(
      fc.property(runs, (list) => {
        const ticks = [0];
        for (const [count, step] of list) for (let n = 0; n < count; n++) ticks.push(ticks.at(-1)! + step);
        const times = { fps: null, time: (n: number) => rational(ticks[n], 1e6) };
        for (const [format, tolerance] of [
          ['v1', 0.000502],
          ['v2', 0],
        ] as const) {
          const back = parseTimecodes('a', writeTimecodes(times, ticks.length - 1, format));
          const errors = ticks.map((tick, n) => Math.abs(toNumber(back.time(n)) - tick / 1e6));
          expect(Math.max(...errors)).toBeLessThanOrEqual(tolerance);
        }
      }),
      { seed: 8 },
    );
  });

  it('sees a steady rate through times rounded to milliseconds', () => {
    const times = { fps: null, time: (n: number) => rational(Math.round((n * 1001) / 24), 1000) };
    expect(writeTimecodes(times, 5000, 'v1')).toBe('# timecode format v1\nassume 23.976023976\n');
  });

  it.each([
    ['0\n40', /must start with/],
    ['# timecode format v1\n0,9,25', /line 2.*assume/],
    ['# timecode format v1\nassume 25\n0,9,30\n9,12,24', /line 4.*overlaps/],
    ['# timestamp format v2\n0\n80\n40', /line 4.*earlier/],
  ])('refuses %j', (text, message) => expect(() => parseTimecodes('a', text)).toThrow(message));
});

describe('joining trims', () => {
  it('gives each chapter the duration of its frames, at a variable rate', () => {
    const input = parseTimecodes('a', '# timecode format v1\nassume 25\n10,19,50');
    const cut = joinTrims([{ first: 15, last: 24 }, { first: 0, last: 4 }, { first: 30 }], input);
    expect(piecesToEdition(cut, ['A'], 7n).chapters).toMatchObject([
      { uid: 701n, start: 0, end: 300e6, names: [{ text: 'A' }] },
      { uid: 702n, start: 300e6, end: 500e6, names: [{ text: 'Chapter 02' }] },
      { uid: 703n, start: 500e6, end: undefined },
    ]);
  });

  it('never drifts when it converts the rate', () => {
    fc.assert(
      fc.property(trimList, (trims) => {
        fc.pre(trims.every(({ first, last }) => last > first));
        let frames = 0;
        joinTrims(trims, constantRate(VIDEO), FILM).pieces.forEach((piece, index) => {
          expect(piece.first).toBe(Math.round(frames * 0.8));
          frames += trims[index].last - trims[index].first + 1;
        });
      }),
      { seed: 9 },
    );
  });
});

describe('templates', () => {
  const cut = joinTrims([{ first: 0, last: 24 }], constantRate(rational(25)));
  const apply = (settings: string, options = {}) =>
    applyTemplate(parseTemplate('t.txt', `[info]\n[edition1]\n${settings}`), cut, options).editions[0].chapters[0];

  it('ends a chapter where AutoMKVChapters does, or after its last frame', () => {
    expect(apply('1chapter=1\n1name=Hello, world')).toMatchObject({ end: 960e6, names: [{ text: 'Hello, world' }] });
    expect(apply('1chapter=1', { frameExact: true }).end).toBe(1e9);
  });

  it('takes the UID and length of a linked file', () => {
    const uid = new Uint8Array(16).fill(7);
    const files = [{ name: 'op.mkv', uid, duration: 5e9 }];
    expect(apply('1suid=./op.mkv', { files })).toMatchObject({ segmentUid: uid, start: 0, end: 5e9 });
    expect(apply(`1suid=${'0x07 '.repeat(16)}\n1end=0:05`)).toMatchObject({ segmentUid: uid, end: 5e9 });
  });

  it.each([
    ['1chapter=2', /uses trim 2, but there are only 1/],
    ['1chaptre=1', /line 3.*did you mean "1chapter"/],
    ['1suid=op.mkv', /"op.mkv", which was not found/],
    ['ordered=1\n1start=0:01', /needs an end/],
    ['ordered=yes', /line 3.*0 or 1/],
  ])('refuses %j', (settings, message) => expect(() => apply(settings)).toThrow(message));
});

describe.skipIf(!hasShared)('real files', () => {
  it("reads vfr.py's extended template", () => {
    const cut = joinTrims(parseTrims('a', textAt(sample('trims/test.avs'))), constantRate(VIDEO), FILM);
    const { editions, tags } = applyTemplate(parseTemplate('a', textAt(sample('trims/amkvc.mod.txt'))), cut);
    expect(editions.map(({ uid }) => uid)).toEqual([12345600n, 12345700n]);
    expect(editions[0].chapters[1].names).toEqual([
      { text: 'Opening', languages: ['en-US'], countries: ['us'] },
      { text: 'Opening', languages: ['pt-PT'], countries: ['pt'] },
      { text: 'شارة', languages: ['und'] },
    ]);
    expect(tags[1].simple.map(({ value }) => value)).toEqual(['No OP/ED', 'Sem OP/ED']);
  });

  it('reads timecodes and qpfiles', () => {
    const at = (name: string, n: number) => toNumber(parseTimecodes(name, textAt(sample(`timecodes/${name}`))).time(n));
    expect(at('tc1-cfr.txt', 24)).toBe(1.001);
    expect(at('tc1-vfr.txt', 2000)).toBeCloseTo(1001 / 24 + 1001 / 30, 9);
    expect(at('tc2-vfr.txt', 2000)).toBeCloseTo(at('tc1-vfr.txt', 2000), 3);
    expect(at('v1_commented.txt', 800)).toBe(32);
    expect(at('v2_commented.txt', 10)).toBe(0.46);
    expect(parseQpfile('a', textAt(sample('trims/megui.qpf')))).toHaveLength(9);
  });
});
