import { afterAll, expect, it } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { lineUp } from '../../src/filters/sound/line-up.ts';
import { seededRandom } from '../support/clips.ts';
import { command } from '../support/command.ts';
import { signal, soundOf } from '../support/sounds.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';

const engine = new Engine({ threads: 1, checked: true });
const folder = scratchFolder();
afterAll(() => {
  engine[Symbol.dispose]();
  folder.remove();
});

/** Notes at random times and pitches, as a wave for any moment. */
function notes(seed: number): (time: number) => number {
  const random = seededRandom(seed);
  const played = Array.from({ length: 400 }, (_, beat) => ({
    start: (beat + 0.6 * random()) / 4,
    hertz: 150 * 16 ** random(),
  }));
  return (time) => {
    const note = played[Math.floor(4 * time)];
    const since = note ? time - note.start : -1;
    return since < 0 ? 0 : 0.3 * Math.exp(-50 * since) * Math.sin(2 * Math.PI * note.hertz * since);
  };
}

const [music, speech, otherSpeech] = [1, 2, 3].map(notes);
const original = signal(40, (time) => music(time) + speech(time), 8000);
/** `moment` gives the original's time for each of the dub's. */
const dubOf = (moment: (time: number) => number) =>
  signal(40, (time) => music(moment(time)) + otherSpeech(time), 11_025);
const find = (dub: Float32Array) => lineUp(soundOf([original], 8000), soundOf([dub], 11_025), { engine });

it.each([
  [1, -2345],
  [1001 / 960, 730],
  [0.977, 120],
])('finds a stretch of %f and a delay of %i ms under other speech', async (stretch, delay) => {
  const found = await find(dubOf((time) => time * stretch + delay / 1000));
  expect(found?.sure).toBe(true);
  for (const time of [0, 40_000])
    expect(Math.abs(time * ((found?.stretch ?? 0) - stretch) + (found?.delay ?? 0) - delay)).toBeLessThan(10);
});

it('is not sure of a dub that is cut differently, and finds nothing in another film', async () => {
  expect(await find(dubOf((time) => (time < 21 ? time : time - 3)))).toMatchObject({ sure: false });
  expect(await find(signal(40, otherSpeech, 11_025))).toBeUndefined();
});

it('lines up two files in the command', async () => {
  const [video, dub] = ['film.mkv', 'dub.flac'].map((name) => folder.path(name));
  const raw = (rate: number) => `-f f32le -ar ${rate} -i -`.split(' ');
  ffmpeg(
    [...raw(8000), ...'-f lavfi -i color=s=32x32:r=1:d=40 -c:v ffv1 -c:a flac'.split(' '), video],
    new Uint8Array(original.buffer),
  );
  ffmpeg([...raw(11_025), dub], new Uint8Array(dubOf((time) => (time * 25) / 24 + 0.5).buffer));
  const found = JSON.parse((await command(['line-up', video, dub, '--json'])).stdout);
  expect(found).toMatchObject({ sure: true, stretch: 25 / 24 });
  expect(Math.abs(found.delay - 500)).toBeLessThan(10);
  expect((await command(['line-up', video, dub, '--dub-track', '1'])).stderr).toContain(
    'dub.flac has no such sound track.',
  );
});
