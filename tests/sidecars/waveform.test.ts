import { afterAll, expect, it } from 'vitest';
import { rational, ZERO } from '../../src/engine/rational.ts';
import { openSource } from '../../src/media/open-source.ts';
import { decodeAudio } from '../../src/media/tracks/decode-audio.ts';
import { timedSource } from '../../src/media/tracks/timed-file.ts';
import { WAVEFORM_FORMAT, waveformOf } from '../../src/media/waveform.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { engine } from '../../src/studio/services/session.ts';
import { makeNumbered } from '../support/numbered.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

it('puts each sound at its time, across batches', async () => {
  const beeps = [0.5, 29.995, 33.25];
  const encode = ['-c:v', 'ffv1', '-c:a', 'pcm_s16le'];
  using source = await openSource(
    await openPath(makeNumbered(folder.path('a.mkv'), { frames: 35, rate: '1', beeps, encode })),
  );
  let peaks: Uint8Array = new Uint8Array();
  const stretch = { start: ZERO, end: rational(35), format: WAVEFORM_FORMAT };
  const sound = decodeAudio(timedSource(source), source.info.streams[1], stretch);
  for await (peaks of waveformOf(sound, 35, (work) => engine.withJob({}, work)));
  expect(peaks).toHaveLength(35 * 200);
  expect([...peaks.keys()].filter((index) => peaks[index] > 150)).toEqual([100, 101, 5999, 6000, 6650, 6651]);
});
