import { readdirSync, readFileSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { camera } from '../../src/batch/camera/camera.ts';
import type { CameraSettings } from '../../src/batch/camera/settings.ts';
import { readShot } from '../../src/media/bitstream/shot.ts';
import { formatShotTime } from '../../src/sidecars/dates.ts';
import { openDirectory } from '../../src/platform/node/folders.ts';
import { command } from '../support/command.ts';
import { identify } from '../support/mkvtoolnix.ts';
import { readBeeps, readNumbers } from '../support/numbered.ts';
import { span } from '../support/playback.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffprobe, scratchFolder } from '../support/tools.ts';
import { frameHashes } from './judge.ts';
import { byteOfPicture, PACKET, record, recordInterlaced, SHOT, writeCard } from './make-card.ts';

const folder = scratchFolder();
const { path } = folder;
const original = path('original.m2ts');
const BEEPS = span(1, 11).map((n) => n / 5);
let whole: Buffer;
let other: Buffer;
let cards = 0;

beforeAll(() => {
  whole = record(original, { frames: 60, beeps: BEEPS });
  other = record(path('other.m2ts'), { frames: 12, rate: '30' });
});
afterAll(folder.remove);

async function plan(files: Uint8Array[], settings: CameraSettings, minutes?: number) {
  const root = path(`card-${cards++}`);
  writeCard(`${root}/AVCHD/BDMV/STREAM`, files, minutes);
  return (await camera.plan(await openDirectory(root), settings, {})).jobs;
}

const groups = async (...args: Parameters<typeof plan>) => (await plan(...args)).map(({ inputs }) => inputs.length);

test('split recordings join to exactly their frames and sound, and each is copied or deinterlaced', async () => {
  const [first, second] = [byteOfPicture(original, 17) + PACKET, byteOfPicture(original, 40)];
  const interlaced = recordInterlaced(path('interlaced.m2ts'));
  const half = byteOfPicture(path('interlaced.m2ts'), 15);
  const parts = [whole.subarray(0, first), whole.subarray(first, second), whole.subarray(second)];
  writeCard(path('in/2021/private/avchd/Bdmv/stream'), [
    ...parts,
    interlaced.subarray(0, half),
    interlaced.subarray(half),
  ]);
  const { status, stderr } = await command([
    'batch',
    path('in'),
    '-o',
    path('out'),
    '--make',
    'JVC',
    '--model',
    'GZ <1>',
  ]);
  const names = readdirSync(path('out'));
  expect([status, names.map((name) => name.replace(/ \[\w+\]/, ''))], stderr).toEqual([
    0,
    ['2021-07-04 10.20.30 00000.mkv', '2021-07-04 10.23.30 00003.mkv'],
  ]);

  const [joined, deinterlaced] = names.map((name) => path('out', name));
  expect(frameHashes(joined)).toEqual(frameHashes(original));
  expect(readBeeps(joined, true)).toEqual(BEEPS.map((time) => expect.closeTo(time, 2)));
  expect(ffprobe(joined, '-show_format').format.tags).toMatchObject({ MAKE: 'JVC', MODEL: 'GZ <1>' });
  expect(new Date(identify(joined).container.properties.date_utc)).toEqual(SHOT);
  expect(statSync(joined).mtime).toEqual(SHOT);
  const [video] = ffprobe(deinterlaced, '-count_packets', '-show_streams').streams;
  expect(video).toMatchObject({ nb_read_packets: '60', r_frame_rate: '50/1', field_order: 'progressive' });
});

test('recordings that are joined by force follow each other', async () => {
  writeCard(path('forced/STREAM'), [whole, whole]);
  expect(
    (await command(['batch', path('forced/STREAM'), '-o', path('one'), '--join', 'force', '-r', 'remux-only'])).status,
  ).toBe(0);
  expect(readNumbers(path('one', readdirSync(path('one'))[0]))).toEqual([...span(0, 59), ...span(0, 59)]);
});

test('a stream that is split anywhere, with or without a repeat, is joined to its own bytes', async () => {
  const cut = fc.integer({ min: byteOfPicture(original, 14), max: byteOfPicture(original, 50) });
  await fc.assert(
    fc.asyncProperty(cut, fc.constantFrom(0, 40 * PACKET), async (at, repeat) => {
      const files = [whole.subarray(0, at + repeat), whole.subarray(at)];
      const [job, ...others] = await plan(files, { splitBytes: 1, fingerprint: false });
      const ranges = Object.values(job.joined!)[0].map(({ start, end }, n) => files[n].subarray(start, end));
      expect([others, Buffer.concat(ranges).equals(whole)]).toEqual([[], true]);
    }),
    { numRuns: 25 },
  );
});

test('joining goes by size, time and format', async () => {
  const large = { splitBytes: whole.length };
  expect(await groups([whole, whole], {})).toEqual([1, 1]);
  expect(await groups([whole, whole], large)).toEqual([2]);
  expect(await groups([whole, whole], large, 21)).toEqual([1, 1]);
  expect(await groups([whole, whole], { ...large, maxGap: 1300, fingerprint: false }, 21)).toEqual([2]);
  expect(await groups([whole, other], { join: 'force', fingerprint: false })).toEqual([2]);
  expect((await plan([whole, other], { join: 'force' }))[1].warnings[0]).toContain('another format');
  const at = byteOfPicture(original, 17);
  const [, rest] = await plan([whole.subarray(0, at), whole.subarray(at)], { join: 'off' });
  expect(rest.warnings[0]).toBe('It starts in the middle of 00000.MTS, so its first pictures are lost.');
  const [, empty] = await plan([whole, new Uint8Array()], { join: 'force' });
  expect(empty.problem).toBe('00001.MTS holds no video: it is empty or damaged.');
});

test("a camera's clock is read with its zone, through H.264's escapes", () => {
  const fields = [0x18, 0x27, 0x20, 0x12, 0x12, 0x19, 0x31, 0, 0, 3, 1, 0xe0, 0x10, 0x11, 0, 1];
  const { time, zone, make } = readShot(
    Buffer.from([0x0c, 0x9a, 0x66, ...Buffer.from('MDPM'), 3, ...fields, 0x80, 0, 0, 0, 1]),
  );
  expect([formatShotTime(time!, zone), time, make]).toEqual([
    '2012-12-31T00:00:01-03:30',
    Date.parse('2012-12-31T03:30:01Z'),
    'Canon',
  ]);
});

test.skipIf(!hasShared)(
  "a Sony's file gives its make, model and shooting time, and joins where it is split",
  async () => {
    const sony = readFileSync(shared('samples/video/avchd_sony_1080i50_paff.mts'));
    const [{ inputs, project, output, warnings }] = await plan(
      [sony.subarray(0, 2600 * PACKET), sony.subarray(2600 * PACKET)],
      {},
    );
    const { date, tags } = project.recipe;
    expect([inputs.length, date, warnings]).toEqual([2, '2019-04-24T20:24:00.000Z', []]);
    expect(output).toMatch(/^2019-04-24 22\.24\.00 00000 /);
    expect(tags?.[0].simple).toEqual([
      { name: 'MAKE', value: 'Sony' },
      { name: 'MODEL', value: 'ILCE-7M3' },
      { name: 'DATE_RECORDED', value: '2019-04-24T22:24:00+02:00' },
    ]);
  },
);
